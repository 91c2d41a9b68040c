//! The synchronous product.

use crate::internal::{BreadthFirst, synchronize};
use crate::{Alphabet, Budget, Builder, EventId, Generator, LimitError, StateId};

/// The reachable part of the synchronous product: an event happens when every generator that has
/// it in its alphabet can take it, and a state is marked when all its parts are.
///
/// The alphabet is the union; an event takes its attributes from the first generator that has it.
/// Parts may be nondeterministic. The product of no generators has one marked state.
///
/// # Errors
/// If the product outgrows `budget`.
pub fn product(parts: &[&Generator], budget: &Budget) -> Result<Generator, LimitError> {
    let mut alphabet = Alphabet::new();
    let takers = synchronize(&mut alphabet, parts.iter().map(|part| part.alphabet()));
    let name = parts.iter().map(|part| part.name()).collect::<Vec<_>>().join("||");
    let mut builder = Builder::with_alphabet(&name, alphabet);

    let mut starts = vec![vec![StateId::default(); parts.len()]];
    for (position, part) in parts.iter().enumerate() {
        starts = branch(starts, position, part.initial_states(), budget)?;
    }
    let mut tuples = BreadthFirst::new(starts);
    for _ in tuples.states() {
        let state = builder.add_state();
        builder.set_initial(state);
    }

    let (mut transitions, mut targets) = (0, Vec::new());
    while let Some((source, tuple)) = tuples.advance() {
        let states = builder.num_states();
        budget.check(states, states * (80 + 4 * parts.len()) + transitions * 20)?;
        if parts.iter().zip(&tuple).all(|(part, &state)| part.is_marked(state)) {
            builder.set_marked(source);
        }
        for (event, takers) in takers.iter().enumerate() {
            if takers.iter().any(|&(at, own)| parts[at].step(tuple[at], own).is_none()) {
                continue;
            }
            let mut successors = vec![tuple.clone()];
            for &(at, own) in takers {
                targets.clear();
                targets.extend(parts[at].targets(tuple[at], own));
                successors = branch(successors, at, &targets, budget)?;
            }
            for successor in successors {
                let target = tuples.reach(EventId::new(event), successor);
                if target.index() == builder.num_states() {
                    builder.add_state();
                }
                builder.add_transition(source, EventId::new(event), target);
                transitions += 1;
            }
        }
    }
    Ok(builder.build())
}

/// Every tuple with each of `choices` at `position`.
fn branch(
    mut tuples: Vec<Vec<StateId>>,
    position: usize,
    choices: &[StateId],
    budget: &Budget,
) -> Result<Vec<Vec<StateId>>, LimitError> {
    if let [only] = choices {
        tuples.iter_mut().for_each(|tuple| tuple[position] = *only);
        return Ok(tuples);
    }
    let count = tuples.len().saturating_mul(choices.len());
    budget.admit(count, count.saturating_mul(32 + 4 * tuples.first().map_or(0, Vec::len)))?;
    let with = |tuple: &Vec<StateId>, choice| {
        let mut tuple = tuple.clone();
        tuple[position] = choice;
        tuple
    };
    Ok(tuples.iter().flat_map(|tuple| choices.iter().map(move |&c| with(tuple, c))).collect())
}
