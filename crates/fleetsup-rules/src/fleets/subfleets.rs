//! One finite system that is nonblocking only if every fleet from some sizes up is.
//!
//! While it is being set up, each group may grow to a *subfleet*, which has one agent more than are ever
//! active. A full subfleet's resting agents may then be shuffled among the states of their pool. After
//! that only real moves are left, and must lead to a marked state.

use fleetsup_expression::Expr;
use fleetsup_model::{
    Component, Edge, Formula, Kind, Parts, Role, System, SystemError, Variable, VariableId,
};

use super::endless::{at_least, resize};
use super::pools::Pool;

/// The sizes from `least` up of a pool's group, where a subfleet has `full` agents.
pub(super) struct Subfleet<'a> {
    pub(super) pool: &'a Pool,
    pub(super) least: u32,
    pub(super) full: u32,
}

pub(super) fn with_subfleets(
    system: &System,
    subfleets: &[Subfleet<'_>],
) -> Result<System, SystemError> {
    let mut setup = Setup::new(system.clone().into_parts());
    for &Subfleet { pool, least, full } in subfleets {
        resize(&mut setup.parts, pool, least, full);
        let size = setup.variable(least, full);
        let home = pool.resting[0];
        setup.event(!at_least(size, full), &[(size, 1), (home, 1)]);
        for &other in pool.resting[1..].iter().filter(|_| !pool.is_returning) {
            for (from, to) in [(home, other), (other, home)] {
                setup.event(
                    Expr::all([at_least(size, full), at_least(from, 1)]),
                    &[(from, -1), (to, 1)],
                );
            }
        }
    }
    setup.event(Expr::Bool(true), &[(setup.is_over, 1)]);
    setup.parts.marked.push((None, setup.is_over.is(1)));
    setup.parts.components.push(setup.component);
    System::new(setup.parts)
}

struct Setup {
    parts: Parts,
    component: Component,
    is_over: VariableId,
}

impl Setup {
    fn new(parts: Parts) -> Self {
        let component = Component::new("setup", Role::Plant);
        let mut setup = Self { parts, component, is_over: VariableId::new(0) };
        setup.is_over = setup.variable(0, 1);
        setup
    }

    fn variable(&mut self, least: u32, greatest: u32) -> VariableId {
        let path = vec!["setup".to_owned(), self.parts.variables.len().to_string()];
        self.parts.add_variable(Variable::new(path, Kind::Variable, least.into(), greatest.into()))
    }

    fn event(&mut self, guard: Formula, changes: &[(VariableId, i64)]) {
        let mut name = format!("setup {}", self.parts.events.len());
        while self.parts.events.id(&name).is_some() {
            name.push('\'');
        }
        let mut edge = Edge::new(self.parts.events.insert(&name, false), None);
        edge.guard = Expr::all([self.is_over.is(0), guard]);
        let update =
            |&(id, by): &(VariableId, i64)| (id, Expr::Sum(vec![id.value(), Expr::Int(by)]));
        edge.updates = changes.iter().map(update).collect();
        self.component.alphabet.push(edge.event);
        self.component.edges.push(edge);
    }
}
