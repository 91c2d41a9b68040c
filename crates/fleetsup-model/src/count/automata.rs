//! A model that is written in automata, as a system.

use fleetsup_automata::{Alphabet, EventId, Generator, StateId};
use fleetsup_expression::{Expr, Operator};
use fleetsup_relabel::Model;
use rustc_hash::FxHashSet;

use super::UnfoldError;
use super::simplify::{all, any, plus};
use crate::{
    Component, Edge, Formula, Group, GroupId, Invariant, Kind, Parts, Role, System, Term, Variable,
    VariableId,
};

impl System {
    /// `model` with a variable for the state of each automaton. A specification whose states are
    /// consecutive integers, to which each event adds a constant, becomes a [counter](Kind::Counter).
    ///
    /// Groups stay groups, over template events. If the model tells agents apart, or a template
    /// does not say where an event leads, every agent becomes a single plant instead.
    ///
    /// # Errors
    /// If more than 10,000 agents must become single plants.
    pub fn from_automata(model: &Model) -> Result<Self, UnfoldError> {
        let over_templates = |all: &[Generator]| -> Option<Vec<Generator>> {
            all.iter().map(|one| model.over_templates(one).ok()).collect()
        };
        let groups = model.groups().iter().map(fleetsup_relabel::Group::unfolded);
        let is_deterministic = groups.clone().all(|one| one.template().nondeterminism().is_none());
        let mut reader = Reader::default();
        reader.parts.name = model.name().to_owned();
        if model.groups().is_empty() {
            return reader.finish(model.plants(), model.specs());
        }
        let shared = over_templates(model.plants()).zip(over_templates(model.specs()));
        let Some((plants, specs)) = shared.filter(|_| is_deterministic) else {
            let separate = model.separate()?;
            return reader.finish(separate.plants(), separate.specs());
        };
        for (id, group) in (0..).map(GroupId::new).zip(groups) {
            let plain = Group::new(group.name(), group.agents());
            reader.parts.groups.push(Group {
                parallel: group.parallel(),
                subgroups: group.subgroups(),
                ..plain
            });
            reader.add(group.template(), Role::Plant, Some(id));
            group.specs().iter().for_each(|spec| reader.add(spec, Role::Spec, Some(id)));
        }
        reader.finish(&plants, &specs)
    }
}

#[derive(Default)]
struct Reader {
    parts: Parts,
    /// A specification may be called as a plant is, and a variable may not.
    paths: FxHashSet<Vec<String>>,
}

impl Reader {
    fn finish(mut self, plants: &[Generator], specs: &[Generator]) -> Result<System, UnfoldError> {
        plants.iter().for_each(|plant| self.add(plant, Role::Plant, None));
        specs.iter().for_each(|spec| self.add(spec, Role::Spec, None));
        Ok(System::new(self.parts)?)
    }

    fn add(&mut self, automaton: &Generator, role: Role, group: Option<GroupId>) {
        // A group's own specifications are over its short event names.
        let owner = group.filter(|_| role == Role::Spec);
        let owner = owner.map(|id| self.parts.groups[id.index()].name.clone());
        let events = self.events(automaton.alphabet(), owner.as_deref());
        let mut path: Vec<String> =
            owner.into_iter().chain([automaton.name().to_owned()]).collect();
        while !self.paths.insert(path.clone()) {
            path.last_mut().into_iter().for_each(|name| name.push_str("_spec"));
        }
        let mut component = Component { group, ..Component::new(automaton.name(), role) };
        component.alphabet.clone_from(&events);
        let Some(initial) = automaton.initial() else {
            // Its language is empty, so there is no supervisor.
            self.parts.invariants.push(Invariant::new(
                automaton.name(),
                Role::Spec,
                Expr::Bool(false),
            ));
            return self.parts.components.push(component);
        };

        let numbers = consecutive(automaton);
        let counted = numbers.as_ref().filter(|_| role == Role::Spec);
        let changes = counted.and_then(|values| changes(automaton, values));
        let values = numbers.unwrap_or_else(|| (0..automaton.num_states() as i64).collect());
        let value = |state: StateId| values[state.index()];
        let mut ascending: Vec<StateId> = automaton.states().collect();
        ascending.sort_by_key(|&state| value(state));
        let (least, greatest) = (value(ascending[0]), value(ascending[ascending.len() - 1]));
        let kind = if changes.is_some() { Kind::Counter } else { Kind::Location };
        let mut variable = Variable::new(path, kind, least, greatest);
        (variable.group, variable.initial) = (group, Some(value(initial)));
        if changes.is_none() {
            variable.labels = ascending.iter().map(|&s| automaton.state_name(s).into()).collect();
        }
        let id = self.parts.add_variable(variable);

        if let Some(changes) = changes {
            for (&event, change) in events.iter().zip(changes) {
                let updates = change.filter(|&by| by != 0).map(|by| plus(id, by));
                let edge =
                    Edge { updates: updates.into_iter().collect(), ..Edge::new(event, None) };
                component.edges.extend(change.map(|_| edge));
            }
        } else {
            component.location = Some(id);
            let edge = |(from, event, to): (StateId, EventId, StateId)| {
                Edge::new(events[event.index()], Some((value(from), value(to))))
            };
            component.edges = automaton.transitions().map(edge).collect();
        }
        self.parts.components.push(component);

        let among = |is_chosen: &dyn Fn(StateId) -> bool, name: fn(VariableId) -> Term| {
            let chosen = ascending.iter().filter(|&&state| is_chosen(state));
            let chosen: Vec<i64> = chosen.map(|&state| value(state)).collect();
            one_of(&Expr::Name(name(id)), &chosen, kind == Kind::Counter)
        };
        if !automaton.states().all(|state| automaton.is_marked(state)) {
            self.parts
                .marked
                .push((group, among(&|state| automaton.is_marked(state), Term::Variable)));
        }
        if automaton.states().any(|state| automaton.is_forbidden(state)) {
            let is_forbidden = |state| automaton.is_forbidden(state);
            let condition = match group {
                Some(group) => {
                    let count = Term::Sum(group, Box::new(among(&is_forbidden, Term::Each)));
                    Expr::binary(Operator::Equal, Expr::Name(count), Expr::Int(0))
                }
                None => !among(&is_forbidden, Term::Variable),
            };
            self.parts.invariants.push(Invariant::new(automaton.name(), Role::Spec, condition));
        }
    }

    fn events(&mut self, alphabet: &Alphabet, owner: Option<&str>) -> Vec<EventId> {
        let insert = |event| {
            let name = alphabet.name(event);
            let name = owner.map_or_else(|| name.to_owned(), |group| format!("{group}.{name}"));
            self.parts.events.insert(&name, alphabet.is_controllable(event))
        };
        alphabet.ids().map(insert).collect()
    }
}

/// The number that each state is called, if these are consecutive.
fn consecutive(automaton: &Generator) -> Option<Vec<i64>> {
    let number = |state| {
        let name = automaton.state_name(state);
        name.parse::<i32>().ok().filter(|number| number.to_string() == name).map(i64::from)
    };
    let values: Vec<i64> = automaton.states().map(number).collect::<Option<_>>()?;
    (values.iter().max()? - values.iter().min()? + 1 == values.len() as i64).then_some(values)
}

/// What each event adds, if it happens exactly where that stays in range; `None` for an event that
/// never happens.
fn changes(automaton: &Generator, values: &[i64]) -> Option<Vec<Option<i64>>> {
    let mut found: Vec<(Option<i64>, i64)> = vec![(None, 0); automaton.alphabet().len()];
    for (from, event, to) in automaton.transitions() {
        let (change, uses) = &mut found[event.index()];
        let by = values[to.index()] - values[from.index()];
        if *change.get_or_insert(by) != by {
            return None;
        }
        *uses += 1;
    }
    let is_whole = |&(change, uses): &(Option<i64>, i64)| {
        change.is_none_or(|by| uses == values.len() as i64 - by.abs())
    };
    let is_counter = values.len() > 1 && found.iter().all(is_whole);
    is_counter.then(|| found.into_iter().map(|(change, _)| change).collect())
}

/// The condition that `name` has one of the ascending `values`, by intervals if it `is_number`.
fn one_of(name: &Formula, values: &[i64], is_number: bool) -> Formula {
    let compare = |operator, value| Expr::binary(operator, name.clone(), Expr::Int(value));
    any(values.chunk_by(|a, b| is_number && a + 1 == *b).map(|run| match *run {
        [first, .., last] => {
            all([compare(Operator::AtLeast, first), compare(Operator::AtMost, last)])
        }
        _ => compare(Operator::Equal, run[0]),
    }))
}
