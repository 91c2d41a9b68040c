//! Verifies stored controllers against a model as it was written.

use std::borrow::Cow;

use fleetsup_automata::{Budget, Generator, difference};
use fleetsup_relabel::{Group, Model, Topic};
use fleetsup_synthesis::{self as synthesis, Verification};

use crate::grouping::with_declared_sizes;
use crate::{Error, Grouping, Options};

/// What [`verify`] is given.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Controllers<'a> {
    /// Supervisors that run together.
    Supervisors(&'a [Generator]),
    /// Local controllers, each named after its group or plant, whose events it must decide alone.
    Local(&'a [Generator]),
}

/// Checks that the closed loop is safe, controllable, nonblocking and maximal, for the fleet that
/// `model` and `options` give. That fleet is returned too.
///
/// The controllers must enforce every specification themselves, unless they count the agents of a
/// group that has [specifications of its own](Group::specs). Each agent is then taken to run those,
/// and [`Grouping::folded`] lists them.
///
/// # Errors
/// If a controller is nondeterministic or has an event that the model lacks, or the search outgrows
/// the budget.
pub fn verify(
    model: &Model,
    controllers: Controllers<'_>,
    options: &Options,
) -> Result<(Verification, Grouping), Error> {
    let (model, options) = with_declared_sizes(model, options)?;
    // Why agents are told apart has no bearing on the verdict.
    let grouping = grouping_for(&model, controllers, &options)?.without_notes_on(Topic::Apart);
    let (fleet, budget) = (grouping.fleet(), &options.budget);
    let verification = match controllers {
        Controllers::Supervisors(all) => {
            synthesis::verify(fleet, &beside(&grouping, all, budget)?, budget)
        }
        Controllers::Local(all) => synthesis::verify_local(fleet, all, budget),
    };
    Ok((verification?, grouping))
}

/// `supervisors` without the specifications that are folded into `grouping`. They run anyway, and as
/// supervisors they would keep their agents from being counted.
fn beside<'a>(
    grouping: &Grouping,
    supervisors: &'a [Generator],
    budget: &Budget,
) -> Result<Cow<'a, [Generator]>, Error> {
    let fleet = grouping.fleet();
    let mut folded = Vec::new();
    for given in supervisors {
        let agent = given.alphabet().names().find_map(|event| fleet.find_agent_event(event));
        let own = agent.map(|(group, agent, _)| fleet.groups()[group].agent_specs(agent));
        let mut is_folded = false;
        for spec in own.as_deref().unwrap_or(grouping.folded()) {
            let (events, its) = (given.alphabet(), spec.alphabet());
            let is_alike = events.len() == its.len() && its.names().all(|e| events.id(e).is_some());
            is_folded |= is_alike && difference(given, spec, budget)?.is_none();
        }
        folded.push(is_folded);
    }
    let others = supervisors.iter().zip(&folded).filter(|(_, is_folded)| !**is_folded);
    Ok(match folded.contains(&true) {
        true => others.map(|(one, _)| one.clone()).collect(),
        false => supervisors.into(),
    })
}

/// The fleet in which only the groups that `controllers` count keep their own specifications.
fn grouping_for(
    model: &Model,
    controllers: Controllers<'_>,
    options: &Options,
) -> Result<Grouping, Error> {
    if !options.no_folding {
        let folded = Grouping::discover(model, true, options)?;
        let is_sized = |group: &Group| {
            options.agents.iter().chain(&options.parallel).any(|(name, _)| name == group.name())
        };
        let mut owners = folded.fleet().groups().iter().filter(|group| !group.specs().is_empty());
        if owners.any(|group| is_sized(group) || controllers.count(group)) {
            return folded.resized(options)?.folded_only(|group| controllers.count(group));
        }
    }
    Grouping::discover(model, false, options)?.resized(options)
}

impl Controllers<'_> {
    /// Whether they were made for `group` as a whole: one has a template event of it or of one of
    /// its subgroups, or is the group's local controller.
    fn count(self, group: &Group) -> bool {
        let (Self::Supervisors(all) | Self::Local(all)) = self;
        let subgroups = (1..=group.subgroups().min(4096)).filter(|_| group.subgroups() > 1);
        let mut names: Vec<String> = subgroups.map(|i| format!("{}-{i}", group.name())).collect();
        names.push(group.name().to_owned());
        let (split, agent) = (group.split_alphabet(), group.agent());
        let is_counted = |event: &str| {
            let mut shorts = names.iter().filter_map(|n| event.strip_prefix(n)?.strip_prefix('.'));
            group.find_agent_event(event).is_none()
                && shorts.any(|short| {
                    agent.alphabet().id(short).is_some()
                        || split.id(&format!("{}.{short}", group.name())).is_some()
                })
        };
        let is_local = |name: &str| {
            matches!(self, Self::Local(_))
                && names.iter().any(|own| own == name)
                && group.members().all(|member| member.name() != name)
        };
        all.iter().any(|one| is_local(one.name()) || one.alphabet().names().any(is_counted))
    }
}
