//! Splitting template events by the state that they leave, and joining them again.

use fleetsup_automata::{Alphabet, EventId, Generator};
use indexmap::IndexMap;

use crate::relabeling::rename;
use crate::{Fleet, Move};

impl Fleet {
    /// Every event of the fleet when agents are counted: each group's
    /// [`split_alphabet`](crate::Group::split_alphabet), then the single plants' own events.
    pub fn split_alphabet(&self) -> Alphabet {
        let mut alphabet = Alphabet::new();
        for own in self.groups().iter().map(crate::Group::split_alphabet) {
            own.ids().for_each(|event| _ = alphabet.adopt(&own, event));
        }
        for own in self.plants().iter().map(Generator::alphabet) {
            let single =
                own.ids().filter(|&event| self.find_template_event(own.name(event)).is_none());
            single.for_each(|event| _ = alphabet.adopt(own, event));
        }
        alphabet
    }

    /// The position of the group that has a move labelled `label`, and the move.
    pub fn find_move(&self, label: &str) -> Option<(usize, &Move)> {
        let mut groups = self.groups().iter().enumerate();
        groups.find_map(|(at, group)| {
            Some((at, group.moves().iter().find(|step| step.label() == label)?))
        })
    }

    /// `generator` with each event replaced by the labels of the moves that it
    /// [governs](crate::Group::governing_event). Events that belong to no group stay.
    pub fn split(&self, generator: &Generator) -> Generator {
        let alphabet = generator.alphabet();
        let mut labels: IndexMap<&str, Vec<String>> = IndexMap::new();
        for group in self.groups.near(alphabet.names()).into_iter().map(|at| &self.groups[at]) {
            for step in group.moves() {
                labels.entry(group.template().alphabet().name(step.event())).or_default();
                if let Some(event) = group.governing_event(step, alphabet) {
                    labels.entry(alphabet.name(event)).or_default().push(step.label().to_owned());
                }
            }
        }
        rename(generator, |name| labels.get(name).cloned().unwrap_or_else(|| vec![name.to_owned()]))
    }

    /// Undoes [`split`](Self::split) for each template event whose moves all act alike in every
    /// state of `generator`, so that only distinctions which matter remain.
    pub fn join(&self, generator: &Generator) -> Generator {
        let alphabet = generator.alphabet();
        let mut joined: IndexMap<&str, &str> = IndexMap::new();
        for group in self.groups() {
            let template = group.template().alphabet();
            for event in template.ids() {
                let steps = group.moves().iter().filter(|step| step.event() == event);
                let labels: Option<Vec<EventId>> =
                    steps.map(|step| alphabet.id(step.label())).collect();
                let Some(labels) = labels.filter(|labels| labels.len() > 1) else { continue };
                let alike = |s| {
                    labels[1..]
                        .iter()
                        .all(|&l| generator.targets(s, l).eq(generator.targets(s, labels[0])))
                };
                if generator.states().all(alike) {
                    joined.extend(
                        labels.iter().map(|&label| (alphabet.name(label), template.name(event))),
                    );
                }
            }
        }
        if joined.is_empty() {
            return generator.clone();
        }
        rename(generator, |name| vec![joined.get(name).copied().unwrap_or(name).to_owned()])
    }
}
