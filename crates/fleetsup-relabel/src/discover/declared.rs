//! Opens the declared groups whose agents are told apart, so that they can be grouped anew.

use std::collections::BTreeSet;
use std::ops::Range;

use fleetsup_automata::{Budget, Generator, LimitError};
use rustc_hash::FxHashMap;

use super::taken::Taken;
use crate::relabeling::rename;
use crate::{Asymmetry, Group, Model};

/// Beyond so many, the agents that no component names stay in runs of consecutive numbers.
const MOST_UNNAMED: usize = 256;

/// A declared group that was opened.
pub(super) struct Origin {
    pub(super) name: String,
    /// What its agents are called before their numbers.
    pub(super) family: String,
    pub(super) parallel: Option<u32>,
    pub(super) subgroups: u32,
    pub(super) reason: Asymmetry,
    /// The positions of the plants that its agents became.
    pub(super) plants: Range<usize>,
    /// The names of the groups that its runs of unnamed agents became.
    pub(super) runs: Vec<String>,
    /// For each event of those plants, its template event without the group's name.
    pub(super) short: FxHashMap<String, String>,
}

/// A model with the same languages in which no component tells the agents of a group apart.
pub(super) struct Opened {
    pub(super) model: Model,
    pub(super) origins: Vec<Origin>,
}

pub(super) fn open(model: &Model, budget: &Budget) -> Result<Opened, LimitError> {
    let mut named = vec![BTreeSet::new(); model.groups.len()];
    let events = model.plants.iter().chain(&model.specs).flat_map(|g| g.alphabet().names());
    for (group, agent, _) in events.filter_map(|name| model.find_agent_event(name)) {
        named[group].insert(agent);
    }
    let mut opener = Opener {
        groups: Vec::new(),
        agents: Vec::new(),
        own_specs: Vec::new(),
        images: FxHashMap::default(),
        taken: Taken::in_model(model),
    };
    let mut origins = Vec::new();
    for (group, named) in model.groups.iter().zip(named) {
        budget.check(0, 0)?;
        match (!named.is_empty()).then(|| asymmetry(model, group)).flatten() {
            Some(reason) => origins.push(opener.open(group, named, reason)),
            None => opener.groups.push(group.clone()),
        }
    }

    let Opener { groups, agents: mut plants, own_specs, images, .. } = opener;
    let spell_out = |generator: &Generator| {
        let alphabet = generator.alphabet();
        let width = |name| images.get(name).map_or(1, Vec::len);
        let widths: Vec<usize> = alphabet.names().map(width).collect();
        let moves: usize = generator.transitions().map(|(_, e, _)| widths[e.index()]).sum();
        budget.check(generator.num_states(), moves.saturating_mul(64))?;
        Ok(rename(generator, |name| images.get(name).cloned().unwrap_or_else(|| vec![name.into()])))
    };
    for plant in &model.plants {
        plants.push(spell_out(plant)?);
    }
    let specs = model.specs.iter().map(spell_out).chain(own_specs.into_iter().map(Ok));
    let specs = specs.collect::<Result<_, LimitError>>()?;
    Ok(Opened {
        model: Model { name: model.name.clone(), groups: groups.into(), plants, specs },
        origins,
    })
}

fn asymmetry(model: &Model, group: &Group) -> Option<Asymmetry> {
    let (plants, specs) = (model.plants.clone(), model.specs.clone());
    Model { name: String::new(), groups: vec![group.clone()].into(), plants, specs }.fleet().err()
}

struct Opener {
    groups: Vec<Group>,
    agents: Vec<Generator>,
    own_specs: Vec<Generator>,
    /// What each template event of an opened group becomes.
    images: FxHashMap<String, Vec<String>>,
    taken: Taken,
}

impl Opener {
    fn open(&mut self, group: &Group, mut single: BTreeSet<u32>, reason: Asymmetry) -> Origin {
        if group.members().len() > 0 || group.agents() as usize - single.len() <= MOST_UNNAMED {
            single = (1..=group.agents()).collect();
        }
        let template = group.template().alphabet();
        let (first, mut short) = (self.agents.len(), FxHashMap::default());
        for &agent in &single {
            self.agents.push(group.separate_agent(agent));
            self.own_specs.extend(group.agent_specs(agent));
            for (own, event) in group.events_of(agent) {
                let shared = template.name(event);
                short.insert(own.clone(), shared[group.name().len() + 1..].to_owned());
                self.images.entry(shared.to_owned()).or_default().push(own);
            }
        }
        let starts = [0].into_iter().chain(single.iter().copied());
        let ends = single.iter().map(|agent| agent - 1).chain([group.agents()]);
        let runs = starts.zip(ends).filter(|(skipped, last)| skipped < last);
        Origin {
            name: group.name().to_owned(),
            parallel: group.parallel(),
            subgroups: group.subgroups(),
            family: group.numbering.family.clone(),
            reason,
            plants: first..self.agents.len(),
            runs: runs.map(|(skipped, last)| self.run(group, skipped, last - skipped)).collect(),
            short,
        }
    }

    /// Keeps `agents` consecutive agents as a group, and returns its name.
    fn run(&mut self, group: &Group, skipped: u32, agents: u32) -> String {
        let name = self.taken.numbered(group.name());
        let run = group.slice(&name, skipped, agents).with_subgroups(group.subgroups().min(agents));
        for (old, new) in group.template().alphabet().names().zip(run.template().alphabet().names())
        {
            self.images.entry(old.to_owned()).or_default().push(new.to_owned());
        }
        self.groups.push(run);
        name
    }
}
