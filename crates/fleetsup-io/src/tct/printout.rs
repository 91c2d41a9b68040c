//! The listing that TCT prints of an automaton. It is only read.

use super::listing::Listing;
use crate::Error;
use crate::source::Source;

const STATES: &str = "# states:";

/// Whether `text` starts with a listing's line of name and size.
pub(crate) fn is_printout(text: &str) -> bool {
    let first = text.trim_start().lines().next().unwrap_or_default();
    first.contains(STATES) && first.contains("state set:")
}

pub(super) fn read(source: &Source) -> Result<Listing, Error> {
    let fail = |at: &str, message: &str| Error::from(source.error(source.offset(at), message));
    let number = |word: &str| {
        word.parse::<i64>().map_err(|_| fail(word, &format!("expected a number, found `{word}`")))
    };
    let mut lines = source.text().lines().map(str::trim).filter(|line| !line.is_empty());
    let first = lines.next().unwrap_or_default();
    let (name, size) = first.split_once(STATES).unwrap_or_default();
    let count = size.split_whitespace().next().unwrap_or(size);
    let mut listing = Listing::new(source, source.offset(count), number(count)?)?;
    name.trim().rsplit(['/', '\\']).next().unwrap_or_default().clone_into(&mut listing.name);
    let initial = size.split_once("initial state:").map(|(_, state)| state.trim());
    if let Some(other) = initial.filter(|state| !matches!(*state, "0" | "none")) {
        return Err(fail(other, "the initial state must be 0"));
    }

    let (mut section, mut declared, mut found) = ("", None, 0);
    for line in lines {
        let mut entries = line;
        if let Some((heading, rest)) = line.split_once(':') {
            (section, entries) = (heading.trim(), rest.trim());
        }
        let state =
            |listing: &Listing, word| listing.state(number(word)?).map_err(|m| fail(word, &m));
        let tuples = entries.split(['[', ']']).map(str::trim).filter(|entry| !entry.is_empty());
        let tuples = tuples.map(|entry| entry.split(',').map(str::trim).collect::<Vec<_>>());
        match (section, entries) {
            ("transition table", "empty") => declared = Some(0),
            (_, "" | "none") => {}
            ("marker states", "all") => listing.are_all_marked = true,
            ("marker states", _) => {
                for word in entries.split_whitespace() {
                    let marked = state(&listing, word)?;
                    listing.marked[marked.index()] = true;
                }
            }
            ("vocal states", _) => {
                for tuple in tuples {
                    listing.vocal.push(state(&listing, tuple[0])?);
                }
            }
            ("# transitions", _) => declared = Some(number(entries)?),
            ("transitions" | "transition table", _) => {
                for tuple in tuples {
                    let [from, event, to] = tuple[..] else {
                        return Err(fail(tuple[0], "expected `[source, event, target]`"));
                    };
                    let step = (state(&listing, from)?, number(event)?, state(&listing, to)?);
                    listing.add(source.offset(event), step).map_err(|m| fail(event, &m))?;
                    found += 1;
                }
            }
            _ => return Err(fail(line, "this is no part of TCT's listing of an automaton")),
        }
    }
    // A listing that was copied from a screen may be cut short.
    let cause = match declared {
        Some(count) if count != found => format!("announces {count} transitions, but has {found}"),
        None if found == 0 && !listing.marked.is_empty() => {
            "ends before its transitions".to_owned()
        }
        _ => return Ok(listing),
    };
    Err(source.error(source.size(), format!("the listing {cause}")).into())
}
