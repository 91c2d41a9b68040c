//! Rules as a result: in the model's names, with their claims and files.

use std::collections::BTreeMap;
use std::path::Path;

use fleetsup_automata::{Budget, EventId};
use fleetsup_expression::Name;
use fleetsup_io::{Written, write_bytes, write_rules};
use fleetsup_model::{Group, Role, Rules, System};
use fleetsup_relabel::{Coverage, Sizes};
use fleetsup_rules::{Certificate, Counterexample, Outcome, RuleOptions, Supervisor};
use num_bigint::BigUint;

use super::found::Found;
use crate::Error;

/// One rule, as text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RuleLine {
    event: String,
    condition: String,
    purpose: String,
}

impl RuleLine {
    /// The controllable event.
    pub fn event(&self) -> &str {
        &self.event
    }

    /// What must hold for it.
    pub fn condition(&self) -> &str {
        &self.condition
    }

    /// What that is for, as in `for b0` or `against deadlock`.
    pub fn purpose(&self) -> &str {
        &self.purpose
    }
}

/// The result of [`Project::rules`](crate::Project::rules).
#[derive(Clone, Debug)]
pub struct Derivation {
    system: System,
    groups: Vec<Group>,
    plants: Vec<String>,
    solved: Option<Solved>,
    counterexample: Option<Counterexample>,
    states: Option<BigUint>,
    pub(super) notes: Vec<String>,
}

#[derive(Clone, Debug)]
struct Solved {
    /// Of the system with all its groups.
    supervisor: Box<Supervisor>,
    rules: Rules,
    lines: Vec<RuleLine>,
    definitions: Vec<(String, String)>,
    listens_to: Vec<(String, Vec<String>)>,
    coverage: Coverage,
}

impl Derivation {
    /// `outcome` is that of `solved`, which has the groups that `found` tells of.
    pub(super) fn new(solved: &System, outcome: Outcome, found: Option<&Found<'_>>) -> Self {
        let plants =
            solved.components.iter().filter(|one| one.role == Role::Plant && one.group.is_none());
        let mut derivation = Self {
            system: found.map_or(solved, |found| found.written).clone(),
            groups: solved.groups.clone(),
            plants: plants.map(|plant| plant.name.clone()).collect(),
            solved: None,
            counterexample: None,
            states: None,
            notes: Vec::new(),
        };
        match (outcome, found) {
            (Outcome::Solved(supervisor), _) => {
                derivation.notes.extend(supervisor.why_uncounted().map(str::to_owned));
                derivation.states = supervisor.states().cloned();
                derivation.solved = Some(derivation.describe(supervisor, found));
            }
            (Outcome::Empty(why), None) => derivation.counterexample = Some(why),
            (Outcome::Empty(why), Some(found)) => {
                derivation.counterexample = Some(why.renamed(|name| found.event_name(name)));
            }
            _ => {}
        }
        derivation
    }

    /// Counts the states of the written system, where finding its groups has merged some.
    pub(super) fn recount(&mut self, budget: &Budget) {
        let mut wanted = RuleOptions::default();
        (wanted.count, wanted.this_fleet_only) = (true, true);
        self.states = match fleetsup_rules::solve(&self.system, &wanted, budget) {
            Ok(Outcome::Solved(supervisor)) => {
                self.notes.extend(supervisor.why_uncounted().map(str::to_owned));
                supervisor.states().cloned()
            }
            Ok(_) => None,
            Err(error) => {
                self.notes.push(format!("the states were not counted: {error}"));
                None
            }
        };
    }

    fn describe(&self, supervisor: Box<Supervisor>, found: Option<&Found<'_>>) -> Solved {
        let rules = found
            .map_or_else(|| supervisor.rules().clone(), |found| found.rules(supervisor.rules()));
        let written =
            |&event: &EventId| found.map_or(vec![event], |found| found.events(event).collect());
        let name = |event: EventId| self.system.events.name(event).to_owned();
        let mut purposes = BTreeMap::new();
        for event in supervisor.rules().rules.keys() {
            purposes
                .extend(written(event).into_iter().map(|own| (own, supervisor.purpose(*event))));
        }
        let scope = self.system.scope(&rules.definitions);
        let lines = rules.rules.iter().map(|(event, rule)| RuleLine {
            event: name(*event),
            condition: scope.print(rule),
            purpose: purposes[event].to_owned(),
        });
        let definitions = rules
            .definitions
            .iter()
            .map(|one| (Name::new(one.path.clone()).to_string(), scope.print(&one.value)));
        let listens_to = supervisor.listens_to().iter().map(|(owner, events)| {
            (owner.clone(), events.iter().flat_map(written).map(name).collect())
        });
        let groups = self
            .groups
            .iter()
            .map(|group| group.name.clone())
            .zip(supervisor.sizes().iter().copied());
        let plants = self.plants.iter().map(|plant| (plant.clone(), Sizes::new(1, Some(1))));
        Solved {
            lines: lines.collect(),
            definitions: definitions.collect(),
            listens_to: listens_to.collect(),
            coverage: groups.chain(plants).collect(),
            rules,
            supervisor,
        }
    }

    /// The model at the fleet asked for, in whose names and events the rules speak.
    pub fn system(&self) -> &System {
        &self.system
    }

    /// The groups that were declared or found, of which the claims speak.
    pub fn groups(&self) -> &[Group] {
        &self.groups
    }

    /// The names of the plants that are in no group.
    pub fn plants(&self) -> &[String] {
        &self.plants
    }

    /// The rules, unless no supervisor exists.
    pub fn rules(&self) -> Option<&Rules> {
        self.solved.as_ref().map(|solved| &solved.rules)
    }

    /// Why no supervisor exists, if none does.
    pub fn counterexample(&self) -> Option<&Counterexample> {
        self.counterexample.as_ref()
    }

    /// The rules as text, in the order of the events.
    pub fn lines(&self) -> &[RuleLine] {
        self.solved.as_ref().map_or(&[], |solved| &solved.lines)
    }

    /// The name and text of each definition that the rules share.
    pub fn definitions(&self) -> &[(String, String)] {
        self.solved.as_ref().map_or(&[], |solved| &solved.definitions)
    }

    /// Each group and single plant, with the events of others that it must hear.
    pub fn listens_to(&self) -> &[(String, Vec<String>)] {
        self.solved.as_ref().map_or(&[], |solved| &solved.listens_to)
    }

    /// The fleets for which the closed loop is proved safe, controllable and nonblocking.
    pub fn correct_for(&self) -> Option<&Coverage> {
        self.solved.as_ref().map(|solved| &solved.coverage)
    }

    /// The fleets for which it is also proved maximally permissive.
    pub fn maximal_for(&self) -> Option<&Coverage> {
        self.correct_for()
    }

    /// Sentences on what is proved for which fleets; none if there is no supervisor.
    pub fn guarantee(&self) -> Vec<String> {
        let Some(solved) = &self.solved else { return Vec::new() };
        let all = || self.groups.iter().zip(solved.supervisor.sizes());
        let limited = all().filter(|(_, sizes)| **sizes != Sizes::new(1, None));
        let limits: Vec<_> =
            limited.map(|(group, sizes)| format!("{sizes} `{}`", group.name)).collect();
        let fleets = match &limits[..] {
            _ if self.groups.is_empty() => "this plant".to_owned(),
            _ if all().all(|(_, sizes)| sizes.greatest() == Some(sizes.least())) => {
                "this fleet only".to_owned()
            }
            [] => "every fleet".to_owned(),
            _ => format!("every fleet with {}", limits.join(" and ")),
        };
        vec![format!("Safe, controllable, nonblocking and maximally permissive for {fleets}.")]
    }

    /// Sentences on the groups found, and on a limit that kept the states from being counted.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The number of reachable states of the closed loop with the agents told apart, if it was asked for.
    pub fn states(&self) -> Option<&BigUint> {
        self.states.as_ref()
    }

    /// The same with each group as a vector of counts.
    pub fn counted_states(&self) -> Option<&BigUint> {
        self.solved.as_ref()?.supervisor.counted_states()
    }

    /// The proof for an SMT solver, if it was asked for.
    pub fn certificate(&self) -> Option<&Certificate> {
        self.solved.as_ref()?.supervisor.certificate()
    }

    /// Writes the rules as JSON, whole or not at all; to a `.cif` file, the model under them.
    ///
    /// # Errors
    /// If there is no supervisor, or the file cannot be written.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<Written, Error> {
        let rules = self
            .rules()
            .ok_or_else(|| Error::Input("there is no supervisor to write".to_owned()))?;
        if path.as_ref().extension().is_some_and(|it| it.eq_ignore_ascii_case("cif")) {
            return Ok(fleetsup_io::write_supervised_cif(path, &self.system, rules)?);
        }
        Ok(write_rules(path, &self.system, rules)?)
    }

    /// Writes the certificate, whole or not at all.
    ///
    /// # Errors
    /// If there is none, or the file cannot be written.
    pub fn save_certificate(&self, path: impl AsRef<Path>) -> Result<Written, Error> {
        let none = || Error::Input("there is no certificate to write".to_owned());
        Ok(write_bytes(&[(path, self.certificate().ok_or_else(none)?.script())])?)
    }
}
