//! Which variables each event and invariant uses. A variable is named by its position, and one
//! with a single value is left out.

use fleetsup_automata::EventId;
use fleetsup_model::{Formula, System, Term, VariableId};

/// Each list ascends.
pub(super) struct Uses {
    pub(super) events: Vec<Vec<usize>>,
    pub(super) invariants: Vec<Vec<usize>>,
}

impl Uses {
    pub(super) fn new(system: &System) -> Self {
        let mut reader = Reader { system, definitions: Vec::new() };
        for definition in &system.definitions {
            reader.definitions.push(reader.variables(&definition.value));
        }
        Self {
            events: system.events.ids().map(|event| reader.event(event)).collect(),
            invariants: (system.invariants.iter())
                .map(|invariant| reader.variables(&invariant.condition))
                .collect(),
        }
    }
}

struct Reader<'a> {
    system: &'a System,
    /// The variables of each definition.
    definitions: Vec<Vec<usize>>,
}

impl Reader<'_> {
    fn tidy(&self, mut variables: Vec<usize>) -> Vec<usize> {
        let all = &self.system.variables;
        variables.retain(|&at| all[at].least < all[at].greatest);
        ascending(variables)
    }

    fn variables(&self, formula: &Formula) -> Vec<usize> {
        let mut read = Vec::new();
        formula.for_each_name(&mut |term| match term {
            Term::Variable(id) => read.push(id.index()),
            Term::Definition(at) => read.extend(&self.definitions[*at]),
            _ => {}
        });
        self.tidy(read)
    }

    fn event(&self, event: EventId) -> Vec<usize> {
        let mut used = Vec::new();
        for (at, edges) in self.system.takers(event) {
            used.extend(self.system.components[at].location.map(VariableId::index));
            for edge in edges {
                used.extend(self.variables(&edge.guard));
                for (id, update) in &edge.updates {
                    used.push(id.index());
                    used.extend(self.variables(update));
                }
            }
        }
        self.tidy(used)
    }
}

pub(super) fn ascending(mut variables: Vec<usize>) -> Vec<usize> {
    variables.sort_unstable();
    variables.dedup();
    variables
}
