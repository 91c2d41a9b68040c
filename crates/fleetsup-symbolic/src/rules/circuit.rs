//! Formulas that share their parts, and how they are written out with definitions.

use fleetsup_expression::Expr;
use fleetsup_model::{Definition, Formula, System, Term, VariableId};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::definitions::Definitions;

/// A deeper formula is hard to read, so its inner parts get names.
const MOST_NESTING: usize = 8;

/// A condition. Its parts have lower numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Gate(usize);

impl Gate {
    pub(super) const TRUE: Self = Self(0);
    pub(super) const FALSE: Self = Self(1);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Junction {
    And,
    Or,
}

impl Junction {
    pub(super) fn dual(self) -> Self {
        if self == Self::And { Self::Or } else { Self::And }
    }

    fn neutral(self) -> Gate {
        if self == Self::And { Gate::TRUE } else { Gate::FALSE }
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Shape {
    Atom(Formula),
    Join(Junction, Vec<Gate>),
}

#[derive(Clone)]
pub(super) struct Circuit {
    shapes: IndexSet<Shape, FxBuildHasher>,
}

impl Circuit {
    pub(super) fn new() -> Self {
        Self {
            shapes: [true, false].map(|value| Shape::Atom(Expr::Bool(value))).into_iter().collect(),
        }
    }

    /// Stands in an atom for the number of the state that `id` is in, which gets a definition.
    pub(super) fn position(id: VariableId) -> Formula {
        Expr::Name(Term::Each(id))
    }

    pub(super) fn atom(&mut self, formula: Formula) -> Gate {
        Gate(self.shapes.insert_full(Shape::Atom(formula)).0)
    }

    pub(super) fn join(&mut self, junction: Junction, mut parts: Vec<Gate>) -> Gate {
        parts.retain(|&part| part != junction.neutral());
        match parts[..] {
            [] => junction.neutral(),
            [only] => only,
            _ if parts.contains(&junction.dual().neutral()) => junction.dual().neutral(),
            _ => Gate(self.shapes.insert_full(Shape::Join(junction, parts)).0),
        }
    }

    /// `terms` under `outer`, each of them its parts under the dual, with common parts taken out.
    pub(super) fn factored(&mut self, outer: Junction, mut terms: Vec<Vec<Gate>>) -> Gate {
        let mut parts = Vec::new();
        loop {
            let mut uses: FxHashMap<Gate, usize> = FxHashMap::default();
            terms.iter().flatten().for_each(|&part| *uses.entry(part).or_default() += 1);
            let Some((common, 2..)) = uses.into_iter().max_by_key(|&(part, uses)| (uses, part))
            else {
                parts.extend(terms.into_iter().map(|term| self.join(outer.dual(), term)));
                return self.join(outer, parts);
            };
            let mut with: Vec<_> = terms.extract_if(.., |term| term.contains(&common)).collect();
            with.iter_mut().for_each(|term| term.retain(|&part| part != common));
            let rest = self.factored(outer, with);
            parts.push(self.join(outer.dual(), vec![common, rest]));
        }
    }

    /// Takes in the gates of `other`, and returns what `roots` are called here.
    pub(super) fn absorb(&mut self, other: Self, roots: &[Gate]) -> Vec<Gate> {
        let mut own: Vec<Gate> = Vec::new();
        for mut shape in other.shapes {
            if let Shape::Join(_, parts) = &mut shape {
                parts.iter_mut().for_each(|part| *part = own[part.0]);
            }
            own.push(Gate(self.shapes.insert_full(shape).0));
        }
        roots.iter().map(|root| own[root.0]).collect()
    }

    fn parts(&self, gate: Gate) -> &[Gate] {
        match &self.shapes[gate.0] {
            Shape::Atom(_) => &[],
            Shape::Join(_, parts) => parts,
        }
    }

    /// The gates under `roots`, parts first, each with how often it is used and whether it is named.
    fn plan(&self, roots: &[Gate]) -> (Vec<(Gate, bool)>, usize) {
        let (mut uses, mut stack) = (FxHashMap::<Gate, usize>::default(), roots.to_vec());
        while let Some(gate) = stack.pop() {
            let count = uses.entry(gate).or_default();
            *count += 1;
            stack.extend(if *count == 1 { self.parts(gate) } else { &[] });
        }
        let mut gates: Vec<_> = uses.into_iter().collect();
        gates.sort_unstable();
        // The names and the nesting of each gate where it is used.
        let (mut sizes, mut total) = (FxHashMap::<Gate, (usize, usize)>::default(), 0);
        let plan = gates.into_iter().map(|(gate, uses)| {
            let add = |(names, depth), part| {
                (names + sizes[part].0, usize::max(depth, sizes[part].1 + 1))
            };
            let (mut names, depth) = self.parts(gate).iter().fold((0, 0), add);
            if let Shape::Atom(formula) = &self.shapes[gate.0] {
                // A position stands for several states.
                formula.for_each_name(&mut |term| {
                    names += 1 + usize::from(matches!(term, Term::Each(_)))
                });
            }
            let is_named = uses * names > uses + names || depth > MOST_NESTING;
            total += if is_named { names } else { 0 };
            sizes.insert(gate, if is_named { (1, 0) } else { (names, depth) });
            (gate, is_named)
        });
        let plan = plan.collect();
        (plan, total + roots.iter().map(|root| sizes[root].0).sum::<usize>())
    }

    /// The variables that `gate` names.
    pub(super) fn variables(&self, gate: Gate) -> FxHashSet<VariableId> {
        let mut variables = FxHashSet::default();
        for (gate, _) in self.plan(&[gate]).0 {
            if let Shape::Atom(formula) = &self.shapes[gate.0] {
                formula.for_each_name(&mut |term| {
                    if let Term::Variable(id) | Term::Each(id) = term {
                        variables.insert(*id);
                    }
                });
            }
        }
        variables
    }

    /// How many names a reader of `gate` and its definitions takes in.
    pub(super) fn names(&self, gate: Gate) -> usize {
        self.plan(&[gate]).1
    }

    /// A formula for each of `roots`, and definitions for what they share.
    pub(super) fn formulas(
        &self,
        roots: &[Gate],
        system: &System,
    ) -> (Vec<Definition>, Vec<Formula>) {
        let mut definitions = Definitions::new(system);
        let mut written = FxHashMap::<Gate, Formula>::default();
        for (gate, is_named) in self.plan(roots).0 {
            let formula = match &self.shapes[gate.0] {
                Shape::Atom(formula) => formula.substitute(&mut |term| match term {
                    Term::Each(id) => definitions.position(*id),
                    other => Expr::Name(other.clone()),
                }),
                Shape::Join(junction, parts) => {
                    let flat = parts.iter().flat_map(|part| match (junction, &written[part]) {
                        (Junction::And, Expr::And(items)) | (Junction::Or, Expr::Or(items)) => {
                            items.clone()
                        }
                        (_, other) => vec![other.clone()],
                    });
                    if *junction == Junction::And { Formula::all(flat) } else { Formula::any(flat) }
                }
            };
            written.insert(gate, if is_named { definitions.condition(formula) } else { formula });
        }
        (definitions.list, roots.iter().map(|root| written[root].clone()).collect())
    }
}
