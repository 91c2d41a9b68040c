//! The XML and the JSON of UltraDES, which are only read. Both list states, events and transitions
//! by ids.

mod json;
#[cfg(feature = "xml")]
mod xml;

pub(crate) use json::read_json;
#[cfg(feature = "xml")]
pub(crate) use xml::read_xml;

/// Whether `value` is `word` rather than `word` after `un`, in any case.
fn is(word: &str, value: &str) -> Result<bool, String> {
    let lower = value.trim().to_ascii_lowercase();
    match lower.strip_suffix(word) {
        Some("") => Ok(true),
        Some("un") => Ok(false),
        _ => Err(format!("expected `{word}` or `un{word}`, found `{value}`")),
    }
}
