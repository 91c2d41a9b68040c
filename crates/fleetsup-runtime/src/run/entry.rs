//! One line of a trace.

use std::fmt;

use super::Deployment;

/// Something that happens in a run. It is written as the event's name, `join AGENT`,
/// `leave AGENT` or `initial NAME=VALUE …`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Entry {
    /// An agent's event, such as `input[2].start`, or a single plant's.
    Event(String),
    /// The agent of this name joins the fleet, in its initial state.
    Join(String),
    /// The agent of this name leaves the fleet.
    Leave(String),
    /// Before any event, the values that pick one of several initial states.
    Start(Vec<(String, String)>),
}

impl Entry {
    /// Reads what `Display` writes. An event of the model wins over `join` and `leave`.
    pub fn parse(text: &str, deployment: &Deployment) -> Self {
        match text.split_once(' ').filter(|_| deployment.find_event(text).is_none()) {
            Some(("join", agent)) => Self::Join(agent.to_owned()),
            Some(("leave", agent)) => Self::Leave(agent.to_owned()),
            Some(("initial", values)) => {
                let pairs =
                    values.split_whitespace().map(|one| one.split_once('=').unwrap_or((one, "")));
                Self::Start(
                    pairs.map(|(name, value)| (name.to_owned(), value.to_owned())).collect(),
                )
            }
            _ => Self::Event(text.to_owned()),
        }
    }
}

impl fmt::Display for Entry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Event(event) => f.write_str(event),
            Self::Join(agent) => write!(f, "join {agent}"),
            Self::Leave(agent) => write!(f, "leave {agent}"),
            Self::Start(values) => {
                f.write_str("initial")?;
                values.iter().try_for_each(|(name, value)| write!(f, " {name}={value}"))
            }
        }
    }
}
