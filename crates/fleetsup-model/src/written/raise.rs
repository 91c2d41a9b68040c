//! From a system back to a written model.

use fleetsup_automata::{Budget, EventId};
use fleetsup_expression::Expr;

use super::spelling::Spelling;
use crate::fields::{Automaton, Counter, Group, Model, Text, Transition, Values, Variable};
use crate::{Component, Formula, GroupId, Kind, Role, System, Term, UnfoldError, VariableId};

/// The state of an automaton that only guards and updates.
const ONLY_STATE: &str = "always";

impl Model {
    /// The model that `system` was lowered from, or else one that means the same. There definitions
    /// are written out, and names of several parts become one part.
    ///
    /// # Errors
    /// What the fields cannot say: several initial states, invariants of the plant, and an event
    /// with several targets.
    pub fn from_system(system: &System) -> Result<Self, UnfoldError> {
        let source = system.source.as_deref().filter(|model| model.relabel.is_empty());
        let mut model = source.cloned().map_or_else(|| Self::raised(system), Ok)?;
        let agents =
            model.groups.iter_mut().flat_map(|it| it.specs.iter_mut().chain([&mut it.agent]));
        agents.chain(&mut model.plants).chain(&mut model.specs).for_each(drop_what_is_implied);
        Ok(model)
    }

    fn raised(system: &System) -> Result<Self, UnfoldError> {
        let refuse =
            |what: &str| UnfoldError::Unsupported(format!("a model file cannot hold {what}"));
        if let Some(free) = system.variables.iter().find(|it| it.initial.is_none()) {
            return Err(refuse(&format!("several initial values, as `{}` has", free.name())));
        }
        if let Some(invariant) = system.invariants.iter().find(|it| it.role == Role::Plant) {
            return Err(refuse(&format!(
                "an invariant of the plant, such as `{}`",
                invariant.name
            )));
        }
        let has_one_plant = |group| {
            let own = || system.components.iter().filter(move |it| it.group == Some(group));
            let plants: Vec<_> = own().filter(|it| it.role == Role::Plant).collect();
            let covers = |plant: &Component| {
                own().flat_map(|it| &it.alphabet).all(|it| plant.alphabet.contains(it))
            };
            matches!(plants[..], [plant] if covers(plant))
        };
        if !(0..system.groups.len()).map(GroupId::new).all(has_one_plant) {
            return Self::raised(&system.separate(&Budget::default())?);
        }
        let spelling = Spelling::new(system)?;
        let mut raising = Raising {
            system,
            spelling: &spelling,
            scope: spelling.scope(),
            model: Self::new(&system.name),
        };
        raising.run();
        if !system.initial.is_empty() && !system.groups.is_empty() || !starts(system) {
            return Err(refuse("a condition on the initial state"));
        }
        let model = raising.model;
        model.lower().map_err(|faults| refuse(&format!("this model: {}", faults.list()[0])))?;
        Ok(model)
    }
}

fn starts(system: &System) -> bool {
    let state: Vec<i64> = system.variables.iter().filter_map(|it| it.initial).collect();
    system.initial.iter().all(|it| system.evaluate(it, &[], &state).is_ok_and(|value| value != 0))
}

fn drop_what_is_implied(automaton: &mut Automaton) {
    use rustc_hash::FxHashSet;
    let transitions = &automaton.transitions;
    let events: FxHashSet<&str> = transitions.iter().map(|it| &*it.event).collect();
    automaton.events.retain(|event| !events.contains(&**event));
    let states: FxHashSet<&str> =
        transitions.iter().flat_map(|it| [&*it.source, &*it.target]).collect();
    automaton.states.retain(|state| !states.contains(&**state));
}

struct Raising<'a> {
    system: &'a System,
    spelling: &'a Spelling,
    scope: crate::Scope<'a>,
    model: Model,
}

impl Raising<'_> {
    fn text(&self, formula: &Formula, owner: Option<GroupId>) -> Text {
        self.scope.print_in(&self.spelling.expanded(formula), owner).into()
    }

    fn run(&mut self) {
        let system = self.system;
        let mut marking = system.marked.clone();
        let mut is_declared = vec![false; system.variables.len()];
        for group in &system.groups {
            let plain = Group::new(Automaton::default(), group.agents);
            self.model.groups.push(Group {
                parallel: group.parallel,
                subgroups: group.subgroups,
                ..plain
            });
        }
        for component in &system.components {
            if let Some((id, mut counter)) =
                self.counter(component).filter(|it| !is_declared[it.0.index()])
            {
                is_declared[id.index()] = true;
                let marked = take(&mut marking, id, None);
                let is_default =
                    Some(&marked) == system.variable(id).initial.map(|it| id.is(it)).as_ref();
                counter.marked = (!is_default).then(|| self.text(&marked, None));
                self.model.counters.push(counter);
            } else if let Some(need) = self.need(component) {
                self.model.needs.push(need);
            } else {
                component.location.inspect(|id| is_declared[id.index()] = true);
                let automaton = self.automaton(component, &mut marking);
                match (component.group.map(|id| &mut self.model.groups[id.index()]), component.role)
                {
                    (Some(group), Role::Plant) => group.agent = automaton,
                    (Some(group), _) => group.specs.push(automaton),
                    (None, Role::Plant) => self.model.plants.push(automaton),
                    (None, _) => self.model.specs.push(automaton),
                }
            }
        }
        for id in (0..is_declared.len()).filter(|&at| !is_declared[at]).map(VariableId::new) {
            let group = system.variable(id).group;
            let marked = Some(take(&mut marking, id, group)).filter(|it| *it != Expr::Bool(true));
            let marked = marked.map(|it| self.text(&it, group));
            self.declare(group, Variable { marked, ..self.variable(id) });
        }
        // A condition on several variables has no field, so a variable of one value carries it.
        for (at, (group, condition)) in marking.iter().enumerate() {
            let carrier = Variable::range(&format!("marking {}", at + 1), 0, 0, 0);
            self.declare(
                *group,
                Variable { marked: Some(self.text(condition, *group)), ..carrier },
            );
        }
        for invariant in &system.invariants {
            let name = super::spelling::unused(&invariant.name, |name| {
                self.model.invariants.iter().any(|it| *it.0 == *name)
            });
            self.model.invariants.push((name.into(), self.text(&invariant.condition, None)));
        }
        self.events();
    }

    fn declare(&mut self, group: Option<GroupId>, variable: Variable) {
        group
            .map_or(&mut self.model.variables, |id| &mut self.model.groups[id.index()].variables)
            .push(variable);
    }

    /// Handshakes, and a plant for the events that no plant has.
    fn events(&mut self) {
        let system = self.system;
        let mut free = Automaton::new("free events", ONLY_STATE).marked([ONLY_STATE]);
        for event in system.events.ids() {
            let name = system.events.name(event);
            let part = |&id: &GroupId| {
                format!("{}.{}", system.groups[id.index()].name, self.event(event, Some(id)))
            };
            let parts: Vec<String> = system.groups_of(event).iter().map(part).collect();
            if parts.iter().any(|part| part != name) {
                self.model
                    .handshakes
                    .push((name.into(), parts.into_iter().map(Text::from).collect()));
            }
            let mut roles =
                system.takers(event).map(|(at, _)| system.components[at].role).peekable();
            let is_taken = roles.peek().is_some();
            if roles.all(|role| role != Role::Plant) {
                free.events.push(name.into());
                free.controllable
                    .get_or_insert_default()
                    .extend(system.events.is_controllable(event).then(|| name.into()));
                free.transitions
                    .extend(is_taken.then(|| Transition::new(ONLY_STATE, name, ONLY_STATE)));
            }
        }
        self.model.plants.extend((!free.events.is_empty()).then_some(free));
    }

    fn event(&self, event: EventId, owner: Option<GroupId>) -> Text {
        let name = self.system.events.name(event);
        let group = owner.filter(|_| self.system.groups_of(event).len() == 1);
        let short = group.and_then(|id| {
            name.strip_prefix(&self.system.groups[id.index()].name)?.strip_prefix('.')
        });
        short.unwrap_or(name).into()
    }

    fn is_plain_spec(component: &Component) -> bool {
        (component.role, component.group, component.location) == (Role::Spec, None, None)
            && component.alphabet.iter().eq(component.edges.iter().map(|edge| &edge.event))
    }

    fn counter(&self, component: &Component) -> Option<(VariableId, Counter)> {
        let id = component.edges.iter().find_map(|edge| edge.updates.first())?.0;
        let variable = self.system.variable(id);
        let mut counter = Counter::new(self.spelling.name(id), variable.greatest);
        counter.initial = variable.initial.filter(|&it| it != 0).map(Text::from);
        for edge in &component.edges {
            let amount = match &edge.updates[..] {
                _ if edge.guard != Expr::Bool(true) => return None,
                [] => 0,
                [(target, Expr::Sum(terms))] if *target == id => match terms[..] {
                    [Expr::Name(Term::Variable(old)), Expr::Int(amount)] if old == id => amount,
                    _ => return None,
                },
                _ => return None,
            };
            counter.changes.push((self.event(edge.event, None), amount.into()));
        }
        let is_counter =
            (variable.kind, variable.least, variable.group) == (Kind::Counter, 0, None);
        (is_counter && Self::is_plain_spec(component)).then_some((id, counter))
    }

    fn need(&self, component: &Component) -> Option<(Text, Text)> {
        let [edge] = &component.edges[..] else { return None };
        let event = self.event(edge.event, None);
        let is_first = self.model.needs.iter().all(|(other, _)| *other != event);
        (is_first && Self::is_plain_spec(component) && edge.updates.is_empty())
            .then(|| (event, self.text(&edge.guard, None)))
    }

    fn variable(&self, id: VariableId) -> Variable {
        let (variable, labels) = (self.system.variable(id), self.spelling.labels(id));
        let initial = variable.initial.unwrap_or(variable.least);
        if labels.is_empty() {
            return Variable::range(
                self.spelling.name(id),
                variable.least,
                variable.greatest,
                initial,
            );
        }
        let names = Values::Names(labels.iter().map(Text::from).collect());
        Variable::new(self.spelling.name(id), names, &labels[initial as usize])
    }

    fn automaton(
        &self,
        component: &Component,
        marking: &mut Vec<(Option<GroupId>, Formula)>,
    ) -> Automaton {
        let (system, owner) = (self.system, component.group);
        let mut automaton = Automaton::new(&component.name, ONLY_STATE).marked([ONLY_STATE]);
        automaton.states = vec![ONLY_STATE.into()];
        let mut least = 0;
        if let Some(id) = component.location {
            let variable = system.variable(id);
            least = variable.least;
            automaton.name = self.spelling.name(id).into();
            automaton.states = self.spelling.labels(id).iter().map(Text::from).collect();
            automaton.initial =
                automaton.states[(variable.initial.unwrap_or(least) - least) as usize].clone();
            let marked = take(marking, id, owner);
            let states = (least..)
                .zip(&automaton.states)
                .filter(|(value, _)| marked.evaluate(&mut |_| Ok(*value)) != Ok(0));
            automaton.marked = states.map(|(_, state)| state.clone()).collect();
        }
        let those = |test: &dyn Fn(EventId) -> bool| -> Vec<Text> {
            component
                .alphabet
                .iter()
                .filter(|&&it| test(it))
                .map(|&it| self.event(it, owner))
                .collect()
        };
        automaton.events = those(&|_| true);
        if component.role == Role::Plant {
            owner.inspect(|id| automaton.name = (&system.groups[id.index()].name).into());
            automaton.controllable = Some(those(&|it| system.events.is_controllable(it)));
            automaton.unobservable = those(&|it| !system.events.is_observable(it));
        }
        for edge in &component.edges {
            let guard = if edge.guard == Expr::Bool(true) {
                Text::default()
            } else {
                self.text(&edge.guard, owner)
            };
            let update = |(id, value): &(VariableId, Formula)| {
                self.scope.print_update(*id, &self.spelling.expanded(value), owner)
            };
            let updates =
                Text::from(edge.updates.iter().map(update).collect::<Vec<_>>().join(", "));
            let moves = match edge.locations {
                Some((from, to)) => vec![[from, to].map(|value| (value - least) as usize)],
                None => (0..automaton.states.len()).map(|at| [at, at]).collect(),
            };
            for [source, target] in
                moves.into_iter().map(|ends| ends.map(|at| automaton.states[at].clone()))
            {
                let event = self.event(edge.event, owner);
                automaton.transitions.push(Transition {
                    source,
                    event,
                    target,
                    guard: guard.clone(),
                    updates: updates.clone(),
                });
            }
        }
        automaton
    }
}

/// Takes the conditions on `id` alone out of `marking`.
fn take(
    marking: &mut Vec<(Option<GroupId>, Formula)>,
    id: VariableId,
    group: Option<GroupId>,
) -> Formula {
    let is_alone = |(owner, condition): &mut (Option<GroupId>, Formula)| {
        let mut is_alone = *owner == group;
        condition.for_each_name(&mut |term| is_alone &= *term == Term::Variable(id));
        is_alone
    };
    Expr::all(marking.extract_if(.., is_alone).map(|(_, condition)| condition))
}
