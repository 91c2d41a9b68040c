//! Finds the uncontrollable events that withdraw a permission, and so must not be reported late.
//!
//! Most events are cleared by their updates alone. The rest are looked for in the closed loop:
//! breadth first, and if that is too large, along random runs.

use std::collections::{BTreeMap, BTreeSet};

use fleetsup_automata::{Budget, LimitError};

use super::counted::{Action, AgentState, CountedState, Search};
use super::index::Needs;
use super::registers::Registers;
use super::{ClosedLoop, Deployment, Entry};
use crate::program::{Formula, Move, Verdict, at_most_zero, conjuncts};

/// So many values of single integers are tried in all, and so many moves in each kind of search.
const MOST_TRIED: usize = 1 << 22;
const LONGEST_WALK: usize = 4096;
/// With more ways to start, the search begins in the first only.
const MOST_STARTS: usize = 4096;

/// An uncontrollable event after which an event of other agents is no longer allowed.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Withdrawal {
    /// The uncontrollable event.
    pub event: String,
    /// The event that was allowed before it, and is possible but held back after it.
    pub withdrawn: String,
    /// The [entries](Entry) of a run, of which the last is `event`.
    pub trace: Vec<String>,
}

/// Which events are unsafe to report late, in the starting fleet.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct LateReports {
    /// One for each event that was seen to withdraw a permission.
    pub withdrawals: Vec<Withdrawal>,
    /// The events that could be neither cleared nor caught within the limits.
    pub undecided: Vec<String>,
}

impl LateReports {
    /// The findings in words; none if every event may be reported late.
    pub fn sentences(&self) -> Vec<String> {
        let found = self.withdrawals.iter().map(|Withdrawal { event, withdrawn, trace }| {
            let skipped = trace.len().saturating_sub(12);
            let start = if skipped > 0 { format!("({skipped} events) ") } else { String::new() };
            let end = trace[skipped..].join(" ");
            format!(
                "`{event}` is unsafe to report late: it withdraws `{withdrawn}`, as in {start}{end}"
            )
        });
        let open = (!self.undecided.is_empty()).then(|| {
            let (first, more) = self.undecided.split_at(self.undecided.len().min(8));
            let more =
                if more.is_empty() { String::new() } else { format!(" and {} more", more.len()) };
            let first = first.join("`, `");
            format!(
                "The search ended before it could tell whether `{first}`{more} may be reported late"
            )
        });
        found.chain(open).collect()
    }
}

struct Check<'a> {
    deployment: &'a Deployment,
    registers: Registers<'a>,
    /// For each uncontrollable move that is not yet cleared or caught, the moves that it may withdraw.
    suspects: BTreeMap<usize, BTreeSet<usize>>,
    found: Vec<Withdrawal>,
}

impl Deployment {
    /// Looks for uncontrollable events that withdraw a permission from other agents.
    ///
    /// # Errors
    /// If `budget` runs out of time or is interrupted.
    pub fn late_reports(&self, budget: &Budget) -> Result<LateReports, LimitError> {
        budget.enter("checking late reports");
        let (program, start) = (&self.program, ClosedLoop::new(self).counted_state());
        let mut check = Check {
            deployment: self,
            registers: Registers::new(self),
            suspects: self.suspects(),
            found: Vec::new(),
        };
        let starts = self.starts(&start);
        let are_all_starts = starts.is_some();
        let starts = [start.clone()].into_iter().chain(starts.into_iter().flatten());
        let mut search = Search::new(starts);
        let most_states = MOST_TRIED / program.moves.len().max(16);
        while !check.suspects.is_empty()
            && search.expanded < most_states
            && let Some(actions) = search.advance(self, &mut check.registers)
        {
            budget.check(0, 0)?;
            let at = search.expanded - 1;
            check.look(search.state(at), &actions, || search.path(at));
        }
        // A multiplicative generator is chance enough, and gives the same answer on every run.
        let (mut walk, mut here, mut chance) = (Vec::new(), start.clone(), 1_u64);
        for _ in 0..if search.is_complete() { 0 } else { most_states / 4 } {
            budget.check(0, 0)?;
            if check.suspects.is_empty() {
                break;
            }
            let mut actions = here.actions(self, &mut check.registers);
            check.look(&here, &actions, || {
                walk.iter().map(|(state, action)| (state, action)).collect()
            });
            if actions.is_empty() || walk.len() == LONGEST_WALK {
                (walk, here) = (Vec::new(), start.clone());
                continue;
            }
            chance = chance.wrapping_mul(0xd134_2543_de82_ef95).wrapping_add(1);
            let action = actions.swap_remove((chance >> 33) as usize % actions.len());
            let next = here.after(&mut check.registers, &action);
            walk.push((std::mem::replace(&mut here, next), action));
        }
        let is_settled = search.is_complete() && are_all_starts;
        let open =
            check.suspects.keys().filter(|_| !is_settled).map(|&step| program.moves[step].event);
        let undecided =
            open.collect::<BTreeSet<_>>().into_iter().map(|at| program.events[at].name.clone());
        Ok(LateReports { withdrawals: check.found, undecided: undecided.collect() })
    }

    /// Every initial state, given the `first`; `None` if there may be too many.
    fn starts(&self, first: &CountedState) -> Option<Vec<CountedState>> {
        let (program, mut registers) = (&self.program, Registers::new(self));
        let free = (0..program.integers.len()).filter(|&at| program.integers[at].is_free);
        let start = |known: Vec<(usize, i64)>| {
            let mut start = first.clone();
            known.into_iter().for_each(|(at, value)| start.values[at] = value);
            start.load(&mut registers, &[]);
            program.initial.iter().all(|one| registers.holds(one)).then_some(start)
        };
        let all = program.valuations(&Vec::from_iter(free), MOST_STARTS)?;
        Some(all.into_iter().filter_map(start).collect())
    }

    fn suspects(&self) -> BTreeMap<usize, BTreeSet<usize>> {
        let (program, mut tries) = (&self.program, MOST_TRIED);
        let mut all = BTreeMap::new();
        let is_handshake = |at: &usize| self.index.moves[*at].parties.len() > 1;
        let handshakes = (0..program.moves.len()).filter(is_handshake);
        let handshakes: Vec<_> = handshakes.map(|at| (at, self.deciding_integers(at))).collect();
        for (at, step) in program.moves.iter().enumerate() {
            if program.events[step.event].controllable {
                continue;
            }
            let Needs { sets, affects, .. } = &self.index.moves[at];
            let mut others: BTreeSet<usize> = affects.iter().copied().collect();
            others.retain(|&other| {
                self.permissions(other).any(|one| !self.keeps(step, sets, one, &mut tries))
            });
            let own = step.updates.iter().map(|one| one.0).filter(|at| !sets.contains(at));
            let own: BTreeSet<usize> = own.collect();
            let touched = handshakes.iter().filter(|(_, read)| !read.is_disjoint(&own));
            others.extend(touched.map(|(other, _)| other));
            all.extend((!others.is_empty()).then_some((at, others)));
        }
        all
    }

    /// The conditions by which a controller holds `step` back.
    fn permissions(&self, step: usize) -> impl Iterator<Item = &Formula> {
        let conditions = self.program.moves[step].conditions.iter();
        conditions
            .filter(|one| one.verdict == Verdict::HeldBack)
            .flat_map(|one| conjuncts(&one.holds))
    }

    /// The integers by which one side of the handshake `step` may withdraw it from the others: a
    /// permission reads them, or they lead to another move of the event.
    fn deciding_integers(&self, step: usize) -> BTreeSet<usize> {
        let program = &self.program;
        let asked = |&at: &usize| {
            let mut asked: Vec<&Formula> = self.permissions(at).collect();
            if !asked.is_empty() && at != step {
                asked.extend(program.moves[at].conditions.iter().map(|one| &one.holds));
            }
            asked
        };
        program.reads(self.index.of_event[program.moves[step].event].iter().flat_map(asked))
    }

    /// Whether `step`, which updates the shared `sets`, is sure to leave `condition` true.
    fn keeps(&self, step: &Move, sets: &[usize], condition: &Formula, tries: &mut usize) -> bool {
        let (program, read) = (&self.program, self.program.reads([condition]));
        if !sets.iter().any(|at| read.contains(at)) {
            return true;
        }
        if let Some((factors, _)) = at_most_zero(condition) {
            let change = |sum: i128, (at, factor): (&usize, &i128)| {
                sum.checked_add(if sets.contains(at) {
                    step.change(*at)?.checked_mul(*factor)?
                } else {
                    0
                })
            };
            if factors.iter().try_fold(0, change).is_some_and(|change| change <= 0) {
                return true;
            }
        }
        // A table's condition reads one integer, whose next value depends on nothing else.
        let update = step
            .updates
            .iter()
            .find(|(at, new)| read.iter().eq([at]) && program.reads([new]).is_subset(&read));
        let Some((at, new)) = update else { return false };
        let values = program.integers[*at].least..=program.integers[*at].greatest;
        let Some(left) = values.size_hint().1.and_then(|size| tries.checked_sub(size)) else {
            return false;
        };
        *tries = left;
        let holds =
            |value| program.value_where(condition, &[(*at, value)]).is_ok_and(|truth| truth != 0);
        values.clone().filter(|&value| holds(value)).all(|value| {
            let next = program.value_where(new, &[(*at, value)]);
            next.ok().filter(|next| values.contains(next)).is_none_or(holds)
        })
    }
}

/// The ways to fill `cast` once `actors` have changed to their new states. Each side is a bystander
/// or one of them, and not all sides are actors.
fn casts_after<'a>(
    here: &'a CountedState,
    cast: &[usize],
    actors: &'a BTreeMap<usize, AgentState>,
) -> Vec<Vec<&'a AgentState>> {
    let mut choices = vec![(Vec::new(), cast.is_empty())];
    for at in cast {
        let ((before, count), actor) = (&here.agents[*at], actors.get(at));
        let bystander = (actor.is_none() || *count > 1).then_some((before, true));
        let sides = bystander.into_iter().chain(actor.map(|one| (one, false)));
        let join = |(side, is_bystander)| {
            choices.iter().map(move |(agents, is_others): &(Vec<_>, bool)| {
                ([agents, &[side][..]].concat(), *is_others || is_bystander)
            })
        };
        choices = sides.flat_map(join).collect();
    }
    choices.into_iter().filter_map(|(agents, is_others)| is_others.then_some(agents)).collect()
}

impl Check<'_> {
    /// Notes each withdrawal among `actions`, which are all that `here` has.
    fn look<'p>(
        &mut self,
        here: &CountedState,
        actions: &[Action],
        path: impl Fn() -> Vec<(&'p CountedState, &'p Action)>,
    ) {
        let (deployment, program) = (self.deployment, &self.deployment.program);
        for action in actions {
            let Some(others) = self.suspects.get(&action.0) else { continue };
            let (registers, event) = (&mut self.registers, program.moves[action.0].event);
            let after = here.after(registers, action);
            let changed = |&at: &usize| {
                let group = here.agents[at].0.0;
                (at, (group, registers.agent(group).collect()))
            };
            let actors: BTreeMap<usize, AgentState> = action.1.iter().map(changed).collect();
            let is_withdrawn = |(other, cast): &&Action| {
                if !others.contains(other) {
                    return false;
                }
                casts_after(here, cast, &actors).iter().any(|agents| {
                    after.load(registers, &[]);
                    agents.iter().for_each(|(group, values)| registers.load(*group, values));
                    // Another outcome of the same event may be the possible one now.
                    deployment.index.of_event[program.moves[*other].event].iter().any(|&step| {
                        registers
                            .obstacle(step)
                            .is_some_and(|why| registers.verdict(step, why) == Verdict::HeldBack)
                    })
                })
            };
            let Some((other, _)) = actions.iter().find(is_withdrawn) else { continue };
            let name = |event: usize| program.events[event].name.clone();
            let mut steps: Vec<(&CountedState, &Action)> = path();
            steps.push((here, action));
            let trace = self.spell(&steps);
            self.found.push(Withdrawal {
                event: name(event),
                withdrawn: name(program.moves[*other].event),
                trace,
            });
            self.suspects.retain(|&step, _| program.moves[step].event != event);
        }
    }

    /// The path as the entries of a run.
    fn spell(&self, path: &[(&CountedState, &Action)]) -> Vec<String> {
        let (integers, start) = (&self.deployment.program.integers, &path[0].0.values);
        let other = integers.iter().zip(start).filter(|(one, value)| one.initial != **value);
        let other: Vec<_> = other.map(|(one, &to)| (one.name.clone(), one.spell(to))).collect();
        let mut trace =
            Vec::from_iter((!other.is_empty()).then(|| Entry::Start(other).to_string()));
        let mut run = ClosedLoop::new(self.deployment);
        run.registers.values.copy_from_slice(start);
        for (before, (step, cast)) in path {
            run.cast.clear();
            for (group, values) in cast.iter().map(|&at| &before.agents[at].0) {
                let state = run.pools[*group].number(values);
                run.cast.extend(run.pools[*group].first(state).map(|agent| (agent, state)));
                run.registers.load(*group, values);
            }
            let agents: Vec<u32> = run.cast.iter().map(|one| one.0).collect();
            run.take(*step).expect("the search took it");
            let branch = &self.deployment.program.moves[*step].branch;
            trace.push(self.deployment.event_name(*step, &agents) + branch);
        }
        trace
    }
}
