//! Arguments in the shapes that Python users write them.

use std::fmt::Display;

use pyo3::exceptions::{PyOverflowError, PyTypeError};
use pyo3::prelude::*;
use pyo3::types::{PyMapping, PyString};

use crate::errors::input;

/// Any iterable but a string, whose letters are never what was meant.
pub(crate) struct Many<T>(pub(crate) Vec<T>);

impl<T> Default for Many<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<'py, T: FromPyObjectOwned<'py>> FromPyObject<'_, 'py> for Many<T> {
    type Error = PyErr;

    fn extract(items: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        if items.is_instance_of::<PyString>() {
            let message = format!("expected a list, as in [{}], not a string", items.repr()?);
            return Err(PyTypeError::new_err(message));
        }
        // Collecting would trust the iterable's word on its length.
        let mut all = Vec::new();
        for item in items.try_iter()? {
            items.py().check_signals()?;
            all.push(item?.extract().map_err(Into::into)?);
        }
        Ok(Self(all))
    }
}

impl Many<Name> {
    pub(crate) fn into_strings(self) -> Vec<String> {
        self.0.into_iter().map(|name| name.0).collect()
    }
}

/// The entries of a mapping, in its order.
pub(crate) struct Entries<V>(pub(crate) Vec<(String, V)>);

impl<'py, V: FromPyObjectOwned<'py>> FromPyObject<'_, 'py> for Entries<V> {
    type Error = PyErr;

    fn extract(mapping: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        let entries: Many<(Name, V)> = mapping.cast::<PyMapping>()?.items()?.extract()?;
        Ok(Self(entries.0.into_iter().map(|(name, value)| (name.0, value)).collect()))
    }
}

impl Entries<Count> {
    pub(crate) fn numbers(by_group: Option<Self>) -> Vec<(String, u32)> {
        let entries = by_group.into_iter().flat_map(|entries| entries.0);
        entries.map(|(name, count)| (name, count.0)).collect()
    }
}

/// The name of a state or an event. A whole number stands for its digits, as in TCT.
pub(crate) struct Name(pub(crate) String);

impl FromPyObject<'_, '_> for Name {
    type Error = PyErr;

    fn extract(value: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        if !value.is_instance_of::<PyString>() {
            return value.extract().map(|number: i64| Self(number.to_string())).map_err(|_| {
                PyTypeError::new_err(format!("expected a name or a whole number, not {value:?}"))
            });
        }
        let name: String = value.extract()?;
        if name.contains(char::is_control) {
            return Err(input(format!("the name {name:?} holds a control character")));
        }
        Ok(Self(name))
    }
}

impl From<Name> for String {
    fn from(name: Name) -> Self {
        name.0
    }
}

/// A source, an event and a target.
pub(crate) struct Triple(pub(crate) [String; 3]);

impl FromPyObject<'_, '_> for Triple {
    type Error = PyErr;

    fn extract(value: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        let is_text = value.is_instance_of::<PyString>();
        let names = if is_text { Vec::new() } else { value.extract::<Many<_>>()?.into_strings() };
        names
            .try_into()
            .map(Self)
            .map_err(|_| input(format!("a transition is (source, event, target), not {value:?}")))
    }
}

/// A number of agents or subgroups.
pub(crate) struct Count(pub(crate) u32);

impl FromPyObject<'_, '_> for Count {
    type Error = PyErr;

    fn extract(value: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        in_range(&value, u32::MAX).map(Self)
    }
}

/// A whole number from 1 to `most`, the greatest of its type.
pub(crate) fn in_range<'py, T>(value: &Bound<'py, PyAny>, most: T) -> PyResult<T>
where
    T: FromPyObjectOwned<'py> + Default + PartialEq + Display,
{
    match value.extract::<T>().map_err(Into::into) {
        Ok(number) if number != T::default() => Ok(number),
        Err(error) if !error.is_instance_of::<PyOverflowError>(value.py()) => Err(error),
        _ => Err(input(format!("`{value}` is not a whole number from 1 to {most}"))),
    }
}
