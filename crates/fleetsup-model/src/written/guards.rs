//! Faults that show only in some state: guards that overlap, and arithmetic without a value.

use fleetsup_automata::EventId;
use fleetsup_expression::{Expr, Operator};
use rustc_hash::FxHashMap;

use super::conditions::Lowering;
use super::example::{Search, Undecided};
use super::fault::{Fault, Faults, for_example};
use super::interval::Interval;
use crate::fields::Text;
use crate::{Component, Edge, Formula, GroupId, Parts, Role, Term};

/// The names that all searches of a model may read.
const ALLOWANCE: usize = 30_000_000;

pub(super) struct Checks<'a> {
    lowering: &'a Lowering<'a>,
    allowance: usize,
    pub(super) faults: Faults,
    /// Arithmetic that has no value in some state, which need not be reachable.
    pub(super) undefined: Faults,
    pub(super) warnings: Vec<Fault>,
}

impl<'a> Checks<'a> {
    pub(super) fn run(lowering: &'a Lowering<'a>) -> Self {
        let faults = lowering.faults.clone();
        let (undefined, warnings) = (Faults::default(), lowering.events.warnings.clone());
        let mut this = Self { lowering, allowance: ALLOWANCE, faults, undefined, warnings };
        let mut writers = FxHashMap::default();
        for (at, component) in lowering.components.iter().enumerate() {
            this.overlaps(at);
            for (edge, written) in component.edges.iter().zip(&lowering.written[at]) {
                let acting = lowering.events.acting(edge.event);
                // A plant's guard is read where the plants before it allow the event.
                let before =
                    |end| lowering.possible(edge.event, end).chain(source(component, edge));
                this.arithmetic(written.guard, &edge.guard, acting, before(at));
                for (id, value) in &edge.updates {
                    let enabled = before(lowering.components.len()).chain([edge.guard.clone()]);
                    this.arithmetic(written.updates, value, acting, enabled);
                    let first = *writers.entry((edge.event, *id)).or_insert(at);
                    if first != at {
                        let name = lowering.declared.parts.variable(*id).name();
                        let event = lowering.events.alphabet.name(edge.event);
                        let other = &lowering.components[first].name;
                        let message =
                            format!("`{other}` also updates `{name}` on `{event}`; only one may");
                        this.faults.add_inside(written.updates, 0, message);
                    }
                }
            }
        }
        for (text, condition) in &lowering.conditions {
            let mut owners = Vec::new();
            owners_in(condition, &lowering.declared.parts, &mut owners);
            this.arithmetic(text, condition, &owners, std::iter::empty());
        }
        this
    }

    fn search(
        &mut self,
        acting: &[GroupId],
        conditions: &[Formula],
        failing: Option<&Formula>,
    ) -> Result<Option<(String, String)>, Undecided> {
        let search = Search::new(&self.lowering.declared.parts, acting, &mut self.allowance);
        search.run(conditions, failing, &self.lowering.scope)
    }

    /// What is not decided here is an error of the engine that meets it.
    fn arithmetic(
        &mut self,
        text: &Text,
        formula: &Formula,
        acting: &[GroupId],
        context: impl Iterator<Item = Formula>,
    ) {
        if self.allowance == 0 || !bounds(formula, &self.lowering.declared.parts).may_fail {
            return;
        }
        if let Ok(Some((reason, state))) =
            self.search(acting, &context.collect::<Vec<_>>(), Some(formula))
        {
            let signs: Vec<_> = text.match_indices(['/', '%']).map(|(at, _)| at).collect();
            let at = if signs.len() == 1 && reason.contains("zero") { signs[0] } else { 0 };
            self.undefined.add_inside(text, at, format!("{reason}{}", for_example(&state)));
        }
    }

    fn overlaps(&mut self, at: usize) {
        let lowering = self.lowering;
        let component = &lowering.components[at];
        let mut earlier: FxHashMap<_, Vec<&Edge>> = FxHashMap::default();
        for (edge, written) in component.edges.iter().zip(&lowering.written[at]) {
            let name = written.event;
            if let Some(template) = lowering.events.of_one_agent.get(&edge.event)
                && component.alphabet.contains(template)
            {
                let template = lowering.events.alphabet.name(*template);
                let message = format!(
                    "`{}` names both `{template}` and `{name}`, which is one case of it",
                    component.name
                );
                self.faults.add(name, message);
            }
            let others = earlier.entry((edge.event, edge.locations.map(|it| it.0))).or_default();
            for other in others.iter().filter(|other| !are_opposed(&other.guard, &edge.guard)) {
                let both = [other.guard.clone(), edge.guard.clone()];
                let both: Vec<_> = both.into_iter().chain(source(component, edge)).collect();
                let subject = format!(
                    "two transitions of `{}` with the same source and the event `{name}`",
                    component.name
                );
                let (text, inside) =
                    if written.guard.is_blank() { (name, None) } else { (written.guard, Some(0)) };
                match self.search(lowering.events.acting(edge.event), &both, None) {
                    Ok(None) => continue,
                    Ok(Some((_, state))) => {
                        let message = format!(
                            "{subject} overlap{}; their guards must exclude each other",
                            for_example(&state)
                        );
                        self.faults.push(Fault::new(text, inside, message));
                    }
                    Err(Undecided) if self.warnings.len() < 20 => {
                        let message =
                            format!("it is too costly to check that {subject} exclude each other");
                        self.warnings.push(Fault::new(text, inside, message));
                    }
                    Err(Undecided) => {}
                }
                break;
            }
            others.push(edge);
        }
    }
}

impl Lowering<'_> {
    /// For each plant among the first `end` components that has `event`, when it can take it.
    fn possible(&self, event: EventId, end: usize) -> impl Iterator<Item = Formula> {
        let plants = self.components[..end].iter();
        plants.filter(move |it| it.role == Role::Plant && it.alphabet.contains(&event)).map(
            move |plant| {
                let enabled = |edge: &Edge| {
                    Expr::all(source(plant, edge).into_iter().chain([edge.guard.clone()]))
                };
                Expr::any(plant.edges.iter().filter(|edge| edge.event == event).map(enabled))
            },
        )
    }
}

fn source(component: &Component, edge: &Edge) -> Option<Formula> {
    Some(component.location?.is(edge.locations?.0))
}

/// The groups whose acting agent `formula` reads.
fn owners_in(formula: &Formula, parts: &Parts, owners: &mut Vec<GroupId>) {
    formula.for_each_name(&mut |term| match term {
        Term::Variable(id) => owners.extend(parts.variable(*id).group),
        Term::Sum(_, body) => owners_in(body, parts, owners),
        _ => {}
    });
}

fn bounds(formula: &Formula, parts: &Parts) -> Interval {
    Interval::of(formula, &mut |term| match term {
        Term::Variable(id) | Term::Each(id) => {
            Interval::new(parts.variable(*id).least, parts.variable(*id).greatest)
        }
        Term::Sum(group, body) => {
            let agents = parts.groups[group.index()].agents.into();
            bounds(body, parts).apply(Operator::Times, Interval::new(agents, agents))
        }
        Term::Definition(at) => bounds(&parts.definitions[*at].value, parts),
    })
}

/// Whether their form shows that `a` and `b` never hold together, which over wide ranges a search
/// cannot.
fn are_opposed(a: &Formula, b: &Formula) -> bool {
    match (a, b) {
        (Expr::Not(inner), other) | (other, Expr::Not(inner)) if **inner == *other => true,
        (Expr::And(items), other) | (other, Expr::And(items)) => {
            items.iter().any(|it| are_opposed(it, other))
        }
        (Expr::Binary(p, x), Expr::Binary(q, y)) if p.is_comparison() && q.is_comparison() => {
            let meet = |turn: i64| {
                (-1..=1).any(|it| p.apply(it, 0) == Ok(1) && q.apply(turn * it, 0) == Ok(1))
            };
            x == y && !meet(1) || x[0] == y[1] && x[1] == y[0] && !meet(-1)
        }
        _ => false,
    }
}
