//! A model's groups, with an index from an event's name to those that may have it.

use std::ops::{Deref, DerefMut};
use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use crate::Group;
use crate::unique::heads;

#[derive(Clone, Debug, Default)]
pub(crate) struct Groups {
    list: Vec<Group>,
    /// The positions of groups by their names, by what their agents are called before their numbers,
    /// and by their members' events. It is built on first use, and dropped on any change.
    index: OnceLock<FxHashMap<String, Vec<usize>>>,
}

impl Groups {
    /// The positions, ascending, of all groups that may have one of `events` in any spelling.
    pub(crate) fn near<'a>(&self, events: impl IntoIterator<Item = &'a str>) -> Vec<usize> {
        let index = self.index.get_or_init(|| {
            let mut index: FxHashMap<String, Vec<usize>> = FxHashMap::default();
            for (at, group) in self.list.iter().enumerate() {
                let own = group.members().flat_map(|member| member.alphabet().names());
                for key in own.chain([group.name(), &group.numbering.family]) {
                    index.entry(key.to_owned()).or_default().push(at);
                }
            }
            index
        });
        let keys =
            events.into_iter().flat_map(|it| heads(it, '.').chain(heads(it, '[')).chain([it]));
        let mut near: Vec<usize> =
            keys.filter_map(|key| index.get(key)).flatten().copied().collect();
        near.sort_unstable();
        near.dedup();
        near
    }
}

impl Deref for Groups {
    type Target = [Group];

    fn deref(&self) -> &[Group] {
        &self.list
    }
}

impl DerefMut for Groups {
    fn deref_mut(&mut self) -> &mut [Group] {
        self.index.take();
        &mut self.list
    }
}

impl PartialEq for Groups {
    fn eq(&self, other: &Self) -> bool {
        self.list == other.list
    }
}

impl Eq for Groups {}

impl From<Vec<Group>> for Groups {
    fn from(list: Vec<Group>) -> Self {
        Self { list, index: OnceLock::new() }
    }
}

impl FromIterator<Group> for Groups {
    fn from_iter<I: IntoIterator<Item = Group>>(groups: I) -> Self {
        Vec::from_iter(groups).into()
    }
}
