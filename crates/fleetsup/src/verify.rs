//! Verifies stored controllers against a model as it was written.

use fleetsup_automata::Generator;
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
        Controllers::Supervisors(all) => synthesis::verify(fleet, all, budget),
        Controllers::Local(all) => synthesis::verify_local(fleet, all, budget),
    };
    Ok((verification?, grouping))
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
