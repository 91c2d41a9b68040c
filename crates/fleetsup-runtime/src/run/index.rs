//! Which moves depend on what, so that a step looks again only at those that it touches.

use fleetsup_expression::{Expr, Operator};

use crate::program::{Cause, Kind, Name, Program, Verdict};

/// One agent that a move needs.
#[derive(Clone, Copy, Debug)]
pub(super) struct Party {
    pub(super) group: usize,
    /// The location that it must be in, counted from the least.
    pub(super) source: Option<usize>,
}

#[derive(Clone, Debug)]
pub(super) struct Needs {
    pub(super) parties: Vec<Party>,
    /// So many conditions only test the sources; up to `asked` they decide whether it is tried.
    pub(super) sourced: usize,
    pub(super) asked: usize,
    /// Whether these are the same for all agents in the sources.
    pub(super) is_uniform: bool,
    /// The shared integers that it updates.
    pub(super) sets: Vec<usize>,
    /// The moves that ask about one of these.
    pub(super) affects: Vec<usize>,
}

#[derive(Clone, Debug)]
pub(super) struct Index {
    pub(super) moves: Vec<Needs>,
    pub(super) of_event: Vec<Vec<usize>>,
    /// For each group and location, the moves from there; last, those from anywhere.
    pub(super) from: Vec<Vec<Vec<usize>>>,
    /// For each group, the integer that is its agents' location.
    pub(super) locations: Vec<Option<usize>>,
    /// For each group, whether the number of its resting agents bears on what can happen.
    pub(super) counts_resting: Vec<bool>,
}

impl Index {
    pub(super) fn new(program: &Program) -> Self {
        let is_location = |at: &usize| program.integers[*at].kind == Kind::Location;
        let locations: Vec<_> = program
            .groups
            .iter()
            .map(|group| group.integers.iter().copied().find(is_location))
            .collect();
        let size =
            |at: usize| (program.integers[at].greatest - program.integers[at].least) as usize + 1;
        let mut index = Self {
            moves: Vec::new(),
            of_event: vec![Vec::new(); program.events.len()],
            from: locations.iter().map(|at| vec![Vec::new(); at.map_or(1, size) + 1]).collect(),
            counts_resting: vec![false; locations.len()],
            locations,
        };
        let mut readers = vec![Vec::new(); program.integers.len()];
        for (at, step) in program.moves.iter().enumerate() {
            let groups = program.events[step.event].groups.iter();
            let mut parties: Vec<Party> =
                groups.map(|&group| Party { group, source: None }).collect();
            let mut sourced = 0;
            for one in step.conditions.iter().take_while(|one| one.cause == Cause::Agent) {
                let Expr::Binary(Operator::Equal, pair) = &one.holds else { break };
                let [Expr::Name(Name::Integer(integer)), Expr::Int(value)] = **pair else { break };
                let is_it = |p: &&mut Party| {
                    p.source.is_none() && index.locations[p.group] == Some(integer)
                };
                let Some(party) = parties.iter_mut().find(is_it) else { break };
                party.source = Some((value - program.integers[integer].least) as usize);
                sourced += 1;
            }
            for party in &parties {
                let from = &mut index.from[party.group];
                let place = party.source.unwrap_or(from.len() - 1);
                from[place].push(at);
            }
            let asked = step.conditions.partition_point(|one| one.verdict != Verdict::Violation);
            let is_shared = |at: &usize| program.integers[*at].agent.is_none();
            let read = program.reads(step.conditions[sourced..asked].iter().map(|one| &one.holds));
            read.iter().filter(|at| is_shared(at)).for_each(|&one| readers[one].push(at));
            let sets = step.updates.iter().map(|(at, _)| *at).filter(is_shared).collect();
            index.moves.push(Needs {
                parties,
                sourced,
                asked,
                is_uniform: read.iter().all(is_shared),
                sets,
                affects: Vec::new(),
            });
            index.of_event[step.event].push(at);
        }
        for Needs { sets, affects, .. } in &mut index.moves {
            affects.extend(sets.iter().flat_map(|&at| &readers[at]));
            affects.sort_unstable();
            affects.dedup();
        }
        let conditions =
            program.moves.iter().flat_map(|step| &step.conditions).map(|one| &one.holds);
        let updates = program.moves.iter().flat_map(|step| &step.updates);
        let updates =
            updates.filter(|(at, _)| program.integers[*at].kind != Kind::Count).map(|u| &u.1);
        for read in program.reads(conditions.chain(updates).chain(&program.initial)) {
            if let Some((group, share)) = program.integers[read].per_agent {
                index.counts_resting[group] |= share != 0;
            }
        }
        index
    }
}
