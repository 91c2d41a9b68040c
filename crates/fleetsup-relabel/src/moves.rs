//! The transitions of a template, each with a name of its own.

use fleetsup_automata::{EventId, Generator, StateId};

/// One transition of a template: what some agent of the group can do.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Move {
    source: StateId,
    event: EventId,
    target: StateId,
    label: String,
    /// The event without its group, and with its target if nothing else tells the move apart.
    pub(crate) short: String,
    /// The split event `group.event@state`, which may stand for several moves.
    pub(crate) at_source: String,
}

impl Move {
    /// The template state that the agent leaves.
    pub fn source(&self) -> StateId {
        self.source
    }

    /// The event, in the template's alphabet.
    pub fn event(&self) -> EventId {
        self.event
    }

    /// The template state that the agent enters.
    pub fn target(&self) -> StateId {
        self.target
    }

    /// The shortest name that no other move has: `group.event`, else `group.event@source`, else,
    /// where a relabeling merges two events of one state, `group.event@source>target`.
    pub fn label(&self) -> &str {
        &self.label
    }
}

pub(crate) fn moves(group: &str, template: &Generator) -> Vec<Move> {
    let mut uses = vec![0_usize; template.alphabet().len()];
    template.transitions().for_each(|(_, event, _)| uses[event.index()] += 1);
    let to_move = |(source, event, target): (StateId, EventId, StateId)| {
        let name = template.alphabet().name(event);
        let at_source = format!("{name}@{}", template.state_name(source));
        let branches = template.targets(source, event).nth(1).is_some();
        let suffix =
            if branches { format!(">{}", template.state_name(target)) } else { String::new() };
        let label =
            if uses[event.index()] == 1 { name.to_owned() } else { format!("{at_source}{suffix}") };
        let short = format!("{}{suffix}", &name[group.len() + 1..]);
        Move { source, event, target, label, short, at_source }
    };
    template.transitions().map(to_move).collect()
}
