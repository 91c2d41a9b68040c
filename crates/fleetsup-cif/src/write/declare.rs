//! Where each part of a system is declared, and under which name.

use std::collections::BTreeSet;

use fleetsup_expression::Expr;
use fleetsup_model::{Component, Kind, Parts, Role, VariableId};
use rustc_hash::FxHashMap;

use super::bounds::Bounds;
use super::formula::Printer;
use super::names::{Name, Names};
use super::sorts::{Sort, sorts};

/// What a component is written as.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Shape {
    Automaton,
    /// An invariant for each edge.
    Needs,
    /// Nothing, as CIF changes an input by itself.
    Input,
}

pub(super) fn shapes(parts: &Parts, supervisor: Option<&str>) -> Vec<Shape> {
    let is_input = |id: &VariableId| parts.variable(*id).kind == Kind::Input;
    let shape = |it: &Component| {
        let mut updates = it.edges.iter().flat_map(|edge| &edge.updates).peekable();
        let has_one_each = it.edges.iter().map(|edge| &edge.event).eq(&it.alphabet);
        let has_members = |name: &str| {
            it.alphabet.iter().any(|&event| {
                parts.events.name(event).strip_prefix(name).is_some_and(|it| it.starts_with('.'))
            })
        };
        match updates.peek() {
            Some((id, _)) if is_input(id) => Shape::Input,
            None if it.location.is_none() && has_one_each && !it.edges.is_empty() => {
                let is_automaton = supervisor == Some(&it.name) || has_members(&it.name);
                if is_automaton { Shape::Automaton } else { Shape::Needs }
            }
            _ => Shape::Automaton,
        }
    };
    let mut shapes: Vec<Shape> = parts.components.iter().map(shape).collect();
    // An invariant offers no event, so one component of each must be an automaton.
    let automata = parts.components.iter().zip(&shapes).filter(|it| *it.1 == Shape::Automaton);
    let automata = automata.filter(|(it, _)| supervisor != Some(&it.name));
    let mut offered: BTreeSet<_> = automata.flat_map(|(it, _)| it.alphabet.clone()).collect();
    for (component, shape) in parts.components.iter().zip(&mut shapes) {
        if *shape == Shape::Needs && !component.alphabet.iter().all(|it| offered.contains(it)) {
            *shape = Shape::Automaton;
            offered.extend(&component.alphabet);
        }
    }
    shapes
}

/// The automaton of each variable but the inputs. Plants without events are added for those that
/// nothing assigns, and if there is no plant.
pub(super) fn owners(parts: &mut Parts, shapes: &mut Vec<Shape>) -> Vec<Option<usize>> {
    let (mut owners, mut by_name) = (vec![None; parts.variables.len()], FxHashMap::default());
    let mut has_plant = false;
    for (at, it) in
        parts.components.iter().enumerate().filter(|it| shapes[it.0] == Shape::Automaton)
    {
        let assigned = it.edges.iter().flat_map(|edge| &edge.updates).map(|(id, _)| *id);
        assigned.chain(it.location).for_each(|id| owners[id.index()] = Some(at));
        by_name.insert(it.name.clone(), at);
        has_plant |= it.role == Role::Plant;
    }
    let mut add = |name: &str| {
        parts.components.push(Component::new(name, Role::Plant));
        shapes.push(Shape::Automaton);
        shapes.len() - 1
    };
    if !has_plant {
        add("environment");
    }
    for (variable, owner) in parts.variables.iter().zip(&mut owners) {
        if owner.is_none() && variable.kind != Kind::Input {
            let full = variable.name();
            let home = full.rsplit_once('.').map_or("fixed", |(home, _)| home);
            *owner = Some(*by_name.entry(home.to_owned()).or_insert_with(|| add(home)));
        }
    }
    owners
}

/// Names and declares the events, variables and definitions. Returns the names of the events too.
pub(super) fn declare<'p>(
    parts: &'p Parts,
    bounds: &Bounds,
    shapes: &[Shape],
    owners: &[Option<usize>],
) -> (Printer<'p>, Vec<Name>) {
    let of_shape =
        |shape| parts.components.iter().enumerate().filter(move |it| shapes[it.0] == shape);
    let automata: Vec<_> = of_shape(Shape::Automaton).map(|(at, it)| (at, &*it.name)).collect();
    let (mut names, scopes) = Names::new(&automata);
    let changes: BTreeSet<_> = of_shape(Shape::Input).flat_map(|(_, it)| &it.alphabet).collect();
    let mut events = vec![Name::default(); parts.events.len()];
    for event in parts.events.ids().filter(|event| !changes.contains(event)) {
        let name = names.declare_path(parts.events.name(event));
        let kind = if parts.events.is_controllable(event) { "" } else { "un" };
        names.scopes[name.scope].declarations.push(format!("{kind}controllable {};", name.word));
        events[event.index()] = name;
    }
    let (variables, labels, definitions, too_large) = Default::default();
    let sorts = sorts(parts, bounds);
    let mut printer = Printer { parts, names, sorts, variables, labels, definitions, too_large };
    let mut enumerations = FxHashMap::default();
    for (at, variable) in parts.variables.iter().enumerate() {
        let (names, home) = (&mut printer.names, owners[at].map(|owner| scopes[&owner]));
        let short = variable.path.last().map_or("", |last| last);
        let name = match (home, printer.sorts[at]) {
            (Some(home), Sort::Location(_)) => names.scopes[home].name.clone(),
            (Some(home), _) => names.declare(home, short),
            (None, _) => names.declare_path(&variable.name()),
        };
        let labels = |names: &mut Names, scope| -> Vec<Name> {
            let label = |(at, value): (usize, i64)| {
                names.declare(scope, variable.labels.get(at).unwrap_or(&value.to_string()))
            };
            (variable.least..=variable.greatest).enumerate().map(label).collect()
        };
        printer.labels.push(match printer.sorts[at] {
            Sort::Location(_) => labels(names, home.unwrap_or_default()),
            Sort::Enum(first) => {
                let (_, literals) = enumerations.entry(first).or_insert_with(|| {
                    let literals = labels(names, name.scope);
                    let own = names.declare(name.scope, &format!("{short}_values"));
                    let words: Vec<&str> = literals.iter().map(|it| &*it.word).collect();
                    let line = format!("enum {} = {};", own.word, words.join(", "));
                    names.scopes[name.scope].declarations.push(line);
                    (own, literals)
                });
                literals.clone()
            }
            _ => Vec::new(),
        });
        printer.variables.push(name);
    }
    for definition in &parts.definitions {
        let is_literal = matches!(definition.value, Expr::Int(_) | Expr::Bool(_));
        let name = (!is_literal).then(|| printer.names.declare_path(&definition.path.join(".")));
        printer.definitions.push((name, printer.is_condition(&definition.value)));
    }
    // A reference can be spelled only when every name that may hide it is known.
    for (at, variable) in parts.variables.iter().enumerate() {
        let Name { scope, word } = printer.variables[at].clone();
        let data_type = match printer.sorts[at] {
            Sort::Location(_) => continue,
            Sort::Bool => "bool".to_owned(),
            Sort::Enum(first) => printer.names.refer(scope, &enumerations[&first].0),
            Sort::Int => {
                format!(
                    "int[{}..{}]",
                    printer.literal(variable.least),
                    printer.literal(variable.greatest)
                )
            }
        };
        let value = |value| printer.value(scope, VariableId::new(at), &Expr::Int(value));
        let line = match variable.initial {
            _ if variable.kind == Kind::Input => format!("input {data_type} {word};"),
            Some(initial) => format!("disc {data_type} {word} = {};", value(initial)),
            None => format!("disc {data_type} {word} in any;"),
        };
        printer.names.scopes[scope].declarations.push(line);
    }
    for (at, definition) in parts.definitions.iter().enumerate() {
        let (Some(Name { scope, word }), is_condition) = printer.definitions[at].clone() else {
            continue;
        };
        let line = match is_condition {
            true => format!("alg bool {word} = {};", printer.condition(scope, &definition.value)),
            false => format!("alg int {word} = {};", printer.number(scope, &definition.value)),
        };
        printer.names.scopes[scope].declarations.push(line);
    }
    (printer, events)
}
