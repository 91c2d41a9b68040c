//! The shortest way to write a model down.

use fleetsup_model::Model;
use fleetsup_relabel::Topic;

use super::Project;
use crate::grouping::{with_declared_groups, with_declared_sizes};
use crate::{Error, Grouping, Options, find_groups};

impl Project {
    /// The model at the fleet asked for, with its interchangeable plants as groups, and what the search
    /// for those found. There is no search where guards, invariants or variables may tell plants apart.
    ///
    /// # Errors
    /// If `options` name a group that the model lacks, or the search outgrows the budget.
    pub fn compact(&self, options: &Options) -> Result<(Model, Option<Grouping>), Error> {
        let system = match self.model() {
            Model::Automata(model) => {
                let grouping = find_groups(model, options)?;
                let fleet = grouping.fleet();
                // A declared group stays whole, so that its name and its size keep their meaning.
                let is_split =
                    model.plants().len() < 2 && fleet.groups().len() > model.groups().len();
                if !is_split {
                    return Ok((Model::Automata((**fleet).clone()), Some(grouping)));
                }
                let whole = with_declared_sizes(model, options)?.0.into_owned();
                let topics = [Topic::Split, Topic::Group, Topic::Folded, Topic::Apart];
                let grouping = topics.into_iter().fold(grouping, Grouping::without_notes_on);
                let grouping = grouping.shown_as(&whole);
                return Ok((Model::Automata(whole), Some(grouping)));
            }
            Model::System(system) => system,
            _ => return Err(Error::Input("this kind of model cannot be written".to_owned())),
        };
        let (sized, rest) = with_declared_groups(system, options)?;
        let is_whole = sized.groups.len() == sized.declared_groups().len();
        if is_whole && let Some(model) = sized.spelled_out(&options.budget)? {
            let grouping = find_groups(&model, &rest)?;
            if grouping.fleet().groups().len() > sized.groups.len() {
                return Ok((Model::Automata((**grouping.fleet()).clone()), Some(grouping)));
            }
        }
        Ok((Model::System(options.resize(system)?.into_owned()), None))
    }
}
