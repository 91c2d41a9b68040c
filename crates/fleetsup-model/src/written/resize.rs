//! A system at another fleet.

use crate::{System, UnfoldError};

impl System {
    /// The names that [`resized`](Self::resized) takes. They outlast the groups of a model that names
    /// one agent, whose agents are all single plants.
    pub fn declared_groups(&self) -> Vec<&str> {
        match &self.source {
            Some(model) => model.groups.iter().map(|group| &*group.agent.name).collect(),
            None => self.groups.iter().map(|group| group.name.as_str()).collect(),
        }
    }

    /// The system as if its groups had been declared with these numbers of `agents` and these bounds.
    /// One that was written is checked again, since a guard may count agents.
    ///
    /// # Errors
    /// If a group is unknown, a number is 0, or the model has a fault at that size.
    pub fn resized(
        &self,
        agents: &[(String, u32)],
        parallel: &[(String, u32)],
    ) -> Result<Self, UnfoldError> {
        let names = self.declared_groups();
        let position = |name: &str| {
            names.iter().position(|known| *known == name).ok_or_else(|| {
                let hint = crate::text::hint(name, names.iter().copied());
                UnfoldError::Unsupported(format!("there is no group `{name}`{hint}"))
            })
        };
        let Some(mut model) = self.source.as_deref().cloned() else {
            let mut parts = self.clone().into_parts();
            for (name, number) in agents {
                parts.groups[position(name)?].agents = *number;
            }
            for (name, bound) in parallel {
                parts.groups[position(name)?].parallel = Some(*bound);
            }
            return Ok(Self::new(parts)?);
        };
        for (name, number) in agents {
            model.groups[position(name)?].agents = (*number).into();
        }
        for (name, bound) in parallel {
            model.groups[position(name)?].parallel = Some(*bound);
        }
        let (system, _) = model.lower().map_err(|faults| {
            UnfoldError::Unsupported(format!("the model does not fit this fleet: {faults}"))
        })?;
        Ok(system)
    }
}
