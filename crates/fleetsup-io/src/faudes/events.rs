//! The alphabet of a generator, with the flags of its events.

use fleetsup_automata::EventId;

use super::sections::Sections;
use super::tokens::{Tag, Token, bare, name_in};
use crate::Error;

impl<'a> Sections<'a, '_> {
    pub(super) fn alphabet(&mut self, section: &str) -> Result<(), Error> {
        let mut last = None;
        while let Some(token) = self.tokens.within(section)? {
            match (token, last) {
                (Token::Text(name), _) => last = Some(self.declare_event(name)),
                (Token::Begin(tag), _) if tag.name == "Event" => self.event_element(tag)?,
                (Token::Begin(tag), _) => self.tokens.skip(tag.name)?,
                (Token::Flags(bits), Some(event)) => self.set_bits(event, bits),
                (Token::Letters(letters), Some(event)) => {
                    letters.chars().for_each(|letter| self.set_letter(event, letter));
                }
                _ => {
                    return Err(self
                        .tokens
                        .error("expected an event's name; a number needs quotes"));
                }
            }
        }
        Ok(())
    }

    fn declare_event(&mut self, text: &'a str) -> EventId {
        self.has_alphabet = true;
        self.draft.event(&name_in(text), self.tokens.at)
    }

    fn set_bits(&mut self, event: EventId, bits: u64) {
        self.has_flags = true;
        self.draft.set_flags(event, bits & 1 != 0, bits & 2 != 0);
    }

    fn set_letter(&mut self, event: EventId, letter: char) {
        let alphabet = self.draft.builder.alphabet_mut();
        match letter {
            'C' | 'c' => alphabet.set_controllable(event, letter == 'C'),
            'O' | 'o' => alphabet.set_observable(event, letter == 'O'),
            _ => {}
        }
        self.has_flags |= matches!(letter, 'C' | 'c');
    }

    fn event_element(&mut self, tag: Tag<'a>) -> Result<(), Error> {
        let event = self.declare_event(self.attribute(tag, "name")?);
        while let Some(token) = self.tokens.within("Event")? {
            let Token::Begin(child) = token else { continue };
            let value = child.attribute("value").map(bare);
            let is_set = !matches!(value, Some(Token::Index(0) | Token::Flags(0)));
            match (child.name, value) {
                ("Controllable", _) => self.set_letter(event, if is_set { 'C' } else { 'c' }),
                ("Observable", _) => self.set_letter(event, if is_set { 'O' } else { 'o' }),
                ("Flags", Some(Token::Flags(bits) | Token::Index(bits))) => {
                    self.set_bits(event, bits)
                }
                _ => {}
            }
            self.tokens.skip(child.name)?;
        }
        Ok(())
    }
}
