//! What is gathered from the files of a problem.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::Arc;

use crate::source::Source;
use crate::{Component, Diagnostic, Role};

#[derive(Default)]
pub(super) struct Assembly {
    /// The name and the file of the first document.
    pub(super) origin: Option<(String, Arc<Source>)>,
    /// Templates, plants and specifications; no other role.
    pub(super) parts: Vec<Component>,
    /// Each event with its image and its place.
    pub(super) relabeling: Vec<(String, String, Arc<Source>, usize)>,
    pub(super) left_out: Vec<(String, Role)>,
    pub(super) warnings: Vec<Diagnostic>,
    pub(super) errors: Vec<Diagnostic>,
    /// Whether a file is another tool's project, which may hold sketches beside the problem.
    pub(super) has_project: bool,
    /// The files of Supremica, which declare their events apart from the plants.
    pub(super) declaring: BTreeSet<PathBuf>,
    /// Whether something could not be read, so that its events look unknown.
    pub(super) is_partial: bool,
}
