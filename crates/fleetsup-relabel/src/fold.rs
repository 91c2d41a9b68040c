//! Composes an agent from plants and the specifications that are its own.
//!
//! A specification cannot simply become plant: where it refuses an uncontrollable event, the plant
//! would seem unable to take it, and the supervisor would not steer clear. So that event leads to
//! a forbidden state instead. A nonblocking supervisor must avoid that state, as it had to
//! avoid the refusal, and the supremal one stays the same.

use fleetsup_automata::internal::Product;
use fleetsup_automata::{Budget, Builder, Generator, LimitError, StateId};

use crate::unique::unique_name;

/// The product of `plants` and `specs`, named after the plants; `None` beyond `most` states.
pub(crate) fn compose(
    plants: &[&Generator],
    specs: &[&Generator],
    most: usize,
    budget: &Budget,
) -> Result<Option<Generator>, LimitError> {
    let parts = [plants, specs].concat();
    let name = plants.iter().map(|plant| plant.name()).collect::<Vec<_>>().join("+");
    let mut product = Product::new(&parts, budget)?;
    let alphabet = product.alphabet().clone();
    let mut builder = Builder::with_alphabet(&name, alphabet.clone());
    let (mut moves, mut refused, mut forbidden) = (Vec::new(), Vec::new(), Vec::new());
    while product.num_states() <= most.min(budget.states()) {
        let Some(source) = product.advance()? else {
            // Without an initial state, the agent is lost from the start.
            if !refused.is_empty() || product.num_states() == 0 {
                let dead = add_state(&mut builder, "violated");
                moves.extend(refused.into_iter().map(|(source, event)| (source, event, dead)));
                forbidden.push(dead);
            }
            builder.set_initial(StateId::new(0));
            moves.into_iter().for_each(|(from, event, to)| builder.add_transition(from, event, to));
            return Ok(Some(builder.build().with_forbidden(&forbidden)));
        };
        let states = || parts.iter().enumerate().map(|(at, part)| (part, product.state(at)));
        add_state(&mut builder, &Vec::from_iter(states().map(|(g, s)| g.state_name(s))).join("+"));
        forbidden.extend(states().any(|(part, state)| part.is_forbidden(state)).then_some(source));
        if product.is_marked_from(0) {
            builder.set_marked(source);
        }
        for event in alphabet.ids() {
            let is_taken = product.follow(event, |target| moves.push((source, event, target)))?;
            let is_possible = |(at, plant): (usize, &&Generator)| {
                let own = plant.alphabet().id(alphabet.name(event));
                own.is_none_or(|own| plant.step(product.state(at), own).is_some())
            };
            let is_breach = !is_taken && !alphabet.is_controllable(event);
            if is_breach && plants.iter().enumerate().all(is_possible) {
                refused.push((source, event));
            }
        }
    }
    Ok(None)
}

fn add_state(builder: &mut Builder, name: &str) -> StateId {
    builder.state(&unique_name(name, |name| builder.find_state(name).is_some()))
}
