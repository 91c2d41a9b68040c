//! From a formula to text. A name is used only if looking it up gives what it is to stand for.

use fleetsup_expression::{Expr, Name, Operator, Over};

use super::names::{Agent, Meaning, Scope, is_plain};
use crate::{Formula, GroupId, Term, VariableId};

type Text = Expr<Name>;

impl Scope<'_> {
    /// Text that [`parse`](Self::parse) reads as a formula of the same value in every state.
    pub fn print(&self, formula: &Formula) -> String {
        self.print_in(formula, None)
    }

    /// The same with the names of the acting agent of `owner` first.
    pub(crate) fn print_in(&self, formula: &Formula, owner: Option<GroupId>) -> String {
        self.text(formula, owner.map(|group| Agent { group, is_acting: true }).as_slice())
            .to_string()
    }

    /// `target := value`
    pub(crate) fn print_update(
        &self,
        target: VariableId,
        value: &Formula,
        owner: Option<GroupId>,
    ) -> String {
        let agent = owner.map(|group| Agent { group, is_acting: true });
        let value = self.new_value(&Term::Variable(target), value, agent.as_slice());
        format!("{} := {value}", self.print_in(&target.value(), owner))
    }

    fn new_value(&self, target: &Term, value: &Formula, agents: &[Agent]) -> Text {
        if let Expr::If(triple) = value {
            let [a, b] = [&triple[1], &triple[2]].map(|it| self.new_value(target, it, agents));
            return Expr::If(Box::new([self.text(&triple[0], agents), a, b]));
        }
        if let Expr::Int(value) = value
            && let Some(label) = self.label(target, *value)
        {
            return Expr::Name(Name::new(label.to_vec()));
        }
        // A lone name could be read as one of the target's labels.
        let has_labels = self.variable(target).is_some_and(|it| !it.labels.is_empty());
        match self.text(value, agents) {
            text @ Expr::Name(_) if has_labels => Expr::Sum(vec![text, Expr::Int(0)]),
            text => text,
        }
    }

    fn text(&self, formula: &Formula, agents: &[Agent]) -> Text {
        formula.rewrite(&mut |part| match part {
            Expr::Name(Term::Sum(group, body)) => Some(self.sum(*group, body, agents)),
            Expr::Name(term) => {
                Some(self.by_owner(term, agents, |agents| self.value(term, agents)))
            }
            Expr::Binary(operator, pair) if operator.is_comparison() => {
                self.comparison(*operator, pair, agents)
            }
            Expr::Sum(terms) => {
                let terms = terms.iter().map(|term| self.text(term, agents)).enumerate();
                Some(Expr::Sum(terms.map(|(at, t)| if at == 0 { t } else { signed(t) }).collect()))
            }
            _ => None,
        })
    }

    fn over(&self, over: Over, group: GroupId, body: Text) -> Text {
        let group = Name::new(vec![self.parts.groups[group.index()].name.clone()]);
        Expr::Name(group.over(over, body))
    }

    /// What `text` gives, inside `acting` if `term` needs that.
    fn by_owner(&self, term: &Term, agents: &[Agent], text: impl Fn(&[Agent]) -> Text) -> Text {
        let group = self.variable(term).and_then(|variable| variable.group);
        let is_in_view = |group| agents.last().is_some_and(|a| a.group == group && a.is_acting);
        match group {
            Some(group) if matches!(term, Term::Variable(_)) && !is_in_view(group) => {
                let agents = [agents, &[Agent { group, is_acting: true }]].concat();
                self.over(Over::Acting, group, text(&agents))
            }
            _ => text(agents),
        }
    }

    fn named(&self, path: Vec<String>, meaning: Meaning, agents: &[Agent]) -> Option<Text> {
        (self.find(&path, agents) == [meaning]).then(|| Expr::Name(Name::new(path)))
    }

    fn path(&self, term: &Term) -> &[String] {
        match *term {
            Term::Variable(id) | Term::Each(id) => self.local_path(id),
            Term::Definition(at) => self.definitions[at],
            Term::Sum(..) => &[],
        }
    }

    fn by_alias(&self, term: &Term) -> Text {
        Expr::Name(Name::new(vec![self.alias(term)]))
    }

    fn value(&self, term: &Term, agents: &[Agent]) -> Text {
        let weighed = || {
            let variable = self.variable(term).filter(|variable| !is_plain(variable))?;
            let values = (variable.least..=variable.greatest).filter(|&value| value != 0);
            let each = values.map(|value| {
                let is = self.is(term, value, agents)?;
                Some(if value == 1 {
                    is
                } else {
                    Expr::binary(Operator::Times, Expr::Int(value), is)
                })
            });
            each.collect::<Option<_>>().map(Expr::Sum)
        };
        let bare = self.named(self.path(term).to_vec(), Meaning::Value(term.clone()), agents);
        bare.or_else(weighed).unwrap_or_else(|| self.by_alias(term))
    }

    fn label(&self, term: &Term, value: i64) -> Option<&[String]> {
        let variable = self.variable(term)?;
        let at = usize::try_from(value.checked_sub(variable.least)?).ok()?;
        variable.labels.get(at).map(std::slice::from_ref)
    }

    fn is(&self, term: &Term, value: i64, agents: &[Agent]) -> Option<Text> {
        let path = [self.path(term), self.label(term, value)?].concat();
        self.named(path, Meaning::Is(term.clone(), value), agents)
    }

    /// A comparison of a variable that has labels with a number becomes a list of labels.
    fn comparison(
        &self,
        operator: Operator,
        pair: &[Formula; 2],
        agents: &[Agent],
    ) -> Option<Text> {
        let (term, bound, is_left) = match pair {
            [Expr::Name(term), Expr::Int(bound)] => (term, *bound, true),
            [Expr::Int(bound), Expr::Name(term)] => (term, *bound, false),
            [left, right] => return self.apart_from_labels(operator, left, right, agents),
        };
        let variable = self.variable(term)?;
        let is_number = variable.labels.iter().all(|label| label.parse::<i64>().is_ok());
        if is_number
            && is_plain(variable)
            && (variable.labels.is_empty() || !self.path(term).is_empty())
        {
            return None;
        }
        let sides = |value| if is_left { (value, bound) } else { (bound, value) };
        let holds = |&value: &i64| operator.apply(sides(value).0, sides(value).1) == Ok(1);
        let (some, others): (Vec<_>, Vec<_>) =
            (variable.least..=variable.greatest).partition(holds);
        Some(self.by_owner(term, agents, |agents| {
            let any = |values: &[i64]| {
                let each = values.iter().map(|&value| self.is(term, value, agents));
                each.collect::<Option<Vec<_>>>().map(Expr::any)
            };
            let listed =
                if some.len() <= others.len() { any(&some) } else { any(&others).map(|t| !t) };
            listed.unwrap_or_else(|| match is_left {
                true => Expr::binary(operator, self.by_alias(term), Expr::Int(bound)),
                false => Expr::binary(operator, Expr::Int(bound), self.by_alias(term)),
            })
        }))
    }

    /// Beside a variable, a name that is also one of its labels would be read as that label.
    fn apart_from_labels(
        &self,
        operator: Operator,
        left: &Formula,
        right: &Formula,
        agents: &[Agent],
    ) -> Option<Text> {
        let has_labels = |side: &Formula| match side {
            Expr::Name(term) => self.variable(term).is_some_and(|it| !it.labels.is_empty()),
            _ => false,
        };
        if !has_labels(left) && !has_labels(right) {
            return None;
        }
        let (left, right) = (self.text(left, agents), self.text(right, agents));
        let is_label =
            self.labelled(&left, &right, agents).or(self.labelled(&right, &left, agents));
        let right = if is_label.is_some() { Expr::Sum(vec![right, Expr::Int(0)]) } else { right };
        Some(Expr::binary(operator, left, right))
    }

    fn sum(&self, group: GroupId, body: &Formula, agents: &[Agent]) -> Text {
        if let Expr::Binary(Operator::Equal, pair) = body
            && let [Expr::Name(term @ Term::Each(id)), Expr::Int(value)] = &**pair
            && let Some(label) = self.label(term, *value)
            && let path = [&self.parts.variable(*id).path, label].concat()
            && let Some(count) = self.named(path, Meaning::Count(group, *id, *value), agents)
        {
            return count;
        }
        let over = if body.is_condition() { Over::Count } else { Over::Sum };
        let agents = [agents, &[Agent { group, is_acting: false }]].concat();
        self.over(over, group, self.text(body, &agents))
    }
}

/// `+ -2 * x` as `- 2 * x`.
fn signed(term: Text) -> Text {
    let is_negative = |value: i64| value < 0 && value != i64::MIN;
    let positive = match &term {
        Expr::Int(value) if is_negative(*value) => Expr::Int(-value),
        Expr::Binary(Operator::Times, pair) => match &**pair {
            [Expr::Int(-1), other] => other.clone(),
            [Expr::Int(factor), other] if is_negative(*factor) => {
                Expr::binary(Operator::Times, Expr::Int(-factor), other.clone())
            }
            _ => return term,
        },
        _ => return term,
    };
    Expr::Negate(Box::new(positive))
}
