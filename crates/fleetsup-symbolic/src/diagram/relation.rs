//! Relations between states, as diagrams whose edges also say what becomes of a value.
//!
//! A level that a relation skips keeps its value.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::store::{Diagrams, Level, Node};

/// What becomes of the value of one level.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Action {
    /// This much is added.
    Shift(i32),
    /// It becomes any value from the first up to the second, which is left out.
    Jump(u32, u32),
}

impl Action {
    pub(crate) const KEEP: Self = Self::Shift(0);

    /// What becomes of `values`.
    #[inline]
    pub(super) fn image(self, values: Range<u32>) -> Range<u32> {
        match self {
            Self::Shift(by) => {
                values.start.wrapping_add_signed(by)..values.end.wrapping_add_signed(by)
            }
            Self::Jump(start, end) => start..end,
        }
    }
}

/// A set of steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Relation(pub(super) u32);

impl Relation {
    pub(crate) const NONE: Self = Self(0);
    pub(crate) const IDENTITY: Self = Self(1);
}

/// The values of a level, what becomes of them, and what then happens below.
pub(crate) type Arrow = (Range<u32>, Action, Relation);

/// The arrows that leave each value of a run.
pub(super) type Run = (Range<u32>, Vec<(Action, Relation)>);

#[derive(PartialEq, Eq, Hash)]
pub(super) struct Fan {
    pub(super) level: Level,
    pub(super) runs: Vec<Run>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Operation {
    Guard(Node),
    Both(Relation, Relation),
    Either(Relation, Relation),
    Reverse(Relation),
    /// The levels are always the same.
    Ignoring(Relation),
}

/// All relations over the levels of one [`Diagrams`].
#[derive(Clone)]
pub(crate) struct Relations {
    fans: Vec<Arc<Fan>>,
    ids: FxHashMap<Arc<Fan>, Relation>,
    results: FxHashMap<Operation, Relation>,
}

impl Relations {
    pub(crate) fn new(sets: &Diagrams) -> Self {
        let terminal = Arc::new(Fan { level: sets.bottom(), runs: Vec::new() });
        Self { fans: vec![terminal; 2], ids: FxHashMap::default(), results: FxHashMap::default() }
    }

    #[inline]
    pub(super) fn fan(&self, relation: Relation) -> &Fan {
        &self.fans[relation.0 as usize]
    }

    /// The arrows of `relation` at `level`, which is its own or one above.
    pub(super) fn arrows(&self, sets: &Diagrams, relation: Relation, level: Level) -> Vec<Arrow> {
        let fan = self.fan(relation);
        if fan.level != level {
            return vec![(0..sets.size(level), Action::KEEP, relation)];
        }
        let each = fan.runs.iter().flat_map(|(values, arrows)| {
            arrows.iter().map(|&(action, below)| (values.clone(), action, below))
        });
        each.collect()
    }

    /// `arrows` as disjoint runs, each with one arrow for each action.
    pub(super) fn runs(&mut self, sets: &mut Diagrams, level: Level, arrows: &[Arrow]) -> Vec<Run> {
        let mut runs: Vec<Run> = Vec::new();
        for (values, leaving) in split(sets, level, arrows) {
            let mut merged: Vec<(Action, Relation)> = Vec::new();
            for (action, below) in leaving {
                match merged.last_mut() {
                    Some(last) if last.0 == action => last.1 = self.either(sets, last.1, below),
                    _ => merged.push((action, below)),
                }
            }
            match runs.last_mut() {
                Some(last) if last.0.end == values.start && last.1 == merged => {
                    last.0.end = values.end;
                }
                _ => runs.push((values, merged)),
            }
        }
        runs
    }

    /// The relation of `arrows`, which may overlap. Values that would leave the level have no step.
    pub(crate) fn of(&mut self, sets: &mut Diagrams, level: Level, arrows: &[Arrow]) -> Relation {
        let runs = self.runs(sets, level, arrows);
        match &runs[..] {
            [] => return Relation::NONE,
            [(values, arrows)] if *values == (0..sets.size(level)) => {
                if let [(Action::KEEP, below)] = arrows[..] {
                    return below;
                }
            }
            _ => {}
        }
        let fan = Arc::new(Fan { level, runs });
        *self.ids.entry(Arc::clone(&fan)).or_insert_with(|| {
            sets.hold(128 + 96 * fan.runs.len());
            self.fans.push(fan);
            Relation(self.fans.len() as u32 - 1)
        })
    }

    fn cached(
        &mut self,
        sets: &mut Diagrams,
        operation: Operation,
        level: Level,
        arrows: impl FnOnce(&mut Self, &mut Diagrams) -> Vec<Arrow>,
    ) -> Relation {
        if let Some(&known) = self.results.get(&operation) {
            return known;
        }
        if sets.spend() {
            return Relation::NONE;
        }
        let arrows = arrows(self, sets);
        let result = self.of(sets, level, &arrows);
        if !sets.meter.has_stopped() {
            self.results.insert(operation, result);
        }
        result
    }

    /// The steps that stay in a state of `set`.
    pub(crate) fn guard(&mut self, sets: &mut Diagrams, set: Node) -> Relation {
        match set {
            Node::EMPTY => Relation::NONE,
            Node::FULL => Relation::IDENTITY,
            _ => self.cached(sets, Operation::Guard(set), sets.level(set), |this, sets| {
                let children: Vec<_> = sets.children(set).collect();
                let arrow = |(values, child)| (values, Action::KEEP, this.guard(sets, child));
                children.into_iter().map(arrow).collect()
            }),
        }
    }

    /// The steps of `relation` that start in `set`.
    pub(crate) fn from(&mut self, sets: &mut Diagrams, set: Node, relation: Relation) -> Relation {
        let guard = self.guard(sets, set);
        self.both(sets, guard, relation)
    }

    /// A step of `a` and one of `b` taken at once. They change different levels.
    pub(crate) fn both(&mut self, sets: &mut Diagrams, a: Relation, b: Relation) -> Relation {
        let (a, b) = match (a.min(b), a.max(b)) {
            (Relation::NONE, _) => return Relation::NONE,
            (Relation::IDENTITY, other) => return other,
            pair => pair,
        };
        let level = self.fan(a).level.min(self.fan(b).level);
        self.cached(sets, Operation::Both(a, b), level, |this, sets| {
            let (others, mut arrows) = (this.arrows(sets, b, level), Vec::new());
            for (values, action, below) in this.arrows(sets, a, level) {
                let first = others.partition_point(|other| other.0.end <= values.start);
                for other in others[first..].iter().take_while(|other| other.0.start < values.end) {
                    let shared = values.start.max(other.0.start)..values.end.min(other.0.end);
                    let action = if action == Action::KEEP { other.1 } else { action };
                    arrows.push((shared, action, this.both(sets, below, other.2)));
                }
            }
            arrows
        })
    }

    pub(crate) fn either(&mut self, sets: &mut Diagrams, a: Relation, b: Relation) -> Relation {
        let (a, b) = (a.min(b), a.max(b));
        if a == Relation::NONE || a == b {
            return b;
        }
        let level = self.fan(a).level.min(self.fan(b).level);
        self.cached(sets, Operation::Either(a, b), level, |this, sets| {
            [this.arrows(sets, a, level), this.arrows(sets, b, level)].concat()
        })
    }

    /// The union of many, taken in pairs so that the work is not quadratic.
    pub(crate) fn any(&mut self, sets: &mut Diagrams, relations: &[Relation]) -> Relation {
        match *relations {
            [] => Relation::NONE,
            [only] => only,
            _ => {
                let (first, second) = relations.split_at(relations.len() / 2);
                let (first, second) = (self.any(sets, first), self.any(sets, second));
                self.either(sets, first, second)
            }
        }
    }

    /// `relation` for sets that do not depend on `levels`, which ascend: any value there will do.
    pub(crate) fn ignoring(
        &mut self,
        sets: &mut Diagrams,
        relation: Relation,
        levels: &[Level],
    ) -> Relation {
        let level = self.fan(relation).level;
        if levels.last().is_none_or(|&last| last < level) {
            return relation;
        }
        self.cached(sets, Operation::Ignoring(relation), level, |this, sets| {
            let is_ignored = levels.binary_search(&level).is_ok();
            let arrows = this.arrows(sets, relation, level).into_iter();
            let blurred = arrows.map(|(values, action, below)| {
                let below = this.ignoring(sets, below, levels);
                if is_ignored {
                    (0..sets.size(level), Action::KEEP, below)
                } else {
                    (values, action, below)
                }
            });
            blurred.collect()
        })
    }

    /// Each step of `relation`, backward.
    pub(crate) fn reverse(&mut self, sets: &mut Diagrams, relation: Relation) -> Relation {
        if relation <= Relation::IDENTITY {
            return relation;
        }
        let level = self.fan(relation).level;
        self.cached(sets, Operation::Reverse(relation), level, |this, sets| {
            let arrows = this.arrows(sets, relation, level).into_iter();
            let reversed = arrows.map(|(values, action, below)| {
                let back = match action {
                    Action::Shift(by) => Action::Shift(-by),
                    Action::Jump(..) => Action::Jump(values.start, values.end),
                };
                (action.image(values), back, this.reverse(sets, below))
            });
            reversed.collect()
        })
    }
}

/// `arrows` as disjoint runs in ascending order.
fn split(sets: &mut Diagrams, level: Level, arrows: &[Arrow]) -> Vec<Run> {
    let size = i64::from(sets.size(level));
    let clipped = arrows.iter().filter_map(|(values, action, below)| {
        let by = if let Action::Shift(by) = *action { i64::from(by) } else { 0 };
        let (start, end) = (i64::from(values.start).max(-by), i64::from(values.end).min(size - by));
        (start < end && *below != Relation::NONE).then_some((
            start as u32,
            end as u32,
            *action,
            *below,
        ))
    });
    let mut cuts: Vec<u32> = clipped.clone().flat_map(|(start, end, ..)| [start, end]).collect();
    cuts.sort_unstable();
    cuts.dedup();
    let mut runs: Vec<Run> = cuts.windows(2).map(|cut| (cut[0]..cut[1], Vec::new())).collect();
    for (start, end, action, below) in clipped {
        let first = cuts.partition_point(|&cut| cut < start);
        for run in runs[first..].iter_mut().take_while(|run| run.0.start < end) {
            run.1.push((action, below));
            sets.meter.charge(1);
        }
    }
    runs.retain_mut(|(_, leaving)| {
        leaving.sort_unstable();
        leaving.dedup();
        !leaving.is_empty()
    });
    runs
}
