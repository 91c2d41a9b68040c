//! The first pass: constants, groups and every variable, so that expressions can then name them.

use fleetsup_expression::{Expr, Name};
use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashSet;

use super::fault::Faults;
use crate::fields::{self, Automaton, Counter, Model, Text, Values};
use crate::text::hint;
use crate::{Definition, Group, GroupId, Kind, Parts, Role, Variable, VariableId};

/// The values of a model's constants.
#[derive(Clone, Debug, Default)]
pub(super) struct Constants(IndexMap<String, Option<i64>>);

impl Constants {
    pub(super) fn new(model: &Model, faults: &mut Faults) -> Self {
        let mut constants = Self::default();
        for (name, value) in &model.constants {
            let value = constants.number(value, faults);
            constants.0.insert(name.to_string(), value);
        }
        constants
    }

    /// `None` after a fault, here or in a constant.
    pub(super) fn number(&self, text: &Text, faults: &mut Faults) -> Option<i64> {
        let expression =
            faults.parsed(text, fleetsup_expression::parse(text).map_err(Into::into))?;
        let mut is_known = true;
        let values = expression.substitute(&mut |name: &Name| {
            let key = name.path.join(".");
            let value = self.0.get(&key).filter(|_| name.over.is_none());
            if value.is_none() && !faults.is_full() {
                let hint = hint(&key, self.0.keys().map(String::as_str));
                faults.add_inside(text, name.span.start, format!("`{key}` is no constant{hint}"));
            }
            is_known &= value.is_some_and(Option::is_some);
            Expr::Name(value.copied().flatten().unwrap_or(0))
        });
        let value = is_known.then(|| values.evaluate(&mut |&value| Ok(value)))?;
        value.map_err(|error| faults.add_inside(text, 0, error.to_string())).ok()
    }

    pub(super) fn agents(&self, text: &Text, faults: &mut Faults) -> Option<u32> {
        let number = self.number(text, faults)?;
        let agents = u32::try_from(number).ok().filter(|&agents| agents > 0);
        if agents.is_none() {
            faults.add(text, format!("`agents` must be from 1 to {}, but is {number}", u32::MAX));
        }
        agents
    }
}

/// An automaton with the variable that holds its state.
pub(super) struct Located<'a> {
    pub(super) automaton: &'a Automaton,
    pub(super) role: Role,
    pub(super) group: Option<GroupId>,
    pub(super) location: VariableId,
    /// In the order of the location's values.
    pub(super) states: IndexSet<&'a str>,
}

/// What the first pass gives.
pub(super) struct Declared<'a> {
    pub(super) parts: Parts,
    pub(super) constants: Constants,
    /// Plants come before specifications, whose guards so are read only where an event is possible.
    pub(super) automata: Vec<Located<'a>>,
    pub(super) counters: Vec<(&'a Counter, VariableId)>,
    pub(super) variables: Vec<(&'a fields::Variable, VariableId)>,
}

impl<'a> Declared<'a> {
    pub(super) fn new(model: &'a Model, faults: &mut Faults) -> Self {
        let (mut parts, automata, counters, variables): (Parts, _, _, _) = Default::default();
        let constants = Constants::new(model, faults);
        parts.name.clone_from(&model.name);
        for (name, value) in &constants.0 {
            parts
                .definitions
                .push(Definition::new(vec![name.clone()], Expr::Int(value.unwrap_or(1))));
        }
        let mut this = Self { parts, constants, automata, counters, variables };
        let values = model.constants.iter().map(|(name, _)| name);
        let values = values.chain(model.variables.iter().map(|variable| &variable.name));
        distinct(values.chain(model.counters.iter().map(|counter| &counter.name)), faults);
        distinct(model.groups.iter().map(|group| &group.agent.name), faults);

        model.groups.iter().for_each(|group| this.group(group, faults));
        model.plants.iter().for_each(|plant| this.automaton(plant, Role::Plant, None, faults));
        model.variables.iter().for_each(|variable| this.variable(variable, None, faults));
        model.counters.iter().for_each(|counter| this.counter(counter, faults));
        model.specs.iter().for_each(|spec| this.automaton(spec, Role::Spec, None, faults));
        this.automata.sort_by_key(|located| located.role == Role::Spec);
        this
    }

    fn group(&mut self, group: &'a fields::Group, faults: &mut Faults) {
        let agents = self.constants.agents(&group.agents, faults);
        let (name, parallel, subgroups) = (&group.agent.name, group.parallel, group.subgroups);
        if let Some(agents) = agents.filter(|&agents| subgroups > agents) {
            let cause = format!("cannot divide {agents} agents into {subgroups} subgroups");
            faults.add(name, format!("group `{name}` {cause}"));
        }
        let id = Some(GroupId::new(self.parts.groups.len()));
        self.parts.groups.push(Group {
            parallel,
            subgroups,
            ..Group::new(name, agents.unwrap_or(1))
        });
        distinct(group.variables.iter().map(|variable| &variable.name), faults);
        self.automaton(&group.agent, Role::Plant, id, faults);
        group.variables.iter().for_each(|variable| self.variable(variable, id, faults));
        group.specs.iter().for_each(|spec| self.automaton(spec, Role::Spec, id, faults));
    }

    fn add(
        &mut self,
        name: Option<&str>,
        group: Option<GroupId>,
        variable: Variable,
    ) -> VariableId {
        let owner = group.map(|id| self.parts.groups[id.index()].name.clone());
        let path = owner.into_iter().chain(name.map(String::from)).collect();
        self.parts.add_variable(Variable { path, group, ..variable })
    }

    fn automaton(
        &mut self,
        automaton: &'a Automaton,
        role: Role,
        group: Option<GroupId>,
        faults: &mut Faults,
    ) {
        let used = automaton.transitions.iter().flat_map(|it| [&it.source, &it.target]);
        let mut states: IndexSet<&str> =
            automaton.states.iter().chain(used).map(|it| &**it).collect();
        if states.is_empty() {
            states.insert(&automaton.initial);
        }
        for name in automaton.marked.iter().chain([&automaton.initial]) {
            if !states.contains(&**name) && !faults.is_full() {
                let hint = hint(name, states.iter().copied());
                faults.add(
                    name,
                    format!("the state `{name}` is on no transition and not in `states`{hint}"),
                );
            }
        }
        let least = sort_if_consecutive(&mut states).unwrap_or(0);
        let mut variable = labelled(Kind::Location, least, &states);
        variable.initial =
            Some(least + states.get_index_of(&*automaton.initial).unwrap_or(0) as i64);
        let name = (group.is_none() || role == Role::Spec).then_some(&*automaton.name);
        let location = self.add(name, group, variable);
        self.automata.push(Located { automaton, role, group, location, states });
    }

    fn counter(&mut self, counter: &'a Counter, faults: &mut Faults) {
        let zero = Text::from(0);
        let initial = counter.initial.as_ref().unwrap_or(&zero);
        let variable = self.ranged(&counter.name, [&zero, &counter.capacity, initial], faults);
        let id = self.add(Some(&counter.name), None, Variable { kind: Kind::Counter, ..variable });
        self.counters.push((counter, id));
    }

    fn variable(
        &mut self,
        written: &'a fields::Variable,
        group: Option<GroupId>,
        faults: &mut Faults,
    ) {
        let fields::Variable { name, initial, .. } = written;
        let variable = match &written.values {
            Values::Range(least, greatest) => self.ranged(name, [least, greatest, initial], faults),
            Values::Names(names) => named(name, names, initial, faults),
        };
        let id = self.add(Some(name), group, variable);
        self.variables.push((written, id));
    }

    fn ranged(&self, name: &str, texts: [&Text; 3], faults: &mut Faults) -> Variable {
        let mut variable = Variable::new(Vec::new(), Kind::Variable, 1, 1);
        let [Some(least), Some(greatest), initial] =
            texts.map(|it| self.constants.number(it, faults))
        else {
            return variable;
        };
        let range = format!("the range of `{name}`, {least} to {greatest}");
        if greatest < least {
            faults.add(texts[1], format!("{range}, is empty"));
        } else if greatest.checked_sub(least).is_none_or(|width| width == i64::MAX) {
            faults.add(texts[1], format!("{range}, needs more than 63 bits"));
        } else {
            (variable.least, variable.greatest) = (least, greatest);
            if let Some(initial) = initial.filter(|value| !(least..=greatest).contains(value)) {
                faults.add(
                    texts[2],
                    format!("the initial state has {name} = {initial}, outside {range}"),
                );
            }
            variable.initial = Some(initial.unwrap_or(least).clamp(least, greatest));
        }
        variable
    }
}

fn named(name: &Text, names: &[Text], initial: &Text, faults: &mut Faults) -> Variable {
    distinct(names.iter(), faults);
    if let Some(number) = names.iter().find(|value| value.parse::<i64>().is_ok()) {
        faults.add(number, "`values` are names; for numbers, give a `range`");
    }
    let mut labels: IndexSet<&str> = names.iter().map(|value| &**value).collect();
    if !labels.contains(&**initial) && !faults.is_full() {
        let hint = hint(initial, labels.iter().copied());
        let cause = "which is not among its `values`";
        faults.add(initial, format!("the initial state has {name} = {initial}, {cause}{hint}"));
    }
    let initial = Some(labels.insert_full(initial).0 as i64);
    Variable { initial, ..labelled(Kind::Variable, 0, &labels) }
}

fn labelled(kind: Kind, least: i64, labels: &IndexSet<&str>) -> Variable {
    let variable = Variable::new(Vec::new(), kind, least, least + labels.len() as i64 - 1);
    Variable { labels: labels.iter().map(|&label| label.to_owned()).collect(), ..variable }
}

/// The least of `states`, if they are consecutive integers. Then each is its own value.
fn sort_if_consecutive(states: &mut IndexSet<&str>) -> Option<i64> {
    let number = |state: &&str| state.parse::<i32>().ok().filter(|it| it.to_string() == *state);
    let numbers: Vec<i32> = states.iter().map(number).collect::<Option<_>>()?;
    let (least, greatest) = (i64::from(*numbers.iter().min()?), i64::from(*numbers.iter().max()?));
    (greatest - least + 1 == numbers.len() as i64).then(|| {
        states.sort_by_cached_key(number);
        least
    })
}

pub(super) fn distinct<'a>(names: impl Iterator<Item = &'a Text>, faults: &mut Faults) {
    let mut seen = FxHashSet::default();
    for name in names {
        if name.is_blank() {
            faults.add(name, "the name is empty");
        } else if !seen.insert(&**name) {
            faults.add(name, format!("the name `{name}` is taken"));
        }
    }
}
