//! Variables, guards and actions as they are written, with constants replaced.

use std::rc::Rc;

use fleetsup_expression::{Expr, Operator};

use crate::Error;
use crate::wmod::read::expression::{Value, operands};
use crate::wmod::read::{Expander, Scope, unknown};
use crate::wmod::{ACCEPTING, FORBIDDEN};
use crate::xml::Element;

#[derive(Default)]
pub(in crate::wmod::read) struct Collected<'m> {
    pub(super) variables: Vec<Declared<'m>>,
    /// One for each of the expander's components.
    pub(in crate::wmod::read) automata: Vec<Automaton<'m>>,
}

/// What a plain component cannot say. Events are positions in the expander's.
pub(in crate::wmod::read) struct Automaton<'m> {
    pub(in crate::wmod::read) element: Element<'m>,
    pub(in crate::wmod::read) states: Vec<String>,
    pub(in crate::wmod::read) initial: Vec<usize>,
    pub(in crate::wmod::read) alphabet: Vec<usize>,
    pub(in crate::wmod::read) edges: Vec<(usize, usize, usize, Rc<Block<'m>>)>,
}

pub(super) struct Declared<'m> {
    pub(super) element: Element<'m>,
    pub(super) name: String,
    /// How many components stand before it.
    pub(super) after: usize,
    pub(super) range: Value,
    pub(super) initial: Written<'m>,
    pub(super) accepting: Vec<Written<'m>>,
    pub(super) forbidden: Vec<Written<'m>>,
}

/// The guards and actions of an edge.
pub(in crate::wmod::read) struct Block<'m> {
    pub(super) edge: Element<'m>,
    pub(super) guards: Vec<Written<'m>>,
    pub(super) actions: Vec<(Word<'m>, Form, Written<'m>)>,
    /// The steps that a copy costs.
    pub(super) size: usize,
}

/// How the next value of a variable is written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    /// `x' == e`
    Guard,
    /// `x = e`
    Assignment,
    /// `x += e` or `x -= e`
    Change,
}

pub(super) type Written<'m> = Expr<Word<'m>>;

/// A variable, an automaton, or a value of one of them.
#[derive(Clone)]
pub(super) struct Word<'m> {
    pub(super) element: Element<'m>,
    pub(super) name: Rc<str>,
    /// With the names of the instances around it.
    pub(super) full: Rc<str>,
    pub(super) is_primed: bool,
}

fn has_prime(written: &Written) -> bool {
    matches!(written, Expr::Name(word) if word.is_primed)
        || written.operands().iter().any(has_prime)
}

impl<'m> Block<'m> {
    /// `x' == e` is an action, which spares trying each value of `x`.
    fn add_guard(&mut self, guard: Written<'m>) {
        match guard {
            Expr::And(all) => all.into_iter().for_each(|one| self.add_guard(one)),
            Expr::Binary(Operator::Equal, ref pair)
                if let [Expr::Name(word @ Word { is_primed: true, .. }), value] = &**pair
                    && !has_prime(value) =>
            {
                self.actions.push((word.clone(), Form::Guard, value.clone()));
            }
            other => self.guards.push(other),
        }
    }
}

impl<'m> Expander<'m> {
    pub(in crate::wmod::read) fn variable(
        &mut self,
        scope: &Scope,
        element: Element<'m>,
    ) -> Result<(), Error> {
        let (name, rest) = self.identified(scope, element)?;
        let (mut range, mut initial, mut accepting, mut forbidden) =
            (None, None, Vec::new(), Vec::new());
        for part in rest {
            match part.name() {
                "VariableRange" => range = Some(self.evaluate(scope, operands::<1>(part)?[0])?),
                "VariableInitial" => initial = Some(self.written(scope, operands::<1>(part)?[0])?),
                "VariableMarking" => {
                    let [proposition, condition] = operands(part)?;
                    let condition = self.written(scope, condition)?;
                    match &*self.identifier(scope, proposition)? {
                        ACCEPTING => accepting.push(condition),
                        FORBIDDEN => forbidden.push(condition),
                        other => self.warn(
                            part,
                            &format!(
                                "the proposition `{other}` is ignored; only `:accepting` marks"
                            ),
                        )?,
                    }
                }
                _ => return Err(unknown(part)),
            }
        }
        let (Some(range), Some(initial)) = (range, initial) else {
            return Err(
                element.error(format!("the variable `{name}` needs a range and an initial value"))
            );
        };
        let (name, after) = (format!("{}{name}", scope.prefix), self.components.len());
        self.spend(element, 40 + name.len() / 8)?;
        let declared = Declared { element, name, after, range, initial, accepting, forbidden };
        self.collected.get_or_insert_default().variables.push(declared);
        Ok(())
    }

    pub(in crate::wmod::read) fn block(
        &mut self,
        scope: &Scope,
        edge: Element<'m>,
    ) -> Result<Block<'m>, Error> {
        let (mut block, before) =
            (Block { edge, guards: Vec::new(), actions: Vec::new(), size: 0 }, self.steps_left);
        for list in edge.all("GuardActionBlock").flat_map(Element::children) {
            for item in list.children() {
                match list.name() {
                    "Guards" => block.add_guard(self.written(scope, item)?),
                    "Actions" => block.actions.push(self.action(scope, item)?),
                    _ => return Err(unknown(list)),
                }
            }
        }
        Ok(Block { size: 10 + before - self.steps_left, ..block })
    }

    fn action(
        &mut self,
        scope: &Scope,
        element: Element<'m>,
    ) -> Result<(Word<'m>, Form, Written<'m>), Error> {
        let [target, value] = operands(element)?;
        let (old, value) = (self.written(scope, target)?, self.written(scope, value)?);
        let (Expr::Name(word), false) = (old.clone(), has_prime(&old) || has_prime(&value)) else {
            return Err(element.error("an action assigns to a variable, and has no prime"));
        };
        match &*element.required("Operator")? {
            "=" => Ok((word, Form::Assignment, value)),
            "+=" => Ok((word, Form::Change, Expr::Sum(vec![old, value]))),
            "-=" => Ok((word, Form::Change, Expr::Sum(vec![old, Expr::Negate(Box::new(value))]))),
            other => Err(element.error(format!("an action has `=`, `+=` or `-=`, not `{other}`"))),
        }
    }

    fn word(&mut self, scope: &Scope, element: Element<'m>) -> Result<Written<'m>, Error> {
        let name: Rc<str> = self.identifier(scope, element)?.into();
        self.spend(element, 8 + scope.prefix.len() / 8)?;
        let (name, full) = match (scope.values.get(&*name), &*name) {
            (Some(Value::Number(number)), _) => return Ok(Expr::Int(*number)),
            (Some(Value::Atom(atom)), _) => (atom.clone(), "".into()),
            (Some(_), _) => return Err(element.error(format!("`{name}` is a range, not a value"))),
            (None, "\\true" | "\\false") => return Ok(Expr::Bool(&*name == "\\true")),
            (None, _) => (name.clone(), format!("{}{name}", scope.prefix).into()),
        };
        Ok(Expr::Name(Word { element, name, full, is_primed: false }))
    }

    fn written(&mut self, scope: &Scope, element: Element<'m>) -> Result<Written<'m>, Error> {
        if element.name().ends_with("Identifier") {
            return self.word(scope, element);
        }
        let sign = match element.name() {
            "UnaryExpression" | "BinaryExpression" => element.required("Operator")?,
            "FunctionCallExpression" => element.required("FunctionName")?,
            _ => return self.number(scope, element).map(Expr::Int),
        };
        self.visit(element)?;
        let all = element.children().map(|operand| self.written(scope, operand));
        let mut all = all.collect::<Result<Vec<_>, _>>()?.into_iter();
        Ok(match (&*sign, all.next(), all.next(), all.next(), all.next()) {
            ("'", Some(Expr::Name(word)), None, ..) => Expr::Name(Word { is_primed: true, ..word }),
            ("!", Some(a), None, ..) => !a,
            ("-", Some(a), None, ..) => Expr::Negate(Box::new(a)),
            ("-", Some(a), Some(b), None, _) => Expr::Sum(vec![a, Expr::Negate(Box::new(b))]),
            ("+", Some(a), Some(b), None, _) => Expr::Sum(vec![a, b]),
            ("&", Some(a), Some(b), None, _) => Expr::And(vec![a, b]),
            ("|", Some(a), Some(b), None, _) => Expr::Or(vec![a, b]),
            ("\\ite", Some(a), Some(b), Some(c), None) => Expr::If(Box::new([a, b, c])),
            (_, Some(a), Some(b), None, _) if let Some(operator) = operator(&sign) => {
                Expr::binary(operator, a, b)
            }
            _ => return Err(element.error(format!("`{sign}` does not apply to these operands"))),
        })
    }
}

fn operator(sign: &str) -> Option<Operator> {
    use Operator::{
        AtLeast, AtMost, Divide, Equal, Greater, Less, Max, Min, Remainder, Times, Unequal,
    };
    let all = [Equal, Unequal, Less, AtMost, Greater, AtLeast, Times, Divide, Remainder, Min, Max];
    all.into_iter().find(|operator| operator.symbol() == sign.trim_start_matches('\\'))
}
