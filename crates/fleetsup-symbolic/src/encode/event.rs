//! An event as a relation, after [`System::steps`].

use fleetsup_automata::EventId;
use fleetsup_model::{Component, Edge, Formula, Role, System, VariableId, Violation};

use super::formula::Encoder;
use crate::diagram::{Action, Arrow, Level, Node, Relation, Relations};
use crate::layout::wide_input;
use crate::linear::Linear;

/// What the components say of one event. The plant's invariants are not yet applied.
pub(crate) struct Draft {
    /// The steps within all ranges. A specification that has no edge stays as it is.
    pub(crate) moves: Relation,
    /// Where every plant has an edge.
    pub(crate) offered: Node,
    /// Where a specification has no edge, or an update leaves its range.
    pub(crate) objections: Vec<(Violation, Node)>,
    pub(crate) undefined: Node,
    /// Whether some state may have two steps.
    pub(crate) branches: bool,
    /// The levels that it may change.
    pub(crate) written: Vec<Level>,
}

pub(crate) struct EventEncoder<'a, 'b> {
    pub(crate) system: &'a System,
    pub(crate) formulas: &'a mut Encoder<'b>,
    pub(crate) relations: &'a mut Relations,
}

impl EventEncoder<'_, '_> {
    pub(crate) fn draft(&mut self, event: EventId) -> Draft {
        let is_taken = self.system.takers(event).next().is_some();
        let mut draft = Draft {
            moves: if is_taken { Relation::IDENTITY } else { Relation::NONE },
            offered: if is_taken { Node::FULL } else { Node::EMPTY },
            objections: Vec::new(),
            undefined: Node::EMPTY,
            branches: false,
            written: Vec::new(),
        };
        let input = wide_input(self.system, event).and_then(|id| self.formulas.layout.level(id));
        if let Some(level) = input {
            // To let it keep its value too changes no fixed point, and takes one arrow for size².
            let size = self.formulas.sets.size(level);
            let arrow = anywhere(size, Action::Jump(0, size));
            draft.moves = self.relations.of(self.formulas.sets, level, &[arrow]);
            return Draft { branches: true, written: vec![level], ..draft };
        }
        let mut undefined_updates = Node::EMPTY;
        for (at, edges) in self.system.takers(event) {
            let component = &self.system.components[at];
            let (mut moves, mut sources) = (Vec::new(), Vec::new());
            for edge in edges {
                let source = self.source(component, edge, &mut draft);
                let mut step = self.relocation(component, edge, &mut draft);
                for (id, update) in &edge.updates {
                    let (change, undefined) = self.update(*id, update, source, &mut draft);
                    undefined_updates = self.formulas.sets.or(undefined_updates, undefined);
                    step = self.relations.both(self.formulas.sets, step, change);
                }
                moves.push(self.relations.from(self.formulas.sets, source, step));
                sources.push(source);
            }
            let enabled = self.union(&sources, &mut draft.branches);
            let sets = &mut *self.formulas.sets;
            if component.role == Role::Plant {
                draft.offered = sets.and(draft.offered, enabled);
            } else if enabled != Node::FULL {
                let refused = sets.not(enabled);
                draft.objections.push((Violation::Refused(at), refused));
                moves.push(self.relations.guard(sets, refused));
            }
            let moves = self.relations.any(sets, &moves);
            draft.moves = self.relations.both(sets, draft.moves, moves);
        }
        let undefined_updates = self.formulas.sets.and(undefined_updates, draft.offered);
        draft.undefined = self.formulas.sets.or(draft.undefined, undefined_updates);
        draft.written.sort_unstable();
        draft.written.dedup();
        draft
    }

    /// The union of `parts`, taken in pairs. It also notes whether two of them meet.
    fn union(&mut self, parts: &[Node], overlap: &mut bool) -> Node {
        if parts.len() < 2 {
            return parts.first().copied().unwrap_or(Node::EMPTY);
        }
        let (first, second) = parts.split_at(parts.len() / 2);
        let (first, second) = (self.union(first, overlap), self.union(second, overlap));
        *overlap = *overlap || self.formulas.sets.meets(first, second);
        self.formulas.sets.or(first, second)
    }

    /// Where `edge` is enabled.
    fn source(&mut self, component: &Component, edge: &Edge, draft: &mut Draft) -> Node {
        let guard = self.formulas.truth(&edge.guard);
        let Encoder { sets, layout, .. } = &mut *self.formulas;
        let here = match (component.location, edge.locations) {
            (Some(id), Some((from, _))) => layout.value(id).between(sets, from.into(), from.into()),
            _ => Node::FULL,
        };
        let undefined = sets.all(vec![here, guard.undefined, draft.offered]);
        draft.undefined = sets.or(draft.undefined, undefined);
        sets.and(here, guard.holds)
    }

    fn relocation(&mut self, component: &Component, edge: &Edge, draft: &mut Draft) -> Relation {
        let Encoder { sets, layout, .. } = &mut *self.formulas;
        match (component.location.and_then(|id| layout.level(id)), edge.locations) {
            (Some(level), Some((from, to))) if from != to => {
                draft.written.push(level);
                let to = i128::from(to) - layout.value(layout.variables[level as usize]).constant;
                let action = Action::Jump(to as u32, to as u32 + 1);
                self.relations.of(sets, level, &[anywhere(sets.size(level), action)])
            }
            _ => Relation::IDENTITY,
        }
    }

    /// The steps of `id := update` from `source`, and where the update is undefined there.
    fn update(
        &mut self,
        id: VariableId,
        update: &Formula,
        source: Node,
        draft: &mut Draft,
    ) -> (Relation, Node) {
        let (number, variable) = (self.formulas.number(update), self.system.variable(id));
        let (mut steps, mut outside) = (Vec::new(), Node::EMPTY);
        for (value, set) in &number.cases {
            let sets = &mut *self.formulas.sets;
            let fits = value.between(sets, variable.least.into(), variable.greatest.into());
            let (set, taken) = (sets.and(*set, source), sets.all(vec![*set, source, fits]));
            let leaves = sets.minus(set, fits);
            outside = sets.or(outside, leaves);
            match self.formulas.layout.level(id) {
                Some(level) => self.assign(level, value, taken, &mut steps),
                None => steps.push(self.relations.guard(sets, taken)),
            }
        }
        draft.written.extend(self.formulas.layout.level(id));
        draft
            .objections
            .extend((outside != Node::EMPTY).then_some((Violation::Range(id), outside)));
        let sets = &mut *self.formulas.sets;
        (self.relations.any(sets, &steps), sets.and(source, number.undefined))
    }

    fn assign(&mut self, level: Level, value: &Linear, set: Node, steps: &mut Vec<Relation>) {
        let old = self.formulas.layout.value(self.formulas.layout.variables[level as usize]);
        let size = self.formulas.sets.size(level);
        let is_shift = value.terms.contains(&(level, 1));
        let amount =
            value.plus(-1, &if is_shift { old.clone() } else { Linear::constant(old.constant) });
        for (amount, set) in self.formulas.values(&amount, set) {
            if amount.abs() < size.into() && (is_shift || amount >= 0) {
                let action = match is_shift {
                    true => Action::Shift(amount as i32),
                    false => Action::Jump(amount as u32, amount as u32 + 1),
                };
                let step = self.relations.of(self.formulas.sets, level, &[anywhere(size, action)]);
                steps.push(self.relations.from(self.formulas.sets, set, step));
            }
        }
    }
}

fn anywhere(size: u32, action: Action) -> Arrow {
    (0..size, action, Relation::IDENTITY)
}
