//! From a model as written to the fleet that is asked for.

use std::borrow::Cow;

use fleetsup_automata::Generator;
use fleetsup_model::System;
use fleetsup_relabel::{Fleet, Group, Model, discover, discover_without_folding, nearest};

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
        if options.no_groups {
            // A specification that tells agents apart leaves none of them to be counted.
            let fleet = model.fleet().or_else(|_| model.single_plants())?;
            return Ok(Self::new(fleet, Vec::new()));
        }
        let find = if folding { discover } else { discover_without_folding };
        let found = find(model, &options.budget)?;
        let notes = found.notes().iter().map(ToString::to_string).collect();
        Ok(Self { folded: found.folded().to_vec(), fleet: found.into_fleet(), notes })
    }

    /// At the sizes and bounds of `options`.
    pub(crate) fn resized(self, options: &Options) -> Result<Self, Error> {
        if options.agents.is_empty() && options.parallel.is_empty() {
            return Ok(self);
        }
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
pub(crate) fn with_declared_sizes<'a>(
    model: &'a Model,
    options: &Options,
) -> Result<(Cow<'a, Model>, Options), Error> {
    let (mut model, mut rest) = (Cow::Borrowed(model), options.clone());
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
            model = Cow::Owned(model.with_size(at, agents, parallel.or(group.parallel()))?);
        }
    }
    Ok((model, rest))
}

impl Options {
    /// `model` with the sizes and bounds that these options give its declared groups, which stay
    /// whole. Those of other groups play no part.
    ///
    /// # Errors
    /// If the model names an agent that is then gone.
    pub fn resize_declared<'a>(&self, model: &'a Model) -> Result<Cow<'a, Model>, Error> {
        Ok(with_declared_sizes(model, self)?.0)
    }

    /// `system` with the sizes and bounds of these options.
    ///
    /// # Errors
    /// If they name a group that `system` lacks.
    pub fn resize<'a>(&self, system: &'a System) -> Result<Cow<'a, System>, Error> {
        if self.agents.is_empty() && self.parallel.is_empty() {
            return Ok(Cow::Borrowed(system));
        }
        let position = |name: &str| {
            let names = || system.groups.iter().map(|group| group.name.as_str());
            names().position(|known| known == name).ok_or_else(|| {
                let hint = nearest(name, names()).map(|near| format!("; did you mean `{near}`?"));
                Error::Input(format!("there is no group `{name}`{}", hint.unwrap_or_default()))
            })
        };
        // Reports list a single plant as a group of one, so saying that again is no fault.
        let is_change = |(name, number): &&(String, u32)| {
            let is_single = |one: &fleetsup_model::Component| one.name == *name;
            *number != 1 || position(name).is_ok() || !system.components.iter().any(is_single)
        };
        let mut parts = system.clone().into_parts();
        for (name, agents) in self.agents.iter().filter(is_change) {
            parts.groups[position(name)?].agents = *agents;
        }
        for (name, parallel) in self.parallel.iter().filter(is_change) {
            parts.groups[position(name)?].parallel = Some(*parallel);
        }
        System::new(parts).map(Cow::Owned).map_err(|error| Error::Input(error.to_string()))
    }
}
