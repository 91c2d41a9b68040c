//! A string that remembers where it came from.

use std::fmt;
use std::ops::Deref;

/// A name, a number or an expression. Texts are equal whatever their origins.
#[derive(Clone, Debug, Default, Eq)]
pub struct Text {
    text: String,
    pub(crate) origin: Option<usize>,
}

impl Text {
    /// `text` with a place, such as an offset in a file, that faults in it report.
    pub fn at(text: impl Into<String>, origin: usize) -> Self {
        Self { text: text.into(), origin: Some(origin) }
    }

    pub(crate) fn is_blank(&self) -> bool {
        self.trim().is_empty()
    }
}

impl PartialEq for Text {
    fn eq(&self, other: &Self) -> bool {
        self.text == other.text
    }
}

impl Deref for Text {
    type Target = str;

    fn deref(&self) -> &str {
        &self.text
    }
}

impl fmt::Display for Text {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

macro_rules! text_from {
    ($($type:ty),*) => {$(
        impl From<$type> for Text {
            fn from(value: $type) -> Self {
                Self { text: value.to_string(), origin: None }
            }
        }
    )*};
}

text_from!(&str, &String, String, i32, i64, u32, usize);
