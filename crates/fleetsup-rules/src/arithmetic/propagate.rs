//! One case of a search, and what follows in it from the bounds of the places alone.

use num_integer::Integer;

use super::{Condition, Interval, Linear};

/// The case splits on which a fact rests, one bit for each depth.
pub(super) type Reasons = u128;

/// Bounds can creep towards each other one unit a sweep; linear programming is quicker then.
const IDLE_SWEEPS: usize = 3;
/// Greater bounds are not recorded, which keeps all arithmetic within 128 bits.
const GREATEST_BOUND: i128 = 1 << 70;

/// What is assumed in one case.
#[derive(Clone)]
pub(super) struct Case<'a> {
    pub(super) bounds: Vec<Interval>,
    /// For each place, why its lower and its upper bound hold.
    reasons: Vec<[Reasons; 2]>,
    pub(super) inequalities: Vec<(&'a Linear, Reasons)>,
    /// Disjunctions of which several alternatives are still open.
    pub(super) choices: Vec<(&'a [Condition], Reasons)>,
    /// How many terms were read since this was last taken.
    pub(super) work: usize,
    /// Whether a bound has moved in the present sweep.
    has_narrowed: bool,
}

impl<'a> Case<'a> {
    pub(super) fn new(bounds: &[Interval]) -> Self {
        let (inequalities, choices) = Default::default();
        let reasons = vec![[0; 2]; bounds.len()];
        Self {
            bounds: bounds.to_vec(),
            reasons,
            inequalities,
            choices,
            work: bounds.len(),
            has_narrowed: false,
        }
    }

    pub(super) fn assume(&mut self, condition: &'a Condition, reasons: Reasons) {
        match condition {
            Condition::Inequality(sum) => self.inequalities.push((sum, reasons)),
            Condition::All(items) => items.iter().for_each(|item| self.assume(item, reasons)),
            Condition::Any(items) => self.choices.push((items, reasons)),
        }
    }

    /// Assumes `c * place <= most`. Returns whether that leaves one value where there were more.
    pub(super) fn limit(&mut self, place: usize, c: i128, most: i128, reasons: Reasons) -> bool {
        let end = if c.abs() == 1 { most } else { Integer::div_floor(&most, &c.abs()) };
        let range = &mut self.bounds[place];
        let side = if c > 0 { &mut range.greatest } else { &mut range.least };
        if end.abs() > GREATEST_BOUND || side.is_some_and(|old| old * c.signum() <= end) {
            return false;
        }
        *side = Some(end * c.signum());
        self.has_narrowed = true;
        self.reasons[place][usize::from(c > 0)] = reasons;
        range.least == range.greatest
    }

    /// Why `sum` is positive throughout the bounds, if it is.
    pub(super) fn excludes(&self, sum: &Linear) -> Option<Reasons> {
        (sum.range(&self.bounds).least? > 0).then(|| self.reasons_for_least(sum))
    }

    fn reasons_for_least(&self, sum: &Linear) -> Reasons {
        sum.terms().iter().fold(0, |all, &(place, c)| all | self.reasons[place][usize::from(c < 0)])
    }

    /// Why `condition` fails throughout the bounds, if it does.
    pub(super) fn rules_out(&self, condition: &Condition) -> Option<Reasons> {
        match condition {
            Condition::Inequality(sum) => self.excludes(sum),
            Condition::All(items) => items.iter().find_map(|item| self.rules_out(item)),
            Condition::Any(items) => {
                items.iter().try_fold(0, |all, item| Some(all | self.rules_out(item)?))
            }
        }
    }

    /// Narrows the bounds, and assumes each last open alternative. Fails on a contradiction.
    pub(super) fn propagate(&mut self) -> Result<(), Reasons> {
        let mut idle = 0;
        while idle < IDLE_SWEEPS {
            let mut has_decided = false;
            for at in 0..self.inequalities.len() {
                has_decided |= self.narrow(self.inequalities[at])?;
            }
            for (items, reasons) in std::mem::take(&mut self.choices) {
                self.work += 4 * items.len();
                let (mut open, mut why) = (Vec::new(), reasons);
                for item in items {
                    match self.rules_out(item) {
                        Some(more) => why |= more,
                        None => open.push(item),
                    }
                }
                match open[..] {
                    [] => return Err(why),
                    [only] => self.assume(only, why),
                    _ => self.choices.push((items, reasons)),
                }
                has_decided |= open.len() == 1;
            }
            if !std::mem::take(&mut self.has_narrowed) && !has_decided {
                break;
            }
            idle = if has_decided { 0 } else { idle + 1 };
        }
        Ok(())
    }

    fn narrow(&mut self, (sum, reasons): (&Linear, Reasons)) -> Result<bool, Reasons> {
        self.work += 2 * sum.terms().len();
        let (mut least, mut unbounded) = (sum.constant(), 0);
        for &(place, c) in sum.terms() {
            match self.bounds[place].lowering(c) {
                Some(end) => least += c * end,
                None => unbounded += 1,
            }
        }
        let reasons = reasons | self.reasons_for_least(sum);
        if unbounded == 0 && least > 0 {
            return Err(reasons);
        }
        let mut has_fixed = false;
        for &(place, c) in sum.terms() {
            has_fixed |= match (self.bounds[place].lowering(c), unbounded) {
                (Some(end), 0) => self.limit(place, c, c * end - least, reasons),
                (None, 1) => self.limit(place, c, -least, reasons),
                _ => false,
            };
        }
        Ok(has_fixed)
    }
}
