//! A program as text.

use std::fmt::{self, Display, Formatter};

use fleetsup_expression::{Expr, Operator};

use super::{Formula, Name, Program};

impl Program {
    /// `formula` with the names of its integers and definitions.
    pub fn print(&self, formula: &Formula) -> String {
        self.named(formula).to_string()
    }

    fn named(&self, formula: &Formula) -> Expr<String> {
        let each = |items: &[Formula]| items.iter().map(|item| self.named(item)).collect();
        let label = |at: usize, value| {
            let integer = &self.integers[at];
            let is_labelled = !integer.labels.is_empty();
            is_labelled.then(|| Expr::Name(format!("{}.{}", integer.name, integer.spell(value))))
        };
        let own = match (formula, formula.operands()) {
            (Expr::And(items), _) => Some(Expr::And(each(items))),
            (Expr::Or(items), _) => Some(Expr::Or(each(items))),
            (Expr::Not(inner), _) => Some(!self.named(inner)),
            (Expr::Binary(operator, _), &[Expr::Name(Name::Integer(at)), Expr::Int(value)]) => {
                match operator {
                    Operator::Equal => label(at, value),
                    Operator::Unequal => label(at, value).map(|state| !state),
                    _ => None,
                }
            }
            _ => None,
        };
        own.unwrap_or_else(|| formula.substitute(&mut |&name| Expr::Name(self.name(name))))
    }

    fn name(&self, name: Name) -> String {
        match name {
            Name::Integer(at) => self.integers[at].name.clone(),
            Name::Definition(at) => self.definitions[at].name.clone(),
            Name::Cell(at) => format!("next({})", self.integers[self.columns[at].row].name),
        }
    }
}

impl Display for Program {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(f, "program {}", self.name)?;
        for group in &self.groups {
            writeln!(
                f,
                "group {} of {}, marked {}",
                group.name,
                group.agents,
                self.print(&group.marked)
            )?;
        }
        self.plants.iter().try_for_each(|plant| writeln!(f, "plant {plant}"))?;
        for one in &self.integers {
            let (name, labels) = (&one.name, one.labels.join(" "));
            writeln!(
                f,
                "integer {name} in {}..{} = {} {labels}",
                one.least, one.greatest, one.initial
            )?;
        }
        for one in &self.definitions {
            writeln!(f, "definition {} = {}", one.name, self.print(&one.value))?;
        }
        self.initial.iter().try_for_each(|one| writeln!(f, "initial {}", self.print(one)))?;
        self.marked.iter().try_for_each(|one| writeln!(f, "marked {}", self.print(one)))?;
        for step in &self.moves {
            let prefix = if self.events[step.event].controllable { "" } else { "un" };
            writeln!(f, "{prefix}controllable {}", step.label)?;
            for one in &step.conditions {
                writeln!(f, "  {:?} unless {}", one.verdict, self.print(&one.holds))?;
            }
            for (at, new) in &step.updates {
                writeln!(f, "  {} := {}", self.integers[*at].name, self.print(new))?;
            }
        }
        Ok(())
    }
}
