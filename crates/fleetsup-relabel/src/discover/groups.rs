//! Turns a class of interchangeable candidates into a group.

use fleetsup_automata::Generator;

use super::candidates::{Agent, Class};
use super::declared::Opened;
use super::names;
use crate::Group;
use crate::group::Member;
use crate::numbering::Numbering;
use crate::relabeling::rename;

pub(super) fn of_class(name: &str, class: &Class, opened: &Opened) -> Group {
    let origin = class.origin(opened);
    let events = names::of_events(class, origin);
    let first = &class.agents[0];
    let short = |own: &str| first.plant.alphabet().id(own).map(|e| events[e.index()].clone());
    let shorten = |generator: &Generator| rename(generator, |own| short(own).into_iter().collect());
    let agents = class.agents.len() as u32;
    let group = |agent: &Generator, members| {
        Group::new(name, agents, &shorten(agent))
            .with_members(members)
            .with_parallel(origin.and_then(|origin| origin.parallel))
            .with_subgroups(origin.map_or(1, |origin| origin.subgroups.min(agents)))
    };
    let counted = class.agents.iter().map(|agent| Member {
        plant: agent.plant.clone(),
        states: agent.matching.states.clone(),
        events: agent.matching.events.clone(),
        specs: Vec::new(),
    });
    let mut counted = group(&first.plant, counted.collect());
    if let Some(numbering) = origin.and_then(|origin| inherited(&counted, &origin.family)) {
        counted.numbering = numbering;
    }
    let Some(own) = &first.unfolded else { return counted };

    let members = class.agents.iter().filter_map(|agent: &Agent| agent.unfolded.clone());
    let mut source = group(&own.plant, members.collect());
    let spec = |(at, spec): (usize, &Generator)| {
        let copies = source.members.iter().filter_map(|member| member.specs.get(at));
        let name = names::of_spec(&copies.map(Generator::name).collect::<Vec<_>>());
        shorten(spec).named(&name)
    };
    let specs = own.specs.iter().enumerate().map(spec).collect();
    source.specs = source.clone().with_specs(specs).specs;
    source.numbering = counted.numbering.clone();
    counted.folded_from(source)
}

/// The numbers that the members had in a declared group, if these alone give their events' names.
fn inherited(group: &Group, family: &str) -> Option<Numbering> {
    let number = |agent: u32| {
        let name = group.agent_name(agent);
        let number = name.strip_prefix(family)?.strip_prefix('[')?.strip_suffix(']')?;
        let number = u64::from(number.parse::<u32>().ok()?);
        let regular = |e| format!("{name}.{}", group.short(group.template().alphabet().name(e)));
        let is_regular = group.events_of(agent).iter().all(|(own, e)| *own == regular(*e));
        is_regular.then_some(number..number + 1)
    };
    let runs: Vec<_> = (1..=group.agents()).map(number).collect::<Option<_>>()?;
    runs.is_sorted_by_key(|run| run.start).then(|| Numbering::new(family, runs))
}
