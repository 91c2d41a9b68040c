//! Faults as the exceptions and warnings of `python/fleetsup/_errors.py`.

use std::ffi::CString;
use std::fmt::Display;

use fleetsup::automata::LimitError;
use fleetsup::relabel::nearest;
use fleetsup::synthesis::{Check, Explanation};
use pyo3::import_exception;
use pyo3::prelude::*;

pub(crate) mod classes {
    #![allow(unreachable_pub, reason = "the macro makes them public")]
    use super::import_exception;

    import_exception!(fleetsup._errors, Error);
    import_exception!(fleetsup._errors, ForbiddenError);
    import_exception!(fleetsup._errors, InputError);
    import_exception!(fleetsup._errors, LimitError);
    import_exception!(fleetsup._errors, ModelWarning);
    import_exception!(fleetsup._errors, NoSupervisorError);
    import_exception!(fleetsup._errors, RefusedError);
}

pub(crate) fn exception(error: impl Into<fleetsup::Error>) -> PyErr {
    match error.into() {
        fleetsup::Error::Limit(limit) => {
            let remedy = match limit {
                LimitError::States(_) => "; raise it with `max_states`",
                LimitError::Memory(_) => "; raise it with `max_memory`",
                LimitError::Time(_) => "; raise it with `timeout`",
                _ => "",
            };
            classes::LimitError::new_err(format!("{limit}{remedy}"))
        }
        fleetsup::Error::File(faults) if faults.is_limit() => {
            classes::LimitError::new_err(faults.to_string())
        }
        other => input(with_keywords(other)),
    }
}

pub(crate) fn input(message: impl Display) -> PyErr {
    classes::InputError::new_err(message.to_string())
}

/// `message`, with the one of `known` that `name` may have meant.
pub(crate) fn suggesting<'a>(
    message: String,
    name: &str,
    known: impl IntoIterator<Item = &'a str>,
) -> fleetsup::Error {
    let hint = nearest(name, known).map(|near| format!("; did you mean `{near}`?"));
    fleetsup::Error::Input(message + &hint.unwrap_or_default())
}

/// The arguments of a `SynthesisError`.
pub(crate) fn evidence(why: &Explanation) -> (String, Option<Vec<String>>, Vec<String>) {
    let witness = why.checks().iter().find_map(Check::witness).map(<[String]>::to_vec);
    (why.message().to_owned(), witness, why.specs().to_vec())
}

/// Issues each of `warnings` at the caller's line.
pub(crate) fn warn(py: Python<'_>, warnings: impl IntoIterator<Item: Display>) -> PyResult<()> {
    let category = py.get_type::<classes::ModelWarning>();
    warnings.into_iter().try_for_each(|warning| {
        let message = CString::new(with_keywords(warning).replace('\0', "\\0"))?;
        PyErr::warn(py, &category, &message, 1)
    })
}

/// A message of the file readers, with its options spelled as Python's keywords.
fn with_keywords(message: impl Display) -> String {
    let names = [
        ("the option `controllable`", "`controllable=[…]`"),
        ("the option `components`", "`components=[…]`"),
        ("the option `all_observable`", "`all_observable=True`"),
        ("the option `disable_absent`", "`disable_absent=True`"),
    ];
    names.iter().fold(message.to_string(), |text, (option, keyword)| text.replace(option, keyword))
}
