//! A system in which each agent has variables and events of its own.

use fleetsup_automata::{Budget, EventId, LimitError};
use fleetsup_expression::Expr;

use super::UnfoldError;
use super::simplify::{Definitions, fold, sum};
use crate::{
    Component, Definition, Edge, Formula, GroupId, Invariant, Parts, System, Term, Variable,
    VariableId,
};

/// Every agent adds variables and events, so more are beyond any product.
const MOST_AGENTS: usize = 10_000;

/// The most events, and the most terms in one formula.
const MOST_COPIES: usize = 1_000_000;

impl System {
    /// The name of `event` when `agents` take it, one of each [acting group](Self::groups_of):
    /// `drone[3].leg`, or `handover(packer[1]+drone[3])`.
    pub fn agent_event(&self, event: EventId, agents: &[u32]) -> String {
        let name = self.events.name(event);
        let groups = self.groups_of(event).iter().copied().map(|id| &self.groups[id.index()].name);
        let actors: Vec<_> = groups.zip(agents).collect();
        if let [(group, agent)] = actors[..]
            && let Some(short) = name.strip_prefix(group).filter(|short| short.starts_with('.'))
        {
            return format!("{group}[{agent}]{short}");
        }
        let actors: Vec<_> =
            actors.iter().map(|(group, agent)| format!("{group}[{agent}]")).collect();
        if actors.is_empty() { name.to_owned() } else { format!("{name}({})", actors.join("+")) }
    }

    /// The event and the agents that [`agent_event`](Self::agent_event) gives `name` for. A number
    /// past the size of its group is accepted.
    pub fn find_agent_event(&self, name: &str) -> Option<(EventId, Vec<u32>)> {
        let number = |text: &str| text.split_once(']')?.0.parse().ok().filter(|&n: &u32| n > 0);
        let single = |(at, _): (usize, &str)| {
            let (head, tail) = (&name[..at], &name[at + 1..]);
            let event = self.events.id(&format!("{head}{}", tail.split_once(']')?.1))?;
            Some((event, vec![number(tail)?]))
        };
        let joint = |(at, _): (usize, &str)| {
            let (event, mut rest) = (self.events.id(&name[..at])?, &name[at..]);
            let mut next = |group: GroupId| {
                rest = rest.get(self.groups[group.index()].name.len() + 2..)?;
                let agent = number(rest)?;
                rest = rest.split_once(']')?.1;
                Some(agent)
            };
            Some((
                event,
                self.groups_of(event).iter().copied().map(&mut next).collect::<Option<_>>()?,
            ))
        };
        let found = name.match_indices('[').filter_map(single);
        found.chain(name.match_indices('(').filter_map(joint)).find(|(event, agents)| {
            !agents.is_empty()
                && agents.len() == self.groups_of(*event).len()
                && self.agent_event(*event, agents) == name
        })
    }

    /// The same system without groups. Agent j of `drone` has components, variables and
    /// [events](Self::agent_event) whose names start with `drone[j]`.
    ///
    /// # Errors
    /// If there are more than 10,000 agents or a million events, or `budget` runs out.
    pub fn separate(&self, budget: &Budget) -> Result<Self, UnfoldError> {
        if self.groups.iter().map(|group| u64::from(group.agents)).sum::<u64>() > MOST_AGENTS as u64
        {
            return Err(LimitError::Count(MOST_AGENTS, "separate agents").into());
        }
        let mut copier = Copier::new(self)?;
        for (at, Definition { path, value }) in self.definitions.iter().enumerate() {
            let is_expanded = copier.definitions.is_acting(at);
            let value = if is_expanded { Expr::Int(0) } else { copier.formula(value, &[])? };
            copier.parts.definitions.push(Definition::new(path.clone(), value));
        }
        let mut edges = 0;
        for component in &self.components {
            for owner in self.owners(component.group) {
                let copy = copier.component(component, owner.first().copied())?;
                edges += copy.edges.len();
                budget.check(0, edges * 4 * size_of::<Edge>())?;
                copier.parts.components.push(copy);
            }
        }
        for Invariant { name, role, condition } in &self.invariants {
            let condition = copier.formula(condition, &[])?;
            copier.parts.invariants.push(Invariant::new(name, *role, condition));
        }
        for condition in &self.initial {
            let condition = copier.formula(condition, &[])?;
            copier.parts.initial.push(condition);
        }
        for (group, condition) in &self.marked {
            for owner in self.owners(*group) {
                let condition = copier.formula(condition, &owner)?;
                copier.parts.marked.push((None, condition));
            }
        }
        Ok(Self::new(copier.parts)?)
    }

    /// Each agent of `group`, or just nobody.
    fn owners(&self, group: Option<GroupId>) -> Vec<Vec<Agent>> {
        let Some(group) = group else { return vec![Vec::new()] };
        (1..=self.groups[group.index()].agents).map(|agent| vec![(group, agent)]).collect()
    }
}

/// A group, and the number of one of its agents.
type Agent = (GroupId, u32);

struct Copier<'a> {
    written: &'a System,
    definitions: Definitions,
    parts: Parts,
    /// Per written variable, its copy for each agent, or its only one.
    variables: Vec<Vec<VariableId>>,
    /// Per written event, its copies with who takes them.
    events: Vec<Vec<(EventId, Vec<Agent>)>>,
    terms: usize,
}

impl<'a> Copier<'a> {
    fn new(written: &'a System) -> Result<Self, UnfoldError> {
        let mut parts = Parts { name: written.name.clone(), ..Parts::default() };
        let mut variables = Vec::new();
        for variable in &written.variables {
            let copy = |owner: Vec<Agent>| {
                let mut path = variable.path.clone();
                if let [(group, agent)] = owner[..] {
                    let name = &written.groups[group.index()].name;
                    path.splice(
                        ..usize::from(path.first() == Some(name)),
                        [format!("{name}[{agent}]")],
                    );
                }
                parts.add_variable(Variable { path, group: None, ..variable.clone() })
            };
            variables.push(written.owners(variable.group).into_iter().map(copy).collect());
        }
        let mut events = Vec::new();
        for event in written.events.ids() {
            let mut casts = vec![Vec::new()];
            for &group in written.groups_of(event) {
                let agents = written.owners(Some(group));
                if parts.events.len() + casts.len() * agents.len() > MOST_COPIES {
                    return Err(LimitError::Count(MOST_COPIES, "events of separate agents").into());
                }
                let longer = |cast: &Vec<Agent>| {
                    Vec::from_iter(agents.iter().map(|one| [&cast[..], one].concat()))
                };
                casts = casts.iter().flat_map(longer).collect();
            }
            let mut copies = Vec::new();
            for cast in casts {
                let name =
                    written.agent_event(event, &Vec::from_iter(cast.iter().map(|one| one.1)));
                if parts.events.id(&name).is_some() {
                    let message = format!("`{name}` names two different events; rename one");
                    return Err(UnfoldError::Unsupported(message));
                }
                copies.push((
                    parts.events.insert(&name, written.events.is_controllable(event)),
                    cast,
                ));
            }
            events.push(copies);
        }
        let definitions = Definitions::default().with(written, &written.definitions)?;
        Ok(Self { written, definitions, parts, variables, events, terms: 0 })
    }

    fn component(
        &mut self,
        written: &Component,
        owner: Option<Agent>,
    ) -> Result<Component, UnfoldError> {
        let mut copy = Component::new(&written.name, written.role);
        if let Some((group, agent)) = owner {
            let group = &self.written.groups[group.index()].name;
            copy.name = match written.name.strip_prefix(group) {
                Some(rest) if rest.is_empty() || rest.starts_with('.') => {
                    format!("{group}[{agent}]{rest}")
                }
                _ => format!("{group}[{agent}].{}", written.name),
            };
        }
        copy.location =
            written.location.map(|id| self.variable(id, owner.as_slice())).transpose()?;
        for &event in &written.alphabet {
            copy.alphabet.extend(self.copies(event, owner).into_iter().map(|(event, _)| event));
        }
        for edge in &written.edges {
            for (event, cast) in self.copies(edge.event, owner) {
                let mut own = Edge::new(event, edge.locations);
                own.guard = self.formula(&edge.guard, &cast)?;
                for (id, value) in &edge.updates {
                    own.updates.push((self.variable(*id, &cast)?, self.formula(value, &cast)?));
                }
                copy.edges.push(own);
            }
        }
        Ok(copy)
    }

    /// The copies of `event` in which `owner` takes part.
    fn copies(&self, event: EventId, owner: Option<Agent>) -> Vec<(EventId, Vec<Agent>)> {
        let copies = &self.events[event.index()];
        match owner {
            Some((_, agent)) if copies[0].1.len() == 1 => vec![copies[agent as usize - 1].clone()],
            Some(owner) => {
                copies.iter().filter(|(_, cast)| cast.contains(&owner)).cloned().collect()
            }
            None => copies.clone(),
        }
    }

    fn variable(&self, id: VariableId, cast: &[Agent]) -> Result<VariableId, UnfoldError> {
        let variable = self.written.variable(id);
        let Some(own) = variable.group else { return Ok(self.variables[id.index()][0]) };
        let &(_, agent) = cast.iter().rfind(|(group, _)| *group == own).ok_or_else(|| {
            let name = variable.name();
            UnfoldError::Unsupported(format!(
                "`{name}` is used where no agent of its group takes the event"
            ))
        })?;
        Ok(self.variables[id.index()][agent as usize - 1])
    }

    fn formula(&mut self, formula: &Formula, cast: &[Agent]) -> Result<Formula, UnfoldError> {
        self.terms = 0;
        self.expand(&self.definitions.fix(formula, &|_| None), cast, &mut Vec::new())
    }

    /// `each` holds the agent that each enclosing sum has come to.
    fn expand(
        &mut self,
        formula: &Formula,
        cast: &[Agent],
        each: &mut Vec<Agent>,
    ) -> Result<Formula, UnfoldError> {
        let mut fault = None;
        let expanded = fold(formula, &mut |term| {
            let copy = match term {
                _ if fault.is_some() => return Expr::Int(0),
                Term::Variable(id) => self.variable(*id, cast).map(VariableId::value),
                Term::Each(id) => self.variable(*id, each).map(VariableId::value),
                Term::Definition(_) => Ok(Expr::Name(term.clone())),
                Term::Sum(group, body) => self.expand_sum(*group, body, cast, each),
            };
            copy.unwrap_or_else(|error| {
                fault = Some(error);
                Expr::Int(0)
            })
        });
        fault.map_or(Ok(expanded), Err)
    }

    fn expand_sum(
        &mut self,
        group: GroupId,
        body: &Formula,
        cast: &[Agent],
        each: &mut Vec<Agent>,
    ) -> Result<Formula, UnfoldError> {
        let mut terms = Vec::new();
        for agent in 1..=self.written.groups[group.index()].agents {
            self.terms += 1;
            if self.terms > MOST_COPIES {
                return Err(LimitError::Count(MOST_COPIES, "terms in a formula").into());
            }
            each.push((group, agent));
            terms.push(self.expand(body, cast, each)?);
            each.pop();
        }
        Ok(sum(terms))
    }
}
