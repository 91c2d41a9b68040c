//! The edges of one event. Automata that assign or prime the same variables take it as one.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use fleetsup_automata::EventId;
use fleetsup_expression::{Expr, Operator};
use fleetsup_model::{Component, Edge, Formula, Role, VariableId};

use super::collect::{Block, Form};
use super::names::{Names, Next};
use super::unconfirmed::Unconfirmed;
use crate::Error;
use crate::wmod::read::Expander;
use crate::wmod::search::Question;
use crate::xml::Element;

/// An edge as written, of the component at this position in the parts.
#[derive(Clone)]
pub(super) struct Move<'m> {
    pub(super) component: usize,
    pub(super) locations: (i64, i64),
    pub(super) block: Rc<Block<'m>>,
}

/// The variables that `block` assigns or primes.
fn changed(names: &Names, block: &Block) -> Result<BTreeSet<VariableId>, Error> {
    let mut words: Vec<_> = block.actions.iter().map(|(word, ..)| word).collect();
    for guard in &block.guards {
        guard.for_each_name(&mut |word| words.extend(word.is_primed.then_some(word)));
    }
    words.into_iter().map(|word| names.target(word)).collect()
}

impl<'m> Expander<'m> {
    /// Adds the edges for `event`; `moves` are in the order of their components.
    pub(super) fn lower_event(
        &mut self,
        names: &mut Names,
        unconfirmed: &mut Unconfirmed<'m>,
        event: EventId,
        moves: &[Move<'m>],
    ) -> Result<(), Error> {
        let name = names.parts.events.name(event).to_owned();
        let (mut writers, mut touched, mut is_shared) = (Vec::new(), BTreeSet::new(), false);
        let mut products = Vec::new();
        for own in moves.chunk_by(|a, b| a.component == b.component) {
            let each = own.iter().map(|it| changed(names, &it.block));
            let each = each.collect::<Result<Vec<_>, _>>()?;
            let all: BTreeSet<VariableId> = each.iter().flatten().copied().collect();
            let Some(first) = each.iter().position(|some| !some.is_empty()) else {
                products.push(vec![own]);
                continue;
            };
            let (at, component) =
                (own[first].block.edge, &names.parts.components[own[0].component]);
            if component.role != Role::Plant && !names.parts.events.is_controllable(event) {
                let who = &component.name;
                return Err(at.error(format!(
                    "the specification `{who}` changes a variable on the uncontrollable `{name}`"
                )));
            }
            for (Move { locations, block, .. }, _) in
                own.iter().zip(&each).filter(|it| *it.1 != all)
            {
                let there = component.location.map(|id| id.is(locations.0));
                // A guard with primes has no value yet, and is taken to hold.
                let guards =
                    block.guards.iter().flat_map(|it| names.number(block.edge, it, &Next::new()));
                let question = Question::Happens(event, Expr::all(there.into_iter().chain(guards)));
                unconfirmed.add(
                    block.edge,
                    question,
                    format!("what only other edges assign on `{name}` stays as it is here"),
                );
            }
            is_shared |= !touched.is_disjoint(&all);
            touched.extend(all);
            writers.push(own);
        }
        match is_shared {
            true => products.push(writers),
            false => products.extend(writers.into_iter().map(|own| vec![own])),
        }
        products
            .iter()
            .try_for_each(|product| self.lower_product(names, unconfirmed, event, product))
    }

    fn lower_product(
        &mut self,
        names: &mut Names,
        unconfirmed: &mut Unconfirmed<'m>,
        event: EventId,
        product: &[&[Move<'m>]],
    ) -> Result<(), Error> {
        let (at, name) = (product[0][0].block.edge, names.parts.events.name(event).to_owned());
        let count = product.iter().fold(1_usize, |all, own| all.saturating_mul(own.len()));
        let mut edges = Vec::new();
        for mut rest in 0..count {
            let pick = |own: &&[Move<'m>]| {
                let chosen = own[rest % own.len()].clone();
                rest /= own.len();
                chosen
            };
            let way: Vec<Move> = product.iter().map(pick).collect();
            edges.extend(self.solutions(names, unconfirmed, event, &way)?);
        }
        if names.parts.events.is_controllable(event) && self.may_branch(names, at, &mut edges)? {
            let rule =
                format!("`{name}` may have several targets, and is disabled unless all are safe");
            unconfirmed.add(at, Question::Branches(event), rule);
        }
        let components = &mut names.parts.components;
        if let [own] = product {
            components[own[0].component].edges.extend(edges);
        } else {
            product
                .iter()
                .for_each(|own| components[own[0].component].alphabet.retain(|it| *it != event));
            let mut joint = Component::new(&format!("{name} actions"), Role::Plant);
            (joint.alphabet, joint.edges) = (vec![event], edges);
            components.push(joint);
        }
        Ok(())
    }

    fn may_branch(
        &mut self,
        names: &mut Names,
        at: Element,
        edges: &mut [Edge],
    ) -> Result<bool, Error> {
        let source = |edge: &Edge| edge.locations.map(|(from, _)| from);
        edges.sort_by_key(source);
        for rivals in edges.chunk_by(|a, b| source(a) == source(b)) {
            if rivals.len() > 100 {
                return Ok(true);
            }
            self.spend(at, rivals.len() * rivals.len())?;
            let mut pairs =
                (0..rivals.len()).flat_map(|a| (0..a).map(move |b| (&rivals[a], &rivals[b])));
            if pairs.any(|(a, b)| {
                (a.locations, &a.updates) != (b.locations, &b.updates)
                    && names.may_hold(&Expr::all([a.guard.clone(), b.guard.clone()]))
            }) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// An edge for each choice of next values for the primed variables of `way` that no action fixes.
    fn solutions(
        &mut self,
        names: &mut Names,
        unconfirmed: &mut Unconfirmed<'m>,
        event: EventId,
        way: &[Move<'m>],
    ) -> Result<Vec<Edge>, Error> {
        let (at, name) = (way[0].block.edge, names.parts.events.name(event).to_owned());
        let (mut next, mut free) = (Next::new(), BTreeMap::new());
        let (mut inside, mut agree, mut acted, mut clashes) =
            (Vec::new(), Vec::new(), BTreeMap::new(), Vec::new());
        for Move { block, .. } in way {
            for (word, form, written) in &block.actions {
                let id = names.target(word)?;
                let (value, fits) = names.value(block.edge, id, written)?;
                inside.push(fits);
                if let Some(other) = next.insert(id, value.clone()) {
                    agree.push(Expr::binary(Operator::Equal, other, value.clone()));
                }
                if *form != Form::Guard
                    && let Some(other) = acted.insert(id, (*form, value.clone()))
                {
                    let differ = Expr::binary(Operator::Unequal, other.1, value);
                    let when = if [other.0, *form].contains(&Form::Change) {
                        Expr::Bool(true)
                    } else {
                        differ
                    };
                    clashes.push((
                        block.edge,
                        when,
                        format!("two actions on `{}` must agree, and count once", word.name),
                    ));
                }
            }
            for id in changed(names, block)? {
                let variable = names.parts.variable(id);
                let size = (variable.greatest.abs_diff(variable.least) as usize).saturating_add(1);
                free.insert(id, (variable.least, size));
            }
        }
        free.retain(|id, _| !next.contains_key(id));
        let count = free.values().fold(1_usize, |all, (_, size)| all.saturating_mul(*size));
        self.spend(at, count.saturating_mul(way.iter().map(|it| it.block.size).sum()))?;
        let (inside, mut edges) = (Expr::all(inside), Vec::new());
        let is_plant = |it: &Move| names.parts.components[it.component].role == Role::Plant;
        let is_confirmed = names.parts.events.is_controllable(event)
            && way.iter().all(|it| is_plant(it) || it.block.actions.is_empty());
        for mut rest in 0..count {
            for (id, (least, size)) in &free {
                next.insert(*id, Expr::Int(least + (rest % size) as i64));
                rest /= size;
            }
            let (mut edge, mut guards) = (Edge::new(event, None), Vec::<Formula>::new());
            edge.updates = next.clone().into_iter().collect();
            for Move { component, locations, block } in way {
                match names.parts.components[*component].location {
                    Some(id) if way.len() > 1 => {
                        guards.push(id.is(locations.0));
                        edge.updates.push((id, Expr::Int(locations.1)));
                    }
                    _ => edge.locations = Some(*locations),
                }
                for guard in &block.guards {
                    guards.push(names.number(block.edge, guard, &next)?);
                }
            }
            let guard = Expr::all(guards);
            let location = names.parts.components[way[0].component].location;
            let there = location.zip(edge.locations).map(|(id, (from, _))| id.is(from));
            let leaves = (
                at,
                !inside.clone(),
                format!("`{name}` does not happen where it would leave a range"),
            );
            let may_leave = !is_confirmed && inside != Expr::Bool(true);
            for (at, when, rule) in clashes.iter().cloned().chain(may_leave.then_some(leaves)) {
                let when = Expr::all(there.iter().cloned().chain([guard.clone(), when]));
                if names.may_hold(&when) {
                    unconfirmed.add(at, Question::Holds(when), rule);
                }
            }
            edge.guard = Expr::all([guard, inside.clone()].into_iter().chain(agree.clone()));
            edges.extend((free.is_empty() || names.may_hold(&edge.guard)).then_some(edge));
        }
        Ok(edges)
    }
}
