//! Whether specifications treat the agents of a group alike: the paper's R⁻¹(R(E)) ≅ E.

use fleetsup_automata::{Budget, EventId, Generator, StateId};
use indexmap::IndexMap;

use crate::relabeling::rename;
use crate::{Fleet, Group, Model};

/// A specification or single plant tells two events of a group apart that share a template event.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("`{component}` treats `{}` and `{}` differently, so the agents of `{group}` are not interchangeable", .events[0], .events[1])]
pub struct Asymmetry {
    component: String,
    group: String,
    trace: Vec<String>,
    events: [String; 2],
}

impl Asymmetry {
    /// The name of the specification or plant.
    pub fn component(&self) -> &str {
        &self.component
    }

    /// A shortest string of the component that ends in one of the two events, where the other one
    /// is refused or has another effect.
    pub fn witness(&self) -> Vec<String> {
        self.trace.iter().chain(&self.events[..1]).cloned().collect()
    }
}

impl Model {
    /// The model with every agent's event in its specifications and single plants replaced by the
    /// template event: R(E). The languages over agents' events stay the same, except that a
    /// group's own [specifications](Group::specs) are folded into its template.
    ///
    /// # Errors
    /// If some specification or plant tells agents of one group apart.
    pub fn fleet(&self) -> Result<Fleet, Asymmetry> {
        let relabel_all = |generators: &[Generator]| -> Result<Vec<_>, _> {
            generators.iter().map(|generator| self.over_templates(generator)).collect()
        };
        let (plants, specs) = (relabel_all(&self.plants)?, relabel_all(&self.specs)?);
        let fold = |group: &Group| group.fold().expect("a model's groups were checked to fold");
        let groups = self.groups.iter().map(fold).collect();
        Ok(Fleet::new(Self { name: self.name.clone(), groups, plants, specs }))
    }

    /// R(`generator`): a specification or supervisor with every agent's event replaced by its
    /// template event. Its language over agents' events stays the same.
    ///
    /// # Errors
    /// If it tells agents of one group apart.
    pub fn over_templates(&self, generator: &Generator) -> Result<Generator, Asymmetry> {
        let template_event = |name: &str| match self.find_agent_event(name) {
            Some((group, _, event)) => {
                self.groups[group].template().alphabet().name(event).to_owned()
            }
            None => name.to_owned(),
        };
        let relabel = |generator| rename(generator, |name| vec![template_event(name)]);
        let Some(asymmetry) = self.asymmetry(generator) else {
            // Unreachable states may tell agents apart, and would then branch.
            let relabeled = relabel(generator);
            return Ok(match relabeled.nondeterminism() {
                Some(_) => relabeled.restrict(&relabeled.reachable()),
                None => relabeled,
            });
        };
        // States that differ only in name can hide a symmetry. Minimizing would lose the names of
        // all states, so it is the second try.
        let minimal = generator.minimize(&Budget::default()).map_err(|_| asymmetry)?;
        self.asymmetry(&minimal).map_or_else(|| Ok(relabel(&minimal)), Err)
    }

    fn asymmetry(&self, generator: &Generator) -> Option<Asymmetry> {
        let alphabet = generator.alphabet();
        let mut classes: IndexMap<(usize, EventId), Vec<&str>> = IndexMap::new();
        for name in alphabet.names() {
            if let Some((group, _, event)) = self.find_agent_event(name) {
                classes.entry((group, event)).or_default().push(name);
            }
        }
        // An event outside the alphabet acts as a self-loop.
        let effect =
            |state, name: &str| alphabet.id(name).map_or(Some(state), |e| generator.step(state, e));
        let mut pairs = Vec::new();
        for (&(group, event), named) in &classes {
            let others = named[1..].iter().map(|&name| name.to_owned());
            let others = others.chain(unnamed_event(&self.groups[group], event, generator));
            pairs.extend(others.map(|other| (group, [named[0].to_owned(), other])));
        }
        let differing =
            |state: StateId| pairs.iter().find(|(_, [a, b])| effect(state, a) != effect(state, b));
        let (trace, state) = generator.shortest_path(|state| differing(state).is_some())?;
        let (group, mut events) = differing(state)?.clone();
        if effect(state, &events[0]).is_none() {
            events.reverse();
        }
        Some(Asymmetry {
            component: generator.name().to_owned(),
            group: self.groups[group].name().to_owned(),
            trace: alphabet.spell(&trace),
            events,
        })
    }
}

/// Some agent's event that stands for `event` and is not in the alphabet of `generator`.
fn unnamed_event(group: &Group, event: EventId, generator: &Generator) -> Option<String> {
    let own_events = (1..=group.agents()).flat_map(|agent| group.events_of(agent));
    let mut names = own_events.filter(|&(_, shared)| shared == event).map(|(name, _)| name);
    names.find(|name| generator.alphabet().id(name).is_none())
}
