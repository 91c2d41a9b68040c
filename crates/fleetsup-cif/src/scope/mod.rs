//! The tree of components with every instance expanded, and what each name in it stands for.

mod declare;
mod entity;
mod resolve;

pub(crate) use entity::{Datum, Entity, Member, ScopeId, Scopes, Source};
