//! Automata as a program: each has an integer for its state, and a column for each event.

use fleetsup_automata::{EventId, Generator, StateId};
use fleetsup_expression::{Expr, Operator};
use fleetsup_relabel::{self as relabel, Fleet};
use rustc_hash::FxHashMap;

use super::{
    Cause, Column, Condition, Event, Formula, Group, Integer, Kind, Move, Name, Program, Verdict,
    is,
};
use crate::{MoveId, Moves};

/// The automaton behind each integer: templates, single plants, controllers, specifications.
pub(crate) fn automata<'a>(
    fleet: &'a Fleet,
    controllers: &'a [Generator],
) -> impl Iterator<Item = &'a Generator> {
    let templates = fleet.groups().iter().map(relabel::Group::template);
    templates.chain(fleet.plants()).chain(controllers).chain(fleet.specs())
}

struct Draft<'a> {
    program: Program,
    automata: Vec<&'a Generator>,
    columns: FxHashMap<(usize, Option<EventId>), usize>,
    events: FxHashMap<String, usize>,
}

impl Draft<'_> {
    /// The next state of an automaton by `event`; for `None`, 0 where it is marked.
    fn cell(&mut self, row: usize, event: Option<EventId>) -> Formula {
        let (automaton, columns) = (self.automata[row], &mut self.program.parts.columns);
        let cell = |state| match event {
            Some(event) => automaton.step(state, event).map_or(-1, |next| next.index() as i32),
            None => i32::from(automaton.is_marked(state)) - 1,
        };
        Expr::Name(Name::Cell(*self.columns.entry((row, event)).or_insert_with(|| {
            columns.push(Column { row, cells: automaton.states().map(cell).collect() });
            columns.len() - 1
        })))
    }

    fn event(&mut self, event: Event) -> usize {
        let events = &mut self.program.parts.events;
        *self.events.entry(event.name.clone()).or_insert_with(|| {
            events.push(event);
            events.len() - 1
        })
    }
}

fn exists(cell: Formula) -> Formula {
    Expr::binary(Operator::AtLeast, cell, Expr::Int(0))
}

fn condition(verdict: Verdict, cause: Cause, name: &str, holds: Formula) -> Condition {
    Condition { verdict, cause, name: name.to_owned(), holds }
}

impl Program {
    /// The program of `moves`, in their order, and then of what agents' own specifications forbid.
    /// Beside it, for each move of a group, the template's transition. No automaton is empty.
    pub(crate) fn of_automata(
        fleet: &Fleet,
        controllers: &[Generator],
        moves: &Moves,
    ) -> (Self, Vec<Option<relabel::Move>>) {
        let (program, columns, events) = Default::default();
        let mut draft =
            Draft { program, automata: automata(fleet, controllers).collect(), columns, events };
        let first_plant = fleet.groups().len();
        let deciders =
            first_plant + fleet.plants().len()..draft.automata.len() - fleet.specs().len();
        draft.program.parts.name = fleet.name().to_owned();
        for (at, automaton) in draft.automata.clone().into_iter().enumerate() {
            let marked = (!deciders.contains(&at)).then(|| exists(draft.cell(at, None)));
            let (parts, name) = (&mut draft.program.parts, automaton.name().to_owned());
            let labelled = automaton.states().filter(|_| marked.is_some());
            parts.integers.push(Integer {
                name: name.clone(),
                kind: Kind::Location,
                least: 0,
                greatest: automaton.num_states() as i64 - 1,
                labels: labelled.map(|state| automaton.state_name(state).into_owned()).collect(),
                initial: automaton.initial().map_or(0, |state| state.index() as i64),
                is_free: false,
                agent: (at < first_plant).then_some(at),
                per_agent: None,
            });
            match (fleet.groups().get(at), marked) {
                (Some(group), Some(marked)) => {
                    parts.groups.push(Group {
                        name,
                        agents: group.agents(),
                        integers: vec![at],
                        marked,
                    });
                }
                (_, marked) => parts.marked.extend(marked),
            }
        }
        draft.program.parts.plants = fleet.plants().iter().map(|p| p.name().to_owned()).collect();
        draft.program.parts.plant_integers =
            (first_plant..deciders.start).map(|at| vec![at]).collect();
        for step in moves.ids() {
            draft.add_move(fleet, moves, step, &deciders);
        }
        let mut written: Vec<_> =
            moves.ids().map(|step| Some(moves.of_group(step)?.1.clone())).collect();
        for (at, group) in fleet.groups().iter().enumerate() {
            for (state, step, spec) in forbidden_by_own(group) {
                let name = group.unfolded().template().alphabet().name(step.event()).to_owned();
                let label = format!("{name}@{}", group.template().state_name(state));
                let here = is(at, state.index() as i64);
                let mut conditions =
                    vec![condition(Verdict::Impossible, Cause::Agent, group.name(), here)];
                let mut plants = Vec::new();
                for (position, plant) in fleet.plants().iter().enumerate() {
                    let Some(event) = plant.alphabet().id(&name) else { continue };
                    let holds = exists(draft.cell(first_plant + position, Some(event)));
                    conditions.push(condition(
                        Verdict::Impossible,
                        Cause::Plant,
                        plant.name(),
                        holds,
                    ));
                    plants.push(position);
                }
                conditions.push(condition(
                    Verdict::HeldBack,
                    Cause::Specification,
                    spec,
                    Expr::Bool(false),
                ));
                let event =
                    draft.event(Event { name, controllable: true, groups: vec![at], plants });
                let (branch, updates) = Default::default();
                draft.program.parts.moves.push(Move { label, event, branch, conditions, updates });
                written.push(Some(step.clone()));
            }
        }
        (draft.program, written)
    }
}

impl Draft<'_> {
    fn add_move(
        &mut self,
        fleet: &Fleet,
        moves: &Moves,
        step: MoveId,
        deciders: &std::ops::Range<usize>,
    ) {
        let (mut conditions, mut updates, mut plants) = (Vec::new(), Vec::new(), Vec::new());
        let (label, mut late) = (moves.label(step).to_owned(), Vec::new());
        let mut name = label.clone();
        if let Some((group, own)) = moves.of_group(step) {
            let (template, target) = (self.automata[group], own.target());
            template.alphabet().name(own.event()).clone_into(&mut name);
            let here = is(group, own.source().index() as i64);
            conditions.push(condition(Verdict::Impossible, Cause::Agent, template.name(), here));
            updates.push((group, Expr::Int(target.index() as i64)));
            // This is how a template shows that a specification folded into it was violated.
            if template.row(target).is_empty() && !template.is_marked(target) {
                let state = template.state_name(target);
                late.push(condition(Verdict::Violation, Cause::DeadEnd, &state, Expr::Bool(false)));
            }
        }
        for row in fleet.groups().len()..self.automata.len() {
            let automaton = self.automata[row];
            let Some(event) = moves.governing_event(fleet, step, automaton.alphabet()) else {
                continue;
            };
            let (cell, name) = (self.cell(row, Some(event)), automaton.name());
            let (list, verdict, cause) = if row < deciders.start {
                plants.push(row - fleet.groups().len());
                (&mut conditions, Verdict::Impossible, Cause::Plant)
            } else if row >= deciders.end {
                (&mut conditions, Verdict::Violation, Cause::Specification)
            } else if moves.is_decided_by(step, name) {
                (&mut conditions, Verdict::HeldBack, Cause::Controller)
            } else {
                (&mut late, Verdict::Violation, Cause::Controller)
            };
            list.push(condition(verdict, cause, name, exists(cell.clone())));
            updates.push((row, cell));
        }
        conditions.extend(late);
        let groups = moves.of_group(step).iter().map(|(group, _)| *group).collect();
        let event =
            self.event(Event { name, controllable: moves.is_controllable(step), groups, plants });
        self.program.parts.moves.push(Move {
            label,
            event,
            branch: String::new(),
            conditions,
            updates,
        });
    }
}

/// Folding drops each controllable transition that an agent's own specification forbids. These are
/// they: the folded state, the transition as written, and the specification's name.
fn forbidden_by_own(group: &relabel::Group) -> Vec<(StateId, &relabel::Move, &str)> {
    let (written, specs, folded) = (group.unfolded(), group.specs(), group.template());
    let start = specs.iter().map(Generator::initial).collect::<Option<Vec<_>>>();
    let start = folded.initial().zip(written.template().initial()).zip(start);
    let Some(((first, own), states)) = start.filter(|_| !specs.is_empty()) else {
        return Vec::new();
    };
    let (mut open, mut found) = (vec![(first, own, states)], Vec::new());
    let mut is_seen = vec![false; folded.num_states()];
    is_seen[first.index()] = true;
    while let Some((state, own, states)) = open.pop() {
        for step in written.moves().iter().filter(|step| step.source() == own) {
            let name = written.template().alphabet().name(step.event());
            let after = specs.iter().zip(&states).map(|(spec, &here)| {
                let event = spec.alphabet().id(&name[written.name().len() + 1..]);
                event.map_or(Some(here), |event| spec.step(here, event)).ok_or(spec.name())
            });
            match after.collect::<Result<Vec<_>, _>>() {
                Err(spec) if written.template().alphabet().is_controllable(step.event()) => {
                    found.push((state, step, spec));
                }
                // Where a relabeling merges two events, it is not known which target is which.
                Ok(after) if written.template().targets(own, step.event()).count() == 1 => {
                    let next =
                        folded.alphabet().id(name).and_then(|event| folded.step(state, event));
                    let next =
                        next.filter(|next| !std::mem::replace(&mut is_seen[next.index()], true));
                    open.extend(next.map(|next| (next, step.target(), after)));
                }
                _ => {}
            }
        }
    }
    found
}
