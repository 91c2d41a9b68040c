//! The native half of the Python package `fleetsup`; the other half is in `python/`.
//!
//! It converts arguments, calls the facade, and converts answers. It has no algorithms of its own.
//! A comment on a class or function is its Python docstring.

#![cfg(feature = "extension")]
// A function takes as many arguments as it has keywords in Python.
#![expect(clippy::too_many_arguments)]

mod answers;
mod arguments;
mod automaton;
mod closed_loop;
mod deploy;
mod errors;
mod fields;
mod files;
mod model;
mod model_methods;
mod rules;
mod saving;
mod stepper;
mod synthesis;
mod table;
mod textbook;
mod work;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::{
        automaton::Automaton,
        closed_loop::ClosedLoop,
        files::{load, load_automaton},
        model::{Group, Model},
        rules::Rules,
        stepper::Stepper,
        synthesis::Synthesis,
        textbook::{
            inverse_relabel, is_controllable, is_equivalent, is_nonconflicting, localize, minimize,
            product, project, reduce, relabel, supremal, trim,
        },
    };

    #[pymodule_export]
    #[expect(non_upper_case_globals)]
    const __version__: &str = env!("CARGO_PKG_VERSION");
}
