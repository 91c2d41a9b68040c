//! A system with its interchangeable instances as groups, and the way back to their names.

use fleetsup_automata::{Alphabet, EventId};
use fleetsup_expression::Expr;
use rustc_hash::{FxHashMap, FxHashSet};

use super::lift::replaced;
use super::member::{Member, inside};
use crate::{Formula, GroupId, Parts, System, Term, VariableId};

/// The result of [`System::gather`].
#[derive(Clone, Debug)]
pub struct Gathered {
    system: System,
    members: Vec<Vec<String>>,
    variables: Vec<Vec<VariableId>>,
    events: Vec<Vec<EventId>>,
    definitions: Vec<usize>,
}

impl Gathered {
    /// The system with the groups.
    pub fn system(&self) -> &System {
        &self.system
    }

    /// The instances that are the agents of `group`.
    pub fn members(&self, group: GroupId) -> &[String] {
        &self.members[group.index()]
    }

    /// The written variable for `id`, or that of each agent.
    pub fn variables(&self, id: VariableId) -> &[VariableId] {
        &self.variables[id.index()]
    }

    /// The written event for `event`, or that of each agent.
    pub fn events(&self, event: EventId) -> &[EventId] {
        &self.events[event.index()]
    }

    /// For each definition, its written position.
    pub fn definitions(&self) -> &[usize] {
        &self.definitions
    }
}

/// What all `names` start with, without a number or a sign at its end.
pub(super) fn stem<'a>(mut names: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let common = |stem: &'a str, name: &str| {
        let same = stem.char_indices().zip(name.chars()).take_while(|((_, a), b)| a == b);
        &stem[..same.last().map_or(0, |((at, last), _)| at + last.len_utf8())]
    };
    let first = names.next()?;
    let stem = names.fold(first, common).trim_end_matches(|c: char| !c.is_alphabetic());
    (!stem.is_empty()).then_some(stem)
}

/// The names of the parts of one group's template.
struct Template<'a> {
    group: &'a str,
    first: &'a str,
    taken: FxHashSet<String>,
}

impl Template<'_> {
    /// The name of a part that has one of `names` in each member.
    fn name(&mut self, names: &[String]) -> String {
        let last = |name| str::rsplit(name, '.').next().unwrap_or_default();
        let mut name = match inside(self.first, &names[0]) {
            Some(rest) => format!("{}{rest}", self.group),
            None => {
                let short = stem(names.iter().map(|name| last(name)));
                format!("{}.{}", self.group, short.unwrap_or(last(&names[0])))
            }
        };
        while !self.taken.insert(name.clone()) {
            name.push('_');
        }
        name
    }
}

/// Names each template after its group, and drops what the other members have left in `parts`.
pub(super) fn compact(
    mut parts: Parts,
    groups: &[Vec<Member<'_>>],
    unused: &FxHashSet<usize>,
) -> Option<Gathered> {
    let mut variables: Vec<_> =
        (0..parts.variables.len()).map(|at| vec![VariableId::new(at)]).collect();
    let mut events: Vec<_> = parts.events.ids().map(|event| vec![event]).collect();
    let mut event_names: Vec<String> = parts.events.names().map(str::to_owned).collect();
    for (at, class) in groups.iter().enumerate() {
        let (group, first) = (parts.groups[at].name.clone(), &class[0]);
        let mut template =
            Template { group: &group, first: first.name, taken: FxHashSet::default() };
        for (slot, id) in first.variables.iter().enumerate() {
            let all = Vec::from_iter(class.iter().map(|member| member.variables[slot]));
            let name =
                template.name(&Vec::from_iter(all.iter().map(|&it| parts.variable(it).name())));
            parts.variables[id.index()].path = name.split('.').map(str::to_owned).collect();
            all.iter().for_each(|other| variables[other.index()].clear());
            variables[id.index()] = all;
        }
        template.taken.clear();
        for (slot, event) in first.events.iter().enumerate() {
            let all = Vec::from_iter(class.iter().map(|member| member.events[slot]));
            let names = Vec::from_iter(all.iter().map(|it| event_names[it.index()].clone()));
            event_names[event.index()] = template.name(&names);
            all.iter().for_each(|other| events[other.index()].clear());
            events[event.index()] = all;
        }
        let reword = |name: &str| {
            let word = |word| {
                inside(first.name, word).map_or(word.to_owned(), |it| format!("{group}{it}"))
            };
            Vec::from_iter(name.split(' ').map(word)).join(" ")
        };
        for component in &mut parts.components {
            component.name =
                match component.location.filter(|_| component.group == Some(GroupId::new(at))) {
                    Some(id) => parts.variables[id.index()].name(),
                    None => reword(&component.name),
                };
        }
        parts.invariants.iter_mut().for_each(|it| it.name = reword(&it.name));
    }
    variables.retain(|all| !all.is_empty());
    events.retain(|all| !all.is_empty());
    let definitions =
        Vec::from_iter((0..parts.definitions.len()).filter(|at| !unused.contains(at)));
    let mut alphabet = Alphabet::new();
    for event in events.iter().map(|all| all[0]) {
        alphabet.insert(&event_names[event.index()], parts.events.is_controllable(event));
    }
    (alphabet.len() == events.len()).then_some(())?;
    parts.events = alphabet;
    parts.instances.clear();
    parts.components.retain(|it| !it.alphabet.is_empty() || it.location.is_some());
    renumber(&mut parts, &variables, &events, &definitions);
    let names =
        |class: &Vec<Member<'_>>| class.iter().map(|member| member.name.to_owned()).collect();
    let members = groups.iter().map(names).collect();
    Some(Gathered { system: System::new(parts).ok()?, members, variables, events, definitions })
}

/// Keeps the first of each list of variables and of events, and the listed definitions.
fn renumber(
    parts: &mut Parts,
    variables: &[Vec<VariableId>],
    events: &[Vec<EventId>],
    definitions: &[usize],
) {
    parts.variables = variables.iter().map(|all| parts.variable(all[0]).clone()).collect();
    parts.definitions = definitions.iter().map(|&at| parts.definitions[at].clone()).collect();
    let variables: FxHashMap<_, _> =
        variables.iter().map(|all| all[0]).zip((0..).map(VariableId::new)).collect();
    let events: FxHashMap<_, _> =
        events.iter().map(|all| all[0]).zip((0..).map(EventId::new)).collect();
    let renumber = |formula: &mut Formula| {
        *formula = replaced(formula, &mut |term| {
            Expr::Name(match term {
                Term::Variable(id) => Term::Variable(variables[id]),
                Term::Each(id) => Term::Each(variables[id]),
                Term::Definition(at) => Term::Definition(definitions.partition_point(|it| it < at)),
                Term::Sum(..) => term.clone(),
            })
        });
    };
    for component in &mut parts.components {
        component.location = component.location.map(|id| variables[&id]);
        component.alphabet.iter_mut().for_each(|event| *event = events[event]);
        for edge in &mut component.edges {
            edge.event = events[&edge.event];
            edge.updates.iter_mut().for_each(|(id, _)| *id = variables[id]);
        }
    }
    parts.formulas_mut().for_each(renumber);
}
