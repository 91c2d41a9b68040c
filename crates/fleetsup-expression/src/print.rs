//! Printing, with just the brackets that keep the tree.

use core::fmt::{self, Display, Formatter};

use crate::{Expr, Operator};

/// How tightly a form binds, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Or,
    And,
    Not,
    Comparison,
    Sum,
    Product,
    Sign,
    Atom,
}

/// A chain of fewer than two items has no text of its own, and prints as one of the same value.
impl<N: Display> Display for Expr<N> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Int(value) => write!(f, "{value}"),
            Self::Bool(value) => write!(f, "{value}"),
            Self::Name(name) => write!(f, "{name}"),
            Self::Not(inner) => inner.write(f, "not ", Level::Not),
            // `-1` is a number, not a negation.
            Self::Negate(inner) if matches!(**inner, Self::Int(0..)) => write!(f, "-({inner})"),
            Self::Negate(inner) => inner.write(f, "-", Level::Sign),
            Self::And(items) => write_chain(f, items, " and ", true, Level::Not),
            Self::Or(items) => write_chain(f, items, " or ", false, Level::And),
            Self::Sum(terms) => {
                let Some((first, rest)) = terms.split_first() else { return f.write_str("0") };
                first.write(f, "", Level::Product)?;
                rest.iter().try_for_each(|term| match term {
                    Self::Negate(inner) => inner.write(f, " - ", Level::Product),
                    _ => term.write(f, " + ", Level::Product),
                })
            }
            Self::Binary(operator, pair) => {
                let (left, right) = match self.level() {
                    Level::Comparison => (Level::Sum, Level::Sum),
                    Level::Product => (Level::Product, Level::Sign),
                    _ => return write!(f, "{}({}, {})", operator.symbol(), pair[0], pair[1]),
                };
                pair[0].write(f, "", left)?;
                write!(f, " {}", operator.symbol())?;
                pair[1].write(f, " ", right)
            }
            Self::If(triple) => write!(f, "if({}, {}, {})", triple[0], triple[1], triple[2]),
        }
    }
}

impl<N: Display> Expr<N> {
    fn level(&self) -> Level {
        match self {
            Self::Or(_) => Level::Or,
            Self::And(_) => Level::And,
            Self::Not(_) => Level::Not,
            Self::Sum(_) => Level::Sum,
            Self::Binary(Operator::Min | Operator::Max, _) => Level::Atom,
            Self::Binary(operator, _) if operator.is_comparison() => Level::Comparison,
            Self::Binary(..) => Level::Product,
            Self::Negate(_) => Level::Sign,
            Self::Int(_) | Self::Bool(_) | Self::Name(_) | Self::If(_) => Level::Atom,
        }
    }

    fn write(&self, f: &mut Formatter<'_>, before: &str, least: Level) -> fmt::Result {
        if self.level() < least {
            write!(f, "{before}({self})")
        } else {
            write!(f, "{before}{self}")
        }
    }
}

fn write_chain<N: Display>(
    f: &mut Formatter<'_>,
    items: &[Expr<N>],
    between: &str,
    neutral: bool,
    least: Level,
) -> fmt::Result {
    let Some((first, rest)) = items.split_first() else { return write!(f, "{neutral}") };
    first.write(f, "", least)?;
    if rest.is_empty() && !first.is_condition() {
        return write!(f, "{between}{neutral}");
    }
    rest.iter().try_for_each(|item| item.write(f, between, least))
}
