//! A system with its automata, and the words for results about them.

mod run;

use fleetsup_automata::Generator;
use fleetsup_model::{Counted, System, Unfolded};
use fleetsup_synthesis::Wording;

pub(crate) use self::run::{Choice, Run};
use crate::grouping::with_declared_groups;
use crate::{Error, Options};

/// A system at the fleet asked for, unfolded.
#[derive(Debug)]
pub(crate) struct Unfolding {
    pub(crate) counted: Counted,
    pub(crate) unfolded: Unfolded,
    /// Whether each agent is a single plant.
    pub(crate) is_apart: bool,
    /// The initial state of the counted system, if it has one.
    pub(crate) start: Option<Vec<i64>>,
}

impl Unfolding {
    /// Unfolds `system`, with its agents told `apart` or counted, and gives the options that are
    /// left for its automata.
    pub(crate) fn new(
        system: &System,
        apart: bool,
        options: &Options,
    ) -> Result<(Self, Options), Error> {
        let ((system, mut rest), budget) =
            (with_declared_groups(system, options)?, &options.budget);
        let unfolded = if apart { system.unfold_apart(budget) } else { system.unfold(budget) }?;
        if !unfolded.is_spelled_out() {
            // Groups found among monitors would have no meaning in the system at other sizes.
            rest.resize(&system)?;
            (rest.agents, rest.parallel, rest.no_groups) = (Vec::new(), Vec::new(), true);
        }
        let counted = Counted::new(&system, budget)?;
        // A run of the system says nothing of a fleet with further agents in groups that were found.
        let start = counted.initial_state(budget)?.filter(|_| rest.agents.is_empty());
        let is_apart = apart && !unfolded.is_spelled_out();
        Ok((Self { counted, unfolded, is_apart, start }, rest))
    }

    /// The name and size of each group that the automata do not have as a group.
    pub(crate) fn fixed_groups(&self) -> Vec<(String, u32)> {
        let groups = self.counted.written().groups.iter();
        let fixed = groups.filter(|group| self.is_apart || self.is_counted(&group.name));
        fixed.map(|group| (group.name.clone(), group.agents)).collect()
    }

    /// Whether the automata have only counts of the group.
    pub(crate) fn is_counted(&self, group: &str) -> bool {
        self.unfolded.counted_exactly().iter().any(|(name, _)| name == group)
    }
}

impl Wording for Unfolding {
    fn text(&self, text: &str) -> String {
        let unfolded = &self.unfolded;
        let reword = |mut text: String, spec: &Generator| {
            let said = format!("specification `{}`", spec.name());
            if spec.num_states() == 1 {
                let verdict = format!("{said} forbids it");
                text = text.replace(&format!("{verdict} in its state `0`"), &verdict);
            }
            match unfolded.origin(spec.name()) {
                Some((_, Some(phrase))) => text.replace(&said, phrase),
                Some((name, None)) => text.replace(&said, &format!("specification `{name}`")),
                None => text,
            }
        };
        unfolded.model().specs().iter().fold(text.to_owned(), reword)
    }

    fn spec(&self, name: &str) -> String {
        self.unfolded.origin(name).map_or(name, |(written, _)| written).to_owned()
    }

    fn witness(&self, witness: &mut Vec<String>, blocks: bool) -> Option<String> {
        let Self { counted, start, .. } = self;
        let mut run = Run::new(counted, start.as_ref()?);
        let (mut named, mut is_at_end) = (Vec::new(), true);
        for (at, name) in witness.iter().enumerate() {
            let choice = run.knows(name).then(|| run.choose(name)).flatten()?;
            named.push(run.name(&choice));
            is_at_end = (blocks || at + 1 < witness.len()) && run.take(&choice);
        }
        *witness = named;
        let place = if is_at_end { "The witness ends" } else { "The last event happens" };
        (Some(&run.state) != start.as_ref())
            .then(|| format!("{place} {}", counted.describe(&run.state)))
    }
}
