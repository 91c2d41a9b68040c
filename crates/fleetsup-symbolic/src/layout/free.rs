//! Finds the variables that change freely, as buttons and inputs do.
//!
//! Uncontrollable events that touch nothing else take such a variable from each value to every
//! other. No supervisor can keep it from any value, so the fixed points need not follow it.

use fleetsup_automata::EventId;
use fleetsup_expression::{Expr, Operator};
use fleetsup_model::{Edge, Role, System, VariableId};

use super::uses::Uses;

/// A variable with more values is free only as a [`wide_input`].
const MOST_VALUES: u64 = 256;

/// For each variable, whether it is free.
pub(super) fn free_variables(system: &System, uses: &Uses) -> Vec<bool> {
    let mut own_events = vec![Vec::new(); system.variables.len()];
    for (event, used) in system.events.ids().zip(&uses.events) {
        if let [only] = used[..]
            && !system.events.is_controllable(event)
        {
            own_events[only].push(event);
        }
    }
    for (invariant, read) in system.invariants.iter().zip(&uses.invariants) {
        if invariant.role == Role::Plant {
            read.iter().for_each(|&at| own_events[at].clear());
        }
    }
    let mut state: Vec<i64> = system.variables.iter().map(|variable| variable.least).collect();
    let is_free = |(at, events): (usize, &Vec<EventId>)| match events[..] {
        [] => false,
        [only] if wide_input(system, only).is_some() => true,
        _ => moves(system, VariableId::new(at), events, &mut state)
            .is_some_and(|(values, moves)| is_strongly_connected(values, &moves)),
    };
    own_events.iter().enumerate().map(is_free).collect()
}

/// The variable of many values that `event` takes to each other value, if that is all that it does.
pub(crate) fn wide_input(system: &System, event: EventId) -> Option<VariableId> {
    let mut takers = system.takers(event);
    let (at, edges) = takers.next()?;
    let is_plants_own = takers.next().is_none() && system.components[at].role == Role::Plant;
    (is_plants_own && !system.events.is_controllable(event)).then_some(())?;
    let edges: Vec<&Edge> = edges.collect();
    let id = edges.first()?.updates.first()?.0;
    let variable = system.variable(id);
    let width = variable.greatest.abs_diff(variable.least);
    let sets = |(edge, value): (&&Edge, i64)| {
        edge.locations.is_none()
            && edge.guard == Expr::binary(Operator::Unequal, id.value(), Expr::Int(value))
            && edge.updates == [(id, Expr::Int(value))]
    };
    let has_all = width >= MOST_VALUES && width == edges.len() as u64 - 1;
    (has_all && edges.iter().zip(variable.least..=variable.greatest).all(sets)).then_some(id)
}

/// The number of values of `id`, and the moves between them. `None` if an event needs more care.
fn moves(
    system: &System,
    id: VariableId,
    events: &[EventId],
    state: &mut [i64],
) -> Option<(usize, Vec<(usize, usize)>)> {
    let variable = system.variable(id);
    let range = variable.least..=variable.greatest;
    (variable.greatest.abs_diff(variable.least) < MOST_VALUES).then_some(())?;
    let position = |value: i64| range.contains(&value).then(|| (value - variable.least) as usize);
    let mut moves = Vec::new();
    for &event in events {
        let mut takers = system.takers(event);
        let (at, edges) = takers.next()?;
        let component = &system.components[at];
        (takers.next().is_none() && component.role == Role::Plant).then_some(())?;
        for (edge, value) in edges.flat_map(|edge| range.clone().map(move |value| (edge, value))) {
            state[id.index()] = value;
            let locations = edge.locations.filter(|_| component.location == Some(id));
            if locations.is_none_or(|(from, _)| from == value)
                && system.evaluate(&edge.guard, &[], state).ok()? != 0
            {
                let next = match &edge.updates[..] {
                    [] => locations.map_or(value, |(_, to)| to),
                    [(written, update)] if *written == id => {
                        system.evaluate(update, &[], state).ok()?
                    }
                    _ => return None,
                };
                moves.push((position(value)?, position(next)?));
            }
        }
    }
    Some((range.count(), moves))
}

fn is_strongly_connected(values: usize, moves: &[(usize, usize)]) -> bool {
    [false, true].into_iter().all(|is_backward| {
        let (mut reached, mut count) = (vec![false; values], 1);
        reached[0] = true;
        loop {
            let before = count;
            for &(from, to) in moves {
                let (from, to) = if is_backward { (to, from) } else { (from, to) };
                count += usize::from(reached[from] && !std::mem::replace(&mut reached[to], true));
            }
            if count == before {
                return count == values;
            }
        }
    })
}
