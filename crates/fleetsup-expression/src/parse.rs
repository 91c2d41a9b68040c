//! The grammar: one function for each level, loosest first. One token decides every choice, so the
//! first fault is final. Each token takes the blanks after it.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use alloc::{format, vec};

use winnow::combinator::{alt, delimited, not, opt, repeat, terminated};
use winnow::error::EmptyError;
use winnow::stream::Location;
use winnow::token::{none_of, one_of, take_while};
use winnow::{LocatingSlice, Parser};

use crate::name::{is_in_word, is_number};
use crate::{Expr, Name, Operator, Over, TextError};

/// The most brackets, calls, signs and factors inside each other.
pub const MAX_NESTING: usize = 100;

/// The most bytes in one text.
pub const MAX_LENGTH: usize = 1 << 24;

type Input<'a> = LocatingSlice<&'a str>;
type Parsed<T = Expr<Name>> = Result<T, TextError>;

/// Reads an expression.
///
/// # Errors
/// The first fault of syntax, or a text past [`MAX_NESTING`] or [`MAX_LENGTH`].
pub fn parse(text: &str) -> Result<Expr<Name>, TextError> {
    whole(text, |input| disjunction(input, 0))
}

/// Reads updates such as `x := x + 1, y := 0`. A blank text has none.
///
/// # Errors
/// As [`parse`].
pub fn parse_updates(text: &str) -> Result<Vec<(Name, Expr<Name>)>, TextError> {
    whole(text, |input| {
        let mut updates = Vec::new();
        while !input.is_empty() && (updates.is_empty() || token(input, ",").is_some()) {
            let target = path(input, "a variable")?;
            require(input, ":=")?;
            updates.push((target, disjunction(input, 0)?));
        }
        Ok(updates)
    })
}

fn whole<T>(text: &str, read: impl FnOnce(&mut Input) -> Parsed<T>) -> Parsed<T> {
    if text.len() > MAX_LENGTH {
        return Err(TextError::new(0..0, format!("an expression may have {MAX_LENGTH} bytes")));
    }
    let input = &mut Input::new(text);
    token(input, "");
    let read = read(input)?;
    if input.is_empty() { Ok(read) } else { Err(expected(input, "an operator or the end")) }
}

fn disjunction(input: &mut Input, depth: usize) -> Parsed {
    let mut items = vec![conjunction(input, depth)?];
    while keyword(input, "or") {
        items.push(conjunction(input, depth)?);
    }
    Ok(joined(items, Expr::Or))
}

fn conjunction(input: &mut Input, depth: usize) -> Parsed {
    let mut items = vec![negation(input, depth)?];
    while keyword(input, "and") {
        items.push(negation(input, depth)?);
    }
    Ok(joined(items, Expr::And))
}

fn negation(input: &mut Input, depth: usize) -> Parsed {
    if keyword(input, "not") {
        return Ok(Expr::Not(Box::new(negation(input, deeper(input, depth)?)?)));
    }
    use Operator::{AtLeast, AtMost, Equal, Greater, Less, Unequal};
    let comparisons = [Equal, Unequal, AtMost, AtLeast, Less, Greater];
    let left = sum(input, depth)?;
    let Some(comparison) = operator(input, &comparisons) else { return Ok(left) };
    let right = sum(input, depth)?;
    let at = input.current_token_start();
    match operator(input, &comparisons) {
        None => Ok(Expr::binary(comparison, left, right)),
        Some(_) => {
            Err(TextError::new(at..at + 1, "comparisons do not chain; join them with `and`"))
        }
    }
}

fn sum(input: &mut Input, depth: usize) -> Parsed {
    let mut terms = vec![product(input, depth)?];
    while let Some(sign) = token(input, one_of(['+', '-'])) {
        let term = product(input, depth)?;
        terms.push(if sign == '+' { term } else { Expr::Negate(Box::new(term)) });
    }
    Ok(joined(terms, Expr::Sum))
}

/// Each factor puts those before it one level deeper.
fn product(input: &mut Input, depth: usize) -> Parsed {
    let mut left = signed(input, depth)?;
    let mut reached = None;
    while let Some(by) = operator(input, &[Operator::Times, Operator::Divide, Operator::Remainder])
    {
        let right = signed(input, depth)?;
        let below = reached.unwrap_or_else(|| factors(&left)).max(factors(&right));
        reached = Some(deeper(input, below)?);
        left = Expr::binary(by, left, right);
    }
    Ok(left)
}

/// The most products on one path down the tree.
fn factors(expression: &Expr<Name>) -> usize {
    let below = expression.operands().iter().map(factors).max().unwrap_or(0);
    match expression {
        Expr::Name(Name { over: Some((_, body)), .. }) => factors(body),
        Expr::Binary(Operator::Times | Operator::Divide | Operator::Remainder, _) => below + 1,
        _ => below,
    }
}

fn signed(input: &mut Input, depth: usize) -> Parsed {
    let start = input.current_token_start();
    let is_negative = token(input, '-').is_some();
    if let Some(digits) = token(input, terminated(word, not('.')).verify(|w: &str| is_number(w))) {
        let size = digits.parse::<i128>().ok().map(|size| if is_negative { -size } else { size });
        let too_large = || TextError::new(start..start + 1, "the number needs more than 64 bits");
        return size.and_then(|size| size.try_into().ok()).map(Expr::Int).ok_or_else(too_large);
    }
    if is_negative {
        return Ok(Expr::Negate(Box::new(signed(input, deeper(input, depth)?)?)));
    }
    if token(input, '(').is_some() {
        let inner = disjunction(input, deeper(input, depth)?)?;
        return require(input, ")").map(|()| inner);
    }
    if let Some(function) = token(input, terminated(word, (blanks, '('))) {
        return call(input, function, start, deeper(input, depth)?);
    }
    match [true, false].into_iter().find(|&it| keyword(input, if it { "true" } else { "false" })) {
        Some(value) => Ok(Expr::Bool(value)),
        None => path(input, "a number, a name or `(`").map(Expr::Name),
    }
}

fn call(input: &mut Input, function: &str, start: usize, depth: usize) -> Parsed {
    let next = |input: &mut Input| require(input, ",").and_then(|()| disjunction(input, depth));
    let over = |input: &mut Input, over| -> Parsed {
        Ok(Expr::Name(path(input, "a group")?.over(over, next(input)?)))
    };
    let call = match function {
        "if" => Expr::If(Box::new([disjunction(input, depth)?, next(input)?, next(input)?])),
        "min" => Expr::binary(Operator::Min, disjunction(input, depth)?, next(input)?),
        "max" => Expr::binary(Operator::Max, disjunction(input, depth)?, next(input)?),
        "count" => over(input, Over::Count)?,
        "sum" => over(input, Over::Sum)?,
        "acting" => over(input, Over::Acting)?,
        _ => {
            let known = "`if`, `min`, `max`, `count`, `sum` and `acting`";
            let message = format!("`{function}` is no function; there are {known}");
            return Err(TextError::new(start..start + function.len(), message));
        }
    };
    require(input, ")").map(|()| call)
}

fn path(input: &mut Input, what: &str) -> Parsed<Name> {
    let start = input.current_token_start();
    if ["and", "or", "not"].iter().any(|word| keyword(&mut input.clone(), word)) {
        return Err(expected(input, what));
    }
    let mut path = vec![part(input, what)?];
    while attempt(input, '.').is_some() {
        path.push(part(input, "a name after `.`")?);
    }
    let span = start..input.current_token_start();
    token(input, "");
    Ok(Name { span, ..Name::new(path) })
}

fn part(input: &mut Input, what: &str) -> Parsed<String> {
    let quoted = delimited('`', repeat(0.., alt((none_of('`'), "``".value('`')))), '`');
    attempt(input, alt((word.map(String::from), quoted))).ok_or_else(|| {
        let at = input.current_token_start();
        match input.starts_with('`') {
            true => TextError::new(at..at + 1, "the backtick is not closed"),
            false => expected(input, what),
        }
    })
}

fn joined(mut items: Vec<Expr<Name>>, join: fn(Vec<Expr<Name>>) -> Expr<Name>) -> Expr<Name> {
    if items.len() == 1 { items.remove(0) } else { join(items) }
}

fn deeper(input: &Input, depth: usize) -> Parsed<usize> {
    let at = input.current_token_start();
    let message = || format!("the limit of {MAX_NESTING} levels of nesting was reached");
    if depth < MAX_NESTING { Ok(depth + 1) } else { Err(TextError::new(at..at, message())) }
}

fn attempt<'a, T>(input: &mut Input<'a>, of: impl Parser<Input<'a>, T, EmptyError>) -> Option<T> {
    opt(of).parse_next(input).ok().flatten()
}

fn token<'a, T>(input: &mut Input<'a>, of: impl Parser<Input<'a>, T, EmptyError>) -> Option<T> {
    attempt(input, terminated(of, blanks))
}

fn blanks<'a>(input: &mut Input<'a>) -> Result<&'a str, EmptyError> {
    take_while(0.., char::is_whitespace).parse_next(input)
}

fn word<'a>(input: &mut Input<'a>) -> Result<&'a str, EmptyError> {
    take_while(1.., is_in_word).parse_next(input)
}

fn keyword(input: &mut Input, keyword: &str) -> bool {
    token(input, (keyword, not(one_of(is_in_word)))).is_some()
}

fn operator(input: &mut Input, among: &[Operator]) -> Option<Operator> {
    among.iter().copied().find(|operator| token(input, operator.symbol()).is_some())
}

fn require(input: &mut Input, symbol: &str) -> Parsed<()> {
    token(input, symbol).map(drop).ok_or_else(|| expected(input, &format!("`{symbol}`")))
}

fn expected(input: &Input, what: &str) -> TextError {
    let at = input.current_token_start();
    let Some(first) = input.chars().next() else {
        return TextError::new(at..at, format!("expected {what}, but the text ends"));
    };
    let found = attempt(&mut input.clone(), word).unwrap_or_else(|| &input[..first.len_utf8()]);
    let hint = match first {
        '&' => "; write `and`",
        '|' => "; write `or`",
        '!' => "; write `not`",
        '=' if !what.contains(":=") => "; a comparison is `==`",
        _ => "",
    };
    TextError::new(at..at + found.len(), format!("expected {what}, found `{found}`{hint}"))
}
