//! From a name to what it stands for.

use super::entity::{Entity, ScopeId, Scopes};
use crate::error::{Error, Result};
use crate::limits::DEPTH;
use crate::syntax::tree::{Name, Parameter};

impl<'a> Scopes<'a> {
    /// What `name` stands for in `scope`; never a [`Entity::Link`].
    pub(crate) fn resolve(&self, scope: ScopeId, name: &Name) -> Result<Entity<'a>> {
        self.follow(scope, name, &mut 0)
    }

    /// The position of the event that `name` stands for.
    pub(crate) fn event(&self, scope: ScopeId, name: &Name) -> Result<usize> {
        match self.resolve(scope, name)? {
            Entity::Event(event) => Ok(event),
            other => Err(other.is_not(name, "an event")),
        }
    }

    /// What `scope` itself declares as `name`.
    pub(crate) fn own(&self, scope: ScopeId, name: &str) -> Option<Entity<'a>> {
        self.all[scope].names.get(name).copied()
    }

    /// The location of `automaton` that is called `name`.
    pub(crate) fn location(&self, automaton: ScopeId, name: &Name) -> Result<usize> {
        let Some(Entity::Location(_, at)) = self.own(automaton, &name.text) else {
            let automaton = self.all[automaton].path.join(".");
            return Err(name.place.error(format!("`{automaton}` has no location `{}`", name.text)));
        };
        Ok(at)
    }

    fn outward(&self, scope: ScopeId) -> impl Iterator<Item = ScopeId> {
        std::iter::successors(Some(scope), |&inner| self.all[inner].outer)
    }

    fn follow(&self, scope: ScopeId, name: &Name, links: &mut usize) -> Result<Entity<'a>> {
        let parts = name.text.trim_start_matches(['.', '^']).split('.');
        let start = if name.text.starts_with('^') {
            0
        } else if name.text.starts_with('.') {
            self.outward(scope).find(|&at| self.all[at].instance_of.is_some()).unwrap_or(0)
        } else {
            let first = parts.clone().next().unwrap_or_default();
            let home = self.outward(scope).find(|&at| self.all[at].names.contains_key(first));
            home.ok_or_else(|| name.place.error(format!("`{first}` is not declared")))?
        };
        let mut entity = Entity::Scope(start);
        for part in parts {
            let Entity::Scope(at) = entity else {
                let message = format!("`{part}` is sought in {}, not a component", entity.noun());
                return Err(name.place.error(message));
            };
            entity = self.own(at, part).ok_or_else(|| {
                name.place.error(match self.all[at].path.join(".") {
                    top if top.is_empty() => format!("`{part}` is not declared at the top level"),
                    inner => format!("`{inner}` has no `{part}`"),
                })
            })?;
            if let Entity::Link(outer, argument) = entity {
                *links += 1;
                if *links > DEPTH {
                    let error = Error::limit(DEPTH, "parameters that stand for one another");
                    return Err(error.at(argument.place));
                }
                entity = self.follow(outer, argument, links)?;
            }
        }
        Ok(entity)
    }

    /// Checks that `argument`, written in `scope`, suits the `parameter` of `instance`.
    pub(crate) fn check_argument(
        &self,
        scope: ScopeId,
        argument: &Name,
        instance: ScopeId,
        parameter: &Parameter,
    ) -> Result<()> {
        let entity = self.resolve(scope, argument)?;
        let wanted = match (parameter, entity) {
            (Parameter::Event(Some(wanted)), Entity::Event(event))
                if self.events[event].controllable != Some(*wanted) =>
            {
                let kind = if *wanted { "controllable" } else { "uncontrollable" };
                return Err(argument.place.error(format!("`{}` must be {kind}", argument.text)));
            }
            (Parameter::Event(_), Entity::Event(_))
            | (Parameter::Location, Entity::Location(..)) => {
                return Ok(());
            }
            (Parameter::Component(of), _) => {
                let home = self.all[instance].outer.unwrap_or_default();
                if let (Entity::Definition(_, wanted), Entity::Scope(given)) =
                    (self.resolve(home, of)?, entity)
                    && self.all[given].instance_of.is_some_and(|(_, it)| std::ptr::eq(it, wanted))
                {
                    return Ok(());
                }
                format!("an instance of `{}`", of.text)
            }
            (Parameter::Event(_), _) => "an event".to_owned(),
            _ => "a location".to_owned(),
        };
        Err(entity.is_not(argument, &wanted))
    }
}
