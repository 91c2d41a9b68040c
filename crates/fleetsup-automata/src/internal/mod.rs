//! What the crates of this workspace share. It is no part of the public interface.

pub mod bits;
mod search;

pub use search::BreadthFirst;

use crate::alphabet::Alphabet;
use crate::ids::EventId;

/// Adds the events of `parts` to `joint`. Returns for each event of `joint` the positions of the
/// parts that synchronize on it, with their own ids for it.
pub fn synchronize<'a>(
    joint: &mut Alphabet,
    parts: impl IntoIterator<Item = &'a Alphabet>,
) -> Vec<Vec<(usize, EventId)>> {
    let mut takers = vec![Vec::new(); joint.len()];
    for (position, part) in parts.into_iter().enumerate() {
        for own in part.ids() {
            let event = joint.adopt(part, own);
            takers.resize(joint.len(), Vec::new());
            takers[event.index()].push((position, own));
        }
    }
    takers
}
