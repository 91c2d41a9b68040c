//! What a rule is for: the requirements that uncontrollable events could break without it.

use fleetsup_model::Violation;

use crate::diagram::{Level, Node};
use crate::encode::Plant;
use crate::meter::threshold;

const STEPS_FOR_LOOKING_BACK: u64 = threshold(400_000, 30);

pub(super) struct Purposes {
    /// For each hazard, the states that may drift into it, and the levels that those depend on.
    /// Most are small. If they are not, each rule looks forward instead.
    doomed: Option<Vec<(Node, Vec<Level>)>>,
}

impl Purposes {
    pub(super) fn new(plant: &mut Plant) -> Self {
        let forced = plant.reversed(&plant.uncontrollable_steps());
        let mut forced = plant.saturation(&forced);
        let outer = plant.sets.meter.allow(STEPS_FOR_LOOKING_BACK);
        let doomed = (0..plant.hazards.len()).map(|at| {
            let states = plant.saturate(&mut forced, plant.hazards[at].states, plant.possible);
            (states, plant.sets.support(states))
        });
        let doomed = doomed.collect();
        forced.forget(&mut plant.sets);
        Self { doomed: plant.sets.meter.restore(outer).then_some(doomed) }
    }

    /// What could be broken once the event at `at` is taken in a state of `disabled`.
    pub(super) fn of(&self, plant: &mut Plant, at: usize, disabled: Node) -> Vec<Violation> {
        let event = &plant.events[at];
        let (forward, backward, written) = (event.forward, event.backward, event.written.clone());
        let is_broken: Vec<bool> = match &self.doomed {
            Some(doomed) => (doomed.iter())
                .map(|(states, levels)| {
                    written.iter().any(|level| levels.binary_search(level).is_ok()) && {
                        let sources = plant.image(*states, backward, Node::FULL);
                        plant.sets.meets(disabled, sources)
                    }
                })
                .collect(),
            None => {
                let entered = plant.image(disabled, forward, plant.possible);
                let drifted = plant.reach(entered, &plant.uncontrollable_steps(), plant.possible);
                plant
                    .hazards
                    .iter()
                    .map(|hazard| plant.sets.meets(drifted, hazard.states))
                    .collect()
            }
        };
        let mut violations = Vec::new();
        for (hazard, _) in plant.hazards.iter().zip(is_broken).filter(|one| one.1) {
            if !violations.contains(&hazard.violation) {
                violations.push(hazard.violation);
            }
        }
        violations
    }
}
