//! Why an event is disabled, asked and answered in a system's names.

use fleetsup_synthesis::{Answer, Ruling};

use crate::Error;
use crate::unfolding::{Choice, Run, Unfolding};

impl Unfolding {
    /// Puts the question to the automata, for which `ask` answers.
    pub(crate) fn explain(
        &self,
        trace: &[String],
        event: &str,
        ask: impl Fn(&[String], &str) -> Result<Answer, fleetsup_synthesis::Error>,
    ) -> Result<Answer, Error> {
        let mut asked = [trace, &[event.to_owned()]].concat();
        let mut on_agents = asked.clone();
        let mut run = self.start.as_ref().map(|start| Run::new(&self.counted, start));
        for at in 0..asked.len() {
            // The automata have the messages for an event that is unknown or disabled.
            let Some(now) = run.as_mut().filter(|run| run.knows(&asked[at])) else { break };
            let Some(choice) = now.choose(&asked[at]) else {
                let fault = match asked[..at].split_last() {
                    Some((last, before)) if ask(before, last)?.ruling() != Ruling::Allowed => {
                        format!("its event {at}, `{}`, is disabled", on_agents[at - 1])
                    }
                    _ if at == trace.len() => return Ok(Answer::impossible(event)),
                    _ => format!("its event {}, `{}`, cannot happen", at + 1, asked[at]),
                };
                return Err(Error::Input(format!(
                    "the trace is not one of the closed loop: {fault}"
                )));
            };
            on_agents[at] = now.name(&choice);
            asked[at] = self.in_automata(&choice).unwrap_or(&on_agents[at]).to_owned();
            if !now.take(&choice) {
                break;
            }
        }
        let mut answer = ask(&asked[..trace.len()], &asked[trace.len()])?;
        answer.reword(&on_agents, self);
        Ok(answer)
    }

    /// The counted event, if the automata have that in place of the agents' own.
    fn in_automata(&self, (event, _): &Choice) -> Option<&str> {
        let &(group, _) = self.counted.origin(*event).1.first()?;
        let is_counted = self.is_counted(&self.counted.written().groups[group.index()].name);
        is_counted.then(|| self.counted.system().events.name(*event))
    }
}
