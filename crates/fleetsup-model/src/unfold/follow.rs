//! Explores one monitor.

use std::collections::{BTreeMap, BTreeSet};

use fleetsup_automata::internal::BreadthFirst;
use fleetsup_automata::{Budget, EventId, LimitError};
use fleetsup_expression::ArithmeticError;

use super::dependencies::{Dependencies, conjuncts};
use super::monitor::Monitor;
use super::table::Table;
use crate::count::Meaning;
use crate::{Edge, Formula, GroupId, VariableId};

/// A monitor that counts agents gets this many states to show that it needs no fleet size.
const MOST_FOR_ANY_FLEET: usize = 1 << 10;

/// Why a monitor was not explored.
pub(super) enum Failure {
    Limit(LimitError),
    /// It has more states than were offered.
    Large,
    /// It met a branch or an arithmetic fault, perhaps in a state that the system never has.
    Undecided,
}

impl From<ArithmeticError> for Failure {
    fn from(_: ArithmeticError) -> Self {
        Self::Undecided
    }
}

/// The table of `monitor`, and the groups on whose size it depends.
pub(super) fn follow(
    index: &Dependencies<'_>,
    monitor: &Monitor<'_>,
    start: &[i64],
    most: usize,
    budget: &Budget,
) -> Result<(Table, BTreeSet<GroupId>), Failure> {
    let mut search = Search::new(index, monitor);
    let table = search.run(start, most, budget)?;
    let counts = monitor.variables.iter().filter_map(|&id| Counting::of(index, id));
    let resting: BTreeSet<GroupId> =
        counts.filter(|one| one.has_resting).map(|one| one.group).collect();
    // A count of one state is followed only for the fleet at hand.
    let has_count = monitor.variables.iter().any(|&id| index.is_count(id));
    if !search.outgrown.is_empty() && resting.is_empty() && !has_count {
        let mut endless = Search { is_endless: true, ..Search::new(index, monitor) };
        match endless.run(start, MOST_FOR_ANY_FLEET.min(budget.states() / 2), budget) {
            Ok(table) => return Ok((table, resting)),
            Err(Failure::Limit(LimitError::Memory(_))) => {}
            Err(Failure::Limit(limit)) => return Err(Failure::Limit(limit)),
            Err(_) => {}
        }
    }
    Ok((table, &resting | &search.outgrown))
}

/// How a variable counts agents.
struct Counting {
    group: GroupId,
    /// Whether it counts those in the initial state, so that its initial value is the fleet's.
    has_resting: bool,
}

impl Counting {
    fn of(index: &Dependencies<'_>, id: VariableId) -> Option<Self> {
        match index.meaning(id)? {
            Meaning::Count(group, state) => Some(Self { group: *group, has_resting: *state == 0 }),
            Meaning::Total(group, weights) => {
                Some(Self { group: *group, has_resting: weights[0] != 0 })
            }
            _ => None,
        }
    }
}

enum Step {
    To(Vec<i64>),
    Refused,
    /// It cannot happen or is forbidden, for a reason that is another monitor's.
    Stuck,
}

struct Search<'a> {
    index: &'a Dependencies<'a>,
    monitor: &'a Monitor<'a>,
    /// Per event, each component to look at, and whether it changes a variable that is followed.
    takers: BTreeMap<EventId, Vec<(usize, bool)>>,
    /// Other invariants, behind which there is no need to look.
    fences: Vec<&'a Formula>,
    /// Whether counts may rise beyond this fleet.
    is_endless: bool,
    /// The groups whose size stopped a count.
    outgrown: BTreeSet<GroupId>,
}

impl<'a> Search<'a> {
    fn new(index: &'a Dependencies<'a>, monitor: &'a Monitor<'a>) -> Self {
        let Monitor { variables, component, tested, .. } = monitor;
        let mut takers: BTreeMap<EventId, BTreeMap<usize, bool>> = BTreeMap::new();
        for (&event, &at) in tested.iter().zip(component.iter().cycle()) {
            takers.entry(event).or_default().insert(at, false);
        }
        for &(event, at) in variables.iter().flat_map(|id| &index.writers[id.index()]) {
            takers.entry(event).or_default().insert(at, true);
        }
        // What others rule out only keeps a monitor small, so a plain counter is left as it is.
        let mut fences = Vec::new();
        if variables.len() > 1 || variables.iter().any(|&id| Counting::of(index, id).is_some()) {
            for (&event, own) in &mut takers {
                index.system.takers(event).for_each(|(at, _)| _ = own.entry(at).or_insert(false));
            }
            let near = variables.iter().flat_map(|id| &index.invariants[id.index()]);
            fences.extend(near.flat_map(|&at| conjuncts(&index.system.invariants[at].condition)));
        }
        let takers =
            takers.into_iter().map(|(event, own)| (event, own.into_iter().collect())).collect();
        Self { index, monitor, takers, fences, is_endless: false, outgrown: BTreeSet::new() }
    }

    fn run(&mut self, start: &[i64], most: usize, budget: &Budget) -> Result<Table, Failure> {
        let start: Vec<i64> = self.monitor.variables.iter().map(|id| start[id.index()]).collect();
        if self.breaks_invariant(&start)? {
            return Ok(Table { values: vec![start], ..Table::single(false, []) });
        }
        let events: Vec<EventId> = self.takers.keys().copied().collect();
        let bytes = 128 + 16 * start.len() + 40 * events.len();
        let mut search = BreadthFirst::new([start]);
        let (mut columns, mut marked) = (vec![Vec::new(); events.len()], Vec::new());
        while let Some((source, state)) = search.advance() {
            let (source, found) = (source.index(), search.states().len());
            if found > most {
                return Err(Failure::Large);
            }
            if source.is_multiple_of(64) || found > budget.states() {
                budget.check(found, found * bytes).map_err(Failure::Limit)?;
            }
            let holds = |all, mark: &&Formula| Ok(all && self.value(mark, &state)? != Some(0));
            marked.push(
                self.monitor.marks.iter().try_fold(true, holds).map_err(|e: ArithmeticError| e)?,
            );
            for (&event, column) in events.iter().zip(&mut columns) {
                let target = match self.step(&state, event)? {
                    Step::To(next) => search.reach(event, next).index(),
                    Step::Stuck => source,
                    Step::Refused => continue,
                };
                column.push((source as u32, target as u32));
            }
        }
        let columns = events.into_iter().zip(columns).collect();
        Ok(Table { values: search.states().cloned().collect(), marked, columns })
    }

    fn slot(&self, id: VariableId) -> Option<usize> {
        self.monitor.variables.binary_search(&id).ok()
    }

    fn value(&self, formula: &Formula, state: &[i64]) -> Result<Option<i64>, ArithmeticError> {
        self.index.value(formula, &|id| self.slot(id).map(|slot| state[slot]))
    }

    fn breaks_invariant(&self, state: &[i64]) -> Result<bool, ArithmeticError> {
        self.monitor
            .invariant
            .map_or(Ok(false), |(_, part)| Ok(self.value(part, state)? == Some(0)))
    }

    /// The edges that what is followed does not rule out.
    fn enabled(
        &self,
        at: usize,
        event: EventId,
        state: &[i64],
    ) -> Result<Vec<&'a Edge>, ArithmeticError> {
        let location = self.index.system.components[at].location.map(|id| self.slot(id));
        if location == Some(None) {
            // Were there a difference between its edges that matters here, it would be followed.
            let own = self.index.system.takers(event).find(|(taker, _)| *taker == at);
            return Ok(own.into_iter().flat_map(|(_, edges)| edges).take(1).collect());
        }
        let mut enabled = Vec::new();
        for edge in self.index.edges(at, event, location.flatten().map(|slot| state[slot])) {
            let holds = |all, test| Ok(all && self.value(test, state)? != Some(0));
            if conjuncts(&edge.guard).iter().try_fold(true, holds)? {
                enabled.push(edge);
            }
        }
        Ok(enabled)
    }

    fn step(&mut self, state: &[i64], event: EventId) -> Result<Step, Failure> {
        let (mut movers, mut is_stuck) = (Vec::new(), false);
        for &(at, writes) in &self.takers[&event] {
            let is_own = self.monitor.component == Some(at) && self.monitor.tested.contains(&event);
            match self.enabled(at, event, state) {
                Ok(edges) if edges.is_empty() && is_own => return Ok(Step::Refused),
                Ok(edges) if edges.is_empty() => is_stuck = true,
                Ok(edges) if writes => movers.push((at, edges)),
                Err(error) if is_own || writes => return Err(error.into()),
                _ => {}
            }
        }
        if is_stuck {
            return Ok(Step::Stuck);
        }
        let mut next = state.to_vec();
        for (at, edges) in movers {
            let after = self.take(at, edges[0], state, next.clone())?;
            for other in &edges[1..] {
                if self.take(at, other, state, next.clone())? != after {
                    return Err(Failure::Undecided);
                }
            }
            next = after;
        }
        self.arrive(next)
    }

    fn take(
        &self,
        at: usize,
        edge: &Edge,
        state: &[i64],
        mut next: Vec<i64>,
    ) -> Result<Vec<i64>, Failure> {
        let location = self.index.system.components[at].location.and_then(|id| self.slot(id));
        if let Some((slot, (_, to))) = location.zip(edge.locations) {
            next[slot] = to;
        }
        for (slot, update) in
            edge.updates.iter().filter_map(|(id, update)| Some((self.slot(*id)?, update)))
        {
            next[slot] = self.value(update, state)?.ok_or(Failure::Undecided)?;
        }
        Ok(next)
    }

    fn arrive(&mut self, next: Vec<i64>) -> Result<Step, Failure> {
        let (mut is_stuck, mut outgrown) = (false, None);
        for (&id, &value) in self.monitor.variables.iter().zip(&next) {
            let variable = self.index.system.variable(id);
            let bound = value.clamp(variable.least, variable.greatest);
            match Counting::of(self.index, id) {
                _ if bound == value => {}
                _ if self.monitor.range == Some(id) => return Ok(Step::Refused),
                // Only an end at 0 is the same for every fleet.
                Some(count) if bound != 0 => outgrown = Some(count.group),
                _ => is_stuck = true,
            }
        }
        if is_stuck {
            return Ok(Step::Stuck);
        }
        if self.breaks_invariant(&next)? {
            return Ok(Step::Refused);
        }
        if self.fences.iter().any(|fence| self.value(fence, &next) == Ok(Some(0))) {
            return Ok(Step::Stuck);
        }
        let outgrown = outgrown.filter(|_| !self.is_endless);
        self.outgrown.extend(outgrown);
        Ok(if outgrown.is_some() { Step::Stuck } else { Step::To(next) })
    }
}
