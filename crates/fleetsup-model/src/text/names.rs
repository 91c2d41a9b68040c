//! What each name stands for.
//!
//! Names may clash, or be hidden by an agent's own. So each variable and definition also has an
//! alias that nothing hides: `x#2` is the second of those called `x`.

use fleetsup_expression::{Expr, Name, Operator};
use rustc_hash::FxHashMap;

use crate::{Definition, Formula, GroupId, Kind, Parts, Term, Variable, VariableId};

/// The names of a model and of further definitions, for reading and printing formulas.
#[derive(Clone, Debug)]
pub struct Scope<'a> {
    pub(super) parts: &'a Parts,
    /// Variables and definitions, by the group whose agents have them and their path there.
    by_path: FxHashMap<(Option<GroupId>, &'a [String]), Vec<Term>>,
    /// The same by their dotted names, which gives the aliases.
    by_name: FxHashMap<String, Vec<Term>>,
    pub(super) definitions: Vec<&'a [String]>,
}

/// An agent whose names are in view.
#[derive(Clone, Copy)]
pub(super) struct Agent {
    pub(super) group: GroupId,
    /// Whether it takes the event; if not, a sum ranges over it.
    pub(super) is_acting: bool,
}

/// What a path stands for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Meaning {
    /// The value of a variable or a definition.
    Value(Term),
    /// The number that is the name of a location's state.
    Numeral(Term),
    /// A location whose states are not numbers.
    State(Term),
    /// Whether a variable has this value.
    Is(Term, i64),
    /// How many agents of the group have this state.
    Count(GroupId, VariableId, i64),
}

impl Agent {
    fn view(self, term: &Term) -> Term {
        match *term {
            Term::Variable(id) if !self.is_acting => Term::Each(id),
            _ => term.clone(),
        }
    }
}

impl<'a> Scope<'a> {
    pub(crate) fn new(parts: &'a Parts, more: &'a [Definition]) -> Self {
        let (by_path, by_name, definitions) = Default::default();
        let mut scope = Self { parts, by_path, by_name, definitions };
        for id in (0..parts.variables.len()).map(VariableId::new) {
            let (variable, path) = (parts.variable(id), scope.local_path(id));
            scope.by_path.entry((variable.group, path)).or_default().push(Term::Variable(id));
            scope.by_name.entry(variable.name()).or_default().push(Term::Variable(id));
        }
        parts.definitions.iter().chain(more).for_each(|definition| scope.define(&definition.path));
        scope
    }

    /// Makes `path` the name of the next definition.
    pub fn define(&mut self, path: &'a [String]) {
        let term = Term::Definition(self.definitions.len());
        self.by_path.entry((None, path)).or_default().push(term.clone());
        self.by_name.entry(path.join(".")).or_default().push(term);
        self.definitions.push(path);
    }

    /// The path of a variable without that of its group. An agent's state has an empty one.
    pub(crate) fn local_path(&self, id: VariableId) -> &'a [String] {
        let Variable { path, group, kind, labels, .. } = self.parts.variable(id);
        let Some(group) = group.map(|id| &self.parts.groups[id.index()]) else { return path };
        let longest = path.len() - usize::from(*kind != Kind::Location || labels.is_empty());
        &path[(1..=longest).find(|&end| path[..end].join(".") == group.name).unwrap_or(0)..]
    }

    pub(super) fn variable(&self, term: &Term) -> Option<&'a Variable> {
        match *term {
            Term::Variable(id) | Term::Each(id) => Some(self.parts.variable(id)),
            _ => None,
        }
    }

    pub(super) fn group(&self, path: &[String]) -> Option<GroupId> {
        let name = path.join(".");
        self.parts.groups.iter().position(|group| group.name == name).map(GroupId::new)
    }

    pub(super) fn alias(&self, term: &Term) -> String {
        let (name, term) = match *term {
            Term::Variable(id) | Term::Each(id) => {
                (self.parts.variable(id).name(), Term::Variable(id))
            }
            Term::Definition(at) => (self.definitions[at].join("."), term.clone()),
            Term::Sum(..) => unreachable!("a sum has no name"),
        };
        let before = self.by_name[&name].iter().take_while(|other| **other != term).count();
        format!("{name}#{}", before + 1)
    }

    fn find_alias(&self, path: &[String], agents: &[Agent]) -> Option<Term> {
        let [alias] = path else { return None };
        let (name, rank) = alias.rsplit_once('#')?;
        let term = self.by_name.get(name)?.get(rank.parse::<usize>().ok()?.checked_sub(1)?)?;
        match self.variable(term).and_then(|variable| variable.group) {
            Some(group) => Some(agents.iter().rfind(|agent| agent.group == group)?.view(term)),
            None => Some(term.clone()),
        }
    }

    /// All that `path` may stand for among `agents`, of which the last is the innermost.
    pub(super) fn find(&self, path: &[String], agents: &[Agent]) -> Vec<Meaning> {
        if let Some(term) = self.find_alias(path, agents) {
            return vec![Meaning::Value(term)];
        }
        let own = agents.iter().rev().map(|&agent| self.find_in(path, Some(agent)));
        let mut found = own.into_iter().find(|found| !found.is_empty()).unwrap_or_else(|| {
            self.find_in(path, None).into_iter().chain(self.find_count(path)).collect()
        });
        if found.iter().any(|meaning| !matches!(meaning, Meaning::State(_))) {
            found.retain(|meaning| !matches!(meaning, Meaning::State(_)));
        }
        found
    }

    fn terms(&self, group: Option<GroupId>, path: &[String]) -> Vec<Term> {
        self.by_path.get(&(group, path)).cloned().unwrap_or_default()
    }

    fn find_in(&self, path: &[String], agent: Option<Agent>) -> Vec<Meaning> {
        let terms = |path| {
            let terms = self.terms(agent.map(|agent| agent.group), path).into_iter();
            terms.map(move |term| agent.map_or(term.clone(), |agent| agent.view(&term)))
        };
        let Some((label, owner)) = path.split_last() else { return Vec::new() };
        let whole = terms(path).map(|term| match self.variable(&term) {
            Some(variable) if !is_plain(variable) && numerals(variable).is_some() => {
                Meaning::Numeral(term)
            }
            Some(variable) if !is_plain(variable) => Meaning::State(term),
            _ => Meaning::Value(term),
        });
        let labelled = terms(owner).filter_map(|term| {
            value_of(self.variable(&term)?, label).map(|value| Meaning::Is(term, value))
        });
        whole.chain(labelled).collect()
    }

    fn find_count(&self, path: &[String]) -> Option<Meaning> {
        let (label, group) = path.split_last()?;
        let group = self.group(group)?;
        let [Term::Variable(id)] = self.terms(Some(group), &[])[..] else { return None };
        Some(Meaning::Count(group, id, value_of(self.parts.variable(id), label)?))
    }

    /// The two sides of `colour == green`.
    pub(super) fn labelled(
        &self,
        variable: &Expr<Name>,
        label: &Expr<Name>,
        agents: &[Agent],
    ) -> Option<(Term, i64)> {
        let Expr::Name(Name { path, over: None, .. }) = variable else { return None };
        let [Meaning::Value(term) | Meaning::State(term)] = &self.find(path, agents)[..] else {
            return None;
        };
        Some((term.clone(), self.value_named(term, label, agents)?))
    }

    /// The value of the variable `term` that `label` names, as `green` or as `colour.green`.
    pub(super) fn value_named(
        &self,
        term: &Term,
        label: &Expr<Name>,
        agents: &[Agent],
    ) -> Option<i64> {
        let Expr::Name(Name { path, over: None, .. }) = label else { return None };
        let variable = self.variable(term).filter(|variable| !variable.labels.is_empty())?;
        match (&path[..], &self.find(path, agents)[..]) {
            ([label], _) => value_of(variable, label),
            (_, [Meaning::Is(other, value)]) if other == term => Some(*value),
            _ => None,
        }
    }

    pub(super) fn formula(&self, meaning: Meaning) -> Formula {
        let is = |term, value| Expr::binary(Operator::Equal, Expr::Name(term), Expr::Int(value));
        match meaning {
            Meaning::Value(term) | Meaning::State(term) => Expr::Name(term),
            Meaning::Is(term, value) => is(term, value),
            Meaning::Count(group, id, value) => {
                Expr::Name(Term::Sum(group, Box::new(is(Term::Each(id), value))))
            }
            Meaning::Numeral(term) => {
                let variable = self.variable(&term).expect("only a location has numerals");
                let each = numerals(variable).into_iter().flatten().zip(variable.least..);
                let weighed = each.map(|(numeral, value)| {
                    Expr::binary(Operator::Times, Expr::Int(numeral), is(term.clone(), value))
                });
                Expr::Sum(weighed.collect())
            }
        }
    }

    /// The names to suggest from, the agents' own first.
    pub(super) fn known(&self, agents: &[Agent]) -> Vec<String> {
        const LABELS: usize = 200;
        let text = |path: &[String], label: Option<&String>| {
            Name::new(path.iter().chain(label).cloned().collect()).to_string()
        };
        let (mut own, mut shared) = (Vec::new(), Vec::new());
        for (at, variable) in self.parts.variables.iter().enumerate() {
            let path = self.local_path(VariableId::new(at));
            let labels = || variable.labels.iter().take(LABELS).map(Some);
            let names = labels().chain(is_plain(variable).then_some(None)).map(|l| text(path, l));
            match variable.group {
                None => shared.extend(names),
                Some(group) if agents.iter().any(|agent| agent.group == group) => own.extend(names),
                Some(_) => {}
            }
            if path.is_empty() {
                shared.extend(labels().map(|label| text(&variable.path, label)));
            }
        }
        let definitions = self.definitions.iter().map(|path| text(path, None));
        own.into_iter().chain(definitions).chain(shared).collect()
    }
}

/// Whether the variable's bare name stands for its value.
pub(super) fn is_plain(variable: &Variable) -> bool {
    let is_numeral = |(label, value): (&String, i64)| label.parse() == Ok(value);
    variable.kind != Kind::Location || variable.labels.iter().zip(variable.least..).all(is_numeral)
}

fn numerals(variable: &Variable) -> Option<Vec<i64>> {
    variable.labels.iter().map(|label| label.parse().ok()).collect()
}

/// The value that `label` names: `green`, or the `3` of `buffer.3`.
fn value_of(variable: &Variable, label: &str) -> Option<i64> {
    if variable.labels.is_empty() {
        return label
            .parse()
            .ok()
            .filter(|value| (variable.least..=variable.greatest).contains(value));
    }
    variable.labels.iter().position(|other| other == label).map(|at| variable.least + at as i64)
}
