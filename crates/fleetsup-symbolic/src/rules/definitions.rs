//! Gives definitions names that the system does not use.

use fleetsup_expression::{Expr, Operator};
use fleetsup_model::{Definition, Formula, System, Term, VariableId};
use rustc_hash::{FxHashMap, FxHashSet};

pub(super) struct Definitions<'a> {
    system: &'a System,
    taken: FxHashSet<String>,
    pub(super) list: Vec<Definition>,
    positions: FxHashMap<VariableId, Formula>,
    conditions: usize,
}

impl<'a> Definitions<'a> {
    pub(super) fn new(system: &'a System) -> Self {
        let variables = system.variables.iter().map(|variable| &variable.path);
        let paths = variables.chain(system.definitions.iter().map(|definition| &definition.path));
        let taken = paths.filter_map(|path| path.first().cloned()).collect();
        Self { system, taken, list: Vec::new(), positions: FxHashMap::default(), conditions: 0 }
    }

    fn add(&mut self, name: String, value: Formula) -> Formula {
        self.taken.insert(name.clone());
        self.list.push(Definition::new(vec![name], value));
        Expr::Name(Term::Definition(self.system.definitions.len() + self.list.len() - 1))
    }

    /// A new name for `value`.
    pub(super) fn condition(&mut self, value: Formula) -> Formula {
        loop {
            self.conditions += 1;
            let name = format!("ok{}", self.conditions);
            if !self.taken.contains(&name) {
                return self.add(name, value);
            }
        }
    }

    /// A name for the number of the state that `id` is in.
    pub(super) fn position(&mut self, id: VariableId) -> Formula {
        if let Some(known) = self.positions.get(&id) {
            return known.clone();
        }
        let variable = self.system.variable(id);
        let mut name = variable.name().replace(|c: char| !c.is_alphanumeric(), "_") + "_level";
        while self.taken.contains(&name) {
            name.push('_');
        }
        let values = (variable.least..=variable.greatest).filter(|&value| value != 0);
        let terms = values.map(|value| match value {
            1 => id.is(1),
            _ => Expr::binary(Operator::Times, Expr::Int(value), id.is(value)),
        });
        let position = self.add(name, Expr::Sum(terms.collect()));
        self.positions.insert(id, position.clone());
        position
    }
}
