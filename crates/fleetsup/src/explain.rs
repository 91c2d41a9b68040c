//! Why a supervisor disables an event.

use fleetsup_relabel::Fleet;
use fleetsup_synthesis::Answer;

use crate::{Error, Synthesis};

/// What the supervisor of `result` makes of `event` after `trace`; `None` if there is none.
pub(crate) fn explain(
    result: &Synthesis,
    trace: &[impl AsRef<str>],
    event: &str,
    budget: &fleetsup_automata::Budget,
) -> Result<Option<Answer>, Error> {
    let Some(solution) = result.solution() else { return Ok(None) };
    let trace: Vec<String> =
        trace.iter().flat_map(|text| events(text.as_ref(), solution.fleet())).collect();
    Ok(Some(match &result.unfolding {
        Some(unfolding) => unfolding.explain(solution, &trace, event, budget)?,
        None => solution.explain(&trace, event, budget)?,
    }))
}

/// An event's own name may hold blanks or commas, and is then an entry of its own.
fn events(text: &str, fleet: &Fleet) -> Vec<String> {
    if fleet.find_agent_event(text).is_some()
        || fleet.find_template_event(text).is_some()
        || fleet.split_alphabet().id(text).is_some()
    {
        return vec![text.to_owned()];
    }
    let words = text.split(|c: char| c.is_whitespace() || c == ',');
    words.filter(|word| !word.is_empty()).map(str::to_owned).collect()
}
