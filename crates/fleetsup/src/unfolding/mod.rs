//! A system with its automata, and the words for results about them.

mod run;

use fleetsup_automata::Generator;
use fleetsup_model::{Counted, System, UnfoldError, Unfolded};
use fleetsup_synthesis::Wording;

pub(crate) use self::run::{Choice, Run};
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
        let (mut declared, mut rest) = (options.clone(), options.clone());
        for (own, others) in
            [(&mut declared.agents, &mut rest.agents), (&mut declared.parallel, &mut rest.parallel)]
        {
            *own = others.extract_if(.., |(name, _)| system.find_group(name).is_some()).collect();
        }
        let (system, budget) = (declared.resize(system)?, &options.budget);
        let unfolded = if apart { system.unfold_apart(budget) } else { system.unfold(budget) };
        let unfolded = unfolded.map_err(failure)?;
        if !unfolded.is_spelled_out() {
            // Groups found among monitors would have no meaning in the system at other sizes.
            rest.resize(&system)?;
            (rest.agents, rest.parallel, rest.no_groups) = (Vec::new(), Vec::new(), true);
        }
        let counted = Counted::new(&system, budget).map_err(failure)?;
        let start = counted.initial_state(budget).map_err(failure)?;
        let is_apart = apart && !unfolded.is_spelled_out();
        Ok((Self { counted, unfolded, is_apart, start }, rest))
    }

    /// The words for a result whose witnesses start with the agents' events `known`.
    pub(crate) fn words<'a>(&'a self, known: &'a [String]) -> Words<'a> {
        Words { unfolding: self, known }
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

fn failure(error: UnfoldError) -> Error {
    match error {
        UnfoldError::Limit(limit) => Error::Limit(limit),
        other => Error::Input(other.to_string()),
    }
}

pub(crate) struct Words<'a> {
    unfolding: &'a Unfolding,
    known: &'a [String],
}

impl Wording for Words<'_> {
    fn text(&self, text: &str) -> String {
        let unfolded = &self.unfolding.unfolded;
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
        self.unfolding.unfolded.origin(name).map_or(name, |(written, _)| written).to_owned()
    }

    fn witness(&self, witness: &mut Vec<String>, blocks: bool) -> Option<String> {
        let Unfolding { counted, start, .. } = self.unfolding;
        let mut run = Run::new(counted, start.as_ref()?);
        let (mut named, mut is_at_end) = (Vec::new(), true);
        for (at, name) in witness.iter().enumerate() {
            let name = self.known.get(at).unwrap_or(name);
            let choice = run.knows(name).then(|| run.choose(name).ok()).flatten().flatten()?;
            named.push(run.name(&choice));
            is_at_end = (blocks || at + 1 < witness.len()) && run.take(&choice);
        }
        *witness = named;
        let place = if is_at_end { "The witness ends" } else { "The last event happens" };
        (Some(&run.state) != start.as_ref())
            .then(|| format!("{place} {}", counted.describe(&run.state)))
    }
}
