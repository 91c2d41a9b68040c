//! What other tools mean by an event that some of the components lack.

use fleetsup_automata::{Builder, Generator};
use indexmap::IndexMap;

use super::assemble::Assembly;
use super::events::events;
use crate::diagnostic::listed;
use crate::{LoadOptions, Role, limits};

impl Assembly {
    /// The events of plants and templates, and whether each is controllable.
    fn plant_events(&self) -> IndexMap<String, bool> {
        let plants = self.parts.iter().filter(|part| part.role != Role::Spec);
        let flagged = plants.flat_map(|part| {
            events(part).map(|(id, name)| (name, part.generator.alphabet().is_controllable(id)))
        });
        flagged.collect()
    }

    /// A TCT file has no alphabet: TCT takes an event that it lacks as disabled, and we as free.
    pub(super) fn settle_absent_events(&mut self, options: &LoadOptions) {
        let known = self.plant_events();
        let specs = self.parts.iter_mut().filter(|part| part.role == Role::Spec && part.is_tct);
        for spec in specs {
            let alphabet = spec.generator.alphabet();
            let absent: Vec<_> = known.iter().filter(|e| alphabet.id(e.0).is_none()).collect();
            if options.disable_absent {
                for (name, &is_controllable) in absent {
                    spec.generator.alphabet_mut().insert(name, is_controllable);
                }
            } else if !absent.is_empty() && self.warnings.len() < limits::DIAGNOSTICS {
                let warning = spec.source.remark(format!(
                    "specification `{}` lacks {} and so leaves them free, where TCT's `supcon` \
                     disables them",
                    spec.name(),
                    listed(absent.iter().map(|(name, _)| name)),
                ));
                self.warnings.push(warning.advising("to do as TCT does, use", "disable_absent"));
            }
        }
    }

    /// In Supremica the plant never blocks an event that only specifications have. This plant of
    /// one state does the same.
    pub(super) fn free_events(&mut self) -> Option<Generator> {
        let known = self.plant_events();
        let mut builder = Builder::new("free events");
        let state = builder.state("always");
        builder.set_initial(state);
        builder.set_marked(state);
        let specs = self.parts.iter().filter(|part| part.role == Role::Spec);
        for spec in specs.filter(|spec| self.declaring.contains(spec.source.path())) {
            let alphabet = spec.generator.alphabet();
            let free = || alphabet.ids().filter(|&id| !known.contains_key(alphabet.name(id)));
            for id in free() {
                let event =
                    builder.alphabet_mut().insert(alphabet.name(id), alphabet.is_controllable(id));
                builder.add_transition(state, event, state);
            }
        }
        let plant = builder.build();
        if known.is_empty() || plant.alphabet().is_empty() {
            return None;
        }
        self.warnings.push(self.origin.as_ref()?.1.remark(format!(
            "no plant has {}, so as in Supremica they are always possible",
            listed(plant.alphabet().names())
        )));
        Some(plant)
    }
}
