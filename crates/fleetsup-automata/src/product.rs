//! The synchronous product.

use crate::internal::Product;
use crate::{Budget, Generator, LimitError, StateId, Transition};

/// The reachable part of the synchronous product: an event happens when every generator that has
/// it in its alphabet can take it, and a state is marked when all its parts are.
///
/// The alphabet is the union; an event takes its attributes from the first generator that has it.
/// Parts may be nondeterministic. The product of no generators has one marked state.
///
/// # Errors
/// If the product outgrows `budget`.
pub fn product(parts: &[&Generator], budget: &Budget) -> Result<Generator, LimitError> {
    let mut product = Product::new(parts, budget)?;
    let initial = (0..product.num_states()).map(StateId::new).collect();
    let (mut offsets, mut transitions, mut marked) = (vec![0], Vec::new(), Vec::new());
    while product.advance()?.is_some() {
        budget.admit(0, product.num_states() * 80 + transitions.len() * 16)?;
        marked.push(product.is_marked_from(0));
        let row = transitions.len();
        for event in product.alphabet().ids() {
            product.follow(event, |target| transitions.push(Transition::new(event, target)))?;
        }
        transitions[row..].sort_unstable();
        offsets.push(transitions.len());
    }
    let name = parts.iter().map(|part| part.name()).collect::<Vec<_>>().join("||");
    let alphabet = product.alphabet().clone();
    Ok(Generator { initial, ..Generator::from_rows(&name, alphabet, offsets, transitions, marked) })
}
