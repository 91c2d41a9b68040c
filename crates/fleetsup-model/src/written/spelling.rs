//! The names that a system's variables take in a model file, where each has one part.

use fleetsup_automata::LimitError;
use fleetsup_expression::Expr;
use rustc_hash::FxHashSet;

use crate::{Formula, Kind, Parts, Role, Scope, System, Term, VariableId};

/// The most names in all definitions once they are written out, and the most states without names.
const MOST: usize = 1_000_000;

pub(super) struct Spelling {
    /// The groups and variables alone, renamed so that none clash.
    parts: Parts,
    definitions: Vec<Formula>,
}

/// `name`, with a number after it if it `is_taken`.
pub(super) fn unused(name: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let numbered = (2..).map(|number| format!("{name}_{number}"));
    std::iter::once(name.to_owned()).chain(numbered).find(|it| !is_taken(it)).unwrap_or_default()
}

impl Spelling {
    pub(super) fn new(system: &System) -> Result<Self, LimitError> {
        let parts = Parts {
            groups: system.groups.clone(),
            variables: system.variables.clone(),
            ..Parts::default()
        };
        let mut this = Self { parts, definitions: Vec::new() };
        let scope = system.scope(&[]);
        let mut taken: FxHashSet<String> = system.groups.iter().map(|it| it.name.clone()).collect();
        for (id, variable) in (0..).map(VariableId::new).zip(&mut this.parts.variables) {
            let holder = system.components.iter().find(|it| it.location == Some(id));
            let group = variable.group.map(|id| system.groups[id.index()].name.clone());
            let is_agent = group.is_some() && holder.is_some_and(|it| it.role == Role::Plant);
            let name = (!is_agent).then(|| {
                unused(&scope.local_path(id).join("."), |it| it.is_empty() || taken.contains(it))
            });
            taken.extend(name.clone());
            variable.path = group.into_iter().chain(name).collect();
            variable.kind = if holder.is_some() { Kind::Location } else { Kind::Variable };
            let is_distinct =
                variable.labels.iter().collect::<FxHashSet<_>>().len() == variable.labels.len();
            let are_values =
                variable.least == 0 && variable.labels.iter().all(|it| it.parse::<i64>().is_err());
            if !is_distinct || holder.is_none() && !are_values {
                variable.labels.clear();
            }
            if holder.is_some() && variable.labels.is_empty() {
                if variable.greatest - variable.least > MOST as i64 {
                    return Err(LimitError::Count(MOST, "states of one automaton"));
                }
                variable.labels =
                    (variable.least..=variable.greatest).map(|it| it.to_string()).collect();
            }
        }
        let mut sizes: Vec<usize> = Vec::new();
        let mut total = 0;
        for definition in &system.definitions {
            sizes.push(size(&definition.value, &sizes));
            total += sizes[sizes.len() - 1];
            if total > MOST {
                return Err(LimitError::Count(MOST, "names in definitions that are written out"));
            }
            this.definitions.push(this.expanded(&definition.value));
        }
        Ok(this)
    }

    pub(super) fn scope(&self) -> Scope<'_> {
        Scope::new(&self.parts, &[])
    }

    pub(super) fn name(&self, id: VariableId) -> &str {
        self.parts.variable(id).path.last().map_or("", String::as_str)
    }

    pub(super) fn labels(&self, id: VariableId) -> &[String] {
        &self.parts.variable(id).labels
    }

    /// `formula` with its definitions written out.
    pub(super) fn expanded(&self, formula: &Formula) -> Formula {
        formula.substitute(&mut |term| match term {
            Term::Definition(at) => self.definitions[*at].clone(),
            Term::Sum(group, body) => Expr::Name(Term::Sum(*group, Box::new(self.expanded(body)))),
            _ => Expr::Name(term.clone()),
        })
    }
}

fn size(formula: &Formula, definitions: &[usize]) -> usize {
    let mut names = 1;
    formula.for_each_name(&mut |term| {
        names += match term {
            Term::Definition(at) => definitions[*at],
            Term::Sum(_, body) => size(body, definitions),
            _ => 1,
        };
    });
    names
}
