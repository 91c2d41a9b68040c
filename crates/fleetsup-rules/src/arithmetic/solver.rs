//! Decides whether conditions have a common integer solution.
//!
//! A linear program proposes a point, and the search splits on a disjunction or a fraction that the
//! point gets wrong. A solution is evaluated in integers before it is returned. A case is closed
//! only by exact bounds, or by an integer combination of its inequalities that is plainly false.

use std::cell::Cell;
use std::collections::BTreeMap;

use fleetsup_automata::{Budget, LimitError};

use super::propagate::{Case, Reasons};
use super::{Condition, Interval, Linear, Program, integers};

const TOLERANCE: f64 = 1e-6;
const MOST_SPLITS: u32 = 300;
/// Splitting on fractions need not end where places are unbounded.
const MOST_FRACTIONS: u32 = 40;
/// After this many programs over the broken inequalities alone, all are taken at once.
const LAZY_ROUNDS: usize = 5;

/// Why a proof ended without a result.
#[derive(Debug)]
pub(crate) enum Stop {
    /// Nothing is known, and another method may do better.
    GaveUp,
    Limit(LimitError),
}

enum Answer {
    Solution(Vec<f64>),
    Impossible(Reasons),
    Unknown,
}

/// Answers questions over the same places, until its allowance of work is spent.
#[derive(Clone)]
pub(crate) struct Solver<'a> {
    bounds: Vec<Interval>,
    /// A point that meets most conditions, so that only the others need a program.
    hint: Vec<f64>,
    /// What a program pays for each unit of a place.
    cost: f64,
    allowance: &'a Cell<usize>,
    budget: &'a Budget,
}

impl<'a> Solver<'a> {
    pub(crate) fn new(
        bounds: Vec<Interval>,
        hint: &[i128],
        allowance: &'a Cell<usize>,
        budget: &'a Budget,
    ) -> Self {
        let hint = hint.iter().map(|&value| value as f64).collect();
        Self { bounds, hint, cost: 0.0, allowance, budget }
    }

    /// One over so many natural numbers, whose solutions tend to have a small sum.
    pub(crate) fn for_least_sum(&self, places: usize) -> Self {
        Self {
            bounds: vec![Interval::NATURAL; places],
            hint: vec![0.0; places],
            cost: 1.0,
            ..*self
        }
    }

    pub(crate) fn budget(&self) -> &'a Budget {
        self.budget
    }

    pub(crate) fn bounds(&self) -> &[Interval] {
        &self.bounds
    }

    pub(crate) fn spend(&self, work: usize) -> Result<(), Stop> {
        self.budget.check(0, 0).map_err(Stop::Limit)?;
        let left = self.allowance.get().checked_sub(work);
        self.allowance.set(left.unwrap_or(0));
        left.map(drop).ok_or(Stop::GaveUp)
    }

    /// Solves `program` at the expense of the allowance.
    pub(crate) fn optimum(&self, program: &Program) -> Result<Option<Vec<(usize, f64)>>, Stop> {
        self.spend(program.work())?;
        Ok(program.solve())
    }

    /// Whether it is proved that no state meets all of `conditions`.
    pub(crate) fn refutes(&self, conditions: &[&Condition]) -> Result<bool, Stop> {
        Ok(matches!(self.answer(conditions)?, Answer::Impossible(_)))
    }

    /// A state that meets all of `conditions`, or `None` if it is proved that there is none.
    pub(crate) fn find(&self, conditions: &[&Condition]) -> Result<Option<Vec<i128>>, Stop> {
        let state: Vec<i128> = match self.answer(conditions)? {
            Answer::Impossible(_) => return Ok(None),
            Answer::Unknown => return Err(Stop::GaveUp),
            Answer::Solution(point) => point.iter().map(|x| (x.round() as i64).into()).collect(),
        };
        if self.is_solution(&state, conditions) { Ok(Some(state)) } else { Err(Stop::GaveUp) }
    }

    pub(crate) fn is_solution(&self, state: &[i128], conditions: &[&Condition]) -> bool {
        let is_within = |(&value, range): (&i128, &Interval)| {
            range.least.is_none_or(|end| end <= value)
                && range.greatest.is_none_or(|end| value <= end)
        };
        state.iter().zip(&self.bounds).all(is_within)
            && conditions.iter().all(|condition| condition.holds(state))
    }

    /// The result of [`find`](Self::find), unless that takes more than `work`.
    pub(crate) fn find_within(
        &self,
        work: usize,
        conditions: &[&Condition],
    ) -> Result<Option<Option<Vec<i128>>>, Stop> {
        let reserve = self.allowance.get().saturating_sub(work);
        self.allowance.set(self.allowance.get() - reserve);
        let found = self.find(conditions);
        let left = self.allowance.replace(self.allowance.get() + reserve);
        match found {
            Err(Stop::GaveUp) if left == 0 && reserve > 0 => Ok(None),
            other => other.map(Some),
        }
    }

    fn answer(&self, conditions: &[&Condition]) -> Result<Answer, Stop> {
        if conditions.iter().any(|condition| **condition == Condition::FALSE) {
            return Ok(Answer::Impossible(0));
        }
        let mut case = Case::new(&self.bounds);
        // The last conditions are the most particular, so they are the best to split on.
        conditions.iter().rev().for_each(|condition| case.assume(condition, 0));
        self.search(case, self.hint.clone(), 0, 0)
    }

    fn search(
        &self,
        mut case: Case<'_>,
        mut point: Vec<f64>,
        depth: u32,
        fractions: u32,
    ) -> Result<Answer, Stop> {
        let propagated = case.propagate();
        self.spend(std::mem::replace(&mut case.work, point.len()))?;
        if let Err(reasons) = propagated {
            return Ok(Answer::Impossible(reasons));
        }
        if let Some(answer) = self.relax(&case, &mut point)? {
            return Ok(answer);
        }
        // The deepest splits share one bit, which therefore never tells that a split was needless.
        let (bit, is_own) = (1 << depth.min(Reasons::BITS - 1), depth < Reasons::BITS - 1);
        let open =
            |items: &[Condition]| items.iter().filter(|c| case.rules_out(c).is_none()).count();
        let unmet = (0..case.choices.len())
            .filter(|&at| !case.choices[at].0.iter().any(|item| is_met(item, &point)))
            .min_by_key(|&at| open(case.choices[at].0));
        let fraction = point.iter().position(|value| (value - value.round()).abs() > TOLERANCE);
        let (alternatives, mut reasons) = match (unmet, fraction) {
            (None, None) => return Ok(Answer::Solution(point)),
            _ if depth == MOST_SPLITS || fractions == MOST_FRACTIONS => return Ok(Answer::Unknown),
            (Some(at), _) => {
                let (items, reasons) = case.choices.remove(at);
                (items.to_vec(), reasons)
            }
            (None, Some(place)) => {
                let below = Linear::place(place).plus(-i128::from(point[place].floor() as i64));
                ([below.clone(), below.opposite()].map(Condition::Inequality).to_vec(), 0)
            }
        };
        let fractions = fractions + u32::from(unmet.is_none());
        for alternative in &alternatives {
            if let Some(why) = case.rules_out(alternative) {
                reasons |= why;
                continue;
            }
            let mut inner = case.clone();
            inner.assume(alternative, bit);
            match self.search(inner, point.clone(), depth + 1, fractions)? {
                Answer::Impossible(why) if why & bit == 0 => return Ok(Answer::Impossible(why)),
                Answer::Impossible(why) => reasons |= if is_own { why & !bit } else { why },
                other => return Ok(other),
            }
        }
        Ok(Answer::Impossible(reasons))
    }

    /// Moves `point` to a real solution of the inequalities, or answers for the case.
    fn relax(&self, case: &Case<'_>, point: &mut [f64]) -> Result<Option<Answer>, Stop> {
        for (value, range) in point.iter_mut().zip(&case.bounds) {
            *value = range.least.map_or(*value, |end| value.max(end as f64));
            *value = range.greatest.map_or(*value, |end| value.min(end as f64));
        }
        let (mut taken, mut rest) = (Vec::new(), case.inequalities.clone());
        rest.retain(|(sum, _)| sum.range(&case.bounds).greatest.is_none_or(|most| most > 0));
        for round in 0.. {
            if rest.iter().all(|(sum, _)| is_nonpositive(sum, point)) {
                break;
            }
            taken.extend(
                rest.extract_if(.., |(sum, _)| round >= LAZY_ROUNDS || !is_nonpositive(sum, point)),
            );
            let mut program = Program::new();
            for (sum, _) in &taken {
                for &(place, _) in sum.terms() {
                    program.declare(place, self.cost, case.bounds[place]);
                }
                program.nonpositive(sum);
            }
            let Some(solution) = self.optimum(&program)? else {
                let reasons = self.contradiction(case, &taken)?;
                return Ok(Some(reasons.map_or(Answer::Unknown, Answer::Impossible)));
            };
            solution.into_iter().for_each(|(place, value)| point[place] = value);
        }
        Ok(None)
    }

    /// Looks for multipliers as in Farkas' lemma, and checks their combination in integers.
    fn contradiction(
        &self,
        case: &Case<'_>,
        inequalities: &[(&Linear, Reasons)],
    ) -> Result<Option<Reasons>, Stop> {
        let mut program = Program::new();
        let mut columns: BTreeMap<usize, Vec<(usize, i128)>> = BTreeMap::new();
        for (at, (sum, _)) in inequalities.iter().enumerate() {
            program.declare(at, -sum.constant() as f64, Interval::NATURAL);
            for &(place, c) in sum.terms() {
                columns.entry(place).or_default().push((at, c));
            }
        }
        let mut unknown = inequalities.len();
        // Under this norm the optimum combines few inequalities, by factors in small ratios.
        program.nonpositive(&Linear::new((0..unknown).map(|at| (at, 1)), -(unknown as i128)));
        for (place, mut column) in columns {
            for sign in [1, -1] {
                if let Some(end) = case.bounds[place].lowering(sign) {
                    program.declare(unknown, (-sign * end) as f64, Interval::NATURAL);
                    column.push((unknown, -sign));
                    unknown += 1;
                }
            }
            program.zero(&Linear::new(column, 0));
        }
        let Some(solution) = self.optimum(&program)? else { return Ok(None) };
        let proposed: Vec<f64> = solution[..inequalities.len()].iter().map(|y| y.1).collect();
        let refutation = |factors: Vec<i128>| {
            let (mut total, mut reasons) = (Linear::default(), 0);
            for (factor, (sum, why)) in factors.into_iter().zip(inequalities) {
                if (1..1 << 32).contains(&factor) {
                    total = total.add(factor, sum);
                    reasons |= why;
                }
            }
            case.excludes(&total).map(|why| why | reasons)
        };
        Ok(integers(proposed).find_map(refutation))
    }
}

fn is_nonpositive(sum: &Linear, point: &[f64]) -> bool {
    let terms = sum.terms().iter().map(|&(place, c)| c as f64 * point[place]);
    terms.sum::<f64>() + sum.constant() as f64 <= TOLERANCE
}

fn is_met(condition: &Condition, point: &[f64]) -> bool {
    match condition {
        Condition::Inequality(sum) => is_nonpositive(sum, point),
        Condition::All(items) => items.iter().all(|item| is_met(item, point)),
        Condition::Any(items) => items.iter().any(|item| is_met(item, point)),
    }
}
