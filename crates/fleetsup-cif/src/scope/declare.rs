//! Enters every declaration in its scope, and expands instances.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::entity::{Datum, Entity, Event, Member, Scope, ScopeId, Scopes, Source};
use crate::error::{Error, Place, Result};
use crate::files::Files;
use crate::limits::{NESTING, Steps};
use crate::syntax::tree::{Body, Form, Instance, Item, Name, Parameter};

struct Declarer<'a, 's> {
    scopes: Scopes<'a>,
    /// The position of each list of literals.
    enumerations: FxHashMap<Vec<&'a str>, usize>,
    /// Instances wait, as a definition may follow its use. Each has its outer and its own scope.
    waiting: VecDeque<(ScopeId, ScopeId, &'a Instance)>,
    /// The file that last declared each group; only other files may add to it.
    groups: FxHashMap<ScopeId, Option<u32>>,
    steps: &'s mut Steps,
}

impl<'a> Scopes<'a> {
    pub(crate) fn declare(files: &'a Files, steps: &mut Steps) -> Result<Self> {
        let scopes = Self { all: vec![Scope::default()], ..Self::default() };
        let (enumerations, waiting, groups) = Default::default();
        let mut declarer = Declarer { scopes, enumerations, waiting, groups, steps };
        for items in files.contents() {
            let scope = declarer.namespace(items)?;
            declarer.items(scope, items)?;
        }
        while let Some((outer, own, instance)) = declarer.waiting.pop_front() {
            declarer.expand(outer, own, instance)?;
        }
        Ok(declarer.scopes)
    }
}

impl<'a> Declarer<'a, '_> {
    fn namespace(&mut self, items: &'a [Item]) -> Result<ScopeId> {
        let mut scope = 0;
        for item in items {
            let Item::Namespace(name) = item else { continue };
            if scope != 0 || name.text.starts_with(['.', '^']) {
                return Err(name.place.error("a file has one namespace, named from the top"));
            }
            for part in name.text.split('.') {
                scope = self.group(scope, part, name.place, None)?;
            }
        }
        Ok(scope)
    }

    fn group(
        &mut self,
        outer: ScopeId,
        name: &'a str,
        place: Place,
        file: Option<u32>,
    ) -> Result<ScopeId> {
        let merges = |known: &Option<u32>| file.is_none() || *known != file;
        let scope = match self.scopes.all[outer].names.get(name) {
            Some(Entity::Scope(known)) if self.groups.get(known).is_some_and(merges) => *known,
            _ => self.scope(outer, name, place)?,
        };
        self.groups.insert(scope, file);
        Ok(scope)
    }

    fn scope(&mut self, outer: ScopeId, name: &'a str, place: Place) -> Result<ScopeId> {
        let id = self.scopes.all.len();
        let path = [&self.scopes.all[outer].path[..], &[name]].concat();
        if path.len() > NESTING {
            return Err(Error::limit(NESTING, "components inside each other").at(place));
        }
        self.scopes.all.push(Scope { path, outer: Some(outer), ..Scope::default() });
        self.scopes.all[outer].members.push(Member::Scope(id));
        self.enter(outer, name, place, Entity::Scope(id))?;
        Ok(id)
    }

    fn enter(&mut self, at: ScopeId, name: &'a str, place: Place, new: Entity<'a>) -> Result<()> {
        let scope = &mut self.scopes.all[at];
        // Its full name is spelled out later.
        let size = scope.path.iter().chain([&name]).map(|part| 1 + part.len() / 16).sum::<usize>();
        self.steps.take(8 + size).map_err(|error| error.at(place))?;
        match scope.names.insert(name, new) {
            None => Ok(()),
            Some(old) => Err(place.error(format!("`{name}` already names {} here", old.noun()))),
        }
    }

    fn name(&mut self, scope: ScopeId, name: &'a Name, entity: Entity<'a>) -> Result<()> {
        self.enter(scope, &name.text, name.place, entity)
    }

    fn datum(&mut self, datum: Datum<'a>) -> Result<()> {
        let id = self.scopes.data.len();
        self.scopes.data.push(datum);
        self.scopes.all[datum.scope].members.push(Member::Datum(id));
        self.name(datum.scope, datum.name, Entity::Datum(id))
    }

    fn body(&mut self, scope: ScopeId, name: &'a Name, body: &'a Body) -> Result<()> {
        if !body.locations.is_empty() {
            self.scopes.all[scope].automaton = Some((name, body));
        }
        for (at, location) in body.locations.iter().enumerate() {
            match &location.name {
                Some(name) => self.name(scope, name, Entity::Location(scope, at))?,
                None if body.locations.len() == 1 => {}
                None => return Err(location.place.error("one of several locations needs a name")),
            }
            self.steps.take(location.items.len()).map_err(|error| error.at(name.place))?;
        }
        self.steps.take(body.items.len()).map_err(|error| error.at(name.place))?;
        self.items(scope, &body.items)
    }

    fn items(&mut self, scope: ScopeId, items: &'a [Item]) -> Result<()> {
        items.iter().try_for_each(|item| self.item(scope, item))
    }

    fn item(&mut self, scope: ScopeId, item: &'a Item) -> Result<()> {
        match item {
            Item::Aliases(aliases) => {
                for (name, aliased) in aliases {
                    self.name(scope, name, Entity::Alias(scope, aliased))?;
                }
            }
            Item::Enumeration(name, literals) => {
                let list = literals.iter().map(|literal| &*literal.text).collect();
                let id = *self.enumerations.entry(list).or_insert_with_key(|list| {
                    self.scopes.enumerations.push(list.clone());
                    self.scopes.enumerations.len() - 1
                });
                self.name(scope, name, Entity::Enumeration(id))?;
                for (at, literal) in literals.iter().enumerate() {
                    self.name(scope, literal, Entity::Literal(id, at))?;
                }
            }
            Item::Data(storage, data_type, data) => {
                for (name, start) in data {
                    let source = Source::Declared(*storage, start);
                    self.datum(Datum { scope, name, data_type, source })?;
                }
            }
            Item::Events(controllable, channel, names) => {
                for name in names {
                    let (id, channel) = (self.scopes.events.len(), channel.as_ref());
                    self.scopes.events.push(Event {
                        scope,
                        name,
                        controllable: *controllable,
                        channel,
                    });
                    self.scopes.all[scope].members.push(Member::Event(id));
                    self.name(scope, name, Entity::Event(id))?;
                }
            }
            Item::Function(it) => self.name(scope, &it.name, Entity::Function(scope, it))?,
            Item::Definition(it) => self.name(scope, &it.name, Entity::Definition(scope, it))?,
            Item::Component(name, body) => {
                let inner = match body.locations.is_empty() {
                    true => self.group(scope, &name.text, name.place, Some(name.place.file))?,
                    false => self.scope(scope, &name.text, name.place)?,
                };
                self.body(inner, name, body)?;
            }
            Item::Instance(instance) => {
                let own = self.scope(scope, &instance.name.text, instance.name.place)?;
                self.waiting.push_back((scope, own, instance));
            }
            Item::Equations(_) | Item::Initial(_) | Item::Marked(_) | Item::Invariants(_) => {
                self.scopes.all[scope].members.push(Member::Condition(item));
            }
            _ => {}
        }
        Ok(())
    }

    fn expand(&mut self, outer: ScopeId, scope: ScopeId, instance: &'a Instance) -> Result<()> {
        let Instance { name, definition: of, arguments } = instance;
        let (home, definition) = match self.scopes.resolve(outer, of)? {
            Entity::Definition(home, definition) => (home, definition),
            other => return Err(other.is_not(of, "a definition")),
        };
        let parameters = definition.parameters.iter();
        let parameters = parameters.flat_map(|(kind, names)| names.iter().map(move |n| (kind, n)));
        let (wanted, given) = (parameters.clone().count(), arguments.len());
        if wanted != given {
            let message = format!("`{}` has {wanted} parameters, but gets {given}", of.text);
            return Err(of.place.error(message));
        }
        self.scopes.all[scope].outer = Some(home);
        self.scopes.all[scope].instance_of = Some((home, definition));
        for ((parameter, name), argument) in parameters.zip(arguments) {
            match (parameter, &argument.form) {
                (Parameter::Value(data_type), _) => {
                    let source = Source::Argument(outer, argument);
                    self.datum(Datum { scope, name, data_type, source })?;
                }
                (_, Form::Name(target)) => {
                    self.name(scope, name, Entity::Link(outer, target))?;
                    self.scopes.all[outer].members.push(Member::Link(target, scope, parameter));
                }
                _ => return Err(argument.place.error(format!("`{}` takes a name", name.text))),
            }
        }
        self.body(scope, name, &definition.body)
    }
}
