//! Searches all values in range for a state that meets some conditions, reachable or not.
//!
//! The unknowns are the shared variables, those of the acting agents, and how many other agents
//! there are of each kind that a sum tells apart. Their ranges are halved until bounds decide.

use fleetsup_expression::{Expr, Operator};
use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::interval::Interval;
use crate::{Formula, GroupId, Parts, Scope, Term, VariableId};

/// The names that one search may read.
const STEPS: usize = 1_000_000;

/// The most combinations of an agent's values that are listed.
const KINDS: usize = 4096;

/// A formula over the positions of unknowns.
type Flat = Expr<usize>;
/// The values of some of an agent's variables.
type AgentKind = Vec<(VariableId, i64)>;

/// The search ran out of steps.
pub(super) struct Undecided;

pub(super) struct Search<'a> {
    parts: &'a Parts,
    acting: &'a [GroupId],
    /// What all searches of a model may still read.
    allowance: &'a mut usize,
    /// The allowance at which this one gives up.
    floor: usize,
    ranges: Vec<Interval>,
    variables: FxHashMap<VariableId, usize>,
    /// For each group that is summed over, its kinds with the unknown number of each.
    kinds: IndexMap<GroupId, Vec<(AgentKind, usize)>>,
    /// What an example shows.
    shown: IndexMap<Term, Flat>,
}

impl<'a> Search<'a> {
    pub(super) fn new(parts: &'a Parts, acting: &'a [GroupId], allowance: &'a mut usize) -> Self {
        let (ranges, variables, kinds, shown) = Default::default();
        let floor = allowance.saturating_sub(STEPS);
        Self { parts, acting, allowance, floor, ranges, variables, kinds, shown }
    }

    /// A state in which all `conditions` hold and `failing`, if given, has no value. It is
    /// described as `x = 1, y = 2`, after the reason for the failure.
    pub(super) fn run(
        mut self,
        conditions: &[Formula],
        failing: Option<&Formula>,
        scope: &Scope,
    ) -> Result<Option<(String, String)>, Undecided> {
        let mut sums = IndexMap::new();
        failing.into_iter().chain(conditions).for_each(|formula| collect_sums(formula, &mut sums));
        let totals = sums.iter().map(|(&group, bodies)| self.count_kinds(group, bodies));
        let totals: Vec<Flat> = totals.collect::<Result<_, _>>()?;
        let failing = failing.map(|formula| self.flat(formula, &[]));
        let conditions: Vec<_> =
            conditions.iter().map(|it| self.flat(it, &[])).chain(totals).collect();
        let Some(state) = self.halve(&conditions, failing.as_ref())? else { return Ok(None) };

        let value = |flat: &Flat| flat.evaluate(&mut |&at| Ok(state[at]));
        let shown = self.shown.iter().filter_map(|(term, flat)| {
            let value = value(flat).ok()?;
            let Term::Variable(id) = *term else {
                return Some(format!("{} = {value}", scope.print(&Expr::Name(term.clone()))));
            };
            let variable = self.parts.variable(id);
            let label = variable.labels.get((value - variable.least) as usize).cloned();
            let name = variable.path.last()?;
            Some(format!("{name} = {}", label.unwrap_or_else(|| value.to_string())))
        });
        let reason = failing.and_then(|flat| value(&flat).err()).map(|error| error.to_string());
        Ok(Some((reason.unwrap_or_default(), shown.take(12).collect::<Vec<_>>().join(", "))))
    }

    fn spend(&mut self) -> Result<(), Undecided> {
        *self.allowance = self.allowance.saturating_sub(1);
        if *self.allowance > self.floor { Ok(()) } else { Err(Undecided) }
    }

    fn unknown(&mut self, least: i64, greatest: i64) -> usize {
        self.ranges.push(Interval::new(least, greatest));
        self.ranges.len() - 1
    }

    /// Lists the kinds of agent that `bodies` tell apart, and gives the condition on their total.
    fn count_kinds(&mut self, group: GroupId, bodies: &[&Formula]) -> Result<Flat, Undecided> {
        let mut all: Vec<AgentKind> = vec![Vec::new()];
        for (id, variable) in (0..).map(VariableId::new).zip(&self.parts.variables) {
            if variable.group == Some(group) && bodies.iter().any(|body| reads(body, id)) {
                let values = variable.least..=variable.greatest;
                let longer = all.iter().flat_map(|kind| {
                    values.clone().map(move |it| [&kind[..], &[(id, it)]].concat())
                });
                all = longer.take(KINDS + 1).collect();
            }
        }
        if all.len() > KINDS {
            return Err(Undecided);
        }
        let others = i64::from(self.parts.groups[group.index()].agents)
            - i64::from(self.acting.contains(&group));
        let mut kinds = IndexMap::new();
        for kind in all {
            self.spend()?;
            let known =
                |term: &Term| kind.iter().find(|(id, _)| *term == Term::Each(*id)).map(|it| it.1);
            let value = |body: &&Formula| {
                let mut is_known = true;
                let value = body.evaluate(&mut |term| {
                    Ok(known(term).unwrap_or_else(|| {
                        is_known = false;
                        0
                    }))
                });
                value.ok().filter(|_| is_known)
            };
            let values = bodies.iter().map(value).collect::<Option<Vec<_>>>().ok_or(kind.clone());
            kinds.entry(values).or_insert_with(|| (kind, self.unknown(0, others)));
        }
        let total = Expr::Sum(kinds.values().map(|(_, count)| Expr::Name(*count)).collect());
        self.kinds.insert(group, kinds.into_values().collect());
        Ok(Expr::binary(Operator::Equal, total, Expr::Int(others)))
    }

    fn variable(&mut self, id: VariableId) -> Flat {
        if !self.variables.contains_key(&id) {
            let variable = self.parts.variable(id);
            let at = self.unknown(variable.least, variable.greatest);
            self.variables.insert(id, at);
        }
        Expr::Name(self.variables[&id])
    }

    /// `each` has the agents of the enclosing sums: the values of a kind, or none for the acting one.
    fn flat(&mut self, formula: &Formula, each: &[(GroupId, &[(VariableId, i64)])]) -> Flat {
        formula.substitute(&mut |term| {
            let flat = match term {
                _ if self.spend().is_err() => Expr::Int(0),
                Term::Sum(group, body) => {
                    let mut terms = Vec::new();
                    for (kind, count) in self.kinds[group].clone() {
                        let body = self.flat(body, &[each, &[(*group, &kind)]].concat());
                        let product =
                            Expr::binary(Operator::Times, Expr::Name(count), body.clone());
                        terms.push(
                            match body.evaluate(&mut |_| {
                                Err(fleetsup_expression::ArithmeticError::Overflow)
                            }) {
                                Ok(0) => continue,
                                Ok(_) => product,
                                Err(_) => {
                                    Expr::If(Box::new([Expr::Name(count), product, Expr::Int(0)]))
                                }
                            },
                        );
                    }
                    if self.acting.contains(group) {
                        terms.push(self.flat(body, &[each, &[(*group, &[])]].concat()));
                    }
                    Expr::Sum(terms)
                }
                Term::Each(id) => {
                    let agent =
                        each.iter().rfind(|it| Some(it.0) == self.parts.variable(*id).group);
                    let known = agent.and_then(|(_, kind)| kind.iter().find(|it| it.0 == *id));
                    known.map_or_else(|| self.variable(*id), |it| Expr::Int(it.1))
                }
                Term::Variable(id) => self.variable(*id),
                Term::Definition(_) => unreachable!("constants are folded in"),
            };
            if each.is_empty() || matches!(term, Term::Variable(_)) {
                self.shown.entry(term.clone()).or_insert_with(|| flat.clone());
            }
            flat
        })
    }

    fn halve(
        &mut self,
        conditions: &[Flat],
        failing: Option<&Flat>,
    ) -> Result<Option<Vec<i64>>, Undecided> {
        let mut open = vec![self.ranges.clone()];
        while let Some(mut ranges) = open.pop() {
            self.spend()?;
            *self.allowance = self.allowance.saturating_sub(ranges.len());
            let mut bounds = |flat| {
                Interval::of(flat, &mut |&at| {
                    *self.allowance = self.allowance.saturating_sub(1);
                    ranges[at]
                })
            };
            let truths: Vec<_> = conditions.iter().map(&mut bounds).collect();
            if truths.iter().any(|it| !it.may_be(true))
                || failing.is_some_and(|it| !bounds(it).may_fail)
            {
                continue;
            }
            let unsure =
                conditions.iter().zip(&truths).filter(|(_, it)| it.may_be(false) || it.may_fail);
            let widest = |flat: &Flat| {
                let mut widest = (0, None);
                flat.for_each_name(&mut |&at| {
                    widest = widest.max((ranges[at].greatest - ranges[at].least, Some(at)))
                });
                widest.1.filter(|_| widest.0 > 0)
            };
            match failing.into_iter().chain(unsure.map(|(flat, _)| flat)).find_map(widest) {
                Some(at) => {
                    let (middle, mut upper) = (
                        ranges[at].least + (ranges[at].greatest - ranges[at].least) / 2,
                        ranges.clone(),
                    );
                    (ranges[at].greatest, upper[at].least) = (middle, middle + 1);
                    open.extend([upper, ranges]);
                }
                None if truths.iter().any(|it| it.may_fail) => {}
                None => return Ok(Some(ranges.iter().map(|range| range.least).collect())),
            }
        }
        Ok(None)
    }
}

fn collect_sums<'f>(formula: &'f Formula, sums: &mut IndexMap<GroupId, Vec<&'f Formula>>) {
    formula.for_each_name(&mut |term| {
        if let Term::Sum(group, body) = term {
            sums.entry(*group).or_default().push(body);
            collect_sums(body, sums);
        }
    });
}

fn reads(formula: &Formula, id: VariableId) -> bool {
    let mut found = false;
    formula.for_each_name(&mut |term| {
        found |= *term == Term::Each(id) || matches!(term, Term::Sum(_, body) if reads(body, id));
    });
    found
}
