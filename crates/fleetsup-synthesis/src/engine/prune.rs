//! The fixed point: removes uncontrollable and blocking states in turn until none is left.
//!
//! Invariant: a state is removed only if no controllable and nonblocking supervisor can keep it.

use fleetsup_automata::{Budget, LimitError};

use super::graph::{Fate, Graph};
use super::incremental;
use super::mask::Mask;
use super::network::Standing;
use super::reaching::{Verdict, Verdicts};

/// Whole passes need no predecessors, and a few of them settle nearly every model.
pub(super) const WHOLE_ROUNDS: usize = 6;

/// The fate of each state. It may stop early once state 0 is removed.
#[tracing::instrument(level = "debug", skip_all)]
pub(crate) fn prune(
    graph: &Graph,
    uncontrollable: &Mask,
    budget: &Budget,
) -> Result<Vec<Fate>, LimitError> {
    let states = 0..graph.num_states();
    let first_fate =
        |state| if graph.is_violating(state) { Fate::Uncontrollable } else { Fate::Kept };
    let mut fates: Vec<Fate> = states.clone().map(first_fate).collect();
    for round in 0..WHOLE_ROUNDS {
        budget.check(graph.num_states(), 0)?;
        if round > 0 || fates.contains(&Fate::Uncontrollable) {
            let mut doomed = Verdicts::default();
            doomed.extend(
                fates
                    .iter()
                    .map(|&fate| if fate == Fate::Kept { Verdict::Open } else { Verdict::Yes }),
            );
            doomed.settle(states.clone(), |state| {
                let forced = graph.row(state).iter().filter(|t| uncontrollable.contains(t.event()));
                forced.map(|t| t.target().index())
            });
            // With nothing removed since the last pass, every kept state is still coreachable.
            if !remove(&mut fates, &doomed, Verdict::Yes, Fate::Uncontrollable) && round > 0 {
                return Ok(fates);
            }
        }

        let mut coreachable = Verdicts::default();
        coreachable.extend(fates.iter().zip(&graph.standings).map(|pair| match pair {
            (Fate::Kept, Standing::Marked) => Verdict::Yes,
            (Fate::Kept, _) => Verdict::Open,
            _ => Verdict::No,
        }));
        coreachable
            .settle(states.clone(), |state| graph.row(state).iter().map(|t| t.target().index()));
        if !remove(&mut fates, &coreachable, Verdict::No, Fate::Blocking) || fates[0] != Fate::Kept
        {
            return Ok(fates);
        }
    }
    incremental::finish(graph, uncontrollable, fates, budget)
}

/// Gives `fate` to the kept states that have `verdict`, and says whether there were any.
fn remove(fates: &mut [Fate], verdicts: &Verdicts, verdict: Verdict, fate: Fate) -> bool {
    let mut any = false;
    for (state, old) in fates.iter_mut().enumerate() {
        if *old == Fate::Kept && verdicts.get(state) == verdict {
            (*old, any) = (fate, true);
        }
    }
    any
}
