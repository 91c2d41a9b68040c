//! From the closed loop to short rules.
//!
//! A rule must hold where its event is enabled and fail where it is disabled. In all other states
//! it is free: those that cannot be reached, and those in which the plant or a specification already
//! refuses the event. Several formulas are tried, and the one with the fewest names is kept.

mod atoms;
mod circuit;
mod cover;
mod inequality;
mod separator;

use std::collections::BTreeMap;

use fleetsup_model::{Definition, Formula, Rules, System, VariableId};

use self::circuit::{Circuit, Gate};
use self::cover::Cover;
use self::separator::Separators;
use crate::diagram::{Diagrams, Level, Node};
use crate::encode::{Encoder, Plant};
use crate::error::Error;
use crate::layout::Layout;

/// The steps that all rules together may spend on covers, and the least that one rule gets.
const STEPS_FOR_COVERS: u64 = 900_000;
const LEAST_STEPS_FOR_A_COVER: u64 = 2_000;
/// A rule with more names than this is not read, so it is not polished.
const MOST_NAMES_TO_POLISH: usize = 600;

/// Where a rule must hold, and where it must fail.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Decision {
    pub(crate) enabled: Node,
    pub(crate) disabled: Node,
}

impl Decision {
    /// For the controllable event at `at`. If it is never disabled, `enabled` is left empty.
    pub(crate) fn of(plant: &mut Plant, closed_loop: Node, at: usize) -> Self {
        let (outside, backward) =
            (plant.sets.minus(plant.possible, closed_loop), plant.events[at].backward);
        let disabled = plant.image(outside, backward, closed_loop);
        if disabled == Node::EMPTY {
            return Self { enabled: Node::EMPTY, disabled };
        }
        let offered = plant.image(plant.possible, backward, closed_loop);
        Self { enabled: plant.sets.minus(offered, disabled), disabled }
    }

    /// The same on fewer levels: those of `levels` are dropped that the decision can do without,
    /// the first ones first. Whole halves are tried, so few attempts drop many levels.
    fn without(self, sets: &mut Diagrams, levels: &[Level]) -> Self {
        let mut sorted = levels.to_vec();
        sorted.sort_unstable();
        let (enabled, disabled) =
            (sets.exists(self.enabled, &sorted), sets.exists(self.disabled, &sorted));
        if !sets.meets(enabled, disabled) {
            Self { enabled, disabled }
        } else if levels.len() > 1 {
            let (first, second) = levels.split_at(levels.len() / 2);
            self.without(sets, first).without(sets, second)
        } else {
            self
        }
    }

    /// The levels that it depends on, the furthest from those of `near` first.
    fn levels(self, sets: &Diagrams, near: &[Level]) -> Vec<Level> {
        let mut levels = [sets.support(self.enabled), sets.support(self.disabled)].concat();
        let distance = |level: Level| near.iter().map(|&other| level.abs_diff(other)).min();
        levels.sort_by_cached_key(|&level| (std::cmp::Reverse(distance(level)), level));
        levels.dedup();
        levels
    }
}

/// What every way of writing a formula needs.
struct Writer<'a> {
    sets: &'a mut Diagrams,
    layout: &'a Layout,
    system: &'a System,
    circuit: Circuit,
}

pub(crate) fn rules(plant: &mut Plant, system: &System, closed_loop: Node) -> Rules {
    let mut decisions = BTreeMap::new();
    for at in 0..plant.events.len() {
        if plant.events[at].is_controllable {
            decisions.insert(Some(at), Decision::of(plant, closed_loop, at));
        }
    }
    let (enabled, disabled) =
        (plant.sets.and(plant.initial, closed_loop), plant.sets.minus(plant.initial, closed_loop));
    decisions.insert(None, Decision { enabled, disabled });
    decisions.retain(|_, decision| decision.disabled != Node::EMPTY);
    tracing::debug!(steps = plant.sets.meter.steps(), rules = decisions.len(), "decided");

    let Plant { sets, layout, events, .. } = plant;
    let mut writer = Writer { sets, layout, system, circuit: Circuit::new() };
    let mut separators = Separators::default();
    let steps = (STEPS_FOR_COVERS / decisions.len().max(1) as u64).max(LEAST_STEPS_FOR_A_COVER);
    let gates: Vec<Gate> = (decisions.iter())
        .map(|(at, &decision)| {
            let near = at.map_or(&[][..], |at| &events[at].written);
            writer.shortest(decision, near, &mut separators, steps)
        })
        .collect();
    let (definitions, formulas) = writer.circuit.formulas(&gates, system);
    tracing::debug!(steps = sets.meter.steps(), "written");

    let mut rules = Rules::default();
    let mut encoder = Encoder::new(sets, layout, [&system.definitions, &definitions]);
    for ((at, decision), formula) in decisions.into_iter().zip(formulas) {
        let (holds, event) = (encoder.truth(&formula).holds, at.map(|at| events[at].id));
        if !encoder.sets.is_subset(decision.enabled, holds)
            || encoder.sets.meets(decision.disabled, holds)
        {
            let name = event.map_or("initial states", |event| system.events.name(event));
            encoder.sets.meter.fail(Error::Unsound(format!("`{name}`")));
        }
        match event {
            Some(event) => _ = rules.rules.insert(event, formula),
            None => rules.initial = Some(formula),
        }
    }
    tracing::debug!(steps = sets.meter.steps(), "checked");
    rules.definitions = definitions;
    rules
}

/// A formula for just the states of `set`.
pub(crate) fn describe(
    plant: &mut Plant,
    system: &System,
    set: Node,
) -> (Vec<Definition>, Formula) {
    let Plant { sets, layout, .. } = plant;
    let mut writer = Writer { sets, layout, system, circuit: Circuit::new() };
    let gate = Separators::default().gate(&mut writer, set);
    let (definitions, mut conditions) = writer.circuit.formulas(&[gate], system);
    conditions.extend((0..system.variables.len()).map(|at| writer.domain(VariableId::new(at))));
    (definitions, Formula::all(conditions))
}

impl Writer<'_> {
    fn shortest(
        &mut self,
        decision: Decision,
        near: &[Level],
        separators: &mut Separators,
        steps: u64,
    ) -> Gate {
        let levels = decision.levels(self.sets, near);
        let narrow = decision.without(self.sets, &levels);
        let separator = separators.separate(self.sets, narrow);
        let mut best = separators.gate(self, separator);
        let mut names = self.circuit.names(best);
        let levels = narrow.levels(self.sets, near);
        for cover in [Cover::Inequalities, Cover::Clauses, Cover::Cubes] {
            if !(2..=MOST_NAMES_TO_POLISH).contains(&names) {
                break;
            }
            let outer = self.sets.meter.allow(steps);
            let found = self.cover(cover, narrow, &levels, names);
            if self.sets.meter.restore(outer)
                && let Some(gate) = found
                // A flat formula reads better than a nested one of the same length.
                && self.circuit.names(gate) < names + usize::from(best == separators.gate(self, separator))
            {
                (best, names) = (gate, self.circuit.names(gate));
            }
        }
        best
    }
}
