//! What the writers of all formats share.

mod flags;
mod names;
mod part;
mod shape;

use std::io::{BufWriter, Write};

pub(crate) use self::flags::{completed, shared_alphabet};
pub(crate) use self::names::{Names, Notes, XML_DECLARATION, has_state_names, quoted, xml_escaped};
pub(crate) use self::part::Part;
pub(crate) use self::shape::{Shape, is_used};

/// Where the writers of all formats write.
pub(crate) type Out<'a> = BufWriter<&'a mut dyn Write>;
