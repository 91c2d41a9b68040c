//! Lowers the names of a system. Its variables keep their positions, and each sum becomes a count.

use fleetsup_automata::{Budget, LimitError};
use fleetsup_expression::{Expr, Operator};
use fleetsup_model::{self as model, GroupId, Role, Rules, System, Term, VariableId};
use fleetsup_relabel::Coverage;
use indexmap::IndexMap;

use super::bounds::condition;
use super::{Event, Formula, Group, Integer, Kind, Name, Program, is, value};
use crate::CompileError;

/// A sum that reads more than its own agents needs a count for each kind of agent.
const MOST_KINDS: usize = 4096;

/// A formula in which sums are gone, and a name is a program's or a variable of a summed agent.
type Open = Expr<Result<Name, VariableId>>;

pub(super) struct Draft<'a> {
    pub(super) system: &'a System,
    pub(super) rules: &'a Rules,
    pub(super) budget: &'a Budget,
    pub(super) program: Program,
    /// The greatest size of each group.
    sizes: Vec<u32>,
    /// For each count, by its group and what one agent adds to it, its integer.
    pub(super) counts: IndexMap<(usize, Formula), usize>,
    definitions: Vec<Formula>,
    pub(super) invariants: Vec<Formula>,
}

impl<'a> Draft<'a> {
    /// Everything but the moves. All counts are known afterwards, so each move can update them.
    pub(super) fn new(
        system: &'a System,
        rules: &'a Rules,
        correct_for: &Coverage,
        budget: &'a Budget,
    ) -> Result<Self, CompileError> {
        let most = |group: &model::Group| match correct_for.get(&group.name) {
            Some(sizes) => sizes.greatest().unwrap_or(u32::MAX).max(group.agents),
            None => group.agents,
        };
        let (sizes, program) = (system.groups.iter().map(most).collect(), outline(system)?);
        let (counts, definitions, invariants) = Default::default();
        let mut draft =
            Self { system, rules, budget, program, sizes, counts, definitions, invariants };
        for definition in system.definitions.iter().chain(&rules.definitions) {
            let lowered = match draft.lower(&definition.value)? {
                constant @ (Expr::Int(_) | Expr::Bool(_)) => constant,
                other => draft.program.define(definition.path.join("."), other),
            };
            draft.definitions.push(lowered);
        }
        for invariant in &system.invariants {
            let lowered = draft.lower(&invariant.condition)?;
            draft.program.parts.initial.push(lowered.clone());
            draft.invariants.push(lowered);
        }
        for formula in system.initial.iter().chain(&rules.initial) {
            let lowered = draft.lower(formula)?;
            draft.program.parts.initial.push(lowered);
        }
        for (group, formula) in &system.marked {
            let lowered = draft.lower(formula)?;
            match group {
                Some(group) => {
                    let marked = &mut draft.program.parts.groups[group.index()].marked;
                    *marked = Expr::all([marked.clone(), condition(lowered)]);
                }
                None => draft.program.parts.marked.push(lowered),
            }
        }
        let edges = system.components.iter().flat_map(|component| &component.edges);
        let of_edges = edges.flat_map(|e| e.updates.iter().map(|(_, new)| new).chain([&e.guard]));
        for formula in of_edges.chain(rules.rules.values()) {
            draft.lower(formula)?;
        }
        Ok(draft)
    }

    pub(super) fn lower(&mut self, formula: &model::Formula) -> Result<Formula, CompileError> {
        let lowered = close(&self.open(formula)?);
        Ok(self.program.simplify(&lowered, &[]))
    }

    fn open(&mut self, formula: &model::Formula) -> Result<Open, CompileError> {
        let mut fault = None;
        let open = formula.substitute(&mut |term| match term {
            Term::Variable(id) => Expr::Name(Ok(Name::Integer(id.index()))),
            Term::Each(id) => Expr::Name(Err(*id)),
            Term::Definition(at) => self.definitions[*at].substitute(&mut |&n| Expr::Name(Ok(n))),
            Term::Sum(group, body) => self.sum(*group, body).unwrap_or_else(|error| {
                fault = Some(error);
                Expr::Int(0)
            }),
            _ => {
                fault = Some(CompileError::Rules(format!("{term:?} cannot be compiled")));
                Expr::Int(0)
            }
        });
        fault.map_or(Ok(open), Err)
    }

    fn sum(&mut self, group: GroupId, body: &model::Formula) -> Result<Open, CompileError> {
        let (system, open) = (self.system, self.open(body)?);
        let (mut own, mut reads_more) = (Vec::new(), false);
        open.for_each_name(&mut |name| match name {
            Err(id) if system.variable(*id).group == Some(group) => own.push(*id),
            _ => reads_more = true,
        });
        if !reads_more {
            return self.count(group, body.clone(), &close(&open));
        }
        own.sort_unstable();
        own.dedup();
        let indices: Vec<usize> = own.iter().map(|id| id.index()).collect();
        let kinds = self.program.valuations(&indices, MOST_KINDS);
        let kinds = kinds.ok_or(LimitError::Count(MOST_KINDS, "kinds of agent in one sum"))?;
        let mut terms = Vec::new();
        for kind in kinds {
            self.budget.check(self.counts.len(), 0)?;
            let each = |(id, (_, one)): (&VariableId, &(usize, i64))| {
                Expr::binary(Operator::Equal, Expr::Name(Term::Each(*id)), Expr::Int(*one))
            };
            let written = Expr::all(own.iter().zip(&kind).map(each));
            let is_kind = Expr::all(kind.iter().map(|&(at, one)| is(at, one)));
            let count = self.count(group, written, &is_kind)?;
            let term = open.substitute(&mut |name| {
                let at = name.err().and_then(|id| own.binary_search(&id).ok());
                at.map_or(Expr::Name(*name), |at| Expr::Int(kind[at].1))
            });
            // Where no agent is of this kind, its term need not have a value.
            let product = Expr::binary(Operator::Times, count.clone(), term);
            terms.push(Expr::If(Box::new([count, product, Expr::Int(0)])));
        }
        Ok(Expr::Sum(terms))
    }

    /// The count to which each agent of `group` adds `share`, which the model writes as `written`.
    fn count(
        &mut self,
        group: GroupId,
        written: model::Formula,
        share: &Formula,
    ) -> Result<Open, CompileError> {
        let key = (group.index(), self.program.simplify(share, &[]));
        if let Some(&at) = self.counts.get(&key) {
            return Ok(Expr::Name(Ok(Name::Integer(at))));
        }
        let sum = Expr::Name(Term::Sum(group, Box::new(written)));
        let name = self.system.print(&sum, &self.rules.definitions);
        let (program, most) = (&self.program, i64::from(self.sizes[group.index()]));
        let integer = || {
            let (least, greatest) = program.bounds(share)?;
            let resting = program.at_start(share).ok()?;
            Some(Integer {
                name: name.clone(),
                kind: Kind::Count,
                least: least.min(0).checked_mul(most)?,
                greatest: greatest.max(0).checked_mul(most)?,
                labels: Vec::new(),
                initial: resting.checked_mul(program.groups[group.index()].agents.into())?,
                is_free: false,
                agent: None,
                per_agent: Some((group.index(), resting)),
            })
        };
        let integer = integer()
            .ok_or_else(|| CompileError::Rules(format!("`{name}` may have no value in 64 bits")))?;
        let at = self.program.integers.len();
        self.program.parts.integers.push(integer);
        self.counts.insert(key, at);
        Ok(Expr::Name(Ok(Name::Integer(at))))
    }
}

fn close(open: &Open) -> Formula {
    open.substitute(&mut |name| name.map_or_else(|id| value(id.index()), Expr::Name))
}

/// The groups, single plants, events and variables.
fn outline(system: &System) -> Result<Program, CompileError> {
    let mut program = Program::default();
    let parts = &mut program.parts;
    parts.name.clone_from(&system.name);
    for model::Group { name, agents, .. } in &system.groups {
        let (name, agents) = (name.clone(), *agents);
        parts.groups.push(Group { name, agents, integers: Vec::new(), marked: Expr::Bool(true) });
    }
    for (at, variable) in system.variables.iter().enumerate() {
        let (name, agent) = (variable.name(), variable.group.map(GroupId::index));
        if let Some(group) = agent {
            if variable.initial.is_none() {
                return Err(CompileError::Rules(format!("`{name}` needs one initial value")));
            }
            parts.groups[group].integers.push(at);
        }
        let kind = match variable.kind {
            model::Kind::Location => Kind::Location,
            model::Kind::Counter => Kind::Counter,
            model::Kind::Input => Kind::Input,
            _ => Kind::Variable,
        };
        parts.integers.push(Integer {
            name,
            kind,
            least: variable.least,
            greatest: variable.greatest,
            labels: variable.labels.clone(),
            initial: variable.initial.unwrap_or(variable.least),
            is_free: variable.initial.is_none(),
            agent,
            per_agent: None,
        });
    }
    for event in system.events.ids() {
        parts.events.push(Event {
            name: system.events.name(event).to_owned(),
            controllable: system.events.is_controllable(event),
            groups: system.groups_of(event).iter().map(|group| group.index()).collect(),
            plants: Vec::new(),
        });
    }
    // A specification stands in as the owner of an event that no plant has.
    for role in [Role::Plant, Role::Spec] {
        for component in system.components.iter().filter(|c| c.role == role && c.group.is_none()) {
            let mut is_owner = role == Role::Plant;
            for event in &component.alphabet {
                let Event { groups, plants, .. } = &mut parts.events[event.index()];
                let is_new = plants.last() != Some(&parts.plants.len());
                if is_new && (role == Role::Plant || groups.is_empty() && plants.is_empty()) {
                    plants.push(parts.plants.len());
                    is_owner = true;
                }
            }
            if is_owner {
                let set = component.edges.iter().flat_map(|e| &e.updates).map(|(id, _)| id.index());
                let mut set: Vec<usize> = set.collect();
                set.retain(|&at| parts.integers[at].agent.is_none());
                set.sort_unstable();
                set.dedup();
                parts.plants.push(component.name.clone());
                parts.plant_integers.push(component.location.map_or(set, |id| vec![id.index()]));
            }
        }
    }
    Ok(program)
}
