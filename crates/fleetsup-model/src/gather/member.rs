//! What each instance of a definition owns, and which instances are used alike.

use std::hash::{BuildHasher, Hash};

use fleetsup_automata::EventId;
use fleetsup_expression::Expr;
use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::{Component, Formula, Role, System, Term, VariableId};

/// An instance, with the automata that hear no events but its own. The lists of two members
/// correspond by position.
#[derive(Clone, Default)]
pub(super) struct Member<'a> {
    pub(super) name: &'a str,
    pub(super) components: Vec<usize>,
    pub(super) events: IndexSet<EventId, FxBuildHasher>,
    pub(super) variables: IndexSet<VariableId, FxBuildHasher>,
}

/// What `full` is called inside the instance `name`: nothing, or a dot and more.
pub(super) fn inside<'a>(name: &str, full: &'a str) -> Option<&'a str> {
    full.strip_prefix(name).filter(|rest| rest.is_empty() || rest.starts_with('.'))
}

/// Whether `component` is no more than a guard for each of its events.
pub(super) fn is_stateless(component: &Component) -> bool {
    component.location.is_none() && component.edges.iter().all(|edge| edge.updates.is_empty())
}

pub(super) fn digest(value: impl Hash) -> u64 {
    // The hasher is linear, and digests are added up.
    let plain = FxBuildHasher.hash_one(value);
    (plain ^ plain >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9).rotate_left(23) ^ plain
}

/// Those of the instances `names` that could be agents: each has a plant and a state, starts in one
/// state, and shares no event with another of them or with a group.
pub(super) fn members<'a>(system: &System, names: &[&'a str]) -> Vec<Member<'a>> {
    let mut members: Vec<_> =
        names.iter().map(|name| Member { name, ..Default::default() }).collect();
    let positions: FxHashMap<&str, usize> = names.iter().copied().zip(0..).collect();
    let home = |full: &str| {
        let ends = full.match_indices('.').map(|(at, _)| at).chain([full.len()]);
        ends.into_iter().find_map(|end| positions.get(&full[..end]).copied())
    };
    let (mut owners, mut others) = (FxHashMap::default(), Vec::new());
    let mut is_fit = vec![true; members.len()];
    for (at, component) in system.components.iter().enumerate() {
        let is_condition = component.role == Role::Spec && is_stateless(component);
        let Some(owner) = home(&component.name).filter(|_| !is_condition) else {
            others.extend((!is_stateless(component)).then_some(at));
            continue;
        };
        members[owner].components.push(at);
        for event in component.edges.iter().map(|edge| &edge.event).chain(&component.alphabet) {
            members[owner].events.insert(*event);
            let first = *owners.entry(*event).or_insert(owner);
            if first != owner || !system.groups_of(*event).is_empty() {
                (is_fit[first], is_fit[owner]) = (false, false);
            }
        }
    }
    for at in others {
        let mut heard = system.components[at].alphabet.iter().map(|event| owners.get(event));
        if let Some(Some(first)) = heard.next()
            && heard.all(|other| other == Some(first))
        {
            members[*first].components.push(at);
        }
    }
    for (at, variable) in system.variables.iter().enumerate() {
        if let Some(owner) = home(&variable.name()) {
            members[owner].variables.insert(VariableId::new(at));
        }
    }
    for member in &mut members {
        for component in member.components.iter().map(|&at| &system.components[at]) {
            let assigned = component.edges.iter().flat_map(|edge| &edge.updates).map(|it| it.0);
            member.variables.extend(component.location.into_iter().chain(assigned));
        }
    }
    let could_act = |member: &Member<'_>| {
        let mut variables = member.variables.iter().map(|&id| system.variable(id));
        member.components.iter().any(|&at| system.components[at].role == Role::Plant)
            && !member.events.is_empty()
            && variables.len() > 0
            && variables.all(|it| it.initial.is_some() && it.group.is_none())
    };
    let fit = members.into_iter().zip(is_fit).filter(|(it, is_fit)| *is_fit && could_act(it));
    fit.map(|(member, _)| member).collect()
}

/// The sets of two or more `members` that look alike when nobody's name is told.
pub(super) fn classes<'a>(system: &System, members: Vec<Member<'a>>) -> Vec<Vec<Member<'a>>> {
    if members.len() < 2 {
        return Vec::new();
    }
    let mut survey = Survey { uses: vec![0; members.len()], ..Survey::default() };
    for (at, member) in members.iter().enumerate() {
        for (slot, &id) in member.variables.iter().enumerate() {
            let it = system.variable(id);
            let look = digest((slot, it.least, it.greatest, it.initial, &it.labels));
            survey.owned.insert(Part::Variable(id), (at, look));
        }
        let events = member.events.iter().map(|&event| Part::Event(event)).enumerate();
        let components = member.components.iter().map(|&it| Part::Component(it)).enumerate();
        survey.owned.extend(events.chain(components).map(|(slot, it)| (it, (at, digest(slot)))));
    }
    survey.visit(system);
    let mut classes: IndexMap<u64, Vec<Member<'a>>, FxBuildHasher> = IndexMap::default();
    for (member, uses) in members.into_iter().zip(survey.uses) {
        classes.entry(uses).or_default().push(member);
    }
    classes.into_values().filter(|class| class.len() > 1).collect()
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Part {
    Variable(VariableId),
    Definition(usize),
    Event(EventId),
    Component(usize),
}

#[derive(Default)]
struct Survey {
    /// The member that owns each part, and what the part looks like without its name.
    owned: FxHashMap<Part, (usize, u64)>,
    /// The members that the present edge or condition names, once for each time.
    named: Vec<usize>,
    /// For each member, the sum of the digests of all that names it.
    uses: Vec<u64>,
}

impl Survey {
    fn visit(&mut self, system: &System) {
        for (at, definition) in system.definitions.iter().enumerate() {
            let look = self.formula(&definition.value);
            match self.named.first() {
                Some(&only) if self.named.iter().all(|&other| other == only) => {
                    self.owned.insert(Part::Definition(at), (only, look));
                    self.named.clear();
                }
                _ => self.record(look),
            }
        }
        for (at, component) in system.components.iter().enumerate() {
            let taker = |this: &mut Self, event| {
                let own = (!is_stateless(component)).then(|| this.look(Part::Component(at)));
                (own, component.role == Role::Plant, this.look(Part::Event(event)))
            };
            for &event in &component.alphabet {
                let look = (taker(self, event), system.events.is_controllable(event));
                self.record(look);
            }
            for edge in &component.edges {
                let mut look = digest((taker(self, edge.event), edge.locations));
                for (id, value) in &edge.updates {
                    look = digest((look, self.look(Part::Variable(*id)), self.formula(value)));
                }
                let look = (look, self.formula(&edge.guard));
                self.record(look);
            }
        }
        let invariants = system.invariants.iter().map(|it| &it.condition);
        for condition in
            invariants.chain(&system.initial).chain(system.marked.iter().map(|it| &it.1))
        {
            let look = self.formula(condition);
            self.record(look);
        }
    }

    fn record(&mut self, look: impl Hash) {
        let look = digest(look);
        self.named.drain(..).for_each(|at| self.uses[at] = self.uses[at].wrapping_add(look));
    }

    fn look(&mut self, part: Part) -> u64 {
        let Some(&(owner, look)) = self.owned.get(&part) else { return !digest(part) };
        self.named.push(owner);
        look
    }

    /// The order of operands plays no part.
    fn formula(&mut self, formula: &Formula) -> u64 {
        let own = match formula {
            Expr::Name(Term::Variable(id)) => return self.look(Part::Variable(*id)),
            Expr::Name(Term::Definition(at)) => return self.look(Part::Definition(*at)),
            Expr::Name(Term::Sum(_, body)) => self.formula(body),
            Expr::Binary(operator, _) => digest(operator),
            Expr::Int(_) | Expr::Bool(_) | Expr::Name(_) => digest(formula),
            other => digest(std::mem::discriminant(other)),
        };
        digest(formula.operands().iter().fold(own, |sum, it| sum.wrapping_add(self.formula(it))))
    }
}
