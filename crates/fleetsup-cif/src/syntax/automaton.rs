//! Locations, edges, and the conditions that may also stand outside them.

use fleetsup_model::Role;
use winnow::combinator::{separated_pair, terminated};
use winnow::prelude::*;

use super::expression::expression;
use super::function::updates;
use super::input::{Input, Parsed, advance, after, ahead, commas, commas_until, eat};
use super::input::{fail, identifier, must, name, peek};
use super::token::Class;
use super::tree::{Edge, Expression, Form, Invariant, Item, Location, Name, Usage};

/// Takes `plant`, `requirement` or `supervisor`. What a supervisor allows is one more requirement.
pub(super) fn role(input: &mut Input<'_>) -> Option<Role> {
    if eat(input, "plant") {
        return Some(Role::Plant);
    }
    (eat(input, "requirement") || eat(input, "supervisor")).then_some(Role::Spec)
}

pub(super) fn location(input: &mut Input<'_>) -> Parsed<Location> {
    let place = ahead(input, 0).place;
    must("location").parse_next(input)?;
    let name = (!matches!(peek(input), ":" | ";")).then(|| identifier(input)).transpose()?;
    let mut items = Vec::new();
    if !eat(input, ";") {
        must(":").parse_next(input)?;
        loop {
            items.push(if eat(input, "edge") {
                Item::Edge(edge(input)?)
            } else if eat(input, "urgent") {
                must(";").parse_next(input).map(|()| Item::Ignored)?
            } else if let Some(item) = condition(input)? {
                item
            } else {
                break;
            });
        }
    }
    Ok(Location { place, name, items })
}

/// What may stand in a location as well as in a component, if one is next.
pub(super) fn condition(input: &mut Input<'_>) -> Parsed<Option<Item>> {
    Ok(Some(if eat(input, "initial") {
        Item::Initial(commas_until(input, expression, ";")?)
    } else if eat(input, "marked") {
        Item::Marked(commas_until(input, expression, ";")?)
    } else if eat(input, "equation") {
        Item::Equations(terminated(commas(equation), must(";")).parse_next(input)?)
    } else {
        let role = role(input);
        if !eat(input, "invariant") && role.is_none() {
            return Ok(None);
        }
        let all = terminated(commas(invariant), must(";")).parse_next(input)?;
        Item::Invariants(all.into_iter().map(|one| Invariant { role, ..one }).collect())
    }))
}

fn equation(input: &mut Input<'_>) -> Parsed<(Name, Expression)> {
    if ahead(input, 1).text == "'" {
        return fail(ahead(input, 0).place.error("a derivative has no meaning without time"));
    }
    separated_pair(identifier, must("="), expression).parse_next(input)
}

fn invariant(input: &mut Input<'_>) -> Parsed<Invariant> {
    let place = ahead(input, 0).place;
    let labelled = ahead(input, 1).text == ":";
    let label =
        labelled.then(|| terminated(identifier, must(":")).parse_next(input)).transpose()?;
    let first = expression(input)?;
    let (condition, events) = if eat(input, "needs") {
        (expression(input)?, events(first)?)
    } else if eat(input, "disables") {
        let negation = Expression { place: first.place, form: Form::Unary("not", Box::new(first)) };
        (negation, events(expression(input)?)?)
    } else {
        (first, Vec::new())
    };
    Ok(Invariant { place, role: None, label, condition, events })
}

fn events(written: Expression) -> Parsed<Vec<Name>> {
    let one = |event: Expression| match event.form {
        Form::Name(name) => Ok(name),
        _ => fail(event.place.error("expected an event, or events in braces")),
    };
    match written.form {
        Form::Set(items) if !items.is_empty() => items.into_iter().map(one).collect(),
        _ => Ok(vec![one(written)?]),
    }
}

fn edge(input: &mut Input<'_>) -> Parsed<Edge> {
    let events = commas(edge_event).parse_next(input)?;
    let guards = after("when", commas(expression)).parse_next(input)?.unwrap_or_default();
    eat(input, "now");
    let updates = after("do", updates).parse_next(input)?.unwrap_or_default();
    let target = terminated(after("goto", identifier), must(";")).parse_next(input)?;
    Ok(Edge { events, guards, updates, target })
}

fn edge_event(input: &mut Input<'_>) -> Parsed<(Name, Usage)> {
    let ends = |input: &Input<'_>| {
        let next = ahead(input, 0);
        next.class == Class::End || ["when", "now", "do", "goto", ";", ","].contains(&next.text)
    };
    if peek(input) == "tau" || ends(input) {
        let message = "`tau` is neither controllable nor uncontrollable; give this edge an event";
        return fail(advance(input).place.error(message));
    }
    let event = name(input)?;
    let usage = if eat(input, "!") {
        Usage::Send((!ends(input)).then(|| expression(input)).transpose()?)
    } else if eat(input, "?") {
        Usage::Receive
    } else {
        Usage::Synchronize
    };
    Ok((event, usage))
}
