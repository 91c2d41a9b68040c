//! The moves of an event: one for each choice of edges, and of the values that it overwrites.

use fleetsup_automata::EventId;
use fleetsup_model::{Edge, Role, System, Term, VariableId, Violation};

use super::Move;
use super::translate::Translator;
use crate::arithmetic::{Condition, Linear};

const MOST_PER_EVENT: usize = 128;
const MOST_MOVES: usize = 4000;

/// A move while the components choose their edges.
#[derive(Clone)]
struct Way {
    possible: Condition,
    requirements: Vec<(Violation, Condition)>,
    change: Linear,
}

pub(super) fn add(
    system: &System,
    translator: &Translator<'_>,
    event: EventId,
    moves: &mut Vec<Move>,
    overlaps: &mut Vec<Condition>,
) -> Option<()> {
    if system.takers(event).next().is_none() {
        return Some(());
    }
    let (is_controllable, first) = (system.events.is_controllable(event), moves.len());
    for known in valuations(system, translator, event)? {
        let ways = ways(system, translator, event, &known)?;
        (moves.len() - first + ways.len() <= MOST_PER_EVENT).then_some(())?;
        for (at, way) in ways.iter().enumerate().filter(|_| is_controllable) {
            let both = |other: &Way| Condition::all([way.possible.clone(), other.possible.clone()]);
            overlaps.extend(ways[..at].iter().map(both));
        }
        moves.extend(ways.into_iter().map(|Way { possible, requirements, change }| {
            let required = requirements.iter().map(|(_, condition)| condition.clone());
            let allowed = Condition::all(required.chain([possible.clone()]));
            Move { event, is_controllable, possible, requirements, allowed, change }
        }));
    }
    (moves.len() <= MOST_MOVES).then_some(())
}

/// Each combination of the values, among those with a place of their own, on which the change
/// depends.
fn valuations(
    system: &System,
    translator: &Translator<'_>,
    event: EventId,
) -> Option<Vec<Vec<(VariableId, i64)>>> {
    let mut touched = Vec::new();
    for (at, edges) in system.takers(event) {
        touched.extend(system.components[at].location);
        for (id, value) in edges.flat_map(|edge| &edge.updates) {
            touched.push(*id);
            value.for_each_name(&mut |term| {
                if let Term::Variable(id) = term {
                    touched.push(*id);
                }
            });
        }
    }
    touched.sort_unstable();
    touched.dedup();
    let mut valuations = vec![Vec::new()];
    for id in touched {
        let mut values = translator.places.values(id);
        if values.is_empty() {
            continue;
        }
        // A plant without an edge stops the event, so its other locations need no move.
        for (at, edges) in system.takers(event) {
            let component = &system.components[at];
            if component.role == Role::Plant && component.location == Some(id) {
                values.retain(|(value, _)| edges.clone().any(|edge| leaves(edge, Some(*value))));
            }
        }
        let extend = |known: &Vec<_>| -> Vec<_> {
            values.iter().map(|(value, _)| [&known[..], &[(id, *value)]].concat()).collect()
        };
        valuations = valuations.iter().flat_map(extend).collect();
        (valuations.len() <= MOST_PER_EVENT).then_some(())?;
    }
    Some(valuations)
}

fn leaves(edge: &Edge, location: Option<i64>) -> bool {
    edge.locations.is_none_or(|(from, _)| Some(from) == location)
}

fn ways(
    system: &System,
    translator: &Translator<'_>,
    event: EventId,
    known: &[(VariableId, i64)],
) -> Option<Vec<Way>> {
    let holds = known.iter().map(|&(id, value)| translator.condition(&id.is(value)));
    let possible = Condition::all(holds.collect::<Option<Vec<_>>>()?);
    let mut ways = vec![Way { possible, requirements: Vec::new(), change: Linear::default() }];
    for (at, edges) in system.takers(event) {
        let component = &system.components[at];
        let here = known.iter().find(|(id, _)| Some(*id) == component.location).map(|one| one.1);
        let edges = edges.filter(|edge| leaves(edge, here));
        let mut own: Vec<Way> =
            edges.map(|edge| along(system, translator, at, edge, known)).collect::<Option<_>>()?;
        if component.role == Role::Spec {
            let refusal = Violation::Refused(at);
            if let [only] = &mut own[..] {
                let guard = std::mem::replace(&mut only.possible, Condition::TRUE);
                only.requirements.insert(0, (refusal, guard));
            } else {
                let possible = Condition::all(own.iter().map(|way| way.possible.negated()));
                let requirements = vec![(refusal, Condition::FALSE)];
                own.push(Way { possible, requirements, change: Linear::default() });
            }
        }
        let join = |a: &Way, b: &Way| Way {
            possible: Condition::all([a.possible.clone(), b.possible.clone()]),
            requirements: [&a.requirements[..], &b.requirements].concat(),
            change: a.change.add(1, &b.change),
        };
        ways = ways.iter().flat_map(|a| own.iter().map(move |b| join(a, b))).collect();
        ways.retain(|way| way.possible != Condition::FALSE);
        (ways.len() <= MOST_PER_EVENT).then_some(())?;
    }
    Some(ways)
}

fn along(
    system: &System,
    translator: &Translator<'_>,
    component: usize,
    edge: &Edge,
    known: &[(VariableId, i64)],
) -> Option<Way> {
    let places = translator.places;
    let target = system.components[component].location.zip(edge.locations);
    let mut updates: Vec<_> =
        target.map(|(id, (_, to))| (id, Linear::number(to))).into_iter().collect();
    for (id, value) in &edge.updates {
        updates.push((*id, translator.sum(value, known)?));
    }
    let (mut requirements, mut change) = (Vec::new(), Vec::new());
    for (id, value) in updates {
        let (first, least) = (places.of(id), i128::from(system.variable(id).least));
        let fits = if let Some(&(_, old)) = known.iter().find(|one| one.0 == id) {
            let new = usize::try_from(value.as_number()? - least).ok();
            let new = new.filter(|&new| new < places.values(id).len());
            let old = usize::try_from(i128::from(old) - least).ok()?;
            change.extend(new.into_iter().flat_map(|new| [(first + old, -1), (first + new, 1)]));
            if new.is_some() { Condition::TRUE } else { Condition::FALSE }
        } else {
            let step = value.add(-1, &Linear::place(first)).as_number()?;
            change.push((first, step));
            let sign = if step > 0 { 1 } else { -1 };
            let excess = |end: i128| Condition::nonpositive(value.plus(-end).times(sign));
            places.bounds[first].lowering(-sign).map_or(Condition::TRUE, excess)
        };
        requirements.push((Violation::Range(id), fits));
    }
    let change = Some(Linear::new(change, 0)).filter(Linear::is_small)?;
    Some(Way { possible: translator.condition(&edge.guard)?, requirements, change })
}
