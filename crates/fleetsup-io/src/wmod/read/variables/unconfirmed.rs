//! The rules that are not confirmed to be Supremica's, and whether a module may depend on them.

use fleetsup_model::System;

use crate::Error;
use crate::wmod::read::Expander;
use crate::wmod::search::{Question, answer};
use crate::xml::Element;

#[derive(Default)]
pub(super) struct Unconfirmed<'m> {
    /// When each rule applies.
    questions: Vec<Question>,
    rules: Vec<(Element<'m>, String)>,
}

impl<'m> Unconfirmed<'m> {
    pub(super) fn add(&mut self, at: Element<'m>, when: Question, rule: String) {
        self.questions.push(when);
        self.rules.push((at, rule));
    }
}

impl Expander<'_> {
    pub(super) fn assume(&mut self, at: Element, rule: &str) -> Result<(), Error> {
        self.warn(at, &format!("{rule}; Supremica may differ"))
    }

    /// Warns of each rule that may apply in a reachable state.
    pub(super) fn settle(
        &mut self,
        system: &System,
        unconfirmed: &Unconfirmed<'_>,
    ) -> Result<(), Error> {
        let (answers, mut said) = (answer(system, &unconfirmed.questions), None);
        for ((question, (at, rule)), answer) in
            unconfirmed.questions.iter().zip(&unconfirmed.rules).zip(answers)
        {
            match (question, answer) {
                // A supervisor can only allow an event, and not choose its target.
                (Question::Branches(event), Some(true)) => {
                    let name = system.events.name(*event);
                    return Err(at.error(format!("the controllable `{name}` has several targets; give each an event of its own")));
                }
                (_, Some(false)) => {}
                _ if said.replace(rule) == Some(rule) => {}
                _ => self.assume(*at, rule)?,
            }
        }
        Ok(())
    }
}
