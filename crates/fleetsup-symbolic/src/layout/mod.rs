//! Which variable has which level, and which needs none.

mod order;
mod sums;

use fleetsup_automata::EventId;
use fleetsup_model::{Formula, Kind, System, Term, VariableId};

use self::order::Netlist;
use crate::diagram::{Level, MOST_VALUES};
use crate::error::Error;
use crate::linear::Linear;

/// An event with more pairs of variables than this ties none.
const MOST_PAIRS: usize = 5_000;

pub(crate) struct Layout {
    /// The variable of each level.
    pub(crate) variables: Vec<VariableId>,
    /// The number of values of each level.
    pub(crate) sizes: Vec<u32>,
    levels: Vec<Option<Level>>,
    values: Vec<Linear>,
}

impl Layout {
    /// The layouts worth trying, the likeliest first.
    pub(crate) fn candidates(system: &System) -> Result<[Self; 2], Error> {
        let sums = sums::fixed_sums(system);
        let bounds = sums::bounds(system, &sums);
        let [first, second] = [true, false].map(|has_pairs| {
            let mut order = Netlist::new(sums.len(), nets(system, &sums, has_pairs)).order();
            order.retain(|&at| sums[at].is_none());
            if !has_pairs {
                order.reverse();
            }
            Self::new(system, &order, &sums, &bounds)
        });
        Ok([first?, second?])
    }

    fn new(
        system: &System,
        order: &[usize],
        sums: &[Option<Linear>],
        bounds: &[(i128, i128)],
    ) -> Result<Self, Error> {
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
        Ok(Self { variables, sizes, levels, values })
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

/// The variables of each event and of each invariant. `has_pairs` also ties each variable that an
/// event changes to each one that it reads, which keeps sensors beside what they guard.
fn nets(system: &System, sums: &[Option<Linear>], has_pairs: bool) -> Vec<Vec<usize>> {
    let mut definitions: Vec<Vec<usize>> = Vec::new();
    let read = |formula: &Formula, definitions: &[Vec<usize>], net: &mut Vec<usize>| {
        formula.for_each_name(&mut |term| match term {
            Term::Variable(id) => net.push(id.index()),
            Term::Definition(at) => net.extend(&definitions[*at]),
            _ => {}
        });
        net.sort_unstable();
        net.dedup();
    };
    for definition in &system.definitions {
        let mut net = Vec::new();
        read(&definition.value, &definitions, &mut net);
        definitions.push(net);
    }
    let mut nets = Vec::new();
    for event in system.events.ids() {
        let mut net = Vec::new();
        for (at, edges) in system.takers(event) {
            net.extend(system.components[at].location.map(VariableId::index));
            for edge in edges {
                read(&edge.guard, &definitions, &mut net);
                for (id, update) in &edge.updates {
                    net.push(id.index());
                    read(update, &definitions, &mut net);
                }
            }
        }
        let written = written(system, event);
        if has_pairs && written.len() * net.len() <= MOST_PAIRS {
            nets.extend(net.iter().flat_map(|&read| written.iter().map(move |&at| vec![at, read])));
        }
        nets.push(net);
    }
    for invariant in &system.invariants {
        let mut net = Vec::new();
        read(&invariant.condition, &definitions, &mut net);
        nets.push(net);
    }
    let spelled = |at: usize| match &sums[at] {
        None => vec![at],
        // A resting count seldom runs out, so it does not tie its group together.
        Some(_) if system.variables[at].kind == Kind::Count => Vec::new(),
        Some(sum) => sum.terms.iter().map(|term| term.0 as usize).collect(),
    };
    nets.extend((0..sums.len()).map(|at| vec![at]));
    let mut nets: Vec<Vec<usize>> =
        nets.into_iter().map(|net| net.into_iter().flat_map(spelled).collect()).collect();
    if !has_pairs {
        nets.iter_mut().for_each(|net| net.sort_unstable());
        nets.sort_unstable();
        nets.dedup();
    }
    nets
}

/// The variables that `event` may change.
fn written(system: &System, event: EventId) -> Vec<usize> {
    let mut written = Vec::new();
    for (at, edges) in system.takers(event) {
        for edge in edges {
            let moves = edge.locations.is_some_and(|(from, to)| from != to);
            written.extend(system.components[at].location.filter(|_| moves).map(VariableId::index));
            written.extend(edge.updates.iter().map(|update| update.0.index()));
        }
    }
    written.sort_unstable();
    written.dedup();
    written
}
