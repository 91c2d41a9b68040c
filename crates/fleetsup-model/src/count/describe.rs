//! Counted states in the model's own names.

use super::Meaning;
use crate::{Counted, GroupId, Kind, VariableId};

/// The most values in one description.
const MOST_SHOWN: usize = 12;

impl Counted {
    /// What a counted variable stands for, as the model would write it.
    pub(crate) fn name(&self, id: VariableId) -> String {
        match self.meanings[id.index()] {
            Meaning::Total(..) => self.written().print(&self.lift(&id.value()), &[]),
            _ => self.system().variable(id).name(),
        }
    }

    /// That `count` agents of `group` are in `state`, with their values that are not the initial ones.
    fn describe_agents(&self, group: GroupId, state: usize, count: i64) -> String {
        let (written, mut place, mut values) = (self.written(), String::new(), Vec::new());
        for (&id, &value) in self.variables(group).iter().zip(self.states(group)[state].values()) {
            let variable = written.variable(id);
            let label = variable.label(value);
            if variable.kind == Kind::Location && place.is_empty() {
                place = format!(".{label}");
            } else if variable.initial != Some(value) {
                values.extend(variable.path.last().map(|name| format!("{name} = {label}")));
            }
        }
        let name = format!("`{}{place}`", written.groups[group.index()].name);
        let verb = if count == 1 { "agent is" } else { "agents are" };
        match self.variables(group).len() {
            1 if values.is_empty() => format!("{name} is {count}"),
            _ if values.is_empty() => format!("{count} {verb} in {name}"),
            _ => format!("{count} {verb} in {name} ({})", values.join(", ")),
        }
    }

    /// A counted state as the end of a sentence, by its values that are not the initial ones:
    /// ``where `bays` is 2 and `robot.docked` is 2``. Resting agents are left out.
    pub fn describe(&self, state: &[i64]) -> String {
        let is_shown = |&id: &VariableId| {
            let variable = self.system().variable(id);
            variable.initial != Some(state[id.index()])
                && match self.meanings[id.index()] {
                    Meaning::Count(_, state) => state > 0,
                    Meaning::Shared(_) => true,
                    _ => false,
                }
        };
        let changed: Vec<VariableId> =
            (0..state.len()).map(VariableId::new).filter(is_shown).collect();
        let value = |&id: &VariableId| match (&self.meanings[id.index()], state[id.index()]) {
            (&Meaning::Count(group, at), count) => self.describe_agents(group, at, count),
            (_, value) => {
                format!("`{}` is {}", self.name(id), self.system().variable(id).label(value))
            }
        };
        let mut values: Vec<String> = changed.iter().take(MOST_SHOWN).map(value).collect();
        if changed.len() > MOST_SHOWN {
            values.push(format!("{} more values have changed", changed.len() - MOST_SHOWN));
        }
        match values.pop() {
            None => "where all values are the initial ones".to_owned(),
            Some(only) if values.is_empty() => format!("where {only}"),
            Some(last) => format!("where {} and {last}", values.join(", ")),
        }
    }
}
