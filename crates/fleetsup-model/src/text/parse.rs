//! From text to a formula.

use std::fmt;

use fleetsup_expression::{Expr, Name, Operator, Over, TextError};
use fleetsup_relabel::nearest;

use super::names::{Agent, Meaning, Scope};
use crate::{Formula, GroupId, Kind, Term, VariableId};

/// Faults past this many in one text are not described.
const FAULTS: usize = 20;

/// The first fault of syntax in a text, or else each name in it that cannot be resolved.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ParseError(Vec<TextError>);

impl ParseError {
    /// The faults; at least one.
    pub fn faults(&self) -> &[TextError] {
        &self.0
    }
}

impl From<TextError> for ParseError {
    fn from(fault: TextError) -> Self {
        Self(vec![fault])
    }
}

impl fmt::Display for ParseError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.iter().map(ToString::to_string).collect::<Vec<_>>().join("\n"))
    }
}

impl std::error::Error for ParseError {}

impl Scope<'_> {
    /// Reads `text`, which may ask for the acting agent of any group.
    ///
    /// # Errors
    /// Faults of syntax, and names that are unknown or ambiguous.
    pub fn parse(&self, text: &str) -> Result<Formula, ParseError> {
        let groups: Vec<_> = (0..self.parts.groups.len()).map(GroupId::new).collect();
        self.parse_for(text, &groups)
    }

    /// Reads `text` for an event that is taken by agents of the groups `acting`.
    ///
    /// # Errors
    /// As [`parse`](Self::parse).
    pub fn parse_for(&self, text: &str, acting: &[GroupId]) -> Result<Formula, ParseError> {
        self.parse_in(text, None, acting)
    }

    /// Reads `text` with the names of the acting agent of `owner` first.
    pub(crate) fn parse_in(
        &self,
        text: &str,
        owner: Option<GroupId>,
        acting: &[GroupId],
    ) -> Result<Formula, ParseError> {
        let mut resolver = self.resolver(owner, acting);
        let formula = resolver.formula(&fleetsup_expression::parse(text)?);
        resolver.finish(formula)
    }

    /// Reads `x := e, y := e` likewise.
    pub(crate) fn parse_updates(
        &self,
        text: &str,
        owner: Option<GroupId>,
        acting: &[GroupId],
    ) -> Result<Vec<(VariableId, Formula)>, ParseError> {
        let (mut resolver, mut updates) = (self.resolver(owner, acting), Vec::new());
        for (name, value) in fleetsup_expression::parse_updates(text)? {
            let Some(id) = resolver.target(&name) else {
                resolver.formula(&value);
                continue;
            };
            if updates.iter().any(|(other, _)| *other == id) {
                resolver.fail(&name, |_| format!("`{name}` is updated twice"));
            }
            updates.push((id, resolver.new_value(&Term::Variable(id), &value)));
        }
        resolver.finish(updates)
    }

    fn resolver<'s>(&'s self, owner: Option<GroupId>, acting: &'s [GroupId]) -> Resolver<'s, 's> {
        let agents = Vec::from_iter(owner.map(|group| Agent { group, is_acting: true }));
        Resolver { scope: self, acting, agents, faults: Vec::new() }
    }
}

struct Resolver<'s, 'a> {
    scope: &'s Scope<'a>,
    acting: &'s [GroupId],
    agents: Vec<Agent>,
    faults: Vec<TextError>,
}

impl Resolver<'_, '_> {
    fn finish<T>(self, result: T) -> Result<T, ParseError> {
        if self.faults.is_empty() { Ok(result) } else { Err(ParseError(self.faults)) }
    }

    fn fail(&mut self, name: &Name, message: impl FnOnce(&Self) -> String) -> Formula {
        if self.faults.len() < FAULTS {
            self.faults.push(TextError::new(name.span.clone(), message(self)));
        }
        Expr::Int(0)
    }

    fn formula(&mut self, expression: &Expr<Name>) -> Formula {
        expression.rewrite(&mut |part| match part {
            Expr::Name(name) => Some(self.name(name)),
            Expr::Binary(operator @ (Operator::Equal | Operator::Unequal), pair) => {
                let [a, b] = &**pair;
                let labelled = |a, b| self.scope.labelled(a, b, &self.agents);
                let (term, value) = labelled(a, b).or_else(|| labelled(b, a))?;
                Some(Expr::binary(*operator, Expr::Name(term), Expr::Int(value)))
            }
            _ => None,
        })
    }

    fn target(&mut self, name: &Name) -> Option<VariableId> {
        match self.scope.find(&name.path, &self.agents)[..] {
            [Meaning::Value(Term::Variable(id))]
                if self.scope.parts.variable(id).kind == Kind::Variable =>
            {
                return Some(id);
            }
            [_] => self.fail(name, |_| format!("`{name}` cannot be updated; only `variables` can")),
            _ => self.name(name),
        };
        None
    }

    /// Where the value for `target` is expected, a name may be one of its `values`.
    fn new_value(&mut self, target: &Term, value: &Expr<Name>) -> Formula {
        if let Expr::If(triple) = value {
            let condition = self.formula(&triple[0]);
            let [a, b] = [&triple[1], &triple[2]].map(|branch| self.new_value(target, branch));
            return Expr::If(Box::new([condition, a, b]));
        }
        if let Some(value) = self.scope.value_named(target, value, &self.agents) {
            return Expr::Int(value);
        }
        let labels = self.scope.variable(target).map_or(&[][..], |variable| &variable.labels);
        let Expr::Name(name @ Name { over: None, .. }) = value else { return self.formula(value) };
        let [Meaning::Value(other)] = &self.scope.find(&name.path, &self.agents)[..] else {
            if labels.is_empty() {
                return self.name(name);
            }
            let hint = hint(&name.path.join("."), labels.iter().map(String::as_str));
            return self
                .fail(name, |_| format!("`{name}` is not among the variable's `values`{hint}"));
        };
        match self.scope.variable(other).map(|variable| &variable.labels) {
            Some(others) if !labels.is_empty() && !others.is_empty() && others != labels => self
                .fail(name, |_| {
                    format!("`{name}` has other `values` than the variable that it is given to")
                }),
            _ => Expr::Name(other.clone()),
        }
    }

    fn name(&mut self, name: &Name) -> Formula {
        if let Some((over, body)) = &name.over {
            return self.over(name, *over, body);
        }
        match &self.scope.find(&name.path, &self.agents)[..] {
            [] => self.fail(name, |this| this.unknown(name)),
            [Meaning::State(term)] => self.fail(name, |this| {
                let first = this.scope.variable(term).map(|variable| &variable.labels[..1]);
                let example = Name::new([&name.path, first.unwrap_or_default()].concat());
                format!("the states of `{name}` are not numbers; name one, as in `{example}`")
            }),
            [meaning] => self.scope.formula(meaning.clone()),
            _ => self.fail(name, |_| format!("`{name}` stands for several things; rename one")),
        }
    }

    fn unknown(&self, name: &Name) -> String {
        let parts = self.scope.parts;
        for (at, group) in parts.groups.iter().enumerate() {
            let agent = Agent { group: GroupId::new(at), is_acting: true };
            let own = name.path.strip_prefix(std::slice::from_ref(&group.name));
            let own = Name::new(own.unwrap_or(&name.path).to_vec());
            let group = Name::new(vec![group.name.clone()]);
            if own.path.is_empty() {
                return format!("`{name}` is a group; name a state, or write `count({group}, …)`");
            }
            if self.scope.find(&own.path, &[agent]) != self.scope.find(&own.path, &[]) {
                let forms =
                    format!("`count({group}, …)`, `sum({group}, …)` or `acting({group}, …)`");
                return format!("each agent of `{group}` has its own `{own}`; use it in {forms}");
            }
        }
        let known = self.scope.known(&self.agents);
        format!("unknown name `{name}`{}", hint(&name.to_string(), known.iter().map(|s| &**s)))
    }

    fn over(&mut self, name: &Name, over: Over, body: &Expr<Name>) -> Formula {
        let written = name.path.join(".");
        let Some(group) = self.scope.group(&name.path) else {
            let groups = self.scope.parts.groups.iter().map(|group| &*group.name);
            return self
                .fail(name, |_| format!("unknown group `{written}`{}", hint(&written, groups)));
        };
        if over == Over::Acting && !self.acting.contains(&group) {
            self.fail(name, |_| format!("no agent of `{written}` takes an event here"));
        }
        self.agents.push(Agent { group, is_acting: over == Over::Acting });
        let body = self.formula(body);
        self.agents.pop();
        let body = match over {
            Over::Acting => return body,
            Over::Count if !body.is_condition() => {
                Expr::binary(Operator::Unequal, body, Expr::Int(0))
            }
            _ => body,
        };
        Expr::Name(Term::Sum(group, Box::new(body)))
    }
}

/// The end of a message about the unknown `name`.
pub(crate) fn hint<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    nearest(name, known).map(|nearest| format!("; did you mean `{nearest}`?")).unwrap_or_default()
}
