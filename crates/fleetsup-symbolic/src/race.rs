//! Tries two ways at once. The one with fewer steps wins, however the threads are scheduled.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::thread::{self, Builder, Scope, ScopedJoinHandle};

use fleetsup_automata::{Budget, LimitError};
use fleetsup_model::System;

use crate::encode::Plant;
use crate::error::Error;
use crate::fixpoint::Strategy;
use crate::layout::Layout;
use crate::meter::Meter;

/// The plant in the better of two layouts, and what `work` made of it.
pub(crate) fn race<T: Send>(
    system: &System,
    budget: &Budget,
    work: impl Fn(&mut Plant, Strategy) -> T + Sync,
) -> Result<(Plant, T), Error> {
    if !system.groups.is_empty() {
        return Err(Error::Groups);
    }
    let record = Arc::new(AtomicU64::new(u64::MAX));
    let run = |layout: Layout, strategy: Strategy| {
        let mut meter = Meter::new(budget);
        meter.race(Some(Arc::clone(&record)));
        let mut plant = Plant::new(system, layout, meter);
        tracing::debug!(steps = plant.sets.meter.steps(), "encoded");
        let result = work(&mut plant, strategy);
        plant.sets.meter.race(None);
        plant.sets.audit();
        let outcome = plant.sets.meter.check();
        tracing::debug!(?strategy, steps = plant.sets.meter.steps(), finished = outcome.is_ok());
        if !matches!(outcome, Err(Error::Limit(_))) {
            record.fetch_min(plant.sets.meter.steps(), Relaxed);
        }
        (outcome, plant, result)
    };
    let [first, second] = Layout::candidates(system)?;
    let entries = thread::scope(|scope| {
        let first = spawn(scope, system, || run(first, Strategy::ForwardFirst))?;
        let second = spawn(scope, system, || run(second, Strategy::BackwardFirst))?;
        Ok::<_, Error>([join(first), join(second)])
    })?;
    let rank = |(outcome, plant, _): &(Result<(), Error>, Plant, T)| match outcome {
        Err(Error::Limit(_)) => u64::MAX,
        _ => plant.sets.meter.steps(),
    };
    let [first, second] = entries;
    let (outcome, plant, result) = if rank(&second) < rank(&first) { second } else { first };
    outcome.map(|()| (plant, result))
}

/// Runs `work` on a stack that is deep enough for the diagrams and formulas of `system`.
pub(crate) fn on_deep_stack<T: Send>(
    system: &System,
    work: impl FnOnce() -> T + Send,
) -> Result<T, Error> {
    thread::scope(|scope| spawn(scope, system, work).map(join))
}

fn spawn<'scope, T: Send + 'scope>(
    scope: &'scope Scope<'scope, '_>,
    system: &System,
    work: impl FnOnce() -> T + Send + 'scope,
) -> Result<ScopedJoinHandle<'scope, T>, Error> {
    let bytes = (16 << 20) + (system.variables.len() << 13);
    let spawned = Builder::new().stack_size(bytes).spawn_scoped(scope, work);
    spawned.map_err(|_| LimitError::Memory(bytes).into())
}

fn join<T>(handle: ScopedJoinHandle<'_, T>) -> T {
    handle.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}
