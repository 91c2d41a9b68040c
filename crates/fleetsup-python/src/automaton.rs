//! The class `Automaton`.

use std::borrow::Cow;
use std::ops::Deref;
use std::path::PathBuf;
use std::sync::Arc;

use fleetsup::automata::Generator;
use fleetsup::io::{Role, picture, write};
use pyo3::prelude::*;
use pyo3::types::{PyList, PyString};

use crate::arguments::{Many, Name, Triple};
use crate::errors::{exception, input};
use crate::saving::{format_for, written};
use crate::table::Table;
use crate::work::{run, run_writing};

/// A finite automaton with a stored alphabet and marked states. It never changes.
///
/// `transitions` are triples (source, event, target). `events` and `states` add those that are on
/// no transition; such an event is forbidden. A plant lists its `controllable` events, and a
/// specification takes them from the plants. With `initial=None` the languages are empty.
#[pyclass(module = "fleetsup", frozen, from_py_object)]
#[derive(Clone)]
pub(crate) struct Automaton {
    /// Shared, since a supervisor may be too large to copy.
    holder: Arc<dyn Holder>,
    /// `Spec` if it has no say in which events are controllable.
    pub(crate) role: Role,
}

/// One automaton, or any number.
pub(crate) struct Automata(pub(crate) Vec<Automaton>);

impl FromPyObject<'_, '_> for Automata {
    type Error = PyErr;

    fn extract(value: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        Ok(Self(match value.extract() {
            Ok(one) => vec![one],
            Err(_) => value.extract::<Many<_>>()?.0,
        }))
    }
}

/// Whatever keeps a generator alive.
pub(crate) trait Holder: Send + Sync {
    fn generator(&self) -> &Generator;
}

impl Holder for Generator {
    fn generator(&self) -> &Generator {
        self
    }
}

impl Deref for Automaton {
    type Target = Generator;

    fn deref(&self) -> &Generator {
        self.holder.generator()
    }
}

impl Automaton {
    pub(crate) fn of(holder: impl Holder + 'static, role: Role) -> Self {
        Self { holder: Arc::new(holder), role }
    }

    pub(crate) fn copies(generators: &[Generator], role: Role) -> Vec<Self> {
        generators.iter().map(|generator| Self::of(generator.clone(), role)).collect()
    }

    /// `6 states, 15 transitions`.
    pub(crate) fn size(&self) -> String {
        let transitions = counted(self.num_transitions(), "transition");
        format!("{}, {transitions}", counted(self.num_states(), "state"))
    }
}

#[pymethods]
impl Automaton {
    #[new]
    #[pyo3(signature = (
        name, *, initial, marked, transitions, controllable = None,
        events = Many::default(), states = Many::default(),
    ))]
    fn new(
        name: Name,
        initial: Option<Name>,
        marked: Many<Name>,
        transitions: Many<Triple>,
        controllable: Option<Many<Name>>,
        events: Many<Name>,
        states: Many<Name>,
    ) -> PyResult<Self> {
        let role = if controllable.is_some() { Role::Plant } else { Role::Spec };
        let table = Table {
            name: name.0,
            initial: initial.map(String::from),
            marked: marked.into_strings(),
            transitions: transitions.0.into_iter().map(|triple| triple.0).collect(),
            controllable: controllable.unwrap_or_default().into_strings(),
            events: events.into_strings(),
            states: states.into_strings(),
        };
        Ok(Self::of(table.build().map_err(exception)?, role))
    }

    /// The name.
    #[getter]
    fn get_name(&self) -> &str {
        self.name()
    }

    /// The number of states.
    #[getter]
    fn get_num_states(&self) -> usize {
        self.num_states()
    }

    /// The number of transitions.
    #[getter]
    fn get_num_transitions(&self) -> usize {
        self.num_transitions()
    }

    /// The names of the states.
    #[getter]
    fn get_states(&self) -> Vec<Cow<'_, str>> {
        self.states().map(|state| self.state_name(state)).collect()
    }

    /// The initial state; `None` if the languages are empty.
    #[getter]
    fn get_initial(&self) -> PyResult<Option<Cow<'_, str>>> {
        match (self.initial_states(), self.name()) {
            ([_, _, ..], name) => Err(input(format!("`{name}` has several initial states"))),
            _ => Ok(self.initial().map(|state| self.state_name(state))),
        }
    }

    /// The marked states.
    #[getter]
    fn get_marked(&self) -> Vec<Cow<'_, str>> {
        self.states().filter(|&s| self.is_marked(s)).map(|s| self.state_name(s)).collect()
    }

    /// The alphabet.
    #[getter]
    fn get_events(&self) -> Vec<&str> {
        self.alphabet().names().collect()
    }

    /// The controllable events.
    #[getter]
    fn get_controllable(&self) -> Vec<&str> {
        let alphabet = self.alphabet();
        alphabet.ids().filter(|&e| alphabet.is_controllable(e)).map(|e| alphabet.name(e)).collect()
    }

    /// A new list of every (source, event, target).
    #[getter]
    fn get_transitions<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyList>> {
        let states: Vec<_> =
            self.states().map(|s| PyString::new(py, &self.state_name(s))).collect();
        let events: Vec<_> = self.alphabet().names().map(|e| PyString::new(py, e)).collect();
        let list = PyList::empty(py);
        for (source, event, target) in self.transitions() {
            py.check_signals()?;
            list.append((
                &states[source.index()],
                &events[event.index()],
                &states[target.index()],
            ))?;
        }
        Ok(list)
    }

    /// Whether there is at most one initial state, and no event leads from a state to several.
    #[getter]
    fn is_deterministic(&self) -> bool {
        self.nondeterminism().is_none()
    }

    /// The same automaton under another name.
    #[pyo3(name = "named")]
    fn renamed(&self, name: Name) -> Self {
        Self::of(Generator::clone(self).named(&name.0), self.role)
    }

    /// Writes a file, in `format` or else by its extension, and returns the paths written.
    ///
    /// What the format cannot hold is reported as a `ModelWarning`.
    #[pyo3(signature = (path, format = None))]
    fn save(&self, py: Python<'_>, path: PathBuf, format: Option<&str>) -> PyResult<Vec<PathBuf>> {
        let (format, this) = (format_for(&path, format)?, self.clone());
        written(py, &run_writing(py, None, move |_| Ok(write(path, &this, this.role, format)?))?)
    }

    /// The picture as an SVG document. Raises `LimitError` above 100 states or 300 arrows.
    fn to_svg(&self, py: Python<'_>) -> PyResult<String> {
        let this = self.clone();
        run(py, None, move |_| Ok(picture::svg(&this)?))
    }

    /// The picture in Graphviz's DOT language, at any size.
    fn to_dot(&self, py: Python<'_>) -> PyResult<String> {
        let this = self.clone();
        run(py, None, move |_| Ok(picture::dot(&this)))
    }

    fn _repr_svg_(&self, py: Python<'_>) -> PyResult<String> {
        let this = self.clone();
        run(py, None, move |_| Ok(picture::svg(&this).unwrap_or_else(|_| card(&this.size()))))
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        Ok(format!("<Automaton {}: {}>", PyString::new(py, self.name()).repr()?, self.size()))
    }
}

pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// What a notebook shows in place of a picture that nobody could read.
fn card(size: &str) -> String {
    format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="440" height="62" role="img" font-size="14" font-family="Helvetica, Arial, sans-serif">
<rect x="0.5" y="0.5" width="439" height="61" rx="6" fill="#fff" stroke="#c5cad3"/>
<text x="14" y="26" font-weight="bold">{size}</text>
<text x="14" y="46" fill="#566070">Too large to draw here. Use to_dot() for Graphviz, or save().</text>
</svg>
"##
    )
}
