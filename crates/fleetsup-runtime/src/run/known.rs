//! The names of events that were looked up, since a run uses few of them again and again.

use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::FxHashMap;

/// With this many, they are forgotten.
const MOST_KNOWN: usize = 1 << 14;

/// An event of the program, with an agent of each of its groups.
#[derive(Debug)]
pub(super) struct Named {
    pub(super) event: usize,
    pub(super) agents: Vec<u32>,
    /// The moves that the name may stand for.
    pub(super) moves: Vec<usize>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Known(Arc<Mutex<FxHashMap<String, Arc<Named>>>>);

impl Known {
    /// What `name` stands for, which `find` says the first time.
    pub(super) fn get(
        &self,
        name: &str,
        find: impl FnOnce() -> Option<Named>,
    ) -> Option<Arc<Named>> {
        let mut known = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(named) = known.get(name) {
            return Some(named.clone());
        }
        let named = Arc::new(find()?);
        if known.len() == MOST_KNOWN {
            known.clear();
        }
        known.insert(name.to_owned(), named.clone());
        Some(named)
    }
}
