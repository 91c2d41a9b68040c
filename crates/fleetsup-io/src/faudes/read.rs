//! Finds the generators of a file and their sections.

use std::sync::Arc;

use fleetsup_automata::EventId;

use super::sections::Sections;
use super::tokens::{Tag, Token, Tokens, name_in, unescape};
use crate::draft::Draft;
use crate::output::is_used;
use crate::source::Source;
use crate::{Component, Diagnostic, Document, Error, Format, Role, limits};

/// Reads a lone generator, one in the old `cGenerator` wrapper, or all those of a vector.
pub(crate) fn read(source: &Arc<Source>) -> Result<Document, Error> {
    let mut tokens = Tokens::new(source);
    let mut components: Vec<Component> = Vec::new();
    let (mut is_old, mut states) = (false, 0);
    loop {
        let tag = match tokens.next()? {
            Token::Begin(tag) => tag,
            Token::Eof if is_old => {
                return Err(tokens.error("the file ends before `</cGenerator>`"));
            }
            Token::Eof => break,
            Token::End("cGenerator") => {
                is_old = false;
                continue;
            }
            _ => continue,
        };
        match (tag.name, components.last_mut()) {
            ("cGenerator", _) => is_old = true,
            ("Generator", _) => {
                let component = generator(source, &mut tokens, tag, is_old, states)?;
                states += component.generator.num_states();
                components.push(component);
            }
            ("Controllable" | "Observable", Some(last)) => old_flags(&mut tokens, tag.name, last)?,
            _ => {}
        }
    }
    if components.is_empty() {
        return Err(Error::in_file(source.path(), "the file holds no `<Generator>`"));
    }
    let warnings = components.iter().filter_map(stray_sign).take(limits::DIAGNOSTICS).collect();
    Ok(Document { warnings, ..Document::new(source, Format::Gen, components) })
}

/// Any word in an alphabet is an event, even a comma, `//` or half of `+C+`, and takes the flags
/// that follow it.
fn stray_sign(component: &Component) -> Option<Diagnostic> {
    let (generator, alphabet) = (&component.generator, component.generator.alphabet());
    let is_sign =
        |name: &str| name.starts_with('+') || name == "C+" || !name.contains(char::is_alphanumeric);
    let is_bare = |event: &EventId| {
        !component.source.text()[component.events_at[event.index()]..].starts_with(['"', '\'', '<'])
    };
    let mut signs =
        alphabet.ids().filter(|&e| is_sign(alphabet.name(e))).filter(is_bare).peekable();
    let is_used = signs.peek().map(|_| is_used(generator))?;
    let name = alphabet.name(signs.find(|event| !is_used[event.index()])?);
    let message = format!(
        "`{name}` is read as an event, and is on no transition; blanks separate events, \
         `+C+` makes one controllable, and `%` starts a comment"
    );
    Some(component.error(Some(name), message).into_warning())
}

fn generator<'a>(
    source: &'a Arc<Source>,
    tokens: &mut Tokens<'a>,
    tag: Tag<'a>,
    is_old: bool,
    earlier_states: usize,
) -> Result<Component, Error> {
    let at = tokens.at;
    let mut name = tag.attribute("name");
    let mut next = tokens.within("Generator")?;
    if let Some(Token::Text(text)) = next {
        name = name.or(Some(text));
        next = tokens.within("Generator")?;
    }
    let draft = Draft::new(source, at, &unescape(name.unwrap_or_default()));
    let mut sections = Sections::new(source, tokens, draft);
    sections.earlier_states = earlier_states;
    let mut has_transitions = false;
    while let Some(token) = next {
        let Token::Begin(Tag { name: section, .. }) = token else {
            return Err(sections.tokens.error("expected a section such as `<TransRel>`"));
        };
        match section {
            "Alphabet" | "A" => sections.alphabet(section)?,
            "States" | "S" | "StateSet" => sections.states(section, is_old)?,
            "TransRel" | "T" | "TransitionRelation" => {
                sections.transitions(section)?;
                has_transitions = true;
            }
            "InitStates" | "I" | "MarkedStates" | "M" => sections.subset(section)?,
            _ => sections.tokens.skip(section)?,
        }
        next = sections.tokens.within("Generator")?;
    }
    if !has_transitions {
        return Err(source.error(at, "the generator has no `<TransRel>` section").into());
    }
    let states_controllability = sections.has_flags;
    Ok(Component { states_controllability, ..sections.draft.finish(Role::Unknown) })
}

/// The list of controllable or of observable events that follows a generator in very old files.
fn old_flags(tokens: &mut Tokens, section: &str, component: &mut Component) -> Result<(), Error> {
    let alphabet = component.generator.alphabet_mut();
    let mut is_listed = vec![false; alphabet.len()];
    while let Some(token) = tokens.within(section)? {
        let event = if let Token::Text(name) = token { alphabet.id(&name_in(name)) } else { None };
        let event = event.ok_or_else(|| tokens.error("expected an event of the alphabet"))?;
        is_listed[event.index()] = true;
    }
    for (event, is_listed) in alphabet.ids().zip(is_listed) {
        match section {
            "Controllable" => alphabet.set_controllable(event, is_listed),
            _ => alphabet.set_observable(event, is_listed),
        }
    }
    component.states_controllability |= section == "Controllable";
    Ok(())
}
