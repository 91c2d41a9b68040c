//! From a model as written to the fleet that is asked for.

use std::borrow::Cow;

use fleetsup_automata::Generator;
use fleetsup_model::System;
use fleetsup_relabel::{Fleet, Group, Model, Topic, discover, discover_without_folding};

use crate::{Error, Options};

/// The result of [`find_groups`].
#[derive(Clone, Debug)]
pub struct Grouping {
    fleet: Fleet,
    folded: Vec<Generator>,
    notes: Vec<String>,
    /// What each note is about.
    topics: Vec<Topic>,
}

impl Grouping {
    fn with_fleet(self, fleet: Fleet) -> Self {
        Self { folded: fleet.own_specs(), fleet, ..self }
    }

    pub(crate) fn discover(model: &Model, folding: bool, options: &Options) -> Result<Self, Error> {
        if options.no_groups {
            // A specification that tells agents apart leaves none of them to be counted.
            let fleet = model.fleet().or_else(|_| model.single_plants())?;
            return Ok(Self { folded: fleet.own_specs(), fleet, notes: vec![], topics: vec![] });
        }
        let find = if folding { discover } else { discover_without_folding };
        let found = find(model, &options.budget)?;
        let notes = found.notes().iter().map(ToString::to_string).collect();
        let topics = found.notes().iter().map(|note| note.topic()).collect();
        Ok(Self { folded: found.folded().to_vec(), fleet: found.into_fleet(), notes, topics })
    }

    /// At the sizes and bounds of `options`.
    pub(crate) fn resized(self, options: &Options) -> Result<Self, Error> {
        if options.agents.is_empty() && options.parallel.is_empty() {
            return Ok(self);
        }
        let mut fleet = self.fleet.clone();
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
        Ok(self.with_fleet(fleet))
    }

    /// With specifications folded only into the groups that `keeps` picks.
    pub(crate) fn folded_only(self, keeps: impl Fn(&Group) -> bool) -> Result<Self, Error> {
        let fleet =
            self.fleet.set_apart(|group| 1..=if keeps(group) { 0 } else { group.agents() })?;
        Ok(self.with_fleet(fleet).without_notes_on(Topic::Folded))
    }

    pub(crate) fn without_notes_on(self, topic: Topic) -> Self {
        let kept = self.notes.into_iter().zip(self.topics).filter(|(_, other)| *other != topic);
        let (notes, topics) = kept.unzip();
        Self { notes, topics, ..self }
    }

    /// For reports, the groups and plants of `model` in place of those that were worked on.
    pub(crate) fn shown_as(self, model: &Model) -> Self {
        let (groups, plants) = (model.groups().to_vec(), model.plants().to_vec());
        let shown = Model::unchecked(model.name(), groups, plants, Vec::new()).fleet();
        Self { fleet: shown.unwrap_or(self.fleet), ..self }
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

/// `system` as if its declared groups had the sizes and bounds of `options`, and the options that are
/// left for the groups yet to be found.
pub(crate) fn with_declared_groups<'a>(
    system: &'a System,
    options: &Options,
) -> Result<(Cow<'a, System>, Options), Error> {
    if let Some(gathered) = options.gather_named(system) {
        let (sized, rest) = with_declared_groups(&gathered, options)?;
        return Ok((Cow::Owned(sized.into_owned()), rest));
    }
    let (names, mut rest) = (system.declared_groups(), options.clone());
    // Reports list a single plant as a group of one, so saying that again is no fault.
    let is_single = |name: &str| system.components.iter().any(|one| one.name == name);
    let [agents, parallel] = [&mut rest.agents, &mut rest.parallel].map(|numbers| {
        let declared = Vec::from_iter(numbers.extract_if(.., |(name, _)| names.contains(&&**name)));
        numbers.retain(|(name, number)| *number != 1 || !is_single(name));
        declared
    });
    if agents.is_empty() && parallel.is_empty() {
        return Ok((Cow::Borrowed(system), rest));
    }
    Ok((Cow::Owned(system.resized(&agents, &parallel)?), rest))
}

impl Options {
    /// `system` with the sizes and bounds of these options. Where they change a group that has to be
    /// found first, the result has the groups that were found.
    pub(crate) fn resize<'a>(&self, system: &'a System) -> Result<Cow<'a, System>, Error> {
        let (system, rest) = with_declared_groups(system, self)?;
        if rest.agents.is_empty() && rest.parallel.is_empty() {
            return Ok(system);
        }
        let Some(model) = system.spelled_out(&self.budget)? else {
            return Ok(Cow::Owned(system.resized(&rest.agents, &rest.parallel)?));
        };
        let found = Grouping::discover(&model, !rest.no_folding, &rest)?;
        let resized = found.clone().resized(&rest)?;
        Ok(match resized.fleet == found.fleet {
            true => system,
            false => Cow::Owned(System::from_automata(&resized.fleet)?),
        })
    }
}
