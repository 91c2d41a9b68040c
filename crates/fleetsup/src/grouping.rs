//! From a model as written to the fleet that is asked for.

use fleetsup_automata::Generator;
use fleetsup_relabel::{Fleet, Group, Model, discover, discover_without_folding};

use crate::{Error, Options};

/// The result of [`find_groups`].
#[derive(Clone, Debug)]
pub struct Grouping {
    fleet: Fleet,
    folded: Vec<Generator>,
    notes: Vec<String>,
}

impl Grouping {
    fn new(fleet: Fleet, notes: Vec<String>) -> Self {
        Self { folded: fleet.own_specs(), fleet, notes }
    }

    pub(crate) fn discover(model: &Model, folding: bool, options: &Options) -> Result<Self, Error> {
        let find = if folding { discover } else { discover_without_folding };
        let found = find(model, &options.budget)?;
        let notes = found.notes().iter().map(ToString::to_string).collect();
        Ok(Self::new(found.into_fleet(), notes))
    }

    /// At the sizes and bounds of `options`.
    pub(crate) fn resized(self, options: &Options) -> Result<Self, Error> {
        let mut fleet = self.fleet;
        // Reports list a single plant as a group of one, so saying that again is no fault.
        let is_single = |name: &str, fleet: &Fleet| {
            fleet.find_group(name).is_err()
                && fleet.plants().iter().any(|plant| plant.name() == name)
        };
        for (group, agents) in &options.agents {
            if *agents != 1 || !is_single(group, &fleet) {
                fleet.set_agents(group, *agents)?;
            }
        }
        for (group, parallel) in &options.parallel {
            if *parallel != 1 || !is_single(group, &fleet) {
                fleet.set_parallel(group, Some(*parallel))?;
            }
        }
        Ok(Self::new(fleet, self.notes))
    }

    /// With specifications folded only into the groups that `keeps` picks.
    pub(crate) fn folded_only(self, keeps: impl Fn(&Group) -> bool) -> Result<Self, Error> {
        let fleet =
            self.fleet.set_apart(|group| 1..=if keeps(group) { 0 } else { group.agents() })?;
        Ok(Self::new(fleet, self.notes))
    }

    /// The model with its interchangeable plants gathered into groups.
    pub fn fleet(&self) -> &Fleet {
        &self.fleet
    }

    /// Specifications of single agents that became part of a template. A supervisor that counts
    /// agents relies on each one to run its own beside it.
    pub fn folded(&self) -> &[Generator] {
        &self.folded
    }

    /// Sentences on the groups found, and on look-alikes that stay apart.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }
}

/// The fleet that [`synthesize`](crate::synthesize()) works on, at the sizes and bounds of `options`.
///
/// # Errors
/// If `options` name a group that there is not, or the search outgrows the budget.
#[tracing::instrument(skip_all)]
pub fn find_groups(model: &Model, options: &Options) -> Result<Grouping, Error> {
    let (model, options) = with_declared_sizes(model, options)?;
    Grouping::discover(&model, !options.no_folding, &options)?.resized(&options)
}

/// `model` as if its declared groups had the sizes and bounds of `options`, and the options that
/// are left for the groups yet to be found.
pub(crate) fn with_declared_sizes(
    model: &Model,
    options: &Options,
) -> Result<(Model, Options), Error> {
    let (mut model, mut rest) = (model.clone(), options.clone());
    for at in 0..model.groups().len() {
        let group = &model.groups()[at];
        if group.members().len() > 0 {
            continue;
        }
        let take = |numbers: &mut Vec<(String, u32)>| {
            numbers.extract_if(.., |(name, _)| name == group.name()).last().map(|(_, n)| n)
        };
        let (agents, parallel) = (take(&mut rest.agents), take(&mut rest.parallel));
        if agents.or(parallel).is_some() {
            let agents = agents.unwrap_or(group.agents());
            model = model.with_size(at, agents, parallel.or(group.parallel()))?;
        }
    }
    Ok((model, rest))
}
