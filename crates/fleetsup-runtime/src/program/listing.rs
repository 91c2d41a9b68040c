//! A program as text.

use std::fmt::{self, Display, Formatter};

use fleetsup_expression::Expr;

use super::{Formula, Name, Program};

impl Program {
    /// `formula` with the names of its integers and definitions.
    pub fn print(&self, formula: &Formula) -> String {
        let named = formula.substitute(&mut |name| match *name {
            Name::Integer(at) => Expr::Name(self.integers[at].name.clone()),
            Name::Definition(at) => Expr::Name(self.definitions[at].name.clone()),
            Name::Cell(at) => {
                Expr::Name(format!("next({})", self.integers[self.columns[at].row].name))
            }
        });
        named.to_string()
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
