//! Composes an agent from plants and the specifications that are its own.
//!
//! A specification cannot simply become plant: where it refuses an uncontrollable event, the plant
//! would seem unable to take it, and the supervisor would not steer clear. So that event leads to
//! a forbidden state instead. A nonblocking supervisor must avoid that state, as it had to
//! avoid the refusal, and the supremal one stays the same.

use fleetsup_automata::internal::{BreadthFirst, synchronize};
use fleetsup_automata::{Alphabet, Budget, Builder, EventId, Generator, LimitError, StateId};

use crate::unique::unique_name;

/// The product of `plants` and `specs`, named after the plants; `None` beyond `most` states.
pub(crate) fn compose(
    plants: &[&Generator],
    specs: &[&Generator],
    most: usize,
    budget: &Budget,
) -> Result<Option<Generator>, LimitError> {
    let parts = [plants, specs].concat();
    let mut alphabet = Alphabet::new();
    let takers = synchronize(&mut alphabet, parts.iter().map(|part| part.alphabet()));
    let start: Option<Vec<StateId>> = parts.iter().map(|part| part.initial()).collect();
    // `None` is the dead state.
    let (mut tuples, mut moves) = (BreadthFirst::new([start]), Vec::new());
    while let Some((source, tuple)) = tuples.advance() {
        budget.check(0, 0)?;
        if tuples.states().len() > most.min(budget.states()) {
            return Ok(None);
        }
        for (tuple, event) in tuple.iter().flat_map(|t| alphabet.ids().map(move |e| (t, e))) {
            // Plants come first, so a specification refuses only what all of them can take.
            let successor = match step(&parts, tuple, &takers[event.index()]) {
                Ok(successor) => Some(successor),
                Err(at) if at < plants.len() || alphabet.is_controllable(event) => continue,
                Err(_) => None,
            };
            moves.push((source, event, tuples.reach(event, successor)));
        }
    }

    let name = plants.iter().map(|plant| plant.name()).collect::<Vec<_>>().join("+");
    let mut builder = Builder::with_alphabet(&name, alphabet);
    tuples.states().for_each(|tuple| add_state(&mut builder, &parts, tuple.as_deref()));
    builder.set_initial(StateId::new(0));
    for (source, event, target) in moves {
        builder.add_transition(source, event, target);
    }
    let is_forbidden = |tuple: &Option<Vec<StateId>>| {
        tuple.as_ref().is_none_or(|tuple| parts.iter().zip(tuple).any(|(g, &s)| g.is_forbidden(s)))
    };
    let forbidden = tuples
        .states()
        .enumerate()
        .filter(|(_, t)| is_forbidden(t))
        .map(|(at, _)| StateId::new(at));
    Ok(Some(builder.build().with_forbidden(&forbidden.collect::<Vec<_>>())))
}

/// The tuple after an event, or the first part that refuses it.
fn step(
    parts: &[&Generator],
    tuple: &[StateId],
    takers: &[(usize, EventId)],
) -> Result<Vec<StateId>, usize> {
    let mut successor = tuple.to_vec();
    for &(at, own) in takers {
        successor[at] = parts[at].step(tuple[at], own).ok_or(at)?;
    }
    Ok(successor)
}

fn add_state(builder: &mut Builder, parts: &[&Generator], tuple: Option<&[StateId]>) {
    let states = || parts.iter().zip(tuple.unwrap_or_default());
    let name = match tuple {
        Some(_) => states().map(|(part, &s)| part.state_name(s)).collect::<Vec<_>>().join("+"),
        None => "violated".to_owned(),
    };
    let state = builder.state(&unique_name(&name, |name| builder.find_state(name).is_some()));
    if tuple.is_some() && states().all(|(part, &s)| part.is_marked(s)) {
        builder.set_marked(state);
    }
}
