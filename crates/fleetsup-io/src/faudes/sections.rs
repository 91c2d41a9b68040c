//! The sections of one generator. Each takes its entries as tokens or as XML elements.

use std::ops::RangeInclusive;

use fleetsup_automata::{EventId, StateId};

use super::states::{Reference, States};
use super::tokens::{Tag, Token, Tokens, name_in};
use crate::diagnostic::suggestion;
use crate::draft::Draft;
use crate::source::Source;
use crate::{Error, limits};

pub(super) struct Sections<'a, 't> {
    source: &'a Source,
    pub(super) tokens: &'t mut Tokens<'a>,
    pub(super) draft: Draft,
    states: States<'a>,
    /// Whether the file lists its events; if not, the transitions introduce them.
    pub(super) has_alphabet: bool,
    /// Whether anything was said on controllability.
    pub(super) has_flags: bool,
    /// The states of the file's other generators, which count towards its limit.
    pub(super) earlier_states: usize,
    /// How many states the ranges among initial and marked states have covered.
    covered: u64,
}

impl<'a, 't> Sections<'a, 't> {
    pub(super) fn new(source: &'a Source, tokens: &'t mut Tokens<'a>, draft: Draft) -> Self {
        Self {
            source,
            tokens,
            draft,
            states: States::default(),
            has_alphabet: false,
            has_flags: false,
            earlier_states: 0,
            covered: 0,
        }
    }

    pub(super) fn attribute(&self, tag: Tag<'a>, key: &str) -> Result<&'a str, Error> {
        let missing = || self.tokens.error(format!("`<{}>` lacks the attribute `{key}`", tag.name));
        tag.attribute(key).ok_or_else(missing)
    }

    fn index(&self, text: &str) -> Result<u64, Error> {
        text.parse().map_err(|_| self.tokens.error(format!("`{text}` is not a state index")))
    }

    /// In an old file, a lone number is a count.
    pub(super) fn states(&mut self, section: &str, is_old: bool) -> Result<(), Error> {
        let mut next = self.tokens.within(section)?;
        while let Some(token) = next {
            let at = self.tokens.at;
            match token {
                Token::Index(count) if is_old && self.states.len() == 0 => {
                    next = self.tokens.within(section)?;
                    self.declare_range(if next.is_none() { 1 } else { count }..=count, at)?;
                    continue;
                }
                Token::Index(index) => drop(self.declare_state(index, None, at)?),
                Token::Text(text) => {
                    let (name, index) = match text.rsplit_once('#') {
                        Some((name, index)) => (name, self.index(index)?),
                        None => (text, self.states.len() as u64 + 1),
                    };
                    self.declare_state(index, Some(name), at)?;
                }
                Token::Begin(tag) if tag.name == "Consecutive" => {
                    let range = self.range(tag)?;
                    self.declare_range(range, at)?;
                }
                Token::Begin(tag) if tag.name == "State" => self.state_element(tag)?,
                Token::Begin(tag) => self.tokens.skip(tag.name)?,
                Token::Flags(_) | Token::Letters(_) => {}
                _ => return Err(self.tokens.error("expected a state's name or index")),
            }
            next = self.tokens.within(section)?;
        }
        Ok(())
    }

    fn declare_state(
        &mut self,
        index: u64,
        name: Option<&'a str>,
        at: usize,
    ) -> Result<StateId, Error> {
        self.states.are_declared = true;
        let name = name.filter(|name| !name.is_empty()).map(name_in);
        let added = self.states.add(&mut self.draft, index, name);
        added.map_err(|message| self.source.error(at, message).into())
    }

    fn declare_range(&mut self, mut range: RangeInclusive<u64>, at: usize) -> Result<(), Error> {
        let before = (self.earlier_states + self.states.len()) as u64;
        limits::admit_states(self.source, at, length(&range).saturating_add(before))?;
        range.try_for_each(|index| self.declare_state(index, None, at).map(drop))
    }

    fn range(&mut self, tag: Tag<'a>) -> Result<RangeInclusive<u64>, Error> {
        let mut ends = Vec::new();
        for end in ["from", "to"].into_iter().filter_map(|key| tag.attribute(key)) {
            ends.push(self.index(end)?);
        }
        loop {
            match (self.tokens.within(tag.name)?, &ends[..]) {
                (Some(Token::Index(end)), [] | [_]) => ends.push(end),
                (None, &[from, to]) => return Ok(from..=to),
                _ => return Err(self.tokens.error("`<Consecutive>` takes two indices")),
            }
        }
    }

    fn state_element(&mut self, tag: Tag<'a>) -> Result<(), Error> {
        let index = match tag.attribute("id") {
            Some(id) => self.index(id)?,
            None => self.states.len() as u64 + 1,
        };
        let state = self.declare_state(index, tag.attribute("name"), self.tokens.at)?;
        while let Some(token) = self.tokens.within("State")? {
            let Token::Begin(child) = token else { continue };
            match child.name {
                "Initial" => self.draft.builder.set_initial(state),
                "Marked" => self.draft.builder.set_marked(state),
                _ => {}
            }
            self.tokens.skip(child.name)?;
        }
        Ok(())
    }

    pub(super) fn transitions(&mut self, section: &str) -> Result<(), Error> {
        while let Some(token) = self.tokens.within(section)? {
            let (source, event, target) = match token {
                Token::Begin(tag) if tag.name == "Transition" => self.transition_element(tag)?,
                Token::Begin(tag) => {
                    self.tokens.skip(tag.name)?;
                    continue;
                }
                Token::Flags(_) | Token::Letters(_) => continue,
                _ => {
                    let source = self.state(token)?;
                    let event = self.tokens.next()?;
                    let event = self.event(event)?;
                    let target = self.tokens.next()?;
                    (source, event, self.state(target)?)
                }
            };
            self.draft.builder.add_transition(source, event, target);
        }
        Ok(())
    }

    fn transition_element(&mut self, tag: Tag<'a>) -> Result<(StateId, EventId, StateId), Error> {
        let mut state = |key| {
            let value = self.attribute(tag, key)?;
            self.state(value.parse().map_or(Token::Text(value), Token::Index))
        };
        let (source, target) = (state("x1")?, state("x2")?);
        let event = self.event(Token::Text(self.attribute(tag, "event")?))?;
        self.tokens.skip(tag.name)?;
        Ok((source, event, target))
    }

    fn state(&mut self, token: Token<'a>) -> Result<StateId, Error> {
        let reference = match token {
            Token::Index(index) => Reference::Index(index),
            Token::Text(text) => Reference::Name(name_in(text)),
            _ => return Err(self.tokens.error("expected a state's name or index")),
        };
        self.states
            .mention(&mut self.draft, reference)
            .map_err(|message| self.tokens.error(message))
    }

    fn event(&mut self, token: Token<'a>) -> Result<EventId, Error> {
        let Token::Text(text) = token else {
            return Err(self.tokens.error("expected an event's name; a number needs quotes"));
        };
        let name = name_in(text);
        if !self.has_alphabet {
            return Ok(self.draft.event(&name, self.tokens.at));
        }
        let alphabet = self.draft.builder.alphabet();
        alphabet.id(&name).ok_or_else(|| {
            let hint = suggestion(&name, alphabet.names());
            self.tokens.error(format!("the event `{name}` is not in the alphabet{hint}"))
        })
    }

    /// The initial or the marked states.
    pub(super) fn subset(&mut self, section: &str) -> Result<(), Error> {
        // Transitions alone introduce states, but a generator may have one state and none of them.
        self.states.are_declared |= self.states.len() > 0;
        while let Some(token) = self.tokens.within(section)? {
            match token {
                Token::Begin(tag) if tag.name == "Consecutive" => {
                    let (at, range) = (self.tokens.at, self.range(tag)?);
                    self.covered = self.covered.saturating_add(length(&range));
                    limits::admit_states(self.source, at, self.covered / 2)?;
                    for index in range {
                        self.include(section, Token::Index(index))?;
                    }
                }
                Token::Begin(tag) => self.tokens.skip(tag.name)?,
                Token::Flags(_) | Token::Letters(_) => {}
                Token::Text(text) => {
                    self.include(
                        section,
                        Token::Text(text.rsplit_once('#').map_or(text, |t| t.0)),
                    )?;
                }
                _ => self.include(section, token)?,
            }
        }
        Ok(())
    }

    fn include(&mut self, section: &str, token: Token<'a>) -> Result<(), Error> {
        let state = self.state(token)?;
        match section {
            "InitStates" | "I" => self.draft.builder.set_initial(state),
            _ => self.draft.builder.set_marked(state),
        }
        Ok(())
    }
}

fn length(range: &RangeInclusive<u64>) -> u64 {
    range.end().checked_sub(*range.start()).map_or(0, |span| span.saturating_add(1))
}
