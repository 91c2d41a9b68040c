//! libFAUDES `.gen` files, in token form and in XML style.

mod events;
mod read;
mod sections;
mod states;
mod tokens;
mod write;

use std::borrow::Cow;

pub(crate) use read::read;
pub(crate) use tokens::first_tag;
pub(crate) use write::write;

/// A name as libFAUDES takes it: printable ASCII without blanks, `"` and `#`.
fn encode(name: &str) -> Cow<'_, str> {
    crate::percent::encode(name, |_, c| !c.is_ascii_graphic() || c == '"' || c == '#')
}
