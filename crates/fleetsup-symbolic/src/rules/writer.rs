//! What every way of writing a formula needs.

use fleetsup_model::System;

use super::circuit::Circuit;
use crate::diagram::{Diagrams, Node, Relation, Relations, Saturation};
use crate::encode::Plant;
use crate::layout::Layout;

pub(super) struct Writer<'a> {
    pub(super) sets: &'a mut Diagrams,
    relations: &'a Relations,
    images: &'a mut Saturation,
    pub(super) layout: &'a Layout,
    pub(super) system: &'a System,
    pub(super) circuit: Circuit,
}

impl<'a> Writer<'a> {
    pub(super) fn new(plant: &'a mut Plant, system: &'a System, circuit: Circuit) -> Self {
        let Plant { sets, relations, images, layout, .. } = plant;
        Self { sets, relations, images, layout, system, circuit }
    }

    /// The states that are one of `steps` from `set`.
    pub(super) fn image(&mut self, set: Node, steps: Relation) -> Node {
        self.images.reach(self.sets, self.relations, (set, steps), Node::FULL)
    }

    /// The result of `work`, unless it takes more than `steps` steps.
    pub(super) fn attempt<T>(
        &mut self,
        steps: u64,
        work: impl FnOnce(&mut Self) -> Option<T>,
    ) -> Option<T> {
        let outer = self.sets.meter.allow(steps);
        let result = work(self);
        let has_finished = self.sets.meter.restore(outer);
        result.filter(|_| has_finished)
    }
}
