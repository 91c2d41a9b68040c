//! Writes a file of rules.

use std::path::Path;

use fleetsup_model::{Rules, System};

use super::{Written, write_bytes};
use crate::{Error, rules_to_json};

/// Writes a file of rules, whole or not at all.
///
/// # Errors
/// If the file cannot be written.
pub fn write_rules(
    path: impl AsRef<Path>,
    system: &System,
    rules: &Rules,
) -> Result<Written, Error> {
    write_bytes(&[(path, format!("{:#}\n", rules_to_json(system, rules)))])
}
