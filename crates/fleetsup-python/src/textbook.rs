//! The textbook's operations on plain automata.

use fleetsup::automata::{self, Alphabet, Generator};
use fleetsup::io::Role;
use fleetsup::localize::{Decisions, Owner};
use fleetsup::relabel::{Model, Relabeling};
use fleetsup::{Error, synthesis};
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyDict, PyTuple};

use crate::answers::unless;
use crate::arguments::{Entries, Many, Name};
use crate::automaton::{Automata, Automaton};
use crate::errors::{exception, suggesting};
use crate::model::checked;
use crate::work::{Limits, run};

/// The reachable part of the synchronous product, over the union of the alphabets.
#[pyfunction]
#[pyo3(signature = (*automata, **limits))]
pub(crate) fn product(
    automata: &Bound<'_, PyTuple>,
    limits: Option<&Limits>,
) -> PyResult<Automaton> {
    let parts = automata.extract::<Many<Automaton>>()?.0;
    run(automata.py(), limits, move |budget| {
        let plants: Vec<_> = parts.iter().filter(|part| part.role != Role::Spec).collect();
        let stated = controllability(&plants)?;
        let mut product = automata::product(&borrowed(&parts), budget)?;
        let alphabet = product.alphabet_mut();
        for event in alphabet.ids() {
            if let Some(known) = stated.id(alphabet.name(event)) {
                alphabet.set_controllable(event, stated.is_controllable(known));
            }
        }
        Ok(Automaton::of(product, if plants.is_empty() { Role::Spec } else { Role::Plant }))
    })
}

/// The states that are reachable and can reach a marked state.
#[pyfunction]
pub(crate) fn trim(py: Python<'_>, automaton: Automaton) -> PyResult<Automaton> {
    run(py, None, move |_| Ok(Automaton::of(automaton.trim(), automaton.role)))
}

/// The natural projection onto the events to `keep`: a deterministic automaton without the others.
#[pyfunction]
#[pyo3(signature = (automaton, keep, **limits))]
pub(crate) fn project(
    py: Python<'_>,
    automaton: Automaton,
    keep: Many<Name>,
    limits: Option<&Limits>,
) -> PyResult<Automaton> {
    let (alphabet, mut kept) = (automaton.alphabet(), Alphabet::new());
    for name in keep.into_strings() {
        let message = || format!("`{}` has no event `{name}`", automaton.name());
        let unknown = || exception(suggesting(message(), &name, alphabet.names()));
        kept.adopt(alphabet, alphabet.id(&name).ok_or_else(unknown)?);
    }
    run(py, limits, move |budget| {
        Ok(Automaton::of(
            automaton.project(|name| kept.id(name).is_some(), budget)?,
            automaton.role,
        ))
    })
}

/// The smallest deterministic automaton with the same closed and marked languages.
#[pyfunction]
#[pyo3(signature = (automaton, **limits))]
pub(crate) fn minimize(
    py: Python<'_>,
    automaton: Automaton,
    limits: Option<&Limits>,
) -> PyResult<Automaton> {
    run(py, limits, move |budget| Ok(Automaton::of(automaton.minimize(budget)?, automaton.role)))
}

/// R(G): each event that `mapping` lists is replaced by its image. `minimize` makes it deterministic.
#[pyfunction]
pub(crate) fn relabel(
    py: Python<'_>,
    automaton: Automaton,
    mapping: Entries<Name>,
) -> PyResult<Automaton> {
    let map: Relabeling = mapping.0.into_iter().collect();
    run(py, None, move |_| {
        let relabeled = map.apply(&automaton);
        let (old, new) = (automaton.alphabet(), relabeled.alphabet());
        for event in old.ids() {
            let image = map.get(old.name(event)).unwrap_or(old.name(event));
            if new.id(image).is_some_and(|id| new.is_controllable(id) != old.is_controllable(event))
            {
                let message =
                    format!("a controllable and an uncontrollable event become `{image}`");
                return Err(Error::Input(message));
            }
        }
        Ok(Automaton::of(relabeled, automaton.role))
    })
}

/// R⁻¹(H): each event is replaced by all that `mapping` sends to it, if there are any.
#[pyfunction]
pub(crate) fn inverse_relabel(
    py: Python<'_>,
    automaton: Automaton,
    mapping: Entries<Name>,
) -> PyResult<Automaton> {
    let map: Relabeling = mapping.0.into_iter().collect();
    run(py, None, move |_| Ok(Automaton::of(map.invert(&automaton), automaton.role)))
}

/// The supremal controllable and nonblocking supervisor (supcon), not minimized.
///
/// `plants` and `specs` are each one automaton or several, whose product is never built. If no
/// supervisor exists the result has no states; `Model.synthesize` says why.
#[pyfunction]
#[pyo3(signature = (plants, specs, **limits))]
pub(crate) fn supremal(
    py: Python<'_>,
    plants: Automata,
    specs: Automata,
    limits: Option<&Limits>,
) -> PyResult<Automaton> {
    run(py, limits, move |budget| {
        let model = problem(&plants, &specs.0)?;
        let supervisor = synthesis::supremal(&each(model.plants()), &each(model.specs()), budget)?;
        Ok(Automaton::of(supervisor, Role::Supervisor))
    })
}

/// Whether `candidate`, one automaton or several, never refuses an uncontrollable event of `plants`.
#[pyfunction]
#[pyo3(signature = (plants, candidate, **limits))]
pub(crate) fn is_controllable<'py>(
    py: Python<'py>,
    plants: Automata,
    candidate: Automata,
    limits: Option<&Limits>,
) -> PyResult<Bound<'py, PyAny>> {
    let witness = run(py, limits, move |budget| {
        let model = problem(&plants, &candidate.0)?;
        Ok(synthesis::uncontrollability(&each(model.plants()), &each(model.specs()), budget)?)
    })?;
    unless(py, "controllable", witness, "the last event is uncontrollable, and is refused")
}

/// Whether the product can always reach a marked state; of one automaton, whether it is nonblocking.
#[pyfunction]
#[pyo3(signature = (*automata, **limits))]
pub(crate) fn is_nonconflicting<'py>(
    automata: &Bound<'py, PyTuple>,
    limits: Option<&Limits>,
) -> PyResult<Bound<'py, PyAny>> {
    let (py, parts) = (automata.py(), automata.extract::<Many<Automaton>>()?.0);
    let witness =
        run(py, limits, move |budget| Ok(synthesis::conflict(&borrowed(&parts), budget)?))?;
    unless(py, "nonconflicting", witness, "no marked state can be reached after these events")
}

/// Whether `a` and `b` have the same closed language and the same marked language.
#[pyfunction]
#[pyo3(signature = (a, b, **limits))]
pub(crate) fn is_equivalent<'py>(
    py: Python<'py>,
    a: Automaton,
    b: Automaton,
    limits: Option<&Limits>,
) -> PyResult<Bound<'py, PyAny>> {
    let found = run(py, limits, move |budget| Ok(automata::difference(&a, &b, budget)?))?;
    let fault = match found.as_ref().is_some_and(automata::Difference::is_in_marking) {
        true => "only one of them marks this string",
        false => "only one of them can run this string",
    };
    unless(py, "equivalent", found.map(|found| found.trace().to_vec()), fault)
}

/// A small supervisor that controls `plants` exactly as `supervisor` does (supreduce).
#[pyfunction]
#[pyo3(signature = (plants, supervisor, **limits))]
pub(crate) fn reduce(
    py: Python<'_>,
    plants: Automata,
    supervisor: Automaton,
    limits: Option<&Limits>,
) -> PyResult<Automaton> {
    run(py, limits, move |budget| {
        let model = problem(&plants, &[supervisor])?;
        let decisions = Decisions::from_plants(&model.specs()[0], &each(model.plants()), budget)?;
        let reduced = fleetsup::localize::reduce(&decisions, budget)?;
        Ok(Automaton::of(reduced.into_generator(), Role::Supervisor))
    })
}

/// One controller for each of `plants`, by its name. Together they control as `supervisor` does.
#[pyfunction]
#[pyo3(signature = (plants, supervisor, **limits))]
pub(crate) fn localize<'py>(
    py: Python<'py>,
    plants: Automata,
    supervisor: Automaton,
    limits: Option<&Limits>,
) -> PyResult<Bound<'py, PyDict>> {
    let controllers = run(py, limits, move |budget| {
        let model = problem(&plants, &[supervisor])?;
        let decisions = Decisions::from_plants(&model.specs()[0], &each(model.plants()), budget)?;
        let owners: Vec<Owner> = model.plants().iter().map(Owner::from).collect();
        Ok(fleetsup::localize::localize(&decisions, &owners, budget)?)
    })?;
    let automata =
        controllers.into_iter().map(|one| Automaton::of(one.into_generator(), Role::Supervisor));
    automata.map(|one| (one.name().to_owned(), one)).into_py_dict(py)
}

/// As a model, the parts are checked for unknown events, disputed controllability and namesakes.
fn problem(plants: &Automata, specs: &[Automaton]) -> Result<Model, Error> {
    checked("", Vec::new(), &plants.0, &Relabeling::default(), specs)
}

/// The events of `plants`, which must agree on what is controllable.
fn controllability(plants: &[&Automaton]) -> Result<Alphabet, Error> {
    let mut all = Alphabet::new();
    for plant in plants {
        let own = plant.alphabet();
        for event in own.ids() {
            let known = all.adopt(own, event);
            if all.is_controllable(known) != own.is_controllable(event) {
                let name = own.name(event);
                let first = plants.iter().find(|other| other.alphabet().id(name).is_some());
                let (first, second) = (first.unwrap_or(plant).name(), plant.name());
                let (yes, no) =
                    if own.is_controllable(event) { (second, first) } else { (first, second) };
                return Err(Error::Input(format!(
                    "event `{name}` is controllable in `{yes}` but uncontrollable in `{no}`"
                )));
            }
        }
    }
    Ok(all)
}

fn borrowed(automata: &[Automaton]) -> Vec<&Generator> {
    automata.iter().map(|automaton| &**automaton).collect()
}

fn each(generators: &[Generator]) -> Vec<&Generator> {
    generators.iter().collect()
}
