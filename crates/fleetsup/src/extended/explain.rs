//! Why a table disables an event, asked and answered in a system's names.

use fleetsup_automata::Budget;
use fleetsup_synthesis::{Answer, Ruling, Solution};

use crate::Error;
use crate::unfolding::Unfolding;
use crate::unfolding::{Choice, Run};

impl Unfolding {
    /// As [`Solution::explain`], where a written event stands for the first agents that can take it.
    pub(crate) fn explain(
        &self,
        solution: &Solution,
        trace: &[String],
        event: &str,
        budget: &Budget,
    ) -> Result<Answer, Error> {
        let (mut on_agents, mut asked) = (Vec::new(), [trace, &[event.to_owned()]].concat());
        let start = self.start.as_ref().filter(|_| !self.unfolded.is_spelled_out());
        if let Some(mut run) = start.map(|start| Run::new(&self.counted, start)) {
            for (at, name) in asked.iter_mut().enumerate() {
                // The automata have the messages for an event that is unknown or disabled.
                if !run.knows(name) {
                    break;
                }
                let Some(choice) = run.choose(name)? else {
                    if at == trace.len() {
                        return impossible(solution, &asked[..at], event, budget);
                    }
                    let fault = format!("its event {}, `{name}`, cannot happen", at + 1);
                    return Err(Error::Input(format!(
                        "the trace is not one of the closed loop: {fault}"
                    )));
                };
                on_agents.push(run.name(&choice));
                *name = self.in_automata(&choice).map_or_else(|| run.name(&choice), str::to_owned);
                if !run.take(&choice) {
                    break;
                }
            }
        }
        let mut answer = solution.explain(&asked[..trace.len()], &asked[trace.len()], budget)?;
        answer.reword(&self.words(&on_agents));
        Ok(answer)
    }

    /// The counted event, if the automata have that in place of the agents' own.
    fn in_automata(&self, (event, _): &Choice) -> Option<&str> {
        let &(group, _) = self.counted.origin(*event).1.first()?;
        let is_counted = self.is_counted(&self.counted.written().groups[group.index()].name);
        is_counted.then(|| self.counted.system().events.name(*event))
    }
}

/// The answer for an event that the plant cannot take, once `trace` is seen to be the closed loop's.
fn impossible(
    solution: &Solution,
    trace: &[String],
    event: &str,
    budget: &Budget,
) -> Result<Answer, Error> {
    if let Some((last, before)) = trace.split_last()
        && solution.explain(before, last, budget)?.ruling() != Ruling::Allowed
    {
        let fault = format!("its last event, `{last}`, is disabled");
        return Err(Error::Input(format!("the trace is not one of the closed loop: {fault}")));
    }
    Ok(Answer::impossible(event))
}
