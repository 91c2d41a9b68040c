//! The numbers that a group's agents go by, which they keep when it is split or resized.

use std::ops::Range;

/// The j-th agent is called `family[n]`, where n is the j-th number of the runs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Numbering {
    pub(crate) family: String,
    /// Ascending and disjoint. Agents that join later continue the last.
    runs: Vec<Range<u64>>,
}

impl Numbering {
    pub(crate) fn new(family: &str, runs: impl IntoIterator<Item = Range<u64>>) -> Self {
        let mut joined: Vec<Range<u64>> = Vec::new();
        for run in runs.into_iter().filter(|run| !run.is_empty()) {
            match joined.last_mut() {
                Some(last) if last.end == run.start => last.end = run.end,
                _ => joined.push(run),
            }
        }
        Self { family: family.to_owned(), runs: joined }
    }

    /// The first number above all of these.
    pub(crate) fn end(&self) -> u64 {
        self.runs.last().map_or(1, |run| run.end)
    }

    /// Each run, after how many agents come before it.
    fn placed(&self) -> impl Iterator<Item = (u64, &Range<u64>)> {
        self.runs.iter().scan(0, |before, run| {
            Some((std::mem::replace(before, *before + (run.end - run.start)), run))
        })
    }

    pub(crate) fn number(&self, agent: u32) -> u64 {
        let agent = u64::from(agent);
        let run = self.placed().take_while(|&(before, _)| before < agent).last();
        run.map_or(agent, |(before, run)| run.start + (agent - before - 1))
    }

    pub(crate) fn agent(&self, number: u64) -> Option<u32> {
        let (before, run) = self.placed().take_while(|(_, run)| run.start <= number).last()?;
        let is_own = number < run.end || run.end == self.end();
        u32::try_from(before.checked_add(number - run.start + 1)?).ok().filter(|_| is_own)
    }

    /// The numbers of the agents at `places`, which count from 0.
    pub(crate) fn select(&self, places: &[Range<u32>]) -> Self {
        let runs = places.iter().flat_map(|places| {
            self.placed().map(|(before, run)| {
                let at = |place| (run.start + u64::from(place).saturating_sub(before)).min(run.end);
                at(places.start)..at(places.end)
            })
        });
        Self::new(&self.family, runs)
    }

    /// The first `agents` numbers. Those that are lacking start at `fresh`.
    pub(crate) fn resized(&self, agents: u32, fresh: u64) -> Self {
        let kept = self.select(std::slice::from_ref(&(0..agents))).runs;
        let lacking = u64::from(agents) - kept.iter().map(|run| run.end - run.start).sum::<u64>();
        Self::new(&self.family, kept.into_iter().chain(std::iter::once(fresh..fresh + lacking)))
    }
}
