//! Divides an event into moves, each with one outcome.

use std::collections::BTreeMap;

use fleetsup_automata::{EventId, LimitError};
use fleetsup_expression::{Expr, Operator};
use fleetsup_model::{Component, Role};

use super::bounds::condition;
use super::draft::Draft;
use super::{Cause, Condition, Formula, Kind, Move, Name, Program, Verdict, is, value};
use crate::CompileError;

const MOST_MOVES: usize = 1 << 16;
/// Each outcome of a controllable event repeats the conditions of the others.
const MOST_CONTROLLED_BRANCHES: usize = 64;
/// Two guards are tried on this many valuations, to show that they exclude each other.
const MOST_TRIED: usize = 256;

/// An edge whose guard includes its source, and whose updates its target.
struct Edge {
    guard: Formula,
    updates: Vec<(usize, Formula)>,
}

/// Edges of one component, of which at most one is enabled.
struct Choice<'a> {
    component: &'a Component,
    /// An agent's location with its value, which these edges have in common.
    source: Option<(usize, i64)>,
    edges: Vec<Edge>,
    /// Whether it is a specification's, which has others for the event.
    is_one_of_several: bool,
    /// Whether it stands for the states in which that specification has no enabled edge.
    refuses: bool,
}

impl<'a> Choice<'a> {
    fn new(component: &'a Component, source: Option<(usize, i64)>) -> Self {
        Self { component, source, edges: Vec::new(), is_one_of_several: false, refuses: false }
    }
}

impl<'a> Draft<'a> {
    pub(super) fn add_moves(&mut self, event: EventId) -> Result<(), CompileError> {
        let mut ways: Vec<Vec<&Choice<'a>>> = vec![Vec::new()];
        let all = self.choices(event)?;
        for choices in &all {
            if ways.len() * choices.len() > MOST_MOVES {
                return Err(LimitError::Count(MOST_MOVES, "moves of one event").into());
            }
            let longer =
                ways.iter().flat_map(|way| choices.iter().map(|c| [way, &[c][..]].concat()));
            ways = longer.collect();
        }
        let mut by_source: BTreeMap<Vec<(usize, i64)>, Vec<Move>> = BTreeMap::new();
        for way in ways.iter().filter(|way| !way.is_empty()) {
            self.budget.check(self.program.moves.len(), 0)?;
            let sources: Vec<_> = way.iter().filter_map(|choice| choice.source).collect();
            let step = self.make_move(event, way, &sources)?;
            by_source.entry(sources).or_default().push(step);
        }
        let is_split = by_source.len() > 1;
        for (sources, mut branches) in by_source {
            let states = sources.iter().map(|&(at, state)| self.program.integers[at].spell(state));
            let source = format!("@{}", states.collect::<Vec<_>>().join("+"));
            self.tell_apart(&mut branches)?;
            for mut step in branches {
                step.label += if is_split { &source } else { "" };
                step.label += &step.branch;
                self.program.parts.moves.push(step);
            }
        }
        Ok(())
    }

    fn choices(&mut self, event: EventId) -> Result<Vec<Vec<Choice<'a>>>, CompileError> {
        let (system, mut all) = (self.system, Vec::new());
        for (at, edges) in system.takers(event) {
            let component = &system.components[at];
            let is_agent = component.group.is_some() && component.role == Role::Plant;
            let location = component.location.map(|id| id.index());
            let mut choices: Vec<Choice<'a>> = Vec::new();
            // For each source, the choice and the guard of each edge so far.
            let mut placed: BTreeMap<Option<i64>, Vec<(usize, Formula)>> = BTreeMap::new();
            let is_located = edges.clone().all(|edge| edge.locations.is_some());
            for edge in edges {
                self.budget.check(0, 0)?;
                let ends = location.zip(edge.locations);
                let from = ends.map(|(at, (from, _))| (at, from));
                let source = from.filter(|_| is_agent && is_located);
                let here = from.filter(|_| source.is_none()).map(|(at, from)| is(at, from));
                let guard =
                    Expr::all(here.into_iter().chain([condition(self.lower(&edge.guard)?)]));
                let mut updates = Vec::from_iter(ends.map(|(at, (_, to))| (at, Expr::Int(to))));
                for (id, new) in &edge.updates {
                    updates.push((id.index(), self.lower(new)?));
                }
                let rivals = placed.entry(from.filter(|_| is_located).map(|f| f.1)).or_default();
                let is_input =
                    updates.iter().any(|u| self.program.integers[u.0].kind == Kind::Input);
                let fits = |at: &usize| {
                    let mut there = rivals.iter().filter(|(choice, _)| choice == at);
                    choices[*at].source == source
                        && there.all(|(_, other)| self.program.excludes(&guard, other))
                };
                let at = (0..if is_input { 0 } else { choices.len() }).find(fits);
                let at = at.unwrap_or_else(|| {
                    choices.push(Choice::new(component, source));
                    choices.len() - 1
                });
                rivals.push((at, guard.clone()));
                choices[at].edges.push(Edge { guard, updates });
            }
            // A specification refuses where none of its edges is enabled. That is one more choice.
            if component.role == Role::Spec && choices.len() != 1 {
                let guards = choices.iter().flat_map(|c| &c.edges).map(|edge| edge.guard.clone());
                let refusal = Edge { guard: !Expr::any(guards), updates: Vec::new() };
                let edges = vec![refusal];
                choices.push(Choice { edges, refuses: true, ..Choice::new(component, None) });
                choices.iter_mut().for_each(|choice| choice.is_one_of_several = true);
            }
            all.push(choices);
        }
        Ok(all)
    }

    fn make_move(
        &mut self,
        event: EventId,
        way: &[&Choice<'a>],
        known: &[(usize, i64)],
    ) -> Result<Move, CompileError> {
        let (name, rules) = (self.system.events.name(event), self.rules);
        let is_controllable = self.system.events.is_controllable(event);
        let forbidden = if is_controllable { Verdict::HeldBack } else { Verdict::Violation };
        let mut conditions = Vec::new();
        let mut ask = |verdict, cause, name: &str, holds| {
            conditions.push(Condition { verdict, cause, name: name.to_owned(), holds });
        };
        let (mut updates, mut in_range) = (BTreeMap::new(), Vec::new());
        for choice in way {
            let Component { name, role, group, .. } = choice.component;
            let enabled = Expr::any(choice.edges.iter().map(|edge| edge.guard.clone()));
            if *role == Role::Plant {
                let cause = if group.is_some() { Cause::Agent } else { Cause::Plant };
                ask(Verdict::Impossible, cause, name, enabled);
            } else if choice.is_one_of_several {
                ask(Verdict::Impossible, Cause::Specification, name, enabled);
                ask(forbidden, Cause::Specification, name, Expr::Bool(!choice.refuses));
            } else {
                ask(forbidden, Cause::Specification, name, enabled);
            }
            for (at, _) in choice.edges.iter().flat_map(|edge| &edge.updates) {
                let is_sure = *role == Role::Plant;
                let new = || self.program.simplify(&select(*at, &choice.edges, is_sure), known);
                updates.entry(*at).or_insert_with(new);
            }
        }
        updates.retain(|&at, new| *new != self.program.simplify(&value(at), known));
        for (&at, new) in &updates {
            let integer = &self.program.integers[at];
            let bounds = [(Operator::AtLeast, integer.least), (Operator::AtMost, integer.greatest)];
            let holds =
                Expr::all(bounds.map(|(op, end)| Expr::binary(op, new.clone(), Expr::Int(end))));
            ask(forbidden, Cause::Range, &integer.name, holds.clone());
            in_range.push(holds);
        }
        let mut next = Next { updates, definitions: BTreeMap::new(), event: name };
        for ((_, share), &at) in &self.counts {
            let after = next.of(share, &mut self.program);
            let sum =
                Expr::Sum(vec![value(at), after.clone(), Expr::Negate(Box::new(share.clone()))]);
            let new = self.program.simplify(&sum, known);
            next.updates.extend((after != *share && new != value(at)).then_some((at, new)));
        }
        if let Some(rule) = rules.rules.get(&event).filter(|_| is_controllable) {
            ask(Verdict::HeldBack, Cause::Rule, name, self.lower(rule)?);
        }
        // An invariant that the move does not touch held before it.
        for (invariant, before) in self.system.invariants.iter().zip(&self.invariants) {
            let after = next.of(before, &mut self.program);
            if after != *before && invariant.role == Role::Plant {
                let holds = Expr::any([!Expr::all(in_range.clone()), after]);
                ask(Verdict::Impossible, Cause::Plant, &invariant.name, holds);
            } else if after != *before {
                ask(Verdict::Violation, Cause::Invariant, &invariant.name, after);
            }
        }
        for one in &mut conditions {
            one.holds = condition(self.program.simplify(&one.holds, known));
        }
        conditions.retain(|one| one.holds != Expr::Bool(true));
        conditions.sort_by_key(|one| one.verdict);
        let sources = way.iter().filter_map(|choice| {
            let (name, holds) =
                (choice.component.name.clone(), choice.source.map(|s| is(s.0, s.1))?);
            Some(Condition { verdict: Verdict::Impossible, cause: Cause::Agent, name, holds })
        });
        let conditions = sources.chain(conditions).collect();
        let (label, updates) = (name.to_owned(), next.updates.into_iter().collect());
        Ok(Move { label, event: event.index(), branch: String::new(), conditions, updates })
    }

    /// Names the outcomes that an event has in one state. Nobody chooses among them, so a
    /// controllable event is held back as soon as one of them is.
    fn tell_apart(&self, branches: &mut [Move]) -> Result<(), LimitError> {
        if branches.len() < 2 {
            return Ok(());
        }
        let mut shared = Vec::new();
        let is_controllable = self.program.events[branches[0].event].controllable;
        if is_controllable && branches.len() > MOST_CONTROLLED_BRANCHES {
            let what = "outcomes of one controllable event";
            return Err(LimitError::Count(MOST_CONTROLLED_BRANCHES, what));
        }
        for (number, step) in (1..).zip(&mut *branches) {
            let input = step.updates.iter().find_map(|(at, new)| {
                let (integer, Expr::Int(new)) = (&self.program.integers[*at], new) else {
                    return None;
                };
                (integer.kind == Kind::Input).then(|| integer.spell(*new))
            });
            step.branch = format!(">{}", input.unwrap_or_else(|| number.to_string()));
            let of = |verdict| step.conditions.iter().filter(move |one| one.verdict == verdict);
            let possible = Expr::all(of(Verdict::Impossible).map(|one| one.holds.clone()));
            for one in of(Verdict::HeldBack).filter(|one| one.cause != Cause::Rule) {
                let holds = Expr::any([!possible.clone(), one.holds.clone()]);
                shared.push(Condition { holds, ..one.clone() });
            }
        }
        for step in branches {
            step.conditions.extend(shared.iter().cloned());
            step.conditions.sort_by_key(|one| one.verdict);
        }
        Ok(())
    }
}

/// The new value of `integer` under whichever of `edges` is enabled; if `is_sure`, one is.
fn select(integer: usize, edges: &[Edge], is_sure: bool) -> Formula {
    let (first, second) = edges.split_at(edges.len() / 2);
    let (test, then, otherwise) = if let [edge] = edges {
        let new = edge.updates.iter().find(|(at, _)| *at == integer);
        let new = new.map_or(value(integer), |(_, new)| new.clone());
        (if is_sure { Expr::Bool(true) } else { edge.guard.clone() }, new, value(integer))
    } else {
        // Halving keeps the formula shallow for an automaton of any size.
        let test = Expr::any(first.iter().map(|edge| edge.guard.clone()));
        (test, select(integer, first, true), select(integer, second, is_sure))
    };
    if then == otherwise { then } else { Expr::If(Box::new([test, then, otherwise])) }
}

/// Says what formulas are worth after a move, in terms of the state before it.
struct Next<'a> {
    updates: BTreeMap<usize, Formula>,
    definitions: BTreeMap<usize, Formula>,
    event: &'a str,
}

impl Next<'_> {
    fn of(&mut self, formula: &Formula, program: &mut Program) -> Formula {
        formula.substitute(&mut |&name| match name {
            Name::Integer(at) => self.updates.get(&at).cloned().unwrap_or(value(at)),
            Name::Definition(at) if self.definitions.contains_key(&at) => {
                self.definitions[&at].clone()
            }
            Name::Definition(at) => {
                let before = program.definitions[at].clone();
                let after = match self.of(&before.value, program) {
                    after if after == before.value => Expr::Name(name),
                    after => program.define(format!("{} after {}", before.name, self.event), after),
                };
                self.definitions.entry(at).or_insert(after).clone()
            }
            Name::Cell(_) => Expr::Name(name),
        })
    }
}

impl Program {
    /// Whether `a` and `b` are known never to hold together.
    fn excludes(&self, a: &Formula, b: &Formula) -> bool {
        let both = Expr::And(vec![a.clone(), b.clone()]);
        let read: Vec<usize> = self.reads([&both]).into_iter().collect();
        self.valuations(&read, MOST_TRIED)
            .is_some_and(|all| all.iter().all(|known| self.value_where(&both, known) == Ok(0)))
    }
}
