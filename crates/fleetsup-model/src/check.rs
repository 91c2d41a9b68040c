//! What engines may rely on in the parts of a system.

use fleetsup_automata::EventId;
use fleetsup_expression::Expr;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::{Component, Definition, Edge, Formula, GroupId, Parts, Rules, Term, VariableId};

/// The most levels of a formula with its definitions written out, which is how deep engines recurse.
const DEPTH: usize = 5000;

/// A fault in [`Parts`] or in [`Rules`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct SystemError {
    message: String,
}

type Checked<T = ()> = Result<T, String>;

fn ensure(holds: bool, otherwise: &str) -> Checked {
    if holds { Ok(()) } else { Err(otherwise.to_owned()) }
}

fn about<T>(kind: &str, name: &str, checked: Checked<T>) -> Result<T, SystemError> {
    checked.map_err(|fault| SystemError { message: format!("the {kind} `{name}` {fault}") })
}

/// What a formula needs of the place where it is used.
#[derive(Default)]
struct Needs {
    /// The groups whose acting agent it reads.
    acting: Vec<GroupId>,
    depth: usize,
}

struct Checker<'a> {
    parts: &'a Parts,
    definitions: Vec<Needs>,
}

/// Checks `parts`, and gives for each event the groups of which an agent takes it.
pub(crate) fn check_parts(parts: &Parts) -> Result<Vec<Vec<GroupId>>, SystemError> {
    declarations(parts)?;
    let mut checker = Checker { parts, definitions: Vec::new() };
    checker.define(&parts.definitions)?;
    let mut acting = vec![Vec::new(); parts.events.len()];
    for component in &parts.components {
        about("component", &component.name, checker.alphabet(component, &mut acting))?;
    }
    let (mut located, mut writers) = (FxHashSet::default(), FxHashMap::default());
    for (at, component) in parts.components.iter().enumerate() {
        let about = |checked| about("component", &component.name, checked);
        let is_own = component.location.is_none_or(|id| located.insert(id));
        about(ensure(is_own, "shares its location with another"))?;
        for edge in &component.edges {
            let groups = acting.get(edge.event.index()).map_or(&[][..], |groups| groups);
            about(checker.edge(component, edge, groups))?;
            let moved = component.location.filter(|_| edge.locations.is_some());
            for id in edge.updates.iter().map(|(id, _)| *id).chain(moved) {
                let first = *writers.entry((edge.event, id)).or_insert(at);
                if first != at {
                    let (variable, event) =
                        (parts.variable(id).name(), parts.events.name(edge.event));
                    let other = &parts.components[first].name;
                    about(Err(format!("updates `{variable}` on `{event}`, as `{other}` does")))?;
                }
            }
        }
    }
    for invariant in &parts.invariants {
        about("invariant", &invariant.name, checker.formula(&invariant.condition, &[]))?;
    }
    for condition in &parts.initial {
        about("condition", "initial", checker.formula(condition, &[]))?;
    }
    for (group, condition) in &parts.marked {
        let checked = checker.group(*group).and(checker.formula(condition, group.as_slice()));
        about("condition", "marked", checked)?;
    }
    Ok(acting)
}

pub(crate) fn check_rules(
    parts: &Parts,
    acting: &[Vec<GroupId>],
    rules: &Rules,
) -> Result<(), SystemError> {
    let mut checker = Checker { parts, definitions: Vec::new() };
    checker.define(&parts.definitions)?;
    checker.define(&rules.definitions)?;
    for (&event, rule) in &rules.rules {
        let groups = acting.get(event.index()).ok_or_else(|| "is unknown".to_owned());
        let groups = about("event", &event.index().to_string(), groups)?;
        let name = parts.events.name(event);
        let is_controllable = parts.events.is_controllable(event);
        about("event", name, ensure(is_controllable, "is uncontrollable, so it can have no rule"))?;
        about("rule of", name, checker.formula(rule, groups))?;
    }
    rules.initial.iter().try_for_each(|it| about("condition", "initial", checker.formula(it, &[])))
}

fn declarations(parts: &Parts) -> Result<(), SystemError> {
    let mut names = FxHashSet::default();
    for group in &parts.groups {
        let checked = ensure(names.insert(&group.name), "is declared twice")
            .and(ensure(group.agents > 0, "needs at least 1 agent"))
            .and(ensure(group.parallel != Some(0), "needs a `parallel` of at least 1"));
        about("group", &group.name, checked)?;
    }
    for variable in &parts.variables {
        let size = i128::from(variable.greatest) - i128::from(variable.least) + 1;
        let is_in_range = |value| (variable.least..=variable.greatest).contains(&value);
        let labels = variable.labels.len() as i128;
        let is_known = |group: GroupId| group.index() < parts.groups.len();
        let checked = ensure(!variable.path.is_empty(), "has no name")
            .and(ensure(size > 0, "has an empty range"))
            .and(ensure(size <= i64::MAX.into(), "has a range of more than 63 bits"))
            .and(ensure(labels == 0 || labels == size, "does not have one label for each value"))
            .and(ensure(variable.initial.is_none_or(is_in_range), "starts outside its range"))
            .and(ensure(variable.group.is_none_or(is_known), "is of an unknown group"));
        about("variable", &variable.name(), checked)?;
    }
    Ok(())
}

impl Checker<'_> {
    fn define(&mut self, definitions: &[Definition]) -> Result<(), SystemError> {
        for Definition { path, value } in definitions {
            let needs = ensure(!path.is_empty(), "has no name").and(self.needs(value));
            self.definitions.push(about("definition", &path.join("."), needs)?);
        }
        Ok(())
    }

    fn group(&self, group: Option<GroupId>) -> Checked {
        ensure(group.is_none_or(|id| id.index() < self.parts.groups.len()), "has an unknown group")
    }

    fn group_of(&self, id: VariableId) -> Checked<Option<GroupId>> {
        let variable = self.parts.variables.get(id.index());
        variable.map(|variable| variable.group).ok_or_else(|| "has an unknown variable".to_owned())
    }

    fn alphabet(&self, component: &Component, acting: &mut [Vec<GroupId>]) -> Checked {
        self.group(component.group)?;
        if let Some(id) = component.location {
            ensure(self.group_of(id)? == component.group, "has the location of another group")?;
        }
        for event in &component.alphabet {
            let groups = acting.get_mut(event.index()).ok_or("has an unknown event")?;
            if let Some(group) = component.group
                && let Err(at) = groups.binary_search(&group)
            {
                groups.insert(at, group);
            }
        }
        let alphabet: FxHashSet<EventId> = component.alphabet.iter().copied().collect();
        let is_whole = component.edges.iter().all(|edge| alphabet.contains(&edge.event));
        ensure(is_whole, "has an edge on an event outside its alphabet")
    }

    fn edge(&self, component: &Component, edge: &Edge, acting: &[GroupId]) -> Checked {
        if let Some((from, to)) = edge.locations {
            let location = self.parts.variable(component.location.ok_or("has no location")?);
            let range = location.least..=location.greatest;
            ensure(range.contains(&from) && range.contains(&to), "has an unknown location")?;
        }
        self.formula(&edge.guard, acting)?;
        for (at, (id, value)) in edge.updates.iter().enumerate() {
            self.formula(&id.value(), acting).and(self.formula(value, acting))?;
            let moves = edge.locations.is_some() && component.location == Some(*id);
            if moves || edge.updates[..at].iter().any(|(other, _)| other == id) {
                return Err(format!("updates `{}` twice", self.parts.variable(*id).name()));
            }
        }
        Ok(())
    }

    fn formula(&self, formula: &Formula, acting: &[GroupId]) -> Checked {
        match self.needs(formula)?.acting.iter().find(|group| !acting.contains(group)) {
            Some(group) => Err(format!(
                "asks for the acting agent of `{}`, but none acts there",
                self.parts.groups[group.index()].name
            )),
            None => Ok(()),
        }
    }

    fn needs(&self, formula: &Formula) -> Checked<Needs> {
        let mut needs = Needs::default();
        self.visit(formula, 1, &mut Vec::new(), &mut needs).map(|()| needs)
    }

    fn visit(
        &self,
        part: &Formula,
        depth: usize,
        sums: &mut Vec<GroupId>,
        needs: &mut Needs,
    ) -> Checked {
        let (mut acting, mut below): (&[GroupId], _) = (&[], 0);
        match part {
            _ if depth > DEPTH => {}
            Expr::Name(Term::Variable(id)) => {
                self.group_of(*id)?;
                acting = self.parts.variable(*id).group.as_slice();
            }
            Expr::Name(Term::Each(id)) => {
                let is_bound = self.group_of(*id)?.is_some_and(|group| sums.contains(&group));
                ensure(is_bound, "reads an agent's variable outside a sum over its group")?;
            }
            Expr::Name(Term::Definition(at)) => {
                let used =
                    self.definitions.get(*at).ok_or("uses a definition that is not before it")?;
                (acting, below) = (&used.acting, used.depth);
            }
            Expr::Name(Term::Sum(group, body)) => {
                self.group(Some(*group))?;
                sums.push(*group);
                self.visit(body, depth + 1, sums, needs)?;
                sums.pop();
            }
            _ => {
                part.operands().iter().try_for_each(|it| self.visit(it, depth + 1, sums, needs))?
            }
        }
        for group in acting {
            if !needs.acting.contains(group) {
                needs.acting.push(*group);
            }
        }
        needs.depth = needs.depth.max(depth + below);
        if needs.depth > DEPTH {
            Err(format!("is nested more than {DEPTH} levels deep"))
        } else {
            Ok(())
        }
    }
}
