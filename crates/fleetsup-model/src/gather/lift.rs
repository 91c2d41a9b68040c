//! Restates formulas about several members as formulas about a group.
//!
//! A formula may speak of the member that takes the event, and say one thing of each member, of each
//! other member or of each pair, joined by `and`, `or` or `+`. For anything else there is `None`.

use std::collections::BTreeSet;

use fleetsup_expression::{Expr, Operator};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::member::digest;
use crate::{Formula, GroupId, Term, VariableId};

#[derive(Clone, Copy)]
pub(super) struct Lift<'a> {
    /// For each variable of a member, the member's position and the variable of the template.
    pub(super) owners: &'a FxHashMap<VariableId, (usize, VariableId)>,
    pub(super) group: GroupId,
    pub(super) agents: usize,
    /// The member that takes the event.
    pub(super) acting: Option<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Chain {
    And,
    Or,
    Sum,
}

/// The members of which each formula is said.
type Sayings<F, M> = IndexMap<F, BTreeSet<M>, FxBuildHasher>;

/// What must not hold of one member and of another, unless one of the other conditions does.
type Exclusion = ([Formula; 2], Vec<Formula>);

/// `formula` with its terms replaced, also inside sums over groups.
pub(super) fn replaced(formula: &Formula, replace: &mut impl FnMut(&Term) -> Formula) -> Formula {
    formula.substitute(&mut |term| match term {
        Term::Sum(group, body) => Expr::Name(Term::Sum(*group, replaced(body, replace).into())),
        _ => replace(term),
    })
}

/// `formula` with the operands of chains in an order that depends on them alone.
pub(super) fn sorted(formula: &Formula) -> Formula {
    let each = |items: &[Formula]| {
        let mut items: Vec<Formula> = items.iter().map(sorted).collect();
        items.sort_by_cached_key(|item| digest(item));
        items
    };
    formula.rewrite(&mut |part| match part {
        Expr::And(items) => Some(Expr::And(each(items))),
        Expr::Or(items) => Some(Expr::Or(each(items))),
        Expr::Sum(items) => Some(Expr::Sum(each(items))),
        Expr::Name(Term::Sum(group, body)) => {
            Some(Expr::Name(Term::Sum(*group, sorted(body).into())))
        }
        Expr::Name(_) => Some(part.clone()),
        _ => None,
    })
}

pub(super) fn conjuncts(condition: &Formula) -> Vec<Formula> {
    match condition {
        Expr::And(items) => items.iter().flat_map(conjuncts).collect(),
        other => vec![other.clone()],
    }
}

/// The conditions of which one holds just when `condition` has the value `holds`.
fn disjuncts(condition: &Formula, holds: bool) -> Vec<Formula> {
    match (condition, holds) {
        (Expr::Or(items), true) | (Expr::And(items), false) => {
            items.iter().flat_map(|item| disjuncts(item, holds)).collect()
        }
        (Expr::Not(inner), _) => disjuncts(inner, !holds),
        (other, _) => vec![indicator(other, holds)],
    }
}

/// 1 where `condition` has the value `holds`, and else 0.
fn indicator(condition: &Formula, holds: bool) -> Formula {
    match condition {
        Expr::Not(inner) => indicator(inner, !holds),
        other if !holds => !other.clone(),
        other if other.is_condition() => other.clone(),
        number => Expr::binary(Operator::Unequal, number.clone(), Expr::Int(0)),
    }
}

impl Lift<'_> {
    /// The members that `formula` speaks of.
    pub(super) fn named(self, formula: &Formula) -> BTreeSet<usize> {
        let mut named = BTreeSet::new();
        formula.for_each_name(&mut |term| match term {
            Term::Variable(id) => named.extend(self.owners.get(id).map(|owner| owner.0)),
            Term::Sum(_, body) => named.extend(self.named(body)),
            _ => {}
        });
        named
    }

    fn others(self, formula: &Formula) -> Vec<usize> {
        self.named(formula).into_iter().filter(|&it| Some(it) != self.acting).collect()
    }

    /// `formula` with the member `each` as the agent of a sum, and any other as the one that acts.
    pub(super) fn view(self, formula: &Formula, each: Option<usize>) -> Formula {
        replaced(formula, &mut |term| match term {
            Term::Variable(id) if let Some(&(owner, template)) = self.owners.get(id) => {
                if Some(owner) == each {
                    Expr::Name(Term::Each(template))
                } else {
                    template.value()
                }
            }
            other => Expr::Name(other.clone()),
        })
    }

    pub(super) fn condition(self, condition: &Formula) -> Option<Formula> {
        match self.others(condition).is_empty() {
            true => Some(self.view(condition, None)),
            false => self.chain(Chain::And, &conjuncts(condition), true).map(Expr::all),
        }
    }

    pub(super) fn value(self, formula: &Formula) -> Option<Formula> {
        self.formula(formula, true)
    }

    /// `may_skip` says whether `and` and `or` may leave out the member that acts.
    fn formula(self, formula: &Formula, may_skip: bool) -> Option<Formula> {
        let mut is_whole = true;
        let lifted = formula.rewrite(&mut |part| {
            let lifted = match part {
                _ if self.others(part).is_empty() => Some(self.view(part, None)),
                Expr::And(all) => self.chain(Chain::And, all, may_skip).map(Expr::And),
                Expr::Or(all) => self.chain(Chain::Or, all, may_skip).map(Expr::Or),
                Expr::Sum(all) => self.chain(Chain::Sum, all, may_skip).map(Expr::Sum),
                Expr::Name(Term::Sum(group, body)) => {
                    self.formula(body, may_skip).map(|it| Expr::Name(Term::Sum(*group, it.into())))
                }
                Expr::Name(_) => None,
                _ => return None,
            };
            is_whole &= lifted.is_some();
            lifted.or(Some(Expr::Int(0))).map(|lifted| match lifted.operands() {
                [only] if matches!(lifted, Expr::Sum(_)) => only.clone(),
                _ => lifted,
            })
        });
        is_whole.then_some(lifted)
    }

    fn chain(self, chain: Chain, items: &[Formula], may_skip: bool) -> Option<Vec<Formula>> {
        let (mut lifted, mut own) = (Vec::new(), Vec::new());
        let mut of_each: Sayings<Formula, usize> = Sayings::default();
        let mut of_pairs: Sayings<Exclusion, [usize; 2]> = Sayings::default();
        for item in items {
            match self.others(item)[..] {
                [] => own.push(item),
                // Of two members, what is said of the other may also be a sum over both.
                [_] if let Some(whole) = self.formula(item, false) => lifted.push(whole),
                [other] => {
                    let said = of_each.entry(sorted(&self.view(item, Some(other)))).or_default();
                    (said.insert(other) || chain != Chain::Sum).then_some(())?;
                }
                [a, b]
                    if chain == Chain::And
                        && let Some(it) = self.exclusion(item, [a, b]) =>
                {
                    let ([first, second], rest) = it;
                    let ways =
                        [([first.clone(), second.clone()], [a, b]), ([second, first], [b, a])];
                    for (both, pair) in ways {
                        of_pairs.entry((both, rest.clone())).or_default().insert(pair);
                    }
                }
                _ => lifted.push(self.formula(item, may_skip)?),
            }
        }
        for item in own {
            let said = of_each.get_mut(&sorted(&self.view(item, self.acting)));
            if !said.zip(self.acting).is_some_and(|(said, acting)| said.insert(acting)) {
                lifted.push(self.view(item, None));
            }
        }
        for (body, said) in of_each {
            let skips = self.acting.is_some_and(|acting| !said.contains(&acting));
            let is_full = said.len() + usize::from(skips) == self.agents;
            (is_full && (may_skip || !skips || chain == Chain::Sum)).then_some(())?;
            lifted.extend(self.over_all(chain, body, skips));
        }
        for (([first, second], rest), said) in of_pairs {
            (said.len() == self.agents * (self.agents - 1)).then_some(())?;
            if digest(&first) <= digest(&second) {
                lifted.push(Expr::any(rest.into_iter().chain(self.no_pair(first, second))));
            }
        }
        Some(lifted)
    }

    fn sum(self, body: Formula) -> Formula {
        Expr::Name(Term::Sum(self.group, body.into()))
    }

    /// The operands of `chain` that say `body` of each agent, but for the acting one if it `skips`.
    fn over_all(self, chain: Chain, body: Formula, skips: bool) -> Vec<Formula> {
        let body = match (chain, &body) {
            (Chain::Sum, Expr::If(all)) if all[1..] == [Expr::Int(1), Expr::Int(0)] => {
                indicator(&all[0], true)
            }
            (Chain::Sum, _) => body,
            _ => indicator(&body, chain == Chain::Or),
        };
        let own = skips.then(|| {
            replaced(&body, &mut |term| match term {
                Term::Each(id) if self.owners.contains_key(id) => id.value(),
                other => Expr::Name(other.clone()),
            })
        });
        let operator = match chain {
            Chain::And => Operator::AtMost,
            Chain::Or => Operator::Greater,
            Chain::Sum => {
                let less = own.map(|own| Expr::Negate(own.into()));
                return [self.sum(body)].into_iter().chain(less).collect();
            }
        };
        vec![Expr::binary(operator, self.sum(body), own.unwrap_or(Expr::Int(0)))]
    }

    /// `condition` as what it excludes of the two members in `pair`.
    fn exclusion(self, condition: &Formula, pair: [usize; 2]) -> Option<Exclusion> {
        let parts = disjuncts(condition, true);
        // Of two members, `a.on or b.on` rather says that some member is on.
        let excludes = self.agents > 2 || parts.iter().any(|part| matches!(part, Expr::Not(_)));
        (excludes && self.acting.is_none()).then_some(())?;
        let (mut both, mut rest) = ([Vec::new(), Vec::new()], Vec::new());
        for part in parts {
            match self.others(&part)[..] {
                [] => rest.push(part),
                [one] => both[usize::from(one == pair[1])]
                    .push(indicator(&self.view(&part, Some(one)), false)),
                _ => return None,
            }
        }
        Some((both.map(|all| sorted(&Expr::all(all))), rest))
    }

    /// Conditions of which one holds unless an agent meets `first` and another meets `second`.
    fn no_pair(self, first: Formula, second: Formula) -> Vec<Formula> {
        let at_most = |most, body| Expr::binary(Operator::AtMost, self.sum(body), Expr::Int(most));
        if first == second {
            return vec![at_most(1, first)];
        }
        let either = Expr::Or(vec![first.clone(), second.clone()]);
        vec![at_most(0, first), at_most(0, second), at_most(1, either)]
    }
}
