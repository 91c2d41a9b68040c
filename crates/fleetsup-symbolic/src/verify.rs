//! Checks rules, whoever wrote them.

use fleetsup_automata::Budget;
use fleetsup_model::{Rules, System};

use crate::diagram::{Node, Relation};
use crate::encode::{Encoder, Plant};
use crate::error::Error;
use crate::fixpoint::Strategy;
use crate::race::race;
use crate::witness::{Fault, Goal, Witness};

/// The first fault of `rules`, in the order unsafe, blocking, not maximal; `None` if they give the
/// supremal closed loop.
///
/// # Errors
/// As [`solve`](crate::solve).
pub fn verify(system: &System, rules: &Rules, budget: &Budget) -> Result<Option<Witness>, Error> {
    judge(system, rules, budget, true)
}

/// As [`verify`], but content with rules that are safe and nonblocking.
///
/// # Errors
/// As [`solve`](crate::solve).
pub fn verify_correct(
    system: &System,
    rules: &Rules,
    budget: &Budget,
) -> Result<Option<Witness>, Error> {
    judge(system, rules, budget, false)
}

fn judge(
    system: &System,
    rules: &Rules,
    budget: &Budget,
    needs_maximal: bool,
) -> Result<Option<Witness>, Error> {
    let work = |plant: &mut Plant, strategy| {
        plant.check_arithmetic(system);
        let closed_loop = ClosedLoop::new(plant, system, rules);
        let goals = closed_loop.incorrect(plant);
        let goals =
            goals.or_else(|| needs_maximal.then(|| closed_loop.needless(plant, strategy))?)?;
        let is_left_out =
            matches!(goals[0], Goal { fault: Fault::NoStart | Fault::NotMaximal, event: None, .. });
        let start = if is_left_out { plant.initial } else { closed_loop.initial };
        let witness = plant.witness(start, &closed_loop.steps, &goals);
        if witness.is_none() {
            plant.sets.meter.fail(Error::Unsound("a fault that has no trace".to_owned()));
        }
        witness
    };
    race(system, budget, work).map(|(_, witness)| witness)
}

struct ClosedLoop {
    initial: Node,
    /// For each event, where its rule holds, and its steps from there.
    enabled: Vec<Node>,
    steps: Vec<Relation>,
    /// What is reached through safe states.
    states: Node,
}

impl ClosedLoop {
    fn new(plant: &mut Plant, system: &System, rules: &Rules) -> Self {
        let definitions = [&system.definitions[..], &rules.definitions];
        let mut encoder = Encoder::new(&mut plant.sets, &plant.layout, definitions);
        let initial = rules.initial.as_ref().map(|condition| encoder.truth(condition));
        let truths = plant.events.iter().map(|event| {
            let rule = rules.rules.get(&event.id).filter(|_| event.is_controllable);
            rule.map(|rule| encoder.truth(rule))
        });
        let truths: Vec<_> = truths.collect();
        let enabled: Vec<_> =
            truths.iter().map(|rule| rule.map_or(Node::FULL, |r| r.holds)).collect();
        let guarded = |(step, &set)| plant.relations.from(&mut plant.sets, set, step);
        let steps = plant.events.iter().map(|event| event.forward);
        let steps: Vec<_> = steps.zip(&enabled).map(guarded).collect();
        if let Some(initial) = initial {
            let place = "the rule for initial states".to_owned();
            plant.refuse_undefined(system, place, initial.undefined, plant.initial);
        }
        let initial = plant.sets.and(plant.initial, initial.map_or(Node::FULL, |one| one.holds));
        let (start, coarse, doomed) =
            (plant.coarse(initial), plant.coarse_steps(&steps), plant.doomed());
        let within = plant.sets.minus(plant.possible, doomed);
        let states = plant.reach(start, &coarse, within);
        for (at, rule) in truths.iter().enumerate() {
            if let Some(rule) = rule.filter(|rule| rule.undefined != Node::EMPTY) {
                let (id, backward) = (plant.events[at].id, plant.events[at].backward);
                let asked = plant.image(plant.possible, backward, states);
                let place = format!("the rule of `{}`", system.events.name(id));
                plant.refuse_undefined(system, place, rule.undefined, asked);
            }
        }
        Self { initial, enabled, steps, states }
    }

    fn incorrect(&self, plant: &mut Plant) -> Option<Vec<Goal>> {
        if self.initial == Node::EMPTY && plant.initial != Node::EMPTY {
            return Some(vec![Goal { fault: Fault::NoStart, event: None, states: plant.initial }]);
        }
        let hazardous = plant.doomed();
        let enters =
            |plant: &mut Plant, step| plant.image(self.states, step, hazardous) != Node::EMPTY;
        if plant.sets.meets(self.initial, hazardous)
            || self.steps.iter().any(|&step| enters(plant, step))
        {
            return Some(plant.hazards_as_goals());
        }
        let (marked, coarse) = (plant.coarse(plant.marked), plant.coarse_steps(&self.steps));
        let backward = plant.reversed(&coarse);
        let live = plant.reach(marked, &backward, self.states);
        let states = plant.sets.minus(self.states, live);
        (states != Node::EMPTY).then(|| vec![Goal { fault: Fault::Blocking, event: None, states }])
    }

    /// Where correct rules fall short of the supremal closed loop.
    fn needless(&self, plant: &mut Plant, strategy: Strategy) -> Option<Vec<Goal>> {
        let best = plant.solve(strategy).closed_loop;
        let starts = plant.sets.and(plant.initial, best);
        let states = plant.sets.minus(starts, self.initial);
        if states != Node::EMPTY {
            return Some(vec![Goal { fault: Fault::NotMaximal, event: None, states }]);
        }
        let (outside, mut goals) = (plant.sets.minus(plant.possible, best), Vec::new());
        for (at, &enabled) in self.enabled.iter().enumerate() {
            let (id, backward) = (plant.events[at].id, plant.events[at].backward);
            let disabled = plant.sets.minus(self.states, enabled);
            let harmless = plant.image(best, backward, disabled);
            let risky = plant.image(outside, backward, harmless);
            let states = plant.sets.minus(harmless, risky);
            if states != Node::EMPTY {
                goals.push(Goal { fault: Fault::NotMaximal, event: Some(id), states });
            }
        }
        (!goals.is_empty()).then_some(goals)
    }
}
