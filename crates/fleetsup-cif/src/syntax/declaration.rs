//! Files, components and declarations.

use winnow::combinator::{delimited, separated, separated_pair, terminated};
use winnow::prelude::*;
use winnow::stream::TokenSlice;

use super::automaton::{condition, location, role};
use super::expression::{data_type, expression};
use super::function::{datum, function};
use super::input::{Input, Parsed, advance, ahead, commas, commas_until, eat, expected, fail};
use super::input::{identifier, must, name, nested, peek, string, word};
use super::token::{Class, tokens};
use super::tree::{Body, Definition, Instance, Item, Name, Parameter, Storage, Type};
use crate::error::Result;

/// The items of the file with number `file`.
pub(crate) fn parse(text: &str, file: u32) -> Result<Vec<Item>> {
    let tokens = tokens(text, file)?;
    let mut input = Input { input: TokenSlice::new(&tokens), state: 0 };
    let mut items = Vec::new();
    while ahead(&input, 0).class != Class::End {
        items.push(file_item(&mut input).map_err(|failure| {
            let error = failure.into_inner().ok().and_then(|failure| failure.0);
            error.unwrap_or_else(|| ahead(&input, 0).place.error("this is not CIF"))
        })?);
    }
    Ok(items)
}

fn file_item(input: &mut Input<'_>) -> Parsed<Item> {
    if eat(input, "import") {
        terminated(commas(string), must(";")).map(Item::Import).parse_next(input)
    } else if eat(input, "namespace") {
        terminated(name, must(";")).map(Item::Namespace).parse_next(input)
    } else {
        group_item(input)
    }
}

fn group_item(input: &mut Input<'_>) -> Parsed<Item> {
    match peek(input) {
        "import" | "namespace" => expected(input, "a declaration, as this is not the top level"),
        "disc" => fail(ahead(input, 0).place.error("only an automaton has `disc` variables")),
        "group" | "automaton" => nested(input, component),
        "plant" | "requirement" | "supervisor" if starts_automaton(input) => component(input),
        _ if eat(input, "func") => function(input).map(Item::Function),
        _ if ahead(input, 0).class == Class::Name && ahead(input, 1).text == ":" => {
            let (name, (), definition) = (identifier, must(":"), name).parse_next(input)?;
            must("(").parse_next(input)?;
            let arguments = commas_until(input, expression, ")")?;
            must(";").parse_next(input)?;
            Ok(Item::Instance(Instance { name, definition, arguments }))
        }
        _ => declaration(input),
    }
}

/// `plant p:` also starts an invariant with a label, but then an expression follows.
fn starts_automaton(input: &Input<'_>) -> bool {
    let first = ahead(input, 3);
    let starts_expression = first.class != Class::Fixed
        || !first.text.starts_with(char::is_alphabetic)
        || ["not", "true", "false", "if", "switch", "time", "sample"].contains(&first.text);
    matches!(ahead(input, 1).text, "automaton" | "def")
        || ahead(input, 2).text == ":" && !starts_expression
}

fn component(input: &mut Input<'_>) -> Parsed<Item> {
    let is_group = eat(input, "group");
    let role = if is_group { None } else { role(input) };
    let _optional = !is_group && eat(input, "automaton");
    let is_definition = eat(input, "def");
    let name = identifier(input)?;
    let parameters = is_definition.then(|| parameters(input)).transpose()?;
    must(":").parse_next(input)?;
    let mut body = Body { role, items: Vec::new(), locations: Vec::new() };
    while !matches!(peek(input), "end" | "location") {
        body.items.push(if is_group { group_item(input)? } else { automaton_item(input)? });
    }
    while !is_group && (body.locations.is_empty() || peek(input) == "location") {
        body.locations.push(location(input)?);
    }
    must("end").parse_next(input)?;
    Ok(match parameters {
        Some(parameters) => Item::Definition(Definition { name, parameters, body }),
        None => Item::Component(name, body),
    })
}

fn parameters(input: &mut Input<'_>) -> Parsed<Vec<(Parameter, Vec<Name>)>> {
    if ahead(input, 1).text == ")" {
        return (must("("), must(")")).map(|_| Vec::new()).parse_next(input);
    }
    delimited(must("("), separated(1.., parameter, word(";")), must(")")).parse_next(input)
}

fn parameter(input: &mut Input<'_>) -> Parsed<(Parameter, Vec<Name>)> {
    let parameter = match peek(input) {
        "event" | "controllable" | "uncontrollable" => Parameter::Event(event_head(input)?.0),
        _ if eat(input, "alg") || eat(input, "input") => Parameter::Value(data_type(input)?),
        _ if eat(input, "location") => Parameter::Location,
        _ => Parameter::Component(name(input)?),
    };
    let flagged = |input: &mut Input<'_>| {
        let name = identifier(input)?;
        while ["!", "?", "~"].iter().any(|flag| eat(input, flag)) {}
        Ok(name)
    };
    Ok((parameter, commas(flagged).parse_next(input)?))
}

/// All that stands before the names of events.
fn event_head(input: &mut Input<'_>) -> Parsed<(Option<bool>, Option<Type>)> {
    let controllable = match advance(input).text {
        "event" => None,
        kind => Some(kind == "controllable"),
    };
    let _optional = controllable.is_some() && eat(input, "event");
    let typed = !matches!(ahead(input, 1).text, "," | ";" | ")" | "!" | "?" | "~" | "")
        && (ahead(input, 0).class != Class::Name || ahead(input, 1).class == Class::Name);
    Ok((controllable, typed.then(|| data_type(input)).transpose()?))
}

fn automaton_item(input: &mut Input<'_>) -> Parsed<Item> {
    let place = ahead(input, 0).place;
    if eat(input, "alphabet") {
        Ok(Item::Alphabet(place, commas_until(input, name, ";")?))
    } else if eat(input, "monitor") {
        Ok(Item::Monitor(place, commas_until(input, name, ";")?))
    } else {
        declaration(input)
    }
}

fn declaration(input: &mut Input<'_>) -> Parsed<Item> {
    if let Some(item) = condition(input)? {
        return Ok(item);
    }
    let before = *input;
    let data = |input: &mut Input<'_>, storage| {
        Ok(Item::Data(storage, data_type(input)?, commas(datum).parse_next(input)?))
    };
    let item = match advance(input).text {
        "const" => data(input, Storage::Constant)?,
        "alg" => data(input, Storage::Algebraic)?,
        "disc" => data(input, Storage::Discrete)?,
        "input" => data(input, Storage::Input)?,
        "type" => {
            let alias = |input: &mut Input<'_>| {
                separated_pair(identifier, must("="), data_type).parse_next(input)
            };
            Item::Aliases(commas(alias).parse_next(input)?)
        }
        "enum" => {
            let (name, (), literals) =
                (identifier, must("="), commas(identifier)).parse_next(input)?;
            Item::Enumeration(name, literals)
        }
        "event" | "controllable" | "uncontrollable" => {
            *input = before;
            let (controllable, channel) = event_head(input)?;
            Item::Events(controllable, channel, commas(identifier).parse_next(input)?)
        }
        "print" | "printfile" | "svgcopy" | "svgfile" | "svgin" | "svgmove" | "svgout" => {
            while !matches!(peek(input), ";" | "") {
                advance(input);
            }
            Item::Ignored
        }
        "cont" => {
            let message = "a `cont` variable has no meaning without time";
            return fail(ahead(&before, 0).place.error(message));
        }
        _ => return expected(&before, "a declaration"),
    };
    must(";").parse_next(input)?;
    Ok(item)
}
