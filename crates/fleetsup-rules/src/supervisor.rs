//! Rules, with what is proved of them.

use std::collections::BTreeMap;

use fleetsup_automata::EventId;
use fleetsup_model::Rules;
use fleetsup_relabel::Sizes;
use num_bigint::BigUint;

use crate::Certificate;

/// The maximally permissive supervisor of a system.
#[derive(Clone, Debug)]
pub struct Supervisor {
    pub(crate) rules: Rules,
    pub(crate) purposes: BTreeMap<EventId, String>,
    pub(crate) sizes: Vec<Sizes>,
    pub(crate) listens_to: Vec<(String, Vec<EventId>)>,
    pub(crate) tally: Option<Result<[BigUint; 2], String>>,
    pub(crate) certificate: Option<Certificate>,
}

impl Supervisor {
    /// The rules, in the system's names.
    pub fn rules(&self) -> &Rules {
        &self.rules
    }

    /// What the rule of `event` is for, as in `for b0, b1` or `against deadlock`; empty without a rule.
    pub fn purpose(&self, event: EventId) -> &str {
        self.purposes.get(&event).map_or("", String::as_str)
    }

    /// For each group, the sizes for which the rules are correct and maximally permissive, in any
    /// combination. They include the system's own.
    pub fn sizes(&self) -> &[Sizes] {
        &self.sizes
    }

    /// Each group and single plant, with the events of others that it must hear to decide its own.
    pub fn listens_to(&self) -> &[(String, Vec<EventId>)] {
        &self.listens_to
    }

    /// The number of reachable states of the closed loop with the agents told apart, if it was asked for.
    pub fn states(&self) -> Option<&BigUint> {
        self.tally.as_ref()?.as_ref().ok().map(|[_, apart]| apart)
    }

    /// The same with each group as a vector of counts.
    pub fn counted_states(&self) -> Option<&BigUint> {
        self.tally.as_ref()?.as_ref().ok().map(|[counted, _]| counted)
    }

    /// A sentence on the limit that was reached, if the states were asked for and not counted.
    pub fn why_uncounted(&self) -> Option<&str> {
        self.tally.as_ref()?.as_ref().err().map(String::as_str)
    }

    /// The proof for an SMT solver, if it was asked for.
    pub fn certificate(&self) -> Option<&Certificate> {
        self.certificate.as_ref()
    }
}
