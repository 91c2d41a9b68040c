//! The states in which any number of agents can rest without anything noticing.

use fleetsup_automata::EventId;
use fleetsup_expression::{Expr, Operator};
use fleetsup_model::{Counted, Formula, GroupId, Kind, System, Term, VariableId};
use rustc_hash::FxHashSet;

/// States of a group's agents, with the initial one. Nothing reads their counts, and every
/// uncontrollable move from them is silent and stays among them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Pool {
    pub(super) group: usize,
    /// The counts of its states, the initial one first.
    pub(super) resting: Vec<VariableId>,
    /// Those of the other states.
    pub(super) active: Vec<VariableId>,
    /// Whether resting agents can silently go wherever they are needed, and home to a marked state.
    pub(super) is_returning: bool,
    /// Whether an agent can affect something and stay in the pool, so that one must be to spare.
    pub(super) needs_spare: bool,
}

struct Move {
    source: usize,
    targets: Vec<usize>,
    is_controllable: bool,
    /// Whether nothing can refuse it, and it changes nothing but the agent's state.
    is_silent: bool,
}

/// Which states a pool takes in, beside those from which an agent never affects anything.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Extent {
    /// Those that silent uncontrollable moves reach.
    Narrow,
    /// Those that silent moves reach.
    Wide,
    /// All that may be in a pool.
    Whole,
}

/// The pool of each group that has one.
pub(super) fn pools(counted: &Counted, extent: Extent) -> Vec<Pool> {
    let (system, groups) = (counted.system(), counted.written().groups.len());
    let is_read = read_variables(counted);
    let unmarked: FxHashSet<_> = system.marked.iter().filter_map(|(_, one)| emptied(one)).collect();
    let mut moves: Vec<Vec<Move>> = (0..groups).map(|_| Vec::new()).collect();
    for event in system.events.ids() {
        let acting = counted.moves(event);
        let is_silent = acting.len() == 1 && is_silent(counted, event);
        let is_controllable = system.events.is_controllable(event);
        for (group, source, targets) in acting {
            moves[group.index()].push(Move { source, targets, is_controllable, is_silent });
        }
    }
    let pool = |(group, moves): (usize, &Vec<Move>)| {
        let counts = counted.counts(GroupId::new(group));
        let unread: Vec<bool> = counts.iter().map(|id| !is_read[id.index()]).collect();
        let calm = closed(unread, moves, |step| !step.is_controllable);
        let harmless = closed(calm.clone(), moves, |_| true);
        let follows = |step: &Move| {
            calm[step.targets[0]] && (extent != Extent::Narrow || !step.is_controllable)
        };
        let entered = silently_reached(counts.len(), moves, false, follows);
        let near: Vec<bool> = entered.iter().zip(&harmless).map(|(a, b)| *a || *b).collect();
        let inside = if extent == Extent::Whole { &calm } else { &near };
        let stays = |step: &Move| inside[step.source] && inside[step.targets[0]];
        let returns = silently_reached(counts.len(), moves, true, stays);
        let counts_where = |wanted: bool| -> Vec<VariableId> {
            (0..counts.len()).filter(|&at| inside[at] == wanted).map(|at| counts[at]).collect()
        };
        let is_noticed = |step: &Move| !step.is_silent && step.targets.iter().any(|&at| inside[at]);
        calm[0].then(|| Pool {
            group,
            resting: counts_where(true),
            active: counts_where(false),
            is_returning: !unmarked.contains(&counts[0])
                && (0..counts.len()).all(|at| (near[at] && returns[at]) || !inside[at]),
            needs_spare: moves.iter().any(|step| inside[step.source] && is_noticed(step)),
        })
    };
    moves.iter().enumerate().filter_map(pool).collect()
}

/// The most of `states` from which each move that `matters` is silent and stays among them.
fn closed(mut states: Vec<bool>, moves: &[Move], matters: impl Fn(&Move) -> bool) -> Vec<bool> {
    loop {
        let mut has_shrunk = false;
        for step in moves.iter().filter(|step| matters(step)) {
            if states[step.source] && !(step.is_silent && states[step.targets[0]]) {
                (states[step.source], has_shrunk) = (false, true);
            }
        }
        if !has_shrunk {
            return states;
        }
    }
}

/// The states that the initial one reaches by the silent moves that `follows` picks, or that reach it.
fn silently_reached(
    states: usize,
    moves: &[Move],
    is_backwards: bool,
    follows: impl Fn(&Move) -> bool,
) -> Vec<bool> {
    let mut next = vec![Vec::new(); states];
    for step in moves.iter().filter(|step| step.is_silent && follows(step)) {
        let (from, to) = (step.source, step.targets[0]);
        if is_backwards { next[to].push(from) } else { next[from].push(to) }
    }
    let (mut reached, mut stack) = (vec![false; states], vec![0]);
    while let Some(state) = stack.pop() {
        if !std::mem::replace(&mut reached[state], true) {
            stack.extend(&next[state]);
        }
    }
    reached
}

/// The conjuncts of `guard`, but for those that ask for the acting agents to be there.
fn conditions<'a>(counted: &Counted, event: EventId, guard: &'a Formula) -> Vec<&'a Formula> {
    let is_there = |&(group, state): &(GroupId, usize)| {
        let count = counted.states(group)[state].count();
        Expr::binary(Operator::AtLeast, count.value(), Expr::Int(1))
    };
    let implied: Vec<Formula> = counted.origin(event).1.iter().map(is_there).collect();
    let conjuncts = match guard {
        Expr::And(items) => &items[..],
        other => std::slice::from_ref(other),
    };
    conjuncts.iter().filter(|one| **one != Expr::Bool(true) && !implied.contains(one)).collect()
}

fn is_count(system: &System, id: VariableId) -> bool {
    system.variable(id).kind == Kind::Count
}

fn is_silent(counted: &Counted, event: EventId) -> bool {
    let system = counted.system();
    system.takers(event).all(|(at, edges)| {
        let (component, edges) = (&system.components[at], Vec::from_iter(edges));
        let locations = component.location.map_or(1, |id| {
            let variable = system.variable(id);
            variable.greatest.abs_diff(variable.least) + 1
        });
        let mut sources: Vec<_> = edges.iter().map(|edge| edge.locations).collect();
        sources.sort_unstable();
        sources.dedup();
        sources.len() == edges.len()
            && edges.len() as u64 == locations
            && edges.iter().all(|edge| {
                edge.locations.is_none_or(|(from, to)| from == to)
                    && conditions(counted, event, &edge.guard).is_empty()
                    && edge.updates.iter().all(|(id, _)| is_count(system, *id))
            })
    })
}

/// For each variable, whether anything depends on it, other than that an agent must be in a state to
/// leave it, and that none may stay in a state that is not marked.
fn read_variables(counted: &Counted) -> Vec<bool> {
    let system = counted.system();
    let mut formulas: Vec<&Formula> = system.initial.iter().collect();
    formulas.extend(system.definitions.iter().map(|definition| &definition.value));
    formulas.extend(system.invariants.iter().map(|invariant| &invariant.condition));
    for edge in system.components.iter().flat_map(|component| &component.edges) {
        formulas.extend(conditions(counted, edge.event, &edge.guard));
        let updates = edge.updates.iter().filter(|(id, _)| !is_count(system, *id));
        formulas.extend(updates.map(|(_, value)| value));
    }
    formulas.extend(system.marked.iter().map(|one| &one.1).filter(|one| emptied(one).is_none()));
    let mut is_read = vec![false; system.variables.len()];
    for formula in formulas {
        formula.for_each_name(&mut |term| {
            if let Term::Variable(id) = term {
                is_read[id.index()] = true;
            }
        });
    }
    is_read
}

/// The variable, if `formula` says just that it is 0.
pub(super) fn emptied(formula: &Formula) -> Option<VariableId> {
    let Expr::Name(Term::Variable(id)) = formula.operands().first()? else { return None };
    (*formula == id.is(0)).then_some(*id)
}
