//! Constant expressions and identifiers.

use std::fmt::Write;
use std::ops::RangeInclusive;
use std::rc::Rc;

use super::{Expander, Scope, unknown};
use crate::Error;
use crate::xml::Element;

#[derive(Clone, PartialEq)]
pub(super) enum Value {
    /// Also a truth value, which is false if 0.
    Number(i64),
    /// A member of an enumeration.
    Atom(Rc<str>),
    Range(RangeInclusive<i64>),
    Enumeration(Rc<[Rc<str>]>),
}

impl Value {
    /// The text between the brackets of an identifier that it indexes.
    pub(super) fn as_index(&self) -> Option<String> {
        match self {
            Self::Number(number) => Some(number.to_string()),
            Self::Atom(name) => Some(name.to_string()),
            _ => None,
        }
    }
}

pub(super) fn operands<const N: usize>(element: Element<'_>) -> Result<[Element<'_>; N], Error> {
    let operands = element.children().collect::<Vec<_>>().try_into();
    operands.map_err(|_| element.error(format!("`<{}>` takes {N} operands", element.name())))
}

impl<'m> Expander<'m> {
    /// The name of a declaration, from its attribute or its first child, and its other children.
    pub(super) fn identified(
        &mut self,
        scope: &Scope,
        element: Element<'m>,
    ) -> Result<(String, impl Iterator<Item = Element<'m>> + use<'m>), Error> {
        let mut children = element.children();
        let name = match element.attribute("Name") {
            Some(name) => name.into_owned(),
            None => {
                let missing = || element.error(format!("`<{}>` has no name", element.name()));
                self.identifier(scope, children.next().ok_or_else(missing)?)?
            }
        };
        Ok((name, children))
    }

    /// An identifier as text, with its indices evaluated.
    pub(super) fn identifier(&mut self, scope: &Scope, element: Element) -> Result<String, Error> {
        self.visit(element)?;
        match element.name() {
            "SimpleIdentifier" | "IndexedIdentifier" => {
                let mut name = element.required("Name")?.into_owned();
                for index in element.children() {
                    let text = self.evaluate(scope, index)?.as_index();
                    let text = text.ok_or_else(|| index.error("a range cannot be an index"))?;
                    self.spend(index, text.len() / 8)?;
                    write!(name, "[{text}]").expect("a string takes any text");
                }
                Ok(name)
            }
            "QualifiedIdentifier" => {
                let [base, member] = operands(element)?;
                Ok(format!("{}.{}", self.identifier(scope, base)?, self.identifier(scope, member)?))
            }
            other => Err(element.error(format!("expected an identifier, found `<{other}>`"))),
        }
    }

    pub(super) fn evaluate(&mut self, scope: &Scope, element: Element) -> Result<Value, Error> {
        if element.name().ends_with("Identifier") {
            let name = self.identifier(scope, element)?;
            let atom = || self.atoms.get(&*name).cloned().map(Value::Atom);
            let truth = || ["\\false", "\\true"].iter().position(|truth| *truth == name);
            let value = scope.values.get(&name).cloned().or_else(atom);
            return (value.or_else(|| Some(Value::Number(truth()? as i64))))
                .ok_or_else(|| element.error(format!("`{name}` is not a constant")));
        }
        self.visit(element)?;
        match element.name() {
            "ConstantAliasExpression" => self.evaluate(scope, operands::<1>(element)?[0]),
            "IntConstant" => (element.required("Value")?.trim().parse().map(Value::Number))
                .map_err(|_| element.error("the value is not a whole number")),
            "EnumSetExpression" => {
                let members = element.children().map(|member| self.identifier(scope, member));
                let members: Rc<[Rc<str>]> =
                    members.map(|name| name.map(Rc::from)).collect::<Result<_, _>>()?;
                self.atoms.extend(members.iter().cloned());
                Ok(Value::Enumeration(members))
            }
            "UnaryExpression" => {
                let operand = self.number(scope, operands::<1>(element)?[0])?;
                match &*element.required("Operator")? {
                    "-" => arithmetic(element, operand.checked_neg()),
                    "!" => Ok(Value::Number((operand == 0).into())),
                    other => Err(element.error(format!("`{other}` does not apply to a constant"))),
                }
            }
            "BinaryExpression" => self.binary(scope, element),
            "FunctionCallExpression" => self.call(scope, element),
            _ => Err(unknown(element)),
        }
    }

    pub(super) fn number(&mut self, scope: &Scope, element: Element) -> Result<i64, Error> {
        match self.evaluate(scope, element)? {
            Value::Number(number) => Ok(number),
            _ => Err(element.error("expected a number")),
        }
    }

    fn binary(&mut self, scope: &Scope, element: Element) -> Result<Value, Error> {
        let ([left, right], operator) = (operands(element)?, element.required("Operator")?);
        let truth = |holds: bool| Ok(Value::Number(holds.into()));
        if let "==" | "!=" = &*operator {
            let (left, right) = (self.evaluate(scope, left)?, self.evaluate(scope, right)?);
            let (left, right) = (left.as_index().zip(right.as_index()))
                .ok_or_else(|| element.error("ranges cannot be compared"))?;
            self.spend(element, (left.len() + right.len()) / 8)?;
            return truth((left == right) == (operator == "=="));
        }
        let left = self.number(scope, left)?;
        let has_variables = self.collected.is_some();
        let mut right = || self.number(scope, right);
        match &*operator {
            "&" => truth(left != 0 && right()? != 0),
            "|" => truth(left != 0 || right()? != 0),
            "<" => truth(left < right()?),
            "<=" => truth(left <= right()?),
            ">" => truth(left > right()?),
            ">=" => truth(left >= right()?),
            ".." => Ok(Value::Range(left..=right()?)),
            "+" => arithmetic(element, left.checked_add(right()?)),
            "-" => arithmetic(element, left.checked_sub(right()?)),
            "*" => arithmetic(element, left.checked_mul(right()?)),
            "/" => arithmetic(element, left.checked_div(right()?)),
            "%" if has_variables => arithmetic(element, left.checked_rem(right()?)),
            "%" => arithmetic(element, left.checked_rem_euclid(right()?)),
            other => Err(element.error(format!("`{other}` does not apply to constants"))),
        }
    }

    fn call(&mut self, scope: &Scope, element: Element) -> Result<Value, Error> {
        let function = element.required("FunctionName")?;
        if function == "\\ite" {
            let [condition, yes, no] = operands(element)?;
            let branch = if self.number(scope, condition)? != 0 { yes } else { no };
            return self.evaluate(scope, branch);
        }
        let arguments = element.children().map(|argument| self.number(scope, argument));
        let arguments = arguments.collect::<Result<Vec<_>, _>>()?.into_iter();
        match &*function {
            "\\min" => arithmetic(element, arguments.min()),
            "\\max" => arithmetic(element, arguments.max()),
            other => Err(element.error(format!("fleetsup does not know the function `{other}`"))),
        }
    }

    /// The members of a range or an enumeration, paid for before the first is made.
    pub(super) fn members(
        &mut self,
        scope: &Scope,
        element: Element,
    ) -> Result<Box<dyn Iterator<Item = Value>>, Error> {
        let members: Box<dyn Iterator<Item = Value>> = match self.evaluate(scope, element)? {
            Value::Range(range) => Box::new(range.map(Value::Number)),
            Value::Enumeration(all) => {
                Box::new((0..all.len()).map(move |at| Value::Atom(all[at].clone())))
            }
            _ => return Err(element.error("expected a range such as `1..n`")),
        };
        self.spend(element, members.size_hint().0.saturating_mul(4))?;
        Ok(members)
    }
}

fn arithmetic(element: Element, result: Option<i64>) -> Result<Value, Error> {
    let undefined = || element.error("this has no value: it overflows or divides by zero");
    result.map(Value::Number).ok_or_else(undefined)
}
