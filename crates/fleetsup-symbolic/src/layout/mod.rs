//! Which variable has which level, and which needs none.

mod free;
mod order;
mod ordinal;
mod sums;
mod uses;

use fleetsup_model::{Kind, System, VariableId};

pub(crate) use self::free::wide_input;
pub(crate) use self::order::Weights;
use self::order::{Netlist, weighted};
use self::uses::{Uses, ascending};
use crate::diagram::{Level, MOST_VALUES};
use crate::error::Error;
use crate::linear::Linear;

#[derive(Clone)]
pub(crate) struct Layout {
    /// The variable of each level.
    pub(crate) variables: Vec<VariableId>,
    /// The number of values of each level.
    pub(crate) sizes: Vec<u32>,
    /// The levels of the variables that change freely, from the top.
    pub(crate) free: Vec<Level>,
    /// For each variable, whether it is the state of an automaton that counts.
    pub(crate) is_ordinal: Vec<bool>,
    levels: Vec<Option<Level>>,
    values: Vec<Linear>,
}

/// One way to order the variables.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Heuristic {
    pub(crate) weights: Weights,
    /// Whether to turn the order that seems best upside down.
    pub(crate) is_reversed: bool,
}

/// What all layouts of a system have in common.
pub(crate) struct Analysis<'a> {
    system: &'a System,
    uses: Uses,
    sums: Vec<Option<Linear>>,
    bounds: Vec<(i128, i128)>,
    is_free: Vec<bool>,
}

impl<'a> Analysis<'a> {
    pub(crate) fn new(system: &'a System) -> Self {
        let (uses, sums) = (Uses::new(system), sums::fixed_sums(system));
        let (bounds, is_free) = (sums::bounds(system, &sums), free::free_variables(system, &uses));
        Self { system, uses, sums, bounds, is_free }
    }

    pub(crate) fn layout(&self, heuristic: Heuristic) -> Result<Layout, Error> {
        let nets = self.nets(|at| !self.is_free[at]);
        let mut order = Netlist::new(self.sums.len(), weighted(&nets, heuristic.weights)).order();
        order.retain(|&at| self.sums[at].is_none());
        if heuristic.is_reversed {
            order.reverse();
        }
        if self.is_free.contains(&true) {
            order = beside_readers(&order, &self.is_free, &self.nets(|_| true));
        }
        Layout::new(self, &order)
    }

    /// For each event, invariant and sum, the variables that it uses and that `matter`.
    fn nets(&self, matters: impl Fn(usize) -> bool) -> Vec<Vec<usize>> {
        let spelled = |&at: &usize| match &self.sums[at] {
            None => vec![at],
            // A resting count seldom runs out, so it does not tie its group together.
            Some(_) if self.system.variables[at].kind == Kind::Count => Vec::new(),
            Some(sum) => sum.terms.iter().map(|term| term.0 as usize).collect(),
        };
        let net = |used: &[usize]| {
            ascending(used.iter().flat_map(spelled).filter(|&at| matters(at)).collect())
        };
        let used = self.uses.events.iter().chain(&self.uses.invariants);
        used.map(|used| net(used)).chain((0..self.sums.len()).map(|at| net(&[at]))).collect()
    }
}

/// `order` with each free variable moved below the last other one of its smallest net. The fixed
/// points ignore these variables, but the guards that read them are small only so.
fn beside_readers(order: &[usize], is_free: &[bool], nets: &[Vec<usize>]) -> Vec<usize> {
    let positions = order::positions(order, is_free.len());
    let mut anchors = vec![None; is_free.len()];
    for net in nets {
        let last = net.iter().filter(|&&at| !is_free[at]).map(|&at| positions[at]).max();
        for (&at, last) in net.iter().filter(|&&at| is_free[at]).filter_map(|at| Some((at, last?)))
        {
            anchors[at] = Some(anchors[at].unwrap_or((usize::MAX, 0)).min((net.len(), last)));
        }
    }
    let mut order = order.to_vec();
    order.sort_by_key(|&at| (anchors[at].map_or(positions[at], |anchor| anchor.1), is_free[at]));
    order
}

impl Layout {
    fn new(analysis: &Analysis<'_>, order: &[usize]) -> Result<Self, Error> {
        let Analysis { system, sums, bounds, is_free, .. } = analysis;
        let (mut levels, mut values) =
            (vec![None; sums.len()], vec![Linear::default(); sums.len()]);
        let mut sizes = Vec::new();
        for (level, &at) in (0..).zip(order) {
            let (least, greatest) = bounds[at];
            let size = u32::try_from(greatest - least + 1).ok().filter(|&n| n <= MOST_VALUES);
            sizes.push(size.ok_or_else(|| Error::Range(system.variables[at].name()))?);
            levels[at] = Some(level);
            values[at] = Linear { terms: vec![(level, 1)], constant: least };
        }
        for (at, sum) in sums.iter().enumerate().filter_map(|(at, sum)| Some((at, sum.as_ref()?))) {
            let add = |all: Linear, &(of, by): &(u32, i128)| all.plus(by, &values[of as usize]);
            values[at] = sum.terms.iter().fold(Linear::constant(sum.constant), add);
        }
        let variables = order.iter().map(|&at| VariableId::new(at)).collect();
        let free = (0..).zip(order).filter(|one| is_free[*one.1]).map(|one| one.0).collect();
        let is_ordinal = ordinal::ordinal_variables(system);
        Ok(Self { variables, sizes, free, is_ordinal, levels, values })
    }

    /// The level of a variable, unless others fix its value.
    pub(crate) fn level(&self, id: VariableId) -> Option<Level> {
        self.levels[id.index()]
    }

    pub(crate) fn value(&self, id: VariableId) -> &Linear {
        &self.values[id.index()]
    }

    /// The value of each variable at `point`.
    pub(crate) fn state(&self, point: &[u32]) -> Vec<i64> {
        self.values.iter().map(|value| value.at(point) as i64).collect()
    }
}
