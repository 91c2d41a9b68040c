//! The names that are in use.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::unique::heads;
use crate::{Group, Model};

/// The names that a new group must not have.
pub(super) struct Taken {
    pub(super) names: FxHashSet<String>,
    /// Per stem, the last number that was tried.
    numbers: FxHashMap<String, usize>,
}

impl Taken {
    pub(super) fn in_model(model: &Model) -> Self {
        Self::outside(model, &FxHashSet::default())
    }

    /// The plants at the positions `absorbed` are about to join groups, which frees their names.
    pub(super) fn outside(model: &Model, absorbed: &FxHashSet<usize>) -> Self {
        let mut names: FxHashSet<&str> = model.groups.iter().map(Group::name).collect();
        let members = model.groups.iter().flat_map(Group::members);
        for part in model.groups.iter().map(Group::template).chain(members).chain(&model.plants) {
            names.extend(part.alphabet().names().flat_map(|event| heads(event, '.')));
        }
        for (_, plant) in model.plants.iter().enumerate().filter(|(at, _)| !absorbed.contains(at)) {
            names.insert(plant.name());
            names.extend(plant.alphabet().names().flat_map(|event| heads(event, '[')));
        }
        Self {
            names: names.into_iter().map(str::to_owned).collect(),
            numbers: FxHashMap::default(),
        }
    }

    /// Takes the first of `stem-1`, `stem-2`, … that is free.
    pub(super) fn numbered(&mut self, stem: &str) -> String {
        let number = self.numbers.entry(stem.to_owned()).or_default();
        loop {
            *number += 1;
            let name = format!("{stem}-{number}");
            if self.names.insert(name.clone()) {
                return name;
            }
        }
    }
}
