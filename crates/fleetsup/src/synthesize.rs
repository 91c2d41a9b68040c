//! The whole job, from a model to controllers.

use std::cell::LazyCell;
use std::sync::Arc;

use fleetsup_automata::Generator;
use fleetsup_localize::Search;
use fleetsup_relabel::{Model, Topic};
use fleetsup_synthesis::{Outcome, Solution, auto, exact, monolithic, paper};

use crate::controllers::{LOCALIZING, REDUCING};
use crate::grouping::with_declared_sizes;
use crate::unfolding::Unfolding;
use crate::{Error, Grouping, Local, Method, Options, controllers, guarantee};

/// The result of [`synthesize`].
#[derive(Clone, Debug)]
pub struct Synthesis {
    method: Method,
    pub(crate) model: Model,
    pub(crate) outcome: Outcome,
    local: Vec<Local>,
    reduced: Option<Generator>,
    folded: Vec<Generator>,
    pub(crate) notes: Vec<String>,
    /// The system that the model was unfolded from, if any.
    pub(crate) unfolding: Option<Arc<Unfolding>>,
}

impl Synthesis {
    /// A result without controllers or notes.
    pub(crate) fn of(method: Method, model: Model, outcome: Outcome) -> Self {
        let (local, reduced, folded, notes, unfolding) = Default::default();
        Self { method, model, outcome, local, reduced, folded, notes, unfolding }
    }

    /// The method used.
    pub fn method(&self) -> Method {
        self.method
    }

    /// The model as it was solved: with the groups that were found, and the sizes asked for.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The supervisor with its claims, or why there is none.
    pub fn outcome(&self) -> &Outcome {
        &self.outcome
    }

    /// The supervisor with its claims, if there is one.
    pub fn solution(&self) -> Option<&Solution> {
        match &self.outcome {
            Outcome::Solved(solution) => Some(solution),
            _ => None,
        }
    }

    /// One controller per group and single plant of the [solution's fleet](Solution::fleet), if they
    /// were asked for. Together they are control equivalent to the supervisor on every fleet claimed.
    pub fn local(&self) -> &[Local] {
        &self.local
    }

    /// The reduced supervisor, if it was asked for. It is control equivalent too.
    pub fn reduced(&self) -> Option<&Generator> {
        self.reduced.as_ref()
    }

    /// Specifications of single agents that must run beside the supervisor: see
    /// [`Grouping::folded`](crate::Grouping::folded).
    pub fn folded(&self) -> &[Generator] {
        &self.folded
    }

    /// Sentences on what is proved for which fleets; none if there is no supervisor.
    pub fn guarantee(&self) -> Vec<String> {
        self.solution()
            .map(|solution| guarantee::sentences(&self.model, solution, self.folded.len()))
            .unwrap_or_default()
    }

    /// Sentences on what the supervisor gives up because a search ran out of budget; they are among
    /// the [`notes`](Self::notes) too.
    pub fn warnings(&self) -> &[String] {
        self.solution().map_or(&[], Solution::warnings)
    }

    /// Sentences on the groups found, the bounds imposed and any search that was cut short.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }
}

/// Finds the groups of `model`, computes a supervisor, and localizes and reduces it as `options` say.
///
/// # Errors
/// If `options` name a group that the model lacks, or the supervisor outgrows the budget. A later
/// step that does is left out, and the [notes](Synthesis::notes) say so.
pub fn synthesize(model: &Model, options: &Options) -> Result<Synthesis, Error> {
    let (model, options) = &with_declared_sizes(model, options)?;
    let (model, budget): (&Model, _) = (model, &options.budget);
    let is_as_written = match options.method {
        Method::Modular => {
            return Err(Error::Input(
                "the modular method gives several supervisors, and this needs a single one".into(),
            ));
        }
        Method::Monolithic => options.agents.is_empty() && options.parallel.is_empty(),
        // Regrouping would hide that the model fails the paper's assumption on specifications.
        Method::Paper => model.fleet().is_err(),
        _ => false,
    };
    let grouping = (!is_as_written)
        .then(|| Grouping::discover(model, !options.no_folding, options)?.resized(options))
        .transpose()?;
    // The monolithic supervisor follows every agent, and so enforces what was folded into it.
    let folds = options.method != Method::Monolithic;
    let grouping = grouping.map(|it| if folds { it } else { it.without_notes_on(Topic::Folded) });
    let model = grouping.as_ref().map_or(model, |grouping| grouping.fleet());
    let outcome = match (options.method, &grouping) {
        (Method::Auto, Some(grouping)) => auto(grouping.fleet(), &options.search, budget),
        (Method::Exact, Some(grouping)) => exact(grouping.fleet(), budget),
        (Method::Paper, _) => {
            budget.enter("following the paper's method");
            paper(model, budget)
        }
        _ => monolithic(model, budget),
    }?;
    let mut notes = grouping.as_ref().map_or(Vec::new(), |found| found.notes().to_vec());
    let folded = grouping.as_ref().filter(|_| folds);
    let folded = folded.map_or(Vec::new(), |found| found.folded().to_vec());

    let (mut local, mut reduced) = (Vec::new(), None);
    if let Outcome::Solved(solution) = &outcome {
        notes.extend_from_slice(solution.notes());
        notes.extend_from_slice(solution.warnings());
        (local, reduced) = derive_controllers(solution, options, &mut notes)?;
    }
    let (method, model) = (options.method, model.clone());
    Ok(Synthesis { method, model, outcome, local, reduced, folded, notes, unfolding: None })
}

/// The local controllers and the reduced supervisor. What reaches a limit is left out, with a note.
fn derive_controllers(
    solution: &Solution,
    options: &Options,
    notes: &mut Vec<String>,
) -> Result<(Vec<Local>, Option<Generator>), Error> {
    let budget = &options.budget.clone().holding(solution.supervisor().bytes());
    let decisions = LazyCell::new(|| controllers::decisions(solution, budget));
    let decisions = || decisions.as_ref().map_err(Error::clone);
    let (mut local, mut reduced) = (Vec::new(), None);
    if options.local.unwrap_or(options.method != Method::Monolithic) {
        let work = || controllers::locals(solution, decisions()?, &options.helpers, budget);
        local = controllers::optional(LOCALIZING, budget, notes, work)?.unwrap_or_default();
        let subject = |one: &Local| format!("The controller of `{}`", one.generator().name());
        notes.extend(local.iter().filter_map(|one| note_on_search(&subject(one), one.search)));
    }
    if options.reduce {
        let work = || controllers::reduced(decisions()?, budget);
        if let Some((generator, search)) = controllers::optional(REDUCING, budget, notes, work)? {
            notes.extend(note_on_search("The reduced supervisor", search));
            reduced = Some(generator);
        }
    }
    Ok((local, reduced))
}

fn note_on_search(subject: &str, search: Search) -> Option<String> {
    match search {
        Search::Finished => None,
        Search::Skipped => Some(format!(
            "{subject} is the supervisor itself, since making it smaller would take long."
        )),
        _ => Some(format!("{subject} could be smaller: the search stopped at its limit on work.")),
    }
}
