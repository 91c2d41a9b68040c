//! Where a rule must hold and where it must fail. In all other states it is free: those that cannot
//! be reached, and those in which the plant or a specification already refuses the event.

use crate::diagram::{Diagrams, Level, Node};
use crate::encode::Plant;

/// Two states that show some levels to be needed are often found long before a projection is built.
const STEPS_FOR_A_CONFLICT: u64 = 1_000;

/// The states of which decisions speak. Beyond the closed loop that makes longer rules, but the
/// diagrams may be far smaller.
#[derive(Clone, Copy)]
pub(super) struct Scope {
    pub(super) closed_loop: Node,
    /// The steps within this set are enabled. The closed loop is its reachable part.
    pub(super) kept: Node,
    /// The other possible states.
    pub(super) lost: Node,
    /// Where the steps into those are disabled.
    pub(super) guarded: Node,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Decision {
    pub(super) enabled: Node,
    pub(super) disabled: Node,
}

impl Decision {
    /// For the controllable event at `at`, unless the closed loop never disables it.
    pub(super) fn of_event(plant: &mut Plant, scope: Scope, at: usize) -> Option<Self> {
        let backward = plant.events[at].backward;
        let disabled = plant.image(scope.lost, backward, scope.guarded);
        plant.sets.meets(disabled, scope.closed_loop).then(|| {
            let mut enabled = plant.image(scope.kept, backward, scope.kept);
            if plant.events[at].branches {
                enabled = plant.sets.minus(enabled, disabled);
            }
            Self { enabled, disabled }
        })
    }

    /// For the initial states, unless all of them are kept.
    pub(super) fn of_start(plant: &mut Plant, closed_loop: Node) -> Option<Self> {
        let disabled = plant.sets.minus(plant.initial, closed_loop);
        let enabled = plant.sets.and(plant.initial, closed_loop);
        (disabled != Node::EMPTY).then_some(Self { enabled, disabled })
    }

    /// Whether a rule that holds in just the states of `set` decides so.
    pub(super) fn is_met_by(self, sets: &mut Diagrams, set: Node) -> bool {
        sets.is_subset(self.enabled, set) && !sets.meets(self.disabled, set)
    }

    /// Drops those of `levels` that the decision can do without, the first ones first. If the meter
    /// stops, what was dropped stays so.
    pub(super) fn narrow(&mut self, sets: &mut Diagrams, levels: &[Level]) {
        // Most rules need few levels, and a projection on few levels is cheap.
        let mut kept = 1;
        while kept < levels.len() && !self.drop(sets, &levels[..levels.len() - kept]) {
            kept *= 2;
        }
        let (first, second) =
            levels[levels.len().saturating_sub(kept)..].split_at(kept.min(levels.len()) / 2);
        self.drop_some(sets, first);
        self.drop_some(sets, second);
    }

    /// Whole halves are tried, so few attempts drop many levels.
    fn drop_some(&mut self, sets: &mut Diagrams, levels: &[Level]) {
        if !levels.is_empty()
            && !self.drop(sets, levels)
            && levels.len() > 1
            && !sets.meter.has_stopped()
        {
            let (first, second) = levels.split_at(levels.len() / 2);
            self.drop_some(sets, first);
            self.drop_some(sets, second);
        }
    }

    /// Drops all of `levels` if it can.
    pub(super) fn drop(&mut self, sets: &mut Diagrams, levels: &[Level]) -> bool {
        let (Self { enabled, disabled }, mut levels) = (*self, levels.to_vec());
        levels.sort_unstable();
        let steps = STEPS_FOR_A_CONFLICT + 4 * u64::from(sets.bottom());
        if sets.attempt(steps, |sets| sets.meets_outside(enabled, disabled, &levels)) == Some(true)
        {
            return false;
        }
        let (enabled, disabled) = (sets.exists(enabled, &levels), sets.exists(disabled, &levels));
        let can = !sets.meets(enabled, disabled) && !sets.meter.has_stopped();
        if can {
            *self = Self { enabled, disabled };
        }
        can
    }

    /// The levels that it depends on, the furthest from those of `near` first, and its nodes.
    pub(super) fn extent(self, sets: &Diagrams, near: &[Level]) -> (Vec<Level>, usize) {
        let (mut is_used, mut nodes) = (vec![false; sets.bottom() as usize], 0);
        for node in [self.enabled, self.disabled].into_iter().flat_map(|set| sets.nodes(set)) {
            is_used[sets.level(node) as usize] = true;
            nodes += 1;
        }
        let mut levels: Vec<Level> =
            (0..sets.bottom()).filter(|&at| is_used[at as usize]).collect();
        let distance = |level: Level| near.iter().map(|&other| level.abs_diff(other)).min();
        levels.sort_by_cached_key(|&level| std::cmp::Reverse(distance(level)));
        (levels, nodes)
    }
}
