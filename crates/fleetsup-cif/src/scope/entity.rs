//! What can have a name.

use rustc_hash::FxHashMap;

use crate::syntax::tree::{Body, Definition, Expression, Function, Item, Name, Parameter};
use crate::syntax::tree::{Start, Storage, Type};

/// A position in [`Scopes::all`]; the top level is 0.
pub(crate) type ScopeId = usize;

#[derive(Default)]
pub(crate) struct Scopes<'a> {
    pub(crate) all: Vec<Scope<'a>>,
    pub(crate) data: Vec<Datum<'a>>,
    pub(crate) events: Vec<Event<'a>>,
    /// Each distinct list of literals.
    pub(crate) enumerations: Vec<Vec<&'a str>>,
}

/// A group or automaton.
#[derive(Default)]
pub(crate) struct Scope<'a> {
    pub(crate) path: Vec<&'a str>,
    /// Where other names are sought: for an instance, where its definition stands.
    pub(super) outer: Option<ScopeId>,
    pub(super) names: FxHashMap<&'a str, Entity<'a>>,
    pub(crate) members: Vec<Member<'a>>,
    pub(crate) automaton: Option<(&'a Name, &'a Body)>,
    pub(crate) instance_of: Option<(ScopeId, &'a Definition)>,
}

/// What a scope holds, in the order of the text.
#[derive(Clone, Copy)]
pub(crate) enum Member<'a> {
    Scope(ScopeId),
    Datum(usize),
    Event(usize),
    /// An argument that is a name, with the instance and parameter that it is for.
    Link(&'a Name, ScopeId, &'a Parameter),
    Condition(&'a Item),
}

#[derive(Clone, Copy)]
pub(crate) enum Entity<'a> {
    Scope(ScopeId),
    Datum(usize),
    Event(usize),
    Location(ScopeId, usize),
    Enumeration(usize),
    Literal(usize, usize),
    Alias(ScopeId, &'a Type),
    Function(ScopeId, &'a Function),
    Definition(ScopeId, &'a Definition),
    /// An argument that names an event, location or component, in the scope of the instantiation.
    Link(ScopeId, &'a Name),
}

/// A constant, a variable or an algebraic parameter.
#[derive(Clone, Copy)]
pub(crate) struct Datum<'a> {
    pub(crate) scope: ScopeId,
    pub(crate) name: &'a Name,
    pub(crate) data_type: &'a Type,
    pub(crate) source: Source<'a>,
}

#[derive(Clone, Copy)]
pub(crate) enum Source<'a> {
    Declared(Storage, &'a Start),
    Argument(ScopeId, &'a Expression),
}

#[derive(Clone, Copy)]
pub(crate) struct Event<'a> {
    pub(crate) scope: ScopeId,
    pub(crate) name: &'a Name,
    pub(crate) controllable: Option<bool>,
    pub(crate) channel: Option<&'a Type>,
}

impl Entity<'_> {
    pub(crate) fn noun(self) -> &'static str {
        match self {
            Self::Scope(_) => "a component",
            Self::Datum(_) | Self::Literal(..) => "a value",
            Self::Event(_) => "an event",
            Self::Location(..) => "a location",
            Self::Enumeration(_) | Self::Alias(..) => "a type",
            Self::Function(..) => "a function",
            Self::Definition(..) => "a definition",
            Self::Link(..) => "a parameter",
        }
    }

    /// The message that `name`, which stands for this, is not what is `wanted`.
    pub(crate) fn is_not(self, name: &Name, wanted: &str) -> crate::Error {
        name.place.error(format!("`{}` is {}, not {wanted}", name.text, self.noun()))
    }
}

impl<'a> Scopes<'a> {
    /// The parts of the full name of `name` in `scope`.
    pub(crate) fn path(&self, scope: ScopeId, name: &str) -> Vec<String> {
        self.all[scope].path.iter().copied().chain([name]).map(str::to_owned).collect()
    }

    /// Every member with its scope, in the order of the text.
    pub(crate) fn members(&self) -> Vec<(ScopeId, Member<'a>)> {
        let (mut all, mut open) = (Vec::new(), vec![(0, self.all[0].members.iter())]);
        while let Some((scope, rest)) = open.last_mut() {
            let Some(&member) = rest.next() else {
                open.pop();
                continue;
            };
            all.push((*scope, member));
            if let Member::Scope(inner) = member {
                open.push((inner, self.all[inner].members.iter()));
            }
        }
        all
    }
}
