//! A system as automata.

use std::collections::BTreeMap;

use fleetsup_relabel::Model;

use crate::Variable;

/// The automata of a [`System`](crate::System), with what it takes to speak of them in its names.
#[derive(Clone, Debug)]
pub struct Unfolded {
    pub(super) model: Model,
    pub(super) outline: Option<Model>,
    pub(super) helpers: Vec<String>,
    pub(super) counted: Vec<(String, String)>,
    /// Per specification of the model, its name in the system, and what it is if no automaton.
    pub(super) origins: BTreeMap<String, (String, Option<String>)>,
    pub(super) obstacle: Option<String>,
    /// Whether [`Model::new`] would take the model, and it has the system's groups.
    pub(super) is_ordinary: bool,
}

impl Unfolded {
    /// Automata with the system's closed loop, for synthesis and verification. Unless
    /// [`is_spelled_out`](Self::is_spelled_out), they may name split events.
    ///
    /// Where a group is a group of this model, the automata are the same for all its sizes.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// Whether the system only abbreviates [`model`](Self::model): it has just automata, counters
    /// and agents' own specifications.
    pub fn is_spelled_out(&self) -> bool {
        self.outline.is_none()
    }

    /// A template for each group, the single plants and the specifications. This is for showing:
    /// it lacks handshakes, and guards of plants on other variables.
    pub fn outline(&self) -> &Model {
        self.outline.as_ref().unwrap_or(&self.model)
    }

    /// The plants of [`model`](Self::model) that hold a count or a guard, and own no event.
    pub fn helpers(&self) -> &[String] {
        &self.helpers
    }

    /// The groups that [`model`](Self::model) has only as counts of this fleet, each with the reason.
    pub fn counted_exactly(&self) -> &[(String, String)] {
        &self.counted
    }

    /// What keeps the model from being independent agents under specifications over template events.
    pub fn obstacle(&self) -> Option<&str> {
        self.obstacle.as_deref()
    }

    /// The name in the system of the model's specification `spec`, and a phrase for it, such as
    /// ``counter `bays` ``, unless it is an automaton there too.
    pub fn origin(&self, spec: &str) -> Option<(&str, Option<&str>)> {
        self.origins.get(spec).map(|(name, phrase)| (name.as_str(), phrase.as_deref()))
    }
}

impl Variable {
    /// The label of `value`, or else the number.
    pub fn label(&self, value: i64) -> String {
        let label =
            self.labels.get(value.abs_diff(self.least) as usize).filter(|_| value >= self.least);
        label.map_or_else(|| value.to_string(), String::clone)
    }
}
