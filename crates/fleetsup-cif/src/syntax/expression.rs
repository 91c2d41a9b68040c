//! Expressions and types.

use winnow::combinator::{delimited, separated, separated_pair, terminated};
use winnow::prelude::*;

use super::input::{Input, Parsed, advance, after, ahead, commas, commas_until, descend, eat};
use super::input::{expected, fail, identifier, must, name, nested, peek, string, word};
use super::token::Class;
use super::tree::{Branches, Expression, Form, Name, Type};

/// From the loosest to the tightest.
const OPERATORS: [&[&str]; 6] = [
    &["=>", "<=>"],
    &["or"],
    &["and"],
    &["=", "!=", "<", "<=", ">", ">=", "in", "sub"],
    &["+", "-"],
    &["*", "/", "div", "mod"],
];

pub(super) fn expression(input: &mut Input<'_>) -> Parsed<Expression> {
    nested(input, |input| binary(input, 0))
}

fn operator(input: &Input<'_>) -> Option<(usize, &'static str)> {
    let next = peek(input);
    let find = |(level, signs): (usize, &&[&'static str])| {
        signs.iter().find(|sign| **sign == next).map(|sign| (level, *sign))
    };
    OPERATORS.iter().enumerate().find_map(find)
}

/// Precedence climbing, over the operators from level `loosest` on.
fn binary(input: &mut Input<'_>, loosest: usize) -> Parsed<Expression> {
    let mut left = unary(input)?;
    while let Some((level, _)) = operator(input).filter(|(level, _)| *level >= loosest) {
        let mut rest = Vec::new();
        while let Some((_, sign)) = operator(input).filter(|(next, _)| *next == level) {
            let place = advance(input).place;
            if level == 0 && !rest.is_empty() {
                return fail(place.error(format!("`{sign}` does not chain; add brackets")));
            }
            rest.push((sign, place, binary(input, level + 1)?));
        }
        left = Expression { place: left.place, form: Form::Chain(Box::new(left), rest) };
    }
    Ok(left)
}

fn unary(input: &mut Input<'_>) -> Parsed<Expression> {
    let Some(sign) = ["-", "+", "not", "sample"].into_iter().find(|sign| *sign == peek(input))
    else {
        return postfix(input);
    };
    let place = advance(input).place;
    let operand = Box::new(nested(input, unary)?);
    let form = if sign == "sample" { Form::Timed("`sample`") } else { Form::Unary(sign, operand) };
    Ok(Expression { form, place })
}

pub(super) fn postfix(input: &mut Input<'_>) -> Parsed<Expression> {
    let (depth, escaped) = (input.state, peek(input).starts_with('$'));
    let mut inner = factor(input)?;
    while matches!(peek(input), "(" | "[") {
        descend(input)?;
        let place = inner.place;
        let form = match (advance(input).text, inner.form) {
            ("(", Form::Name(name)) if !escaped => {
                Form::Library(name, commas_until(input, expression, ")")?)
            }
            ("(", form) => {
                let arguments = commas_until(input, expression, ")")?;
                Form::Call(Box::new(Expression { form, place }), arguments)
            }
            (_, form) => projection(input, Expression { form, place })?,
        };
        inner = Expression { form, place };
    }
    input.state = depth;
    Ok(inner)
}

fn projection(input: &mut Input<'_>, whole: Expression) -> Parsed<Form> {
    let from = (peek(input) != ":").then(|| expression(input)).transpose()?;
    let form = match (from, eat(input, ":")) {
        (Some(index), false) => Form::Index(Box::new([whole, index])),
        (from, _) => {
            let to = (peek(input) != "]").then(|| expression(input)).transpose()?;
            Form::Slice(Box::new(whole), Box::new([from, to]))
        }
    };
    must("]").parse_next(input)?;
    Ok(form)
}

fn factor(input: &mut Input<'_>) -> Parsed<Expression> {
    let token = ahead(input, 0);
    let too_large = || fail(token.place.error(format!("`{}` is too large", token.text)));
    let form = match token.class {
        Class::Name => match (name(input)?, eat(input, "'")) {
            (name, false) => Form::Name(name),
            (_, true) => Form::Timed("a derivative"),
        },
        Class::Integer => advance(input).text.parse().map(Form::Int).or_else(|_| too_large())?,
        Class::Real => match advance(input).text.parse::<f64>() {
            Ok(value) if value.is_finite() => Form::Real(value),
            _ => too_large()?,
        },
        Class::Text => Form::Text(string(input)?.text),
        _ => compound(input)?,
    };
    Ok(Expression { form, place: token.place })
}

fn compound(input: &mut Input<'_>) -> Parsed<Form> {
    let before = *input;
    Ok(match advance(input).text {
        text @ ("true" | "false") => Form::Bool(text == "true"),
        "self" => Form::Own,
        "?" => Form::Received,
        "time" => Form::Timed("`time`"),
        "(" => tuple(terminated(commas(expression), must(")")).parse_next(input)?),
        "[" => Form::List(commas_until(input, expression, "]")?),
        "{" => braces(input)?,
        "<" => {
            let target = terminated(data_type, must(">")).parse_next(input)?;
            Form::Cast(Box::new((target, nested(input, factor)?)))
        }
        "if" => match branches(input, expression)? {
            (_, None) => return fail(ahead(&before, 0).place.error("this `if` needs an `else`")),
            branches => Form::If(Box::new(branches)),
        },
        "switch" => switch(input)?,
        _ => return expected(&before, "an expression"),
    })
}

/// One expression stays what it is.
pub(super) fn tuple(items: Vec<Expression>) -> Form {
    <[Expression; 1]>::try_from(items).map_or_else(Form::Tuple, |[only]| only.form)
}

fn braces(input: &mut Input<'_>) -> Parsed<Form> {
    let place = ahead(input, 0).place;
    let entry = |input: &mut Input<'_>| (expression, after(":", expression)).parse_next(input);
    let entries = commas_until(input, entry, "}")?;
    if entries.iter().all(|(_, value)| value.is_none()) {
        return Ok(Form::Set(entries.into_iter().map(|(key, _)| key).collect()));
    }
    match entries.into_iter().map(|(key, value)| Some((key, value?))).collect() {
        Some(pairs) => Ok(Form::Dictionary(pairs)),
        None => fail(place.error("each key of a dictionary needs a value")),
    }
}

/// All that follows an `if`, to its `end`.
pub(super) fn branches<'t, T>(
    input: &mut Input<'t>,
    body: fn(&mut Input<'t>) -> Parsed<T>,
) -> Parsed<Branches<T>> {
    let branch = separated_pair(commas(expression), must(":"), body);
    let all = (separated(1.., branch, word("elif")), after("else", body));
    terminated(all, must("end")).parse_next(input)
}

fn switch(input: &mut Input<'_>) -> Parsed<Form> {
    let subject = terminated(expression, must(":")).parse_next(input)?;
    let mut cases = Vec::new();
    while let Some(key) = after("case", terminated(expression, must(":"))).parse_next(input)? {
        cases.push((Some(key), expression(input)?));
    }
    cases.extend(after("else", expression).parse_next(input)?.map(|value| (None, value)));
    if cases.is_empty() {
        return expected(input, "`case`");
    }
    must("end").parse_next(input)?;
    Ok(Form::Switch(Box::new(subject), cases))
}

pub(super) fn data_type(input: &mut Input<'_>) -> Parsed<Type> {
    if ahead(input, 0).class == Class::Name {
        return name(input).map(Type::Named);
    }
    let before = *input;
    let mut inner = |input: &mut Input<'_>| nested(input, data_type);
    Ok(match advance(input).text {
        "void" => Type::Void,
        "bool" => Type::Bool,
        "real" => Type::Real,
        "string" => Type::Text,
        "int" => {
            let range = terminated(separated_pair(expression, must(".."), expression), must("]"));
            Type::Int(after("[", range).parse_next(input)?.map(|pair| Box::new(pair.into())))
        }
        "list" => {
            let size = terminated(expression, (after("..", expression), must("]")));
            Type::List(after("[", size).parse_next(input)?.map(Box::new), Box::new(inner(input)?))
        }
        "set" => Type::Set(Box::new(inner(input)?)),
        "dict" => {
            let pair = separated_pair(inner, must(":"), inner);
            let pair = delimited(must("("), pair, must(")")).parse_next(input)?;
            Type::Dictionary(Box::new(pair.into()))
        }
        "tuple" => Type::Tuple(nested(input, fields)?),
        "dist" => inner.parse_next(input).map(|_| Type::Other)?,
        "func" => {
            (inner, must("(")).parse_next(input)?;
            commas_until(input, |input| nested(input, data_type), ")")?;
            Type::Other
        }
        _ => return expected(&before, "a type"),
    })
}

/// `(int a, b; bool c)`
pub(super) fn fields(input: &mut Input<'_>) -> Parsed<Vec<(Type, Vec<Name>)>> {
    must("(").parse_next(input)?;
    if eat(input, ")") {
        return Ok(Vec::new());
    }
    terminated(separated(1.., (data_type, commas(identifier)), word(";")), must(")"))
        .parse_next(input)
}
