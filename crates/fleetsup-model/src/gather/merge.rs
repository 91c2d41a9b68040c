//! Makes a group of some members, if each gives the same template.
//!
//! The first member becomes the template. All ids and positions stay, so the parts of the other
//! members are still listed, but nothing uses them.

use fleetsup_automata::EventId;
use fleetsup_expression::{Expr, Operator};
use rustc_hash::{FxHashMap, FxHashSet};

use super::lift::{Lift, conjuncts, replaced, sorted};
use super::member::{Member, digest, inside, is_stateless};
use crate::{Edge, Formula, Group, GroupId, Invariant, Parts, Role, System, Term, VariableId};

/// The most nodes of a formula, once the definitions about single members are written out.
const MOST_NODES: usize = 20_000;

/// The system in which `members` are the group `name`, and the definitions that it no longer uses.
pub(super) fn merge(
    system: &System,
    members: &[Member<'_>],
    name: &str,
) -> Option<(System, Vec<usize>)> {
    let first = members.first()?;
    let (mut owners, mut templates) = (FxHashMap::default(), FxHashMap::default());
    for (at, member) in members.iter().enumerate() {
        (shape(system, member) == shape(system, first)).then_some(())?;
        for (&id, &template) in member.variables.iter().zip(&first.variables) {
            owners.insert(id, (at, template)).is_none().then_some(())?;
        }
        templates.extend(member.components.iter().copied().zip(first.components.iter().copied()));
    }
    let group = GroupId::new(system.groups.len());
    let lift = Lift { owners: &owners, group, agents: members.len(), acting: None };
    let mut merger = Merger { system, lift, templates, expanded: FxHashMap::default() };
    let mut parts = Parts::clone(system);
    parts.groups.push(Group::new(name, u32::try_from(members.len()).ok()?));
    owners.keys().for_each(|id| parts.variables[id.index()].group = Some(group));
    merger.definitions(&mut parts, members)?;
    merger.components(&mut parts, members)?;
    merger.conditions(&mut parts)?;
    Some((System::new(parts).ok()?, merger.expanded.into_keys().collect()))
}

/// All that members must have in common beside their edges.
fn shape<'s>(system: &'s System, member: &Member<'_>) -> impl PartialEq + use<'s> {
    let variables = member.variables.iter().map(|&id| system.variable(id));
    let components = member.components.iter().map(|&at| &system.components[at]);
    let slot = |id| member.variables.get_index_of(&id);
    (
        Vec::from_iter(variables.map(|it| (it.least, it.greatest, it.initial, &it.labels))),
        Vec::from_iter(components.map(|it| (it.role, it.location.map(slot)))),
        Vec::from_iter(member.events.iter().map(|&it| system.events.is_controllable(it))),
    )
}

fn nodes(formula: &Formula) -> usize {
    1 + formula.operands().iter().map(nodes).sum::<usize>()
}

/// Whether an operand may have no value, so that its place in a chain matters.
fn may_fail(formula: &Formula) -> bool {
    matches!(formula, Expr::Binary(Operator::Divide | Operator::Remainder, pair) if !matches!(pair[1], Expr::Int(1..)))
        || formula.operands().iter().any(may_fail)
}

/// The position of a component, and its edges for one event.
type Taker = (usize, Vec<Edge>);

/// The position of a component unless any would do and whether it is a plant, with one of its edges.
type Entry =
    ((Option<usize>, bool), Option<(Option<(i64, i64)>, Formula, Vec<(VariableId, Formula)>)>);

struct Merger<'a> {
    system: &'a System,
    lift: Lift<'a>,
    /// For each component of a member, that of the template.
    templates: FxHashMap<usize, usize>,
    /// The definitions that are written out at each use, with their sizes.
    expanded: FxHashMap<usize, (Formula, usize)>,
}

impl Merger<'_> {
    fn expand(&self, formula: &Formula) -> Option<Formula> {
        let mut size = 0;
        let whole = replaced(formula, &mut |term| match term {
            Term::Definition(at) if let Some((value, nodes)) = self.expanded.get(at) => {
                size += nodes;
                if size > MOST_NODES { Expr::Int(0) } else { value.clone() }
            }
            other => Expr::Name(other.clone()),
        });
        (size <= MOST_NODES && !may_fail(&whole)).then_some(whole)
    }

    fn definitions(&mut self, parts: &mut Parts, members: &[Member<'_>]) -> Option<()> {
        for (at, definition) in parts.definitions.iter_mut().enumerate() {
            let (value, name) = (self.expand(&definition.value)?, definition.path.join("."));
            let is_shared = members.iter().all(|member| inside(member.name, &name).is_none());
            definition.value = self.lift.value(&value).filter(|_| is_shared).unwrap_or_else(|| {
                self.expanded.insert(at, (value.clone(), nodes(&value)));
                Expr::Int(0)
            });
        }
        Some(())
    }

    fn components(&self, parts: &mut Parts, members: &[Member<'_>]) -> Option<()> {
        let mut kept = Vec::new();
        for (slot, &event) in members[0].events.iter().enumerate() {
            let takers = self.takers(event, Some(0))?;
            let expected = self.outline(&takers);
            for (at, member) in members.iter().enumerate().skip(1) {
                let others = self.takers(member.events[slot], Some(at))?;
                (self.outline(&others) == expected).then_some(())?;
            }
            kept.push((event, takers));
        }
        let owned: FxHashSet<_> = members.iter().flat_map(|member| &member.events).collect();
        for event in self.system.events.ids().filter(|event| !owned.contains(event)) {
            kept.push((event, self.takers(event, None)?));
        }
        kept.sort_by_key(|(event, _)| *event);
        for component in &mut parts.components {
            (component.alphabet, component.edges) = Default::default();
        }
        for (event, takers) in kept {
            for (at, edges) in takers {
                parts.components[at].alphabet.push(event);
                parts.components[at].edges.extend(edges);
            }
        }
        for (&at, &template) in &self.templates {
            match template == at {
                true => parts.components[at].group = Some(self.lift.group),
                false => parts.components[at].location = None,
            }
        }
        Some(())
    }

    /// Who takes `event`, which is that of the member `acting`, in terms of the group.
    fn takers(&self, event: EventId, acting: Option<usize>) -> Option<Vec<Taker>> {
        let lift = Lift { acting, ..self.lift };
        let (mut takers, mut guards) = (Vec::new(), [Vec::new(), Vec::new()]);
        for (at, edges) in self.system.takers(event) {
            let component = &self.system.components[at];
            if self.is_condition(at) {
                let guard = self.expand(&Expr::any(edges.map(|edge| edge.guard.clone())))?;
                guards[usize::from(component.role == Role::Plant)].push((at, guard));
                continue;
            }
            let lifted = |written: &Edge| {
                let mut edge = Edge::new(event, written.locations);
                edge.guard = lift.condition(&self.expand(&written.guard)?)?;
                for (id, value) in &written.updates {
                    edge.updates
                        .push((self.assigned(*id, at, acting)?, lift.value(&self.expand(value)?)?));
                }
                Some(edge)
            };
            let template = self.templates.get(&at).copied().unwrap_or(at);
            takers.push((template, edges.map(lifted).collect::<Option<_>>()?));
        }
        for guards in guards {
            for (at, guard) in conjunction(lift, guards)? {
                takers.push((at, vec![Edge { guard, ..Edge::new(event, None) }]));
            }
        }
        Some(takers)
    }

    /// Whether only the guards of the component at this position matter, and not which one it is.
    fn is_condition(&self, at: usize) -> bool {
        let component = &self.system.components[at];
        !self.templates.contains_key(&at) && component.group.is_none() && is_stateless(component)
    }

    /// The template's variable for `id`. Only a member's own components may assign its variables.
    fn assigned(&self, id: VariableId, by: usize, acting: Option<usize>) -> Option<VariableId> {
        let Some(&(owner, template)) = self.lift.owners.get(&id) else { return Some(id) };
        (Some(owner) == acting && self.templates.contains_key(&by)).then_some(template)
    }

    /// `takers` without the event, and in an order that does not depend on how they were written.
    fn outline(&self, takers: &[Taker]) -> Vec<Entry> {
        let mut entries = Vec::new();
        for (at, edges) in takers {
            let is_plant = self.system.components[*at].role == Role::Plant;
            let who = ((!self.is_condition(*at)).then_some(*at), is_plant);
            entries.push((who, None));
            entries.extend(edges.iter().map(|edge| {
                let updates = edge.updates.iter().map(|(id, value)| (*id, sorted(value)));
                (who, Some((edge.locations, sorted(&edge.guard), Vec::from_iter(updates))))
            }));
        }
        entries.sort_by_cached_key(|entry| digest(entry));
        entries
    }

    fn conditions(&self, parts: &mut Parts) -> Option<()> {
        let (system, lift) = (self.system, self.lift);
        parts.invariants.clear();
        for role in [Role::Plant, Role::Spec] {
            let all = system.invariants.iter().filter(|it| it.role == role);
            let all = all.map(|it| Some((&it.name, self.expand(&it.condition)?)));
            let lifted = conjunction(lift, all.collect::<Option<_>>()?)?.into_iter();
            parts.invariants.extend(lifted.map(|(name, it)| Invariant::new(name, role, it)));
        }
        let initial = system.initial.iter().map(|it| Some(((), self.expand(it)?)));
        let initial = conjunction(lift, initial.collect::<Option<_>>()?)?;
        parts.initial = initial.into_iter().map(|(_, it)| it).collect();

        parts.marked.clear();
        let mut of_each = vec![Vec::new(); lift.agents];
        for (group, condition) in &system.marked {
            for part in conjuncts(&self.expand(condition)?) {
                match Vec::from_iter(lift.named(&part))[..] {
                    [one] if group.is_none() => of_each[one].push(lift.view(&part, None)),
                    _ => parts.marked.push((*group, lift.condition(&part)?)),
                }
            }
        }
        let whole = |all: &Vec<Formula>| sorted(&Expr::And(all.clone()));
        of_each.iter().all(|own| whole(own) == whole(&of_each[0])).then_some(())?;
        parts.marked.extend(of_each.swap_remove(0).into_iter().map(|it| (Some(lift.group), it)));
        Some(())
    }
}

/// Labelled conditions that all hold. Those that speak of the group only together become one, under
/// the first of their labels.
fn conjunction<L>(lift: Lift<'_>, all: Vec<(L, Formula)>) -> Option<Vec<(L, Formula)>> {
    let (mut lifted, mut label, mut rest) = (Vec::new(), None, Vec::new());
    for (own, condition) in all {
        match lift.condition(&condition) {
            Some(condition) => lifted.push((own, condition)),
            None => {
                label.get_or_insert(own);
                rest.push(condition);
            }
        }
    }
    if let Some(label) = label {
        lifted.push((label, lift.condition(&Expr::And(rest))?));
    }
    Some(lifted)
}
