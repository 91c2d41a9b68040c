//! Puts results about automata in the words of the model that they were unfolded from.

use fleetsup_relabel::{Coverage, Sizes};

use crate::{Answer, Check, Conditions, Explanation, Outcome, Ruling, Solution, Verification};

/// The words of a model.
#[doc(hidden)]
pub trait Wording {
    /// A sentence about the automata as one about the model.
    fn text(&self, text: &str) -> String;

    /// The model's name for a specification.
    fn spec(&self, name: &str) -> String;

    /// Rewrites `witness` over real agents, and gives a sentence on the values in it: those at its
    /// end if it `blocks`, else those before its last event.
    fn witness(&self, witness: &mut Vec<String>, blocks: bool) -> Option<String>;
}

fn reword(text: &mut String, witness: Option<&mut Vec<String>>, blocks: bool, words: &dyn Wording) {
    *text = words.text(text);
    if let Some(values) = witness.and_then(|witness| words.witness(witness, blocks)) {
        *text = format!("{text}. {values}");
    }
}

fn reword_checks(checks: &mut [Check], words: &dyn Wording) {
    for check in checks {
        let blocks = check.name() == "nonblocking";
        reword(&mut check.detail, check.witness.as_mut(), blocks, words);
    }
}

fn reword_specs(specs: &mut Vec<String>, words: &dyn Wording) {
    *specs = specs.iter().map(|name| words.spec(name)).collect();
    specs.dedup();
}

/// What the paper's method says of a model that it does not cover.
fn uncovered(obstacle: &str) -> Check {
    Check::failed("covered", obstacle.to_owned(), None)
}

#[doc(hidden)]
impl Outcome {
    pub fn uncovered(obstacle: &str) -> Self {
        let message =
            format!("the paper does not cover this model: {obstacle}; the other methods take it");
        Self::Refused(Explanation { message, specs: Vec::new(), checks: vec![uncovered(obstacle)] })
    }

    pub fn reword(&mut self, words: &dyn Wording) {
        match self {
            Self::Solved(solution) => {
                reword_checks(solution.least_restrictive.as_mut_slice(), words)
            }
            Self::Empty(why) | Self::Refused(why) => {
                let last =
                    why.checks.iter().position(|check| why.message.ends_with(check.detail()));
                let lead = last.map_or(0, |at| why.checks[at].detail().len());
                let lead = words.text(&why.message[..why.message.len() - lead]);
                reword_checks(&mut why.checks, words);
                why.message = lead + last.map_or("", |at| why.checks[at].detail());
                reword_specs(&mut why.specs, words);
            }
        }
    }
}

#[doc(hidden)]
impl Solution {
    /// Says that the single plants stand for exactly `agents` agents of each of `groups`.
    pub fn claim_exactly(&mut self, groups: &[(String, u32)]) {
        let with = |claim: &Coverage| -> Coverage {
            let exact = groups.iter().map(|(name, n)| (name.clone(), Sizes::new(*n, Some(*n))));
            claim.iter().map(|(name, sizes)| (name.to_owned(), sizes)).chain(exact).collect()
        };
        self.maximal_for = self.maximal_for.as_ref().map(with);
        self.correct_for = with(&self.correct_for);
        self.parallel.extend(groups.iter().map(|(name, agents)| (name.clone(), *agents, false)));
    }
}

#[doc(hidden)]
impl Verification {
    pub fn reword(&mut self, words: &dyn Wording) {
        reword_checks(&mut self.checks, words);
    }
}

#[doc(hidden)]
impl Conditions {
    pub fn uncovered(obstacle: &str) -> Self {
        Self { checks: vec![uncovered(obstacle)], remarks: Vec::new() }
    }

    pub fn reword(&mut self, words: &dyn Wording) {
        reword_checks(&mut self.checks, words);
        reword_checks(&mut self.remarks, words);
    }
}

#[doc(hidden)]
impl Answer {
    pub fn impossible(event: &str) -> Self {
        let message = format!("`{event}` cannot happen here: the plant is in no state for it");
        Self { ruling: Ruling::Impossible, message, specs: Vec::new(), witness: None }
    }

    pub fn reword(&mut self, words: &dyn Wording) {
        reword(&mut self.message, self.witness.as_mut(), true, words);
        reword_specs(&mut self.specs, words);
    }
}
