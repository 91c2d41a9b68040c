//! The paper's conditions, on the fleet that its method would work on.

use fleetsup_relabel::Model;
use fleetsup_synthesis::{Conditions, conditions};

use crate::{Error, Options, find_groups};

/// The result of [`Project::check`](crate::Project::check).
#[derive(Clone, Debug)]
pub struct Assumptions {
    pub(crate) model: Model,
    pub(crate) conditions: Conditions,
    pub(crate) notes: Vec<String>,
}

impl Assumptions {
    /// The model as it was checked: with the groups that were found, and the sizes asked for.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// Each assumption and condition with its verdict.
    pub fn conditions(&self) -> &Conditions {
        &self.conditions
    }

    /// Sentences on the groups found.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }
}

pub(crate) fn check(written: &Model, options: &Options) -> Result<Assumptions, Error> {
    // Regrouping would hide a specification that tells agents apart.
    let grouping = written.fleet().is_ok().then(|| find_groups(written, options)).transpose()?;
    let model = grouping.as_ref().map_or(written, |found| found.fleet()).clone();
    let notes = grouping.map_or(Vec::new(), |found| found.notes().to_vec());
    Ok(Assumptions { conditions: conditions(&model, &options.budget)?, model, notes })
}
