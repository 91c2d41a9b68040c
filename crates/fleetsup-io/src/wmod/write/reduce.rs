//! Takes out of a system what a module has no word for: definitions, and conditions for initial or
//! marked states that read several variables.

use std::collections::{BTreeMap, BTreeSet};

use fleetsup_expression::{Expr, Operator};
use fleetsup_model::{Formula, Invariant, Kind, Parts, Role, Term, Variable, VariableId};

/// The most nodes that writing out definitions may add.
const MOST_NODES: usize = 5_000_000;

pub(super) fn read_by(formula: &Formula) -> BTreeSet<VariableId> {
    let mut read = BTreeSet::new();
    formula.for_each_name(&mut |term| {
        read.extend(if let Term::Variable(id) = term { Some(*id) } else { None })
    });
    read
}

fn nodes(formula: &Formula) -> usize {
    1 + formula.operands().iter().map(nodes).sum::<usize>()
}

fn conjuncts(condition: Formula) -> Vec<Formula> {
    match condition {
        Expr::And(all) => all.into_iter().flat_map(conjuncts).collect(),
        other => vec![other],
    }
}

/// Writes each definition out wherever it is used. The error is the limit that this would pass.
pub(super) fn expand_definitions(parts: &mut Parts) -> Result<(), usize> {
    let (mut known, mut added) = (Vec::<(Formula, usize)>::new(), 0);
    let mut expand = |formula: &mut Formula, known: &[(Formula, usize)]| {
        *formula = formula.substitute(&mut |term| {
            let Term::Definition(at) = *term else { return Expr::Name(term.clone()) };
            added += known[at].1;
            if added > MOST_NODES { Expr::Int(0) } else { known[at].0.clone() }
        });
    };
    for mut definition in std::mem::take(&mut parts.definitions) {
        expand(&mut definition.value, &known);
        known.push((definition.value.clone(), nodes(&definition.value)));
    }
    parts.formulas_mut().for_each(|formula| expand(formula, &known));
    if added > MOST_NODES { Err(MOST_NODES) } else { Ok(()) }
}

/// What each variable must meet by itself.
#[derive(Default)]
pub(super) struct Predicates {
    pub(super) initial: BTreeMap<VariableId, Vec<Formula>>,
    pub(super) marked: BTreeMap<VariableId, Vec<Formula>>,
    /// The variable that is 1 just where the other conditions for marked states hold. An invariant of
    /// the plant says so.
    pub(super) flag: Option<VariableId>,
}

impl Predicates {
    /// Moves the conditions for initial and marked states out of `parts`.
    ///
    /// # Errors
    /// The names of variables whose initial values depend on each other.
    pub(super) fn take(parts: &mut Parts) -> Result<Self, Vec<String>> {
        let (mut all, mut joint) = (Self::default(), Vec::new());
        for condition in
            std::mem::take(&mut parts.marked).into_iter().flat_map(|it| conjuncts(it.1))
        {
            match Vec::from_iter(read_by(&condition))[..] {
                [id] => all.marked.entry(id).or_default().push(condition),
                _ if is_true(&condition) => {}
                _ => joint.push(condition),
            }
        }
        if !joint.is_empty() {
            let mut flag = Variable::new(vec!["is_marked".to_owned()], Kind::Variable, 0, 1);
            flag.initial = None;
            let flag = *all.flag.insert(parts.add_variable(flag));
            let follows = Expr::binary(Operator::Equal, flag.value(), Expr::And(joint));
            parts.invariants.push(Invariant::new("marking", Role::Plant, follows));
            all.marked.insert(flag, vec![flag.is(1)]);
        }
        let own = std::mem::take(&mut parts.initial).into_iter().map(|it| (it, false));
        let plant = parts.invariants.iter().filter(|it| it.role == Role::Plant);
        let plant = Vec::from_iter(plant.map(|it| (it.condition.clone(), true)));
        for (whole, is_invariant) in own.chain(plant) {
            for condition in conjuncts(whole) {
                let start = condition.substitute(&mut |term| match *term {
                    Term::Variable(id) => parts.variable(id).initial.map_or(id.value(), Expr::Int),
                    _ => Expr::Name(term.clone()),
                });
                // A start that is not allowed is dropped, as one that does not exist would be.
                let mut forbid =
                    |it| parts.invariants.push(Invariant::new("start", Role::Spec, it));
                match Vec::from_iter(read_by(&start))[..] {
                    [id] => all.initial.entry(id).or_default().push(start),
                    [] if is_true(&start) => {}
                    [] => forbid(Expr::Bool(false)),
                    _ if is_invariant => forbid(condition),
                    ref several => {
                        return Err(several.iter().map(|&id| parts.variable(id).name()).collect());
                    }
                }
            }
        }
        Ok(all)
    }
}

fn is_true(condition: &Formula) -> bool {
    read_by(condition).is_empty() && condition.evaluate(&mut |_| Ok(0)).is_ok_and(|it| it != 0)
}
