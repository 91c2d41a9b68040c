//! Whether a correct closed loop is also the most permissive one.

use fleetsup_automata::{Budget, Generator, LimitError, excess};
use fleetsup_relabel::{Group, Roster};

use crate::check::{after, quote};
use crate::counted::{Counted, can_rest};
use crate::error::attempt;
use crate::{Check, engine};

/// Compares `behaviour`, the closed loop of the fleet at hand over split events, with that fleet's
/// supremal supervisor; `None` if that takes more than `states` states.
///
/// Where spare agents can rest, what a smaller fleet may do the whole fleet may do too. So small
/// fleets are tried first, which finds most witnesses at a cost independent of n.
pub(crate) fn maximality(
    name: &'static str,
    counted: &Counted<'_>,
    behaviour: &Generator,
    states: usize,
    budget: &Budget,
) -> Result<Option<Check>, LimitError> {
    let mut most = 16_u32;
    loop {
        let agents =
            |group: &Group| if can_rest(group) { group.agents().min(most) } else { group.agents() };
        let forbidden = attempt(budget, states, |budget| {
            let best = engine::supremal(&counted.system(&counted.exactly(agents)), budget)?;
            excess(&best.graph.into_generator("", &counted.alphabet), behaviour, budget)
        })?;
        let Some(forbidden) = forbidden else { return Ok(None) };
        if let Some(forbidden) = forbidden {
            let mut roster = Roster::new(counted.fleet);
            let trace: Vec<String> =
                forbidden.trace().iter().map(|label| roster.assign(label)).collect();
            return Ok(Some(verdict(name, Some((trace, forbidden.is_in_marking())))));
        }
        if counted.fleet.groups().iter().all(|group| agents(group) == group.agents()) {
            return Ok(Some(verdict(name, None)));
        }
        most = most.saturating_mul(16);
    }
}

/// `shortfall` is a trace that is not allowed, or not marked if the flag says so.
pub(crate) fn verdict(name: &'static str, shortfall: Option<(Vec<String>, bool)>) -> Check {
    let failure = shortfall.map(|(trace, is_marking)| {
        let detail = match trace.split_last() {
            Some((event, before)) if !is_marking => {
                format!("{}, `{event}` would be safe, but the supervisor forbids it", after(before))
            }
            _ => format!(
                "the supervisor does not mark {}, though plant and specifications do",
                quote(&trace)
            ),
        };
        (detail, trace)
    });
    Check::unless(name, "nothing safe is forbidden", failure)
}
