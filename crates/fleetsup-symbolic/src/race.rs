//! Tries several orders of the variables on two threads, since no one order suits all models.
//! The run that ends after the fewest steps of its thread wins, however the threads are scheduled.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use fleetsup_automata::Budget;
use fleetsup_model::System;

use crate::encode::Plant;
use crate::error::Error;
use crate::fixpoint::Strategy;
use crate::layout::{Analysis, Heuristic, Weights};
use crate::meter::{Meter, threshold};
use crate::threads::each_in_parallel;

/// The way that most often wins. It runs to its end.
const FAVOURITE: Way = way(Weights::Uses, false, Strategy::BackwardFirst);
/// These take turns beside it, each time with more steps.
const RIVALS: [Way; 3] = [
    way(Weights::Equal, false, Strategy::ForwardFirst),
    way(Weights::Shared, true, Strategy::BackwardFirst),
    way(Weights::Shared, false, Strategy::ForwardFirst),
];
const STEPS_OF_FIRST_TURN: u64 = threshold(1_500_000, 100);
/// The steps with which the favourite starts.
const HANDICAP: u64 = threshold(0, 20_000);
const GROWTH_OF_TURNS: u64 = 4;

type Way = (Heuristic, Strategy);

const fn way(weights: Weights, is_reversed: bool, strategy: Strategy) -> Way {
    (Heuristic { weights, is_reversed }, strategy)
}

/// The plant in the layout that wins, and what `work` made of it.
pub(crate) fn race<T: Send>(
    system: &System,
    budget: &Budget,
    work: impl Fn(&mut Plant, Strategy) -> T + Sync,
) -> Result<(Plant, T), Error> {
    if !system.groups.is_empty() {
        return Err(Error::Groups);
    }
    let (analysis, record) = (Analysis::new(system), Arc::new(AtomicU64::new(u64::MAX)));
    // The outcome of a run that follows `spent` steps, and the steps then; `None` past `most` more.
    let run = |(heuristic, strategy): Way, spent: u64, most: u64| {
        let mut meter = Meter::new(budget);
        meter.charge(spent);
        meter.race(Some(Arc::clone(&record)));
        let outer = meter.allow(most);
        let mut plant = match analysis.layout(heuristic) {
            Ok(layout) => Plant::new(system, layout, meter),
            Err(error) => return Some((0, Err(error))),
        };
        let result = work(&mut plant, strategy);
        let has_finished = plant.sets.meter.restore(outer);
        plant.sets.meter.race(None);
        plant.sets.audit();
        let steps = plant.sets.meter.steps();
        tracing::debug!(?heuristic, ?strategy, steps, has_finished);
        match plant.sets.meter.check() {
            Err(limit @ Error::Limit(_)) => Some((u64::MAX, Err(limit))),
            Ok(()) if !has_finished => None,
            outcome => {
                record.fetch_min(steps, Relaxed);
                Some((steps, outcome.map(|()| (plant, result))))
            }
        }
    };
    let rivals = || {
        let (mut spent, mut most) = (0_u64, STEPS_OF_FIRST_TURN);
        loop {
            for way in RIVALS {
                if let Some(entry) = run(way, spent, most) {
                    return entry;
                }
                spent = spent.saturating_add(most);
            }
            most = most.saturating_mul(GROWTH_OF_TURNS);
        }
    };
    let lane = |is_favourite| {
        if is_favourite { run(FAVOURITE, HANDICAP, u64::MAX) } else { Some(rivals()) }
    };
    let entries = each_in_parallel(system, [true, false], lane)?;
    let winner = entries.into_iter().flatten().min_by_key(|entry| entry.0);
    winner.expect("the rivals run until one has an outcome").1
}
