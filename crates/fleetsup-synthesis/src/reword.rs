//! Puts results about automata in the words of the model that they were unfolded from.

use fleetsup_relabel::{Coverage, Sizes};

use crate::check::quote;
use crate::{Answer, Check, Conditions, Explanation, Outcome, Solution, Verification};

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

/// Puts `new` where `text` quotes `old`, whole or as a trace and its last event.
fn requote(text: &str, old: &[String], new: &[String]) -> String {
    let last = old.len().saturating_sub(1);
    match text.split_once(&quote(&old[..last])).filter(|_| last > 0) {
        Some((head, tail)) => {
            format!("{head}{}{}", quote(&new[..last]), requote(tail, &old[last..], &new[last..]))
        }
        None => text.replacen(&quote(old), &quote(new), 1),
    }
}

fn reword_checks(checks: &mut [Check], words: &dyn Wording) {
    for check in checks {
        let blocks = check.name() == "nonblocking";
        check.detail = words.text(&check.detail);
        let Some(witness) = &mut check.witness else { continue };
        let old = witness.clone();
        let values = words.witness(witness, blocks);
        check.detail = requote(&check.detail, &old, witness);
        check.detail.extend(values.map(|values| format!(". {values}")));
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
        self.parallel.extend(groups.iter().map(|(name, agents)| (name.clone(), (*agents, false))));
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
    /// `asked` is the trace and the event in question, as the model's agents take them.
    pub fn reword(&mut self, asked: &[String], words: &dyn Wording) {
        // Every message starts with the event.
        let rest = self.message.split_once("` ").map_or("", |(_, rest)| rest);
        let (mut rest, mut values) = (words.text(rest), None);
        if let Some(witness) = &mut self.witness {
            let old = witness.split_off(asked.len());
            *witness = [asked, &old].concat();
            values = words.witness(witness, true);
            rest = requote(&rest, &old, &witness[asked.len()..]);
        }
        self.message = format!("{} {rest}", quote(&asked[asked.len() - 1..]));
        self.message.extend(values.map(|values| format!(". {values}")));
        reword_specs(&mut self.specs, words);
    }
}
