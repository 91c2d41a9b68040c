//! The fixed point: removes uncontrollable and blocking states in turn until none is left.
//!
//! Invariant: a state is removed only if no controllable and nonblocking supervisor can keep it.

use fleetsup_automata::{Budget, LimitError};

use super::graph::{Graph, Status};
use super::incremental;
use super::mask::Mask;
use super::network::Label;
use super::reaching::{Verdict, Verdicts};

/// Whole passes need no predecessors, and a few of them settle nearly every model.
pub(super) const WHOLE_ROUNDS: usize = 6;

/// The status of each state. It may stop early once state 0 is removed.
#[tracing::instrument(level = "debug", skip_all)]
pub(crate) fn prune(
    graph: &Graph,
    uncontrollable: &Mask,
    budget: &Budget,
) -> Result<Vec<Status>, LimitError> {
    let states = 0..graph.num_states();
    let first_status =
        |state| if graph.is_violating(state) { Status::Uncontrollable } else { Status::Kept };
    let mut statuses: Vec<Status> = states.clone().map(first_status).collect();
    for round in 0..WHOLE_ROUNDS {
        budget.check(graph.num_states(), 0)?;
        if round > 0 || statuses.contains(&Status::Uncontrollable) {
            let mut bad = Verdicts::default();
            bad.extend(
                statuses.iter().map(|&status| {
                    if status == Status::Kept { Verdict::Open } else { Verdict::Yes }
                }),
            );
            bad.settle(states.clone(), |state| {
                let forced = graph.row(state).iter().filter(|t| uncontrollable.contains(t.event()));
                forced.map(|t| t.target().index())
            });
            // With nothing removed since the last pass, every kept state is still coreachable.
            if !remove(&mut statuses, &bad, Verdict::Yes, Status::Uncontrollable) && round > 0 {
                return Ok(statuses);
            }
        }

        let mut coreachable = Verdicts::default();
        coreachable.extend(statuses.iter().zip(&graph.labels).map(|pair| match pair {
            (Status::Kept, Label::Marked) => Verdict::Yes,
            (Status::Kept, _) => Verdict::Open,
            _ => Verdict::No,
        }));
        coreachable
            .settle(states.clone(), |state| graph.row(state).iter().map(|t| t.target().index()));
        if !remove(&mut statuses, &coreachable, Verdict::No, Status::Blocking)
            || statuses[0] != Status::Kept
        {
            return Ok(statuses);
        }
    }
    incremental::finish(graph, uncontrollable, statuses, budget)
}

/// Gives `status` to the kept states that have `verdict`, and says whether there were any.
fn remove(statuses: &mut [Status], verdicts: &Verdicts, verdict: Verdict, status: Status) -> bool {
    let mut any = false;
    for (state, old) in statuses.iter_mut().enumerate() {
        if *old == Status::Kept && verdicts.get(state) == verdict {
            (*old, any) = (status, true);
        }
    }
    any
}
