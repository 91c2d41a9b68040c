//! The syntax tree.

use alloc::boxed::Box;
use alloc::vec::Vec;

/// An expression over names of type `N`. A condition counts as 1 or 0, and a number as true unless
/// it is 0. Chains are flat, so a sum of thousands of terms is no deeper than one of two.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Expr<N> {
    /// A number.
    Int(i64),
    /// `true` or `false`.
    Bool(bool),
    /// A name.
    Name(N),
    /// `not a`
    Not(Box<Self>),
    /// `-a`
    Negate(Box<Self>),
    /// `a and b and …`, evaluated from the left as far as needed.
    And(Vec<Self>),
    /// `a or b or …`, likewise.
    Or(Vec<Self>),
    /// `a + b + …`; a term that is subtracted is a [`Negate`](Self::Negate).
    Sum(Vec<Self>),
    /// Any other operation on two values.
    Binary(Operator, Box<[Self; 2]>),
    /// `if(c, a, b)`, which evaluates just one of `a` and `b`.
    If(Box<[Self; 3]>),
}

/// An operation on two values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Operator {
    /// `==`
    Equal,
    /// `!=`
    Unequal,
    /// `<`
    Less,
    /// `<=`
    AtMost,
    /// `>`
    Greater,
    /// `>=`
    AtLeast,
    /// `*`
    Times,
    /// `/`, which rounds toward zero.
    Divide,
    /// `%`, with the sign of the dividend.
    Remainder,
    /// `min(a, b)`
    Min,
    /// `max(a, b)`
    Max,
}

impl Operator {
    /// Whether it is one of the six comparisons.
    pub fn is_comparison(self) -> bool {
        !matches!(self, Self::Times | Self::Divide | Self::Remainder | Self::Min | Self::Max)
    }

    /// How it is written.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Equal => "==",
            Self::Unequal => "!=",
            Self::Less => "<",
            Self::AtMost => "<=",
            Self::Greater => ">",
            Self::AtLeast => ">=",
            Self::Times => "*",
            Self::Divide => "/",
            Self::Remainder => "%",
            Self::Min => "min",
            Self::Max => "max",
        }
    }
}

impl<N> Expr<N> {
    /// `left` and `right` under `operator`.
    pub fn binary(operator: Operator, left: Self, right: Self) -> Self {
        Self::Binary(operator, Box::new([left, right]))
    }

    /// The condition that all of `conditions` hold, without those that are plainly true.
    pub fn all(conditions: impl IntoIterator<Item = Self>) -> Self {
        Self::chain(conditions, true, Self::And)
    }

    /// The condition that one of `conditions` holds, without those that are plainly false.
    pub fn any(conditions: impl IntoIterator<Item = Self>) -> Self {
        Self::chain(conditions, false, Self::Or)
    }

    fn chain(
        items: impl IntoIterator<Item = Self>,
        neutral: bool,
        join: fn(Vec<Self>) -> Self,
    ) -> Self {
        let matters = |item: &Self| !matches!(item, Self::Bool(value) if *value == neutral);
        match <[Self; 1]>::try_from(items.into_iter().filter(matters).collect::<Vec<_>>()) {
            Ok([only]) => only,
            Err(items) if items.is_empty() => Self::Bool(neutral),
            Err(items) => join(items),
        }
    }

    /// Whether its form alone shows that the value is 0 or 1.
    pub fn is_condition(&self) -> bool {
        match self {
            Self::Bool(_) | Self::Not(_) | Self::And(_) | Self::Or(_) => true,
            Self::Binary(operator, _) => operator.is_comparison(),
            Self::If(triple) => triple[1].is_condition() && triple[2].is_condition(),
            Self::Int(_) | Self::Name(_) | Self::Negate(_) | Self::Sum(_) => false,
        }
    }

    /// The expressions directly inside this one.
    pub fn operands(&self) -> &[Self] {
        match self {
            Self::Int(_) | Self::Bool(_) | Self::Name(_) => &[],
            Self::Not(inner) | Self::Negate(inner) => core::slice::from_ref(inner),
            Self::And(items) | Self::Or(items) | Self::Sum(items) => items,
            Self::Binary(_, pair) => &pair[..],
            Self::If(triple) => &triple[..],
        }
    }

    /// Calls `visit` with each use of a name, from the left.
    pub fn for_each_name<'a>(&'a self, visit: &mut impl FnMut(&'a N)) {
        match self {
            Self::Name(name) => visit(name),
            _ => self.operands().iter().for_each(|operand| operand.for_each_name(visit)),
        }
    }

    /// The same expression with each name replaced by what `replace` gives for it.
    pub fn substitute<M>(&self, replace: &mut impl FnMut(&N) -> Expr<M>) -> Expr<M> {
        self.rewrite(&mut |part| match part {
            Self::Name(name) => Some(replace(name)),
            _ => None,
        })
    }

    /// The same expression with each outermost part replaced for which `replace` gives something.
    ///
    /// # Panics
    /// If it gives nothing for a name.
    pub fn rewrite<M>(&self, replace: &mut impl FnMut(&Self) -> Option<Expr<M>>) -> Expr<M> {
        if let Some(replaced) = replace(self) {
            return replaced;
        }
        let mut each = |inner: &Self| inner.rewrite(replace);
        match self {
            Self::Int(value) => Expr::Int(*value),
            Self::Bool(value) => Expr::Bool(*value),
            Self::Name(_) => panic!("every name is replaced"),
            Self::Not(inner) => Expr::Not(Box::new(each(inner))),
            Self::Negate(inner) => Expr::Negate(Box::new(each(inner))),
            Self::And(items) => Expr::And(items.iter().map(each).collect()),
            Self::Or(items) => Expr::Or(items.iter().map(each).collect()),
            Self::Sum(items) => Expr::Sum(items.iter().map(each).collect()),
            Self::Binary(operator, two) => {
                Expr::Binary(*operator, Box::new(two.each_ref().map(each)))
            }
            Self::If(three) => Expr::If(Box::new(three.each_ref().map(each))),
        }
    }
}

impl<N> core::ops::Not for Expr<N> {
    type Output = Self;

    fn not(self) -> Self {
        match self {
            Self::Bool(value) => Self::Bool(!value),
            other => Self::Not(Box::new(other)),
        }
    }
}
