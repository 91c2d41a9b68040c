//! Counted states in the model's own names.

use crate::{Counted, Kind, VariableId};

/// The most values in one description.
const MOST_SHOWN: usize = 12;

impl Counted {
    /// What a counted variable stands for, as the model would write it.
    pub fn name(&self, id: VariableId) -> String {
        match self.system().variable(id) {
            count if count.kind == Kind::Count => {
                self.written().print(&self.lift(&id.value()), &[])
            }
            other => other.name(),
        }
    }

    /// A counted state as the end of a sentence, by its values that are not the initial ones:
    /// ``where `bays` is 2 and `robot.docked` is 2``. Resting agents are left out.
    pub fn describe(&self, state: &[i64]) -> String {
        let is_shown = |&id: &VariableId| {
            let variable = self.system().variable(id);
            variable.initial != Some(state[id.index()])
                && match self.meanings[id.index()] {
                    super::Meaning::Count(_, state) => state > 0,
                    super::Meaning::Shared(_) => true,
                    _ => false,
                }
        };
        let changed: Vec<VariableId> =
            (0..state.len()).map(VariableId::new).filter(is_shown).collect();
        let value = |&id: &VariableId| {
            format!(
                "`{}` is {}",
                self.name(id),
                self.system().variable(id).label(state[id.index()])
            )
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
