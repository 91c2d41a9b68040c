//! Supervisors as rules.

mod derivation;
mod found;
mod states;

use fleetsup_model::{Gathered, Group, GroupId, Model, Rules, System, Variable};
pub use fleetsup_rules::{Certificate, Counterexample, Property, RuleOptions};

use crate::grouping::with_declared_sizes;
use crate::{Error, Grouping, Options, Project, find_groups};
pub use derivation::{Derivation, RuleLine};
use found::Found;

/// The result of [`Project::verify_rules`].
#[derive(Clone, Debug)]
pub struct RuleVerdict {
    counterexample: Option<Counterexample>,
}

impl RuleVerdict {
    /// Whether the closed loop is safe, controllable and nonblocking.
    pub fn correct(&self) -> bool {
        self.counterexample.as_ref().is_none_or(|found| found.property() == Property::Maximal)
    }

    /// Whether it is also maximally permissive.
    pub fn maximal(&self) -> bool {
        self.counterexample.is_none()
    }

    /// The first failure, in the order unsafe or uncontrollable, blocking, not maximal.
    pub fn counterexample(&self) -> Option<&Counterexample> {
        self.counterexample.as_ref()
    }
}

impl Project {
    /// The maximally permissive supervisor as rules, without listing its states.
    ///
    /// # Errors
    /// If `options` name a group that the model lacks, a formula has no value in a state that
    /// matters, or the budget runs out.
    pub fn rules(&self, options: &Options, wanted: &RuleOptions) -> Result<Derivation, Error> {
        let system = self.rule_system(options)?;
        let mut derivation = self.derive(&system, options, wanted)?;
        let bounded = system.groups.iter().filter(|group| group.parallel.is_some());
        derivation.notes.extend(bounded.map(|group| {
            let name = &group.name;
            format!("rules ignore the `parallel` of group `{name}`; an invariant can bound its working agents")
        }));
        Ok(derivation)
    }

    fn derive(
        &self,
        system: &System,
        options: &Options,
        wanted: &RuleOptions,
    ) -> Result<Derivation, Error> {
        let budget = &options.budget;
        if let Some(gathered) = options.gather(system) {
            let (grouped, found) = (gathered.system(), Found::of_instances(system, &gathered));
            // Where agents are the lesser part of a model, its other sizes are sought only on request.
            let (shared, mut wanted) =
                (grouped.variables.iter().filter(|it| it.group.is_none()), wanted.clone());
            wanted.this_fleet_only |=
                options.agents.is_empty() && 2 * shared.count() > system.variables.len();
            let outcome = fleetsup_rules::solve(grouped, &wanted, budget)?;
            let mut derivation = Derivation::new(grouped, outcome, Some(&found));
            derivation.notes.extend(notes_on(&gathered));
            return Ok(derivation);
        }
        if let Some(grouping) = self.found_groups(system, options)? {
            let grouped = as_system(grouping.fleet())?;
            if let Some(found) = Found::new(system, &grouped, grouping.fleet()) {
                let outcome = fleetsup_rules::solve(&grouped, wanted, budget)?;
                let mut derivation = Derivation::new(&grouped, outcome, Some(&found));
                derivation.notes.extend_from_slice(grouping.notes());
                if derivation.states().is_some() && spread(&grouped) != spread(system) {
                    derivation.recount(budget);
                }
                return Ok(derivation);
            }
        }
        Ok(Derivation::new(system, fleetsup_rules::solve(system, wanted, budget)?, None))
    }

    /// Judges `rules`, which speak of the [`rule_system`](Self::rule_system), for that one fleet.
    ///
    /// # Errors
    /// As [`rules`](Self::rules), and if the rules do not fit the system.
    pub fn verify_rules(&self, rules: &Rules, options: &Options) -> Result<RuleVerdict, Error> {
        let system = self.rule_system(options)?;
        Ok(RuleVerdict { counterexample: fleetsup_rules::verify(&system, rules, &options.budget)? })
    }

    /// The model at the fleet asked for, in whose names and events rules speak.
    ///
    /// These are the names as written. Only where `options` resize a group that had to be found, so
    /// that its agents have no names, do rules speak of the groups found.
    ///
    /// # Errors
    /// If `options` name a group that the model lacks, or the budget runs out.
    pub fn rule_system(&self, options: &Options) -> Result<System, Error> {
        let model = match self.model() {
            Model::Automata(model) => model,
            Model::System(system) => {
                let sized = options.resize(system)?;
                let found = (!options.agents.is_empty()).then(|| options.gather(system)).flatten();
                let is_as_found = found.is_some_and(|found| found.system().groups == sized.groups);
                return Ok(if is_as_found { system.clone() } else { sized.into_owned() });
            }
            _ => return Err(Error::Input("this kind of model has no rules".to_owned())),
        };
        let (sized, rest) = with_declared_sizes(model, options)?;
        if !rest.agents.is_empty() {
            let grouping = find_groups(model, options)?;
            let as_found = find_groups(&sized, &Options { agents: Vec::new(), ..rest })?;
            if grouping.fleet() != as_found.fleet() {
                return as_system(grouping.fleet());
            }
        }
        as_system(&sized)
    }

    /// The grouping, if it has groups that `system` lacks.
    fn found_groups(&self, system: &System, options: &Options) -> Result<Option<Grouping>, Error> {
        let Model::Automata(model) = self.model() else { return Ok(None) };
        if options.no_groups {
            return Ok(None);
        }
        let grouping = find_groups(model, options)?;
        let has_more = grouping.fleet().groups().len() > system.groups.len();
        Ok(has_more.then_some(grouping))
    }
}

fn notes_on(gathered: &Gathered) -> Vec<String> {
    let note = |(at, group): (usize, &Group)| {
        let members = match gathered.members(GroupId::new(at)) {
            [first, second, _, _, .., last] => format!("`{first}`, `{second}`, …, `{last}`"),
            all => format!("`{}`", all.join("`, `")),
        };
        let name = &group.name;
        format!("The instances {members} are interchangeable, and form the group `{name}`.")
    };
    gathered.system().groups.iter().enumerate().map(note).collect()
}

fn as_system(model: &fleetsup_relabel::Model) -> Result<System, Error> {
    Ok(System::from_automata(model).map_err(fleetsup_rules::Error::from)?)
}

impl From<fleetsup_rules::Error> for Error {
    fn from(error: fleetsup_rules::Error) -> Self {
        match error {
            fleetsup_rules::Error::Limit(limit) => Self::Limit(limit),
            other => Self::Input(other.to_string()),
        }
    }
}

/// How many values the variables of all agents have beyond their first. Merging states lowers it.
fn spread(system: &System) -> u128 {
    let of = |one: &Variable| {
        let agents = one.group.map_or(1, |group| system.groups[group.index()].agents);
        u128::from(one.greatest.abs_diff(one.least)) * u128::from(agents)
    };
    system.variables.iter().map(of).sum()
}
