//! The variables, automata and markings of the system.

use std::collections::{BTreeMap, BTreeSet};

use fleetsup_automata::StateId;
use fleetsup_expression::{Expr, Operator};
use fleetsup_model::{self as model, Formula, Invariant, Kind, System, Term, Variable, VariableId};

use super::collect::{Automaton, Collected, Declared, Written};
use super::event::Move;
use super::names::{Names, Next};
use super::unconfirmed::Unconfirmed;
use crate::wmod::read::expression::Value;
use crate::wmod::read::{Expander, events};
use crate::wmod::search::Question;
use crate::xml::Element;
use crate::{Component, Error, Role};

fn add(
    names: &mut Names,
    at: Element,
    name: &str,
    mut variable: Variable,
) -> Result<VariableId, Error> {
    variable.path = name.split('.').map(str::to_owned).collect();
    variable.initial = None;
    names.symbols.extend(variable.labels.iter().cloned());
    let id = names.parts.add_variable(variable);
    match names.variables.insert(name.to_owned(), id) {
        None => Ok(id),
        Some(_) => Err(at.error(format!("another component is called `{name}`"))),
    }
}

fn labelled(kind: Kind, labels: Vec<String>) -> Variable {
    let mut variable = Variable::new(Vec::new(), kind, 0, labels.len() as i64 - 1);
    variable.labels = labels;
    variable
}

/// The value of `id`, if `condition` plainly fixes it.
fn only_value(id: VariableId, condition: &Formula) -> Option<i64> {
    let Expr::Binary(Operator::Equal, pair) = condition else { return None };
    match **pair {
        [Expr::Name(Term::Variable(own)), Expr::Int(value)] if own == id => Some(value),
        _ => None,
    }
}

impl<'m> Expander<'m> {
    /// The system of the components that are `used`, and of all variables.
    pub(in crate::wmod::read) fn system(
        &mut self,
        name: &str,
        collected: Collected<'m>,
        used: impl Fn(&Component) -> bool,
    ) -> Result<System, Error> {
        let (components, mut names) = (std::mem::take(&mut self.components), Names::default());
        name.clone_into(&mut names.parts.name);
        names.symbols.extend(self.atoms.iter().map(|atom| atom.to_string()));
        let (mut declared, mut moves) =
            (collected.variables.iter().peekable(), BTreeMap::<_, Vec<Move>>::new());
        for (at, (component, automaton)) in components.iter().zip(&collected.automata).enumerate() {
            while let Some(variable) = declared.next_if(|it| it.after <= at) {
                self.add_variable(&mut names, variable)?;
            }
            if used(component) {
                self.add_automaton(&mut names, component, automaton, &mut moves)?;
            }
        }
        declared.try_for_each(|variable| self.add_variable(&mut names, variable))?;
        let mut unconfirmed = Unconfirmed::default();
        for declared in &collected.variables {
            self.add_predicates(&mut names, &mut unconfirmed, declared)?;
        }
        let plants = names.parts.components.iter().filter(|it| it.role == model::Role::Plant);
        let offered: BTreeSet<_> = plants.flat_map(|it| it.alphabet.iter().copied()).collect();
        for event in names.parts.events.ids().filter(|event| !offered.contains(event)) {
            let at = moves.get(&event).map_or(self.modules.root(), |all| all[0].block.edge);
            if !names.parts.events.is_controllable(event) {
                let rule = format!(
                    "no plant has `{}`, and to block it makes a state bad",
                    names.parts.events.name(event)
                );
                unconfirmed.add(at, Question::Refused(event), rule);
            }
        }
        for (event, moves) in moves {
            self.lower_event(&mut names, &mut unconfirmed, event, &moves)?;
        }
        let system = System::new(names.parts)
            .map_err(|error| self.modules.root().error(error.to_string()))?;
        self.settle(&system, &unconfirmed).map(|()| system)
    }

    fn add_variable(&mut self, names: &mut Names, declared: &Declared) -> Result<(), Error> {
        let variable = match &declared.range {
            Value::Range(range) if !range.is_empty() => {
                Variable::new(Vec::new(), Kind::Variable, *range.start(), *range.end())
            }
            Value::Enumeration(all) if !all.is_empty() => {
                self.spend(declared.element, all.iter().map(|it| 4 + it.len() / 8).sum())?;
                let distinct: indexmap::IndexSet<String> =
                    all.iter().map(|it| it.to_string()).collect();
                labelled(Kind::Variable, distinct.into_iter().collect())
            }
            _ => return Err(declared.element.error(format!("`{}` has no values", declared.name))),
        };
        add(names, declared.element, &declared.name, variable).map(drop)
    }

    fn add_predicates(
        &mut self,
        names: &mut Names,
        unconfirmed: &mut Unconfirmed<'m>,
        declared: &Declared<'m>,
    ) -> Result<(), Error> {
        let Declared { element: at, name, .. } = declared;
        let any = |all: &[Written]| {
            let each = all.iter().map(|one| names.number(*at, one, &Next::new()));
            each.collect::<Result<Vec<_>, _>>().map(Expr::any)
        };
        let initial = any(std::slice::from_ref(&declared.initial))?;
        let (accepting, forbidden) = (any(&declared.accepting)?, any(&declared.forbidden)?);
        self.start(names, *at, names.variables[name], initial)?;
        if !declared.accepting.is_empty() {
            if !names.may_hold(&accepting) {
                self.assume(
                    *at,
                    &format!("no value of `{name}` is accepting, so no state is marked"),
                )?;
            }
            names.parts.marked.push((None, accepting));
        }
        if !declared.forbidden.is_empty() {
            let rule = format!("a forbidden value of `{name}` makes a state bad");
            unconfirmed.add(*at, Question::Holds(forbidden.clone()), rule);
            names.parts.invariants.push(Invariant::new(name, model::Role::Spec, !forbidden));
        }
        Ok(())
    }

    fn start(
        &mut self,
        names: &mut Names,
        at: Element,
        id: VariableId,
        initial: Formula,
    ) -> Result<(), Error> {
        let variable = &mut names.parts.variables[id.index()];
        let range = variable.least..=variable.greatest;
        variable.initial = only_value(id, &initial).filter(|value| range.contains(value));
        if variable.initial.is_none() {
            let name = variable.name();
            self.assume(
                at,
                &format!("of the initial values of `{name}`, those that are safe are kept"),
            )?;
            names.parts.initial.push(initial);
        }
        Ok(())
    }

    fn add_automaton(
        &mut self,
        names: &mut Names,
        component: &Component,
        automaton: &Automaton<'m>,
        moves: &mut BTreeMap<fleetsup_automata::EventId, Vec<Move<'m>>>,
    ) -> Result<(), Error> {
        let (at, name) = (automaton.element, component.name());
        if automaton.states.is_empty() {
            return Err(at.error(format!("`{name}` has no state")));
        }
        let id = add(names, at, name, labelled(Kind::Location, automaton.states.clone()))?;
        let among = |states: &[usize]| Expr::any(states.iter().map(|&state| id.is(state as i64)));
        self.start(names, at, id, among(&automaton.initial))?;
        let is_marked = |state: &usize| component.generator.is_marked(StateId::new(*state));
        let marked: Vec<usize> = (0..automaton.states.len()).filter(is_marked).collect();
        names
            .parts
            .marked
            .extend((marked.len() < automaton.states.len()).then(|| (None, among(&marked))));
        let forbidden: Vec<usize> = component.forbidden.iter().map(|state| state.index()).collect();
        if !forbidden.is_empty() {
            names.parts.invariants.push(Invariant::new(
                name,
                model::Role::Spec,
                !among(&forbidden),
            ));
        }
        let role =
            if component.role == Role::Plant { model::Role::Plant } else { model::Role::Spec };
        let (mut lowered, mut ids) = (model::Component::new(name, role), BTreeMap::new());
        for &position in &automaton.alphabet {
            let (event, kind) = self.events.get_index(position).expect("labels give known events");
            let &events::Kind::Event { is_controllable, is_observable } = kind else {
                return Err(
                    at.error(format!("`{name}` uses the event `{event}`, which is not declared"))
                );
            };
            let event = names.parts.events.insert(event, is_controllable);
            names.parts.events.set_observable(event, is_observable);
            ids.insert(position, event);
            lowered.alphabet.push(event);
        }
        lowered.alphabet.sort_unstable();
        lowered.location = Some(id);
        for (source, event, target, block) in &automaton.edges {
            let (component, locations) =
                (names.parts.components.len(), (*source as i64, *target as i64));
            moves.entry(ids[event]).or_default().push(Move {
                component,
                locations,
                block: block.clone(),
            });
        }
        names.parts.components.push(lowered);
        Ok(())
    }
}
