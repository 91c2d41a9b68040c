//! Rewrites rules for groups that were found in the names and events that were written.

use std::collections::BTreeMap;

use fleetsup_automata::EventId;
use fleetsup_expression::{Expr, Operator};
use fleetsup_model::{Definition, Formula, Gathered, GroupId, Rules, System, Term, VariableId};
use fleetsup_relabel::Fleet;

use super::states::{Correspondence, variable};

/// How a variable of the grouped system is read in the written one: for each agent of a group that
/// was found, or else once.
enum Meaning {
    Same(Vec<VariableId>),
    Derived(Vec<Correspondence>),
}

pub(super) struct Found<'a> {
    pub(super) written: &'a System,
    grouped: &'a System,
    /// For each group, the same in the written system if it was declared.
    declared: Vec<Option<GroupId>>,
    /// For each grouped event, the written ones, each with its agent's position.
    events: Vec<Vec<(EventId, usize)>>,
    meanings: Vec<Meaning>,
    /// For each grouped definition, its position among the written ones.
    definitions: &'a [usize],
}

impl<'a> Found<'a> {
    /// `grouped` is `fleet` as a system. `None` if the written names cannot tell its states.
    pub(super) fn new(written: &'a System, grouped: &'a System, fleet: &Fleet) -> Option<Self> {
        (grouped.groups.len() == fleet.groups().len()).then_some(())?;
        let same = |group| written.groups.iter().position(|own| own == group).map(GroupId::new);
        let declared: Vec<_> = grouped.groups.iter().map(same).collect();
        (declared.iter().flatten().count() == written.groups.len()).then_some(())?;
        let mut events = vec![Vec::new(); grouped.events.len()];
        for (group, _) in fleet.groups().iter().zip(&declared).filter(|(_, own)| own.is_none()) {
            for (position, agent) in (1..=group.agents()).enumerate() {
                for (name, event) in group.events_of(agent) {
                    let event = grouped.events.id(group.template().alphabet().name(event))?;
                    events[event.index()].push((written.events.id(&name)?, position));
                }
            }
        }
        for (event, own) in grouped.events.ids().zip(&mut events).filter(|(_, own)| own.is_empty())
        {
            own.push((written.events.id(grouped.events.name(event))?, 0));
        }
        let mut found =
            Self { written, grouped, declared, events, meanings: Vec::new(), definitions: &[] };
        let ids = (0..grouped.variables.len()).map(VariableId::new);
        found.meanings = ids.map(|id| found.meaning(id)).collect::<Option<_>>()?;
        Some(found)
    }

    pub(super) fn of_instances(written: &'a System, gathered: &'a Gathered) -> Self {
        let grouped = gathered.system();
        let events = |event| gathered.events(event).iter().copied().zip(0..).collect();
        let meaning = |at| Meaning::Same(gathered.variables(VariableId::new(at)).to_vec());
        Self {
            written,
            grouped,
            declared: vec![None; grouped.groups.len()],
            events: grouped.events.ids().map(events).collect(),
            meanings: (0..grouped.variables.len()).map(meaning).collect(),
            definitions: gathered.definitions(),
        }
    }

    fn meaning(&self, id: VariableId) -> Option<Meaning> {
        let own = self.grouped.variable(id);
        if let Some(group) = own.group.map_or(Some(None), |at| self.declared[at.index()].map(Some))
        {
            let mut wanted = own.clone();
            wanted.group = group;
            let same = self.written.variables.iter().position(|other| *other == wanted);
            // Grouping renames the events of a shared automaton, and may merge its states.
            if same.is_some() || group.is_some() {
                return same.map(|at| Meaning::Same(vec![VariableId::new(at)]));
            }
        }
        let at = (0..self.grouped.components.len())
            .find(|&at| variable(self.grouped, at) == Some(id))?;
        // An agent's automaton is followed together with the others of that agent.
        let parts = self.grouped.components.iter().enumerate();
        let parts = parts
            .filter(|(other, one)| *other == at || (own.group.is_some() && one.group == own.group));
        let alphabet: Vec<EventId> = parts.flat_map(|(_, one)| &one.alphabet).copied().collect();
        let of = |agent: usize| {
            let pairs = alphabet.iter().flat_map(|&event| {
                let taken = self.events[event.index()]
                    .iter()
                    .filter(move |one| own.group.is_none() || one.1 == agent);
                taken.map(move |one| (one.0, event))
            });
            Correspondence::find(self.written, self.grouped, at, &pairs.collect())
        };
        let agents = own.group.map_or(1, |group| self.grouped.groups[group.index()].agents);
        (0..agents as usize).map(of).collect::<Option<_>>().map(Meaning::Derived)
    }

    /// The written events that a grouped one stands for.
    pub(super) fn events(&self, event: EventId) -> impl Iterator<Item = EventId> {
        self.events[event.index()].iter().map(|one| one.0)
    }

    /// The written name of an agent's event.
    pub(super) fn event_name(&self, name: String) -> String {
        let renamed = self.grouped.find_agent_event(&name).and_then(|(event, agents)| {
            let group = self.grouped.groups_of(event).first();
            let is_found = group.is_some_and(|group| self.declared[group.index()].is_none());
            let is_own = |one: &&(EventId, usize)| is_found && one.1 + 1 == agents[0] as usize;
            Some(
                self.written
                    .events
                    .name(self.events[event.index()].iter().find(is_own)?.0)
                    .to_owned(),
            )
        });
        renamed.unwrap_or(name)
    }

    /// `rules` for the written system. Each sum over a found group becomes a definition.
    pub(super) fn rules(&self, rules: &Rules) -> Rules {
        let mut writer = Writer {
            found: self,
            definitions: Vec::new(),
            positions: self.definitions.to_vec(),
            sums: Vec::new(),
        };
        for Definition { path, value, .. } in &rules.definitions {
            let value = writer.formula(value, 0, 0);
            let position = writer.define(path.join("_"), value);
            writer.positions.push(position);
        }
        let mut each = BTreeMap::new();
        for (event, rule) in &rules.rules {
            for &(own, agent) in &self.events[event.index()] {
                each.insert(own, writer.formula(rule, agent, 0));
            }
        }
        let mut written = Rules::default();
        written.initial = rules.initial.as_ref().map(|one| writer.formula(one, 0, 0));
        (written.rules, written.definitions) = (each, writer.definitions);
        written
    }
}

struct Writer<'a> {
    found: &'a Found<'a>,
    definitions: Vec<Definition>,
    /// Where each definition of the grouped system and its rules has gone.
    positions: Vec<usize>,
    sums: Vec<(Term, usize)>,
}

impl Writer<'_> {
    fn define(&mut self, mut name: String, value: Formula) -> usize {
        let variables = self.found.written.variables.iter().map(|one| &one.path);
        let definitions = self.found.written.definitions.iter().chain(&self.definitions);
        let taken: Vec<_> = variables.chain(definitions.map(|one| &one.path)).collect();
        while taken.iter().any(|path| path[0] == name) {
            name.push('_');
        }
        self.definitions.push(Definition::new(vec![name], value));
        self.found.written.definitions.len() + self.definitions.len() - 1
    }

    /// `acting` and `each` are the positions of the agent that acts, and of the one being summed over.
    fn formula(&mut self, formula: &Formula, acting: usize, each: usize) -> Formula {
        let found = self.found;
        let derived = |term: &Term| {
            let (id, agent) = match *term {
                Term::Variable(id) => (id, acting),
                Term::Each(id) => (id, each),
                _ => return None,
            };
            let Meaning::Derived(all) = &found.meanings[id.index()] else { return None };
            all.get(if found.grouped.variable(id).group.is_some() { agent } else { 0 })
        };
        formula.rewrite(&mut |part| match part {
            Expr::Binary(operator @ (Operator::Equal | Operator::Unequal), pair) => {
                let [Expr::Name(term), Expr::Int(value)] = &**pair else { return None };
                let is = derived(term)?.is(*value);
                Some(if *operator == Operator::Equal { is } else { !is })
            }
            Expr::Name(term) => Some(match derived(term) {
                Some(state) => state.value(),
                None => Expr::Name(self.term(term, acting, each)),
            }),
            _ => None,
        })
    }

    fn term(&mut self, term: &Term, acting: usize, each: usize) -> Term {
        let found = self.found;
        let same = |id: &VariableId, agent: usize| match &found.meanings[id.index()] {
            Meaning::Same(all) => *all.get(agent).unwrap_or(&all[0]),
            Meaning::Derived(_) => *id,
        };
        match term {
            Term::Variable(id) => Term::Variable(same(id, acting)),
            Term::Each(id) => match same(id, each) {
                own if found.written.variable(own).group.is_some() => Term::Each(own),
                own => Term::Variable(own),
            },
            Term::Definition(at) => Term::Definition(self.positions[*at]),
            Term::Sum(group, body) => match found.declared[group.index()] {
                Some(own) => Term::Sum(own, Box::new(self.formula(body, acting, 0))),
                None => Term::Definition(self.sum(term, *group, body)),
            },
            other => other.clone(),
        }
    }

    fn sum(&mut self, term: &Term, group: GroupId, body: &Formula) -> usize {
        if let Some((_, at)) = self.sums.iter().find(|(known, _)| known == term) {
            return *at;
        }
        let grouped = self.found.grouped;
        let agents = 0..grouped.groups[group.index()].agents as usize;
        let terms: Vec<Formula> = agents.map(|agent| self.formula(body, 0, agent)).collect();
        let text = grouped.print(&Expr::Name(term.clone()), &[]);
        let words: Vec<&str> =
            text.split(|c: char| !c.is_alphanumeric()).filter(|w| !w.is_empty()).take(6).collect();
        let sum = <[_; 1]>::try_from(terms).map_or_else(Expr::Sum, |[only]| only);
        let at = self.define(words.join("_"), sum);
        self.sums.push((term.clone(), at));
        at
    }
}
