//! Says in words why a move is not taken.

use super::names::Actor;
use super::registers::Obstacle;
use super::{ClosedLoop, Reason, Refusal};
use crate::program::{Cause, Kind, Verdict};

impl ClosedLoop<'_> {
    pub(super) fn impossible(&self, actor: Actor, what: &str) -> Refusal {
        let name = self.deployment.actor_name(actor);
        let message = match self.state_name(actor) {
            Some(state) if state.is_empty() => {
                format!("`{name}` does not make `{what}` possible now")
            }
            Some(state) => format!("`{what}` is not possible while `{name}` is in state `{state}`"),
            None => format!("`{name}` is not in the fleet"),
        };
        Refusal::new(Reason::Impossible, message)
    }

    /// The agents of the move must be loaded.
    pub(super) fn explain(
        &self,
        step: usize,
        obstacle: Obstacle,
        agents: &[u32],
        event: &str,
    ) -> Refusal {
        let (deployment, program) = (self.deployment, &self.deployment.program);
        let Obstacle::Condition(at) = obstacle else {
            return Refusal::new(
                Reason::Violation,
                format!("`{event}` overflows or divides by zero"),
            );
        };
        let condition = &program.moves[step].conditions[at];
        let name = &condition.name;
        let spell = |at: usize| program.integers[at].spell(self.registers.values[at]);
        let facts = || {
            let read = program.reads([&condition.holds]);
            let each = read
                .iter()
                .take(8)
                .map(|&at| format!("{} = {}", program.integers[at].name, spell(at)));
            let values =
                each.chain((read.len() > 8).then(|| "…".to_owned())).collect::<Vec<_>>().join(", ");
            match read.first() {
                None => String::new(),
                Some(&at) if read.len() == 1 && program.integers[at].kind == Kind::Location => {
                    match &program.integers[at].name {
                        own if own == name => format!(" in state `{}`", spell(at)),
                        other => format!(" while `{other}` is in state `{}`", spell(at)),
                    }
                }
                Some(_) => format!(" while {values}"),
            }
        };
        let is_owner = |actor: &Actor| match *actor {
            Actor::Agent { group, .. } => program.groups[group].name == *name,
            Actor::Plant(at) => program.plants[at] == *name && !deployment.has_rules(),
        };
        let specification = || match name.strip_prefix("needs of ") {
            Some(event) => format!("the `needs` of `{event}`"),
            None => format!("specification `{name}`"),
        };
        let message = match (condition.verdict, condition.cause) {
            (Verdict::Impossible, _) => match deployment
                .actors(program.moves[step].event, agents)
                .into_iter()
                .find(is_owner)
            {
                Some(actor) => return self.impossible(actor, event),
                None => format!("`{name}` makes `{event}` impossible{}", facts()),
            },
            (Verdict::HeldBack, Cause::Controller) => {
                format!("controller `{name}` holds back `{event}`")
            }
            (Verdict::HeldBack, Cause::Rule) => {
                format!(
                    "the rule `{}` holds back `{event}`{}",
                    program.print(&condition.holds),
                    facts()
                )
            }
            (Verdict::HeldBack, Cause::Specification) => {
                format!("{} forbids `{event}`{}", specification(), facts())
            }
            (_, Cause::Range) => {
                format!("`{event}` would take `{name}` out of its range{}", facts())
            }
            (_, Cause::Controller) => format!("controller `{name}` cannot follow `{event}`"),
            (_, Cause::DeadEnd) => {
                format!("`{event}` leads to state `{name}`, which has no way out")
            }
            (_, Cause::Invariant) => format!("`{event}` breaks the invariant `{name}`{}", facts()),
            _ => format!("`{event}` violates {}{}", specification(), facts()),
        };
        Refusal::new(condition.verdict.into(), message)
    }
}

impl From<Verdict> for Reason {
    fn from(verdict: Verdict) -> Self {
        match verdict {
            Verdict::Impossible => Self::Impossible,
            Verdict::HeldBack => Self::HeldBack,
            Verdict::Violation => Self::Violation,
        }
    }
}
