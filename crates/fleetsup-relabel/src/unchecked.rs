//! Models that another crate of fleetsup has made, and vouches for.

use fleetsup_automata::Generator;

use crate::{Group, Model};

impl Model {
    /// The model of these parts, which must fit together as [`new`](Self::new) would have them,
    /// except that plants and specifications may name split events.
    #[doc(hidden)]
    pub fn unchecked(
        name: &str,
        groups: Vec<Group>,
        plants: Vec<Generator>,
        specs: Vec<Generator>,
    ) -> Self {
        Self { name: name.to_owned(), groups: groups.into(), plants, specs }
    }
}
