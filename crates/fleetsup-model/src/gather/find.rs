//! Which instances become groups, and under which names.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::gathered::{Gathered, compact, stem};
use super::member::{Member, classes, inside, members};
use super::merge::merge;
use crate::System;

/// Unasked, a group is made only where counting pays. An agent then has at most this many states, or
/// the square of the group's size.
const MOST_STATES: usize = 64;

/// And a system with more variables than this has a quarter of them in groups.
const FEW_VARIABLES: usize = 16;

impl System {
    /// The same closed loop with interchangeable [instances](crate::Parts::instances) as groups, if there
    /// are any and the system has no groups yet.
    ///
    /// A group is called after its definition, or after what the names of its instances start with
    /// if the definition gives several or that name is `asked` for. If none is asked for, only groups
    /// that make the system easier to solve are made.
    pub fn gather(&self, asked: &[&str]) -> Option<Gathered> {
        self.groups.is_empty().then_some(())?;
        let mut by_definition: IndexMap<&str, Vec<&str>, FxBuildHasher> = IndexMap::default();
        for (name, definition) in &self.instances {
            by_definition.entry(definition).or_default().push(name);
        }
        by_definition.retain(|_, names| names.len() > 1);
        // An instance that becomes an agent takes those inside it along.
        by_definition.sort_by_cached_key(|_, names| names[0].matches('.').count());
        let must_pay = asked.is_empty();
        let is_share = |variables: usize, of: usize| {
            !must_pay
                || self.variables.len() <= FEW_VARIABLES
                || variables * of >= self.variables.len()
        };
        let (mut merged, mut groups, mut unused) = (None, Vec::new(), FxHashSet::default());
        for (definition, names) in by_definition {
            let system = merged.as_ref().unwrap_or(self);
            let members = members(system, &names);
            if !is_share(members.iter().map(|member| member.variables.len()).sum(), 16) {
                continue;
            }
            let classes = classes(system, members);
            let short = definition.rsplit('.').next().unwrap_or(definition);
            let is_only = classes.len() == 1;
            for class in classes.into_iter().filter(|class| !must_pay || self.is_small(class)) {
                let system = merged.as_ref().unwrap_or(self);
                let stem = stem(class.iter().map(|member| member.name));
                let name = stem.filter(|it| !is_only || asked.contains(it)).unwrap_or(short);
                if let Some((system, dropped)) = merge(system, &class, &system.fresh_name(name)) {
                    merged = Some(system);
                    unused.extend(dropped);
                    groups.push(class);
                }
            }
        }
        let gathered = groups.iter().flatten().map(|member| member.variables.len()).sum();
        compact(merged.filter(|_| is_share(gathered, 4))?.into_parts(), &groups, &unused)
    }

    fn is_small(&self, class: &[Member<'_>]) -> bool {
        let variables = class[0].variables.iter().map(|&id| self.variable(id));
        let sizes = variables.map(|it| it.greatest.abs_diff(it.least) + 1);
        sizes.fold(1, u64::saturating_mul) <= MOST_STATES.max(class.len().pow(2)) as u64
    }

    fn fresh_name(&self, wanted: &str) -> String {
        let paths = self
            .variables
            .iter()
            .map(|it| &it.path)
            .chain(self.definitions.iter().map(|it| &it.path));
        let others =
            self.components.iter().map(|it| &it.name).chain(self.groups.iter().map(|it| &it.name));
        let taken: Vec<String> = paths.map(|path| path.join(".")).chain(others.cloned()).collect();
        let mut name = wanted.to_owned();
        while taken
            .iter()
            .map(|it| &**it)
            .chain(self.events.names())
            .any(|it| inside(&name, it).is_some())
        {
            name.push('_');
        }
        name
    }
}
