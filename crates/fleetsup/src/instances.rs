//! Groups among the instances of a model's definitions.

use fleetsup_model::{Gathered, System};

use crate::Options;

impl Options {
    /// The groups that `system` has among its instances, unless these options want none.
    pub(crate) fn gather(&self, system: &System) -> Option<Gathered> {
        let asked = self.agents.iter().chain(&self.parallel).map(|(name, _)| name.as_str());
        system.gather(&asked.collect::<Vec<_>>()).filter(|_| !self.no_groups)
    }

    /// `system` with those groups, if these options name one of them.
    pub(crate) fn gather_named(&self, system: &System) -> Option<System> {
        let mut asked = self.agents.iter().chain(&self.parallel).peekable();
        let gathered = asked.peek().and_then(|_| self.gather(system))?;
        let is_named = asked.any(|(name, _)| gathered.system().find_group(name).is_some());
        is_named.then(|| gathered.system().clone())
    }
}
