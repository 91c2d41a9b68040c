//! The XML of Nadzoru and IDES: one automaton, with its flags as attributes or as elements.
//! Also the Lua tables of Nadzoru 1, which are only read.

mod lua;
mod nza;
#[cfg(feature = "xml")]
mod read;
mod write;

pub(crate) use nza::{is_nza, read_nza};
#[cfg(feature = "xml")]
pub(crate) use read::read;
pub(crate) use write::write;
