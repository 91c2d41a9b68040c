//! Explores monitors one by one while they are small, and the whole system otherwise.

use std::collections::{BTreeMap, BTreeSet};

use fleetsup_automata::Budget;

use super::dependencies::Dependencies;
use super::follow::{Failure, follow};
use super::monitor::Monitor;
use super::table::Table;
use super::whole::Whole;
use crate::{GroupId, Role, UnfoldError};

/// The states that a monitor of several variables gets before the whole system is tried. The two
/// then take turns with ever more.
const FIRST_TRY: usize = 1 << 16;

/// Monitors with their tables.
pub(super) struct Explored<'a> {
    index: &'a Dependencies<'a>,
    start: &'a [i64],
    describe: &'a dyn Fn(&[i64]) -> String,
    budget: &'a Budget,
    pub(super) tables: Vec<(Monitor<'a>, Table)>,
    /// The groups on whose size a table depends, each with the position of the first such table.
    pub(super) sized: BTreeMap<GroupId, usize>,
    /// Whether a plant follows every variable. Nothing needs to be added then.
    pub(super) is_whole: bool,
}

impl<'a> Explored<'a> {
    pub(super) fn new(
        index: &'a Dependencies<'a>,
        start: &'a [i64],
        describe: &'a dyn Fn(&[i64]) -> String,
        budget: &'a Budget,
    ) -> Self {
        let (tables, sized, is_whole) = Default::default();
        Self { index, start, describe, budget, tables, sized, is_whole }
    }

    pub(super) fn add(&mut self, mut pending: Vec<Monitor<'a>>) -> Result<(), UnfoldError> {
        let system = self.index.system;
        let mut needs_whole = system.invariants.iter().any(|one| one.role == Role::Plant);
        let mut most = FIRST_TRY;
        while !self.is_whole {
            for monitor in std::mem::take(&mut pending) {
                let most = if monitor.variables.len() > 1 { most } else { usize::MAX };
                match follow(self.index, &monitor, self.start, most, self.budget) {
                    Ok((table, sized)) => self.push(monitor, table, sized),
                    Err(Failure::Limit(limit)) => return Err(limit.into()),
                    Err(failure) => {
                        needs_whole |= matches!(failure, Failure::Undecided);
                        pending.push(monitor);
                    }
                }
            }
            if pending.is_empty() && !needs_whole {
                break;
            }
            let offered = if needs_whole { usize::MAX } else { most };
            if let Some(whole) =
                Whole::explore(system, self.start, offered, self.describe, self.budget)?
            {
                self.replace(std::mem::take(&mut pending), whole);
            }
            most = most.saturating_mul(8);
        }
        Ok(())
    }

    fn push(&mut self, monitor: Monitor<'a>, table: Table, sized: BTreeSet<GroupId>) {
        sized
            .into_iter()
            .for_each(|group| _ = self.sized.entry(group).or_insert(self.tables.len()));
        self.tables.push((monitor, table));
    }

    /// Lets `whole` do the work of the monitors that `failed`.
    fn replace(&mut self, failed: Vec<Monitor<'a>>, whole: Whole) {
        let mut done = BTreeSet::new();
        for monitor in failed {
            let reason = (monitor.component, monitor.range, monitor.invariant.map(|(at, _)| at));
            let table = match monitor.role {
                // The plant still owns its events, which its local controller decides.
                Role::Plant => {
                    monitor.is_main.then(|| Table::single(true, monitor.tested.iter().copied()))
                }
                _ => done.insert(reason).then(|| whole.refusing(&monitor)).flatten(),
            };
            self.tables.extend(table.map(|table| (monitor, table)));
        }
        self.tables.push((Monitor::new("plant".to_owned(), Role::Plant, Vec::new()), whole.table));
        self.is_whole = true;
    }
}
