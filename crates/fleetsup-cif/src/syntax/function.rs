//! Functions, their statements, and the updates of edges.

use winnow::combinator::{delimited, separated_pair, terminated};
use winnow::prelude::*;

use super::expression::{branches, data_type, expression, fields, postfix, tuple};
use super::input::{Input, Parsed, ahead, commas, eat, identifier, must, nested};
use super::input::{peek, string};
use super::token::Class;
use super::tree::{Expression, Function, Name, Start, Statement};

/// All that follows `func`.
pub(super) fn function(input: &mut Input<'_>) -> Parsed<Function> {
    let (results, name, parameters, ()) =
        (commas(data_type), identifier, fields, must(":")).parse_next(input)?;
    let mut variables = Vec::new();
    let statements = if ahead(input, 0).class == Class::Text {
        (string, must(";")).parse_next(input)?;
        None
    } else {
        while starts_variables(input) {
            variables.push(terminated((data_type, commas(datum)), must(";")).parse_next(input)?);
        }
        Some(terminated(statements, must("end")).parse_next(input)?)
    };
    Ok(Function { name, results, parameters, variables, statements })
}

fn starts_variables(input: &Input<'_>) -> bool {
    let types = ["bool", "int", "real", "string", "list", "set", "dict", "tuple", "func", "dist"];
    types.contains(&peek(input)) || (0..2).all(|skip| ahead(input, skip).class == Class::Name)
}

/// A constant or variable with its value.
pub(super) fn datum(input: &mut Input<'_>) -> Parsed<(Name, Start)> {
    let name = identifier(input)?;
    let start = if eat(input, "=") {
        Start::Is(expression(input)?)
    } else if !eat(input, "in") {
        Start::Default
    } else if eat(input, "any") {
        Start::Any
    } else {
        Start::OneOf(delimited(must("{"), commas(expression), must("}")).parse_next(input)?)
    };
    Ok((name, start))
}

fn statements(input: &mut Input<'_>) -> Parsed<Vec<Statement>> {
    let mut all = Vec::new();
    while !matches!(peek(input), "end" | "elif" | "else") {
        all.push(nested(input, statement)?);
    }
    Ok(all)
}

fn statement(input: &mut Input<'_>) -> Parsed<Statement> {
    if eat(input, "if") {
        return branches(input, statements).map(Statement::If);
    } else if eat(input, "while") {
        let parts = separated_pair(commas(expression), must(":"), statements);
        let (conditions, body) = terminated(parts, must("end")).parse_next(input)?;
        return Ok(Statement::While(conditions, body));
    }
    let statement = if eat(input, "break") {
        Statement::Break
    } else if eat(input, "continue") {
        Statement::Continue
    } else if eat(input, "return") {
        Statement::Return(several(input, expression)?)
    } else {
        let target = several(input, postfix)?;
        must(":=").parse_next(input)?;
        Statement::Assign(target, several(input, expression)?)
    };
    must(";").parse_next(input)?;
    Ok(statement)
}

/// In a function, a tuple needs no brackets.
fn several<'t>(
    input: &mut Input<'t>,
    item: fn(&mut Input<'t>) -> Parsed<Expression>,
) -> Parsed<Expression> {
    let place = ahead(input, 0).place;
    Ok(Expression { form: tuple(commas(item).parse_next(input)?), place })
}

pub(super) fn updates(input: &mut Input<'_>) -> Parsed<Vec<Statement>> {
    commas(|input| nested(input, update)).parse_next(input)
}

fn update(input: &mut Input<'_>) -> Parsed<Statement> {
    if eat(input, "if") {
        return branches(input, updates).map(Statement::If);
    }
    let (target, value) = separated_pair(postfix, must(":="), expression).parse_next(input)?;
    Ok(Statement::Assign(target, value))
}
