//! Names for the groups and template events that were found, from what their members' have in common.

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::candidates::Class;
use super::declared::{Opened, Origin};
use super::taken::Taken;
use crate::unique::unique_name;

/// A name for each class. Classes with the same stem are all numbered.
pub(super) fn of_groups(opened: &Opened, classes: &[Class]) -> Vec<String> {
    let mut taken = Taken::outside(&opened.model, &classes.iter().flat_map(Class::parts).collect());
    let with_runs = opened.origins.iter().filter(|origin| !origin.runs.is_empty());
    taken.names.extend(with_runs.map(|origin| origin.name.clone()));
    let stem = |class: &Class| match class.origin(opened) {
        Some(origin) => origin.name.clone(),
        None => {
            let names: Vec<&str> = class.agents.iter().map(|agent| agent.plant.name()).collect();
            common(&names).unwrap_or_else(|| "group".to_owned())
        }
    };
    let stems: Vec<String> = classes.iter().map(stem).collect();
    let mut uses: FxHashMap<&str, usize> = FxHashMap::default();
    stems.iter().for_each(|stem| *uses.entry(stem).or_default() += 1);
    let name = |stem: &String| {
        let is_free = uses[stem.as_str()] == 1 && taken.names.insert(stem.clone());
        if is_free { stem.clone() } else { taken.numbered(stem) }
    };
    stems.iter().map(name).collect()
}

/// A name for each event of the first agent, without the group's. Where the members' names have
/// nothing telling in common, it is the first agent's own.
pub(super) fn of_events(class: &Class, origin: Option<&Origin>) -> Vec<String> {
    let mut own: Vec<Vec<&str>> = vec![Vec::new(); class.agents[0].plant.alphabet().len()];
    for agent in &class.agents {
        for (name, event) in agent.plant.alphabet().names().zip(&agent.matching.events) {
            own[event.index()].push(name);
        }
    }
    let mut shared: Vec<String> =
        own.iter().map(|names| common(names).unwrap_or_default()).collect();
    drop_common_ends(&mut shared);
    for (shared, names) in shared.iter_mut().zip(&own) {
        let declared = |name: &str| origin?.short.get(name);
        if let Some(short) = declared(names[0])
            && names.iter().all(|name| declared(name) == Some(short))
        {
            *shared = short.replace('@', "_");
        }
    }
    let mut uses: FxHashMap<&str, usize> = FxHashMap::default();
    shared.iter().for_each(|name| *uses.entry(name).or_default() += 1);
    let mut events = IndexSet::new();
    for (shared, names) in shared.iter().zip(&own) {
        let is_telling = !shared.is_empty() && uses[shared.as_str()] == 1;
        let name = if is_telling { Some(shared.clone()) } else { tidy(names[0]) };
        let name = unique_name(name.as_deref().unwrap_or("event"), |name| events.contains(name));
        events.insert(name);
    }
    events.into_iter().collect()
}

/// A name for the specification of which each agent has one of `copies`.
pub(super) fn of_spec(copies: &[&str]) -> String {
    let own: Vec<&str> =
        copies.iter().map(|name| name.rsplit("].").next().unwrap_or(name)).collect();
    common(&own).unwrap_or_else(|| own[0].to_owned())
}

/// The runs of letters, digits or marks that all names have in the same place, or else their
/// common start.
fn common(names: &[&str]) -> Option<String> {
    let kind = |c: &char| (c.is_alphabetic(), c.is_numeric());
    let letters: Vec<Vec<char>> = names.iter().map(|name| name.chars().collect()).collect();
    let runs: Vec<Vec<&[char]>> =
        letters.iter().map(|name| name.chunk_by(|a, b| kind(a) == kind(b)).collect()).collect();
    let shared_runs = (runs[0].iter().enumerate())
        .filter(|&(at, run)| runs.iter().all(|other| other.get(at) == Some(run)))
        .flat_map(|(_, run)| *run);
    let shared_start = (letters[0].iter().enumerate())
        .take_while(|&(at, c)| c.is_alphabetic() && letters.iter().all(|o| o.get(at) == Some(c)))
        .map(|(_, c)| c);
    tidy(&shared_runs.collect::<String>())
        .or_else(|| tidy(&shared_start.collect::<String>()).filter(|start| start.len() > 2))
}

/// The words of `text`, joined by marks that mean nothing in an event's name; `None` without words.
fn tidy(text: &str) -> Option<String> {
    let mut tidy = String::new();
    for c in text.chars() {
        if c.is_alphanumeric() {
            tidy.push(c);
        } else if tidy.ends_with(char::is_alphanumeric) {
            tidy.push(if matches!(c, '-' | '+') { c } else { '_' });
        }
    }
    Some(tidy.trim_end_matches(is_mark).to_owned()).filter(|tidy| !tidy.is_empty())
}

fn is_mark(c: char) -> bool {
    !c.is_alphanumeric()
}

/// Takes off the words that all names start or end with, which name the agent and not the event.
fn drop_common_ends(names: &mut [String]) {
    type Cut = fn(&str) -> Option<(&str, &str)>;
    let first_word: Cut = |name| name.split_once(is_mark);
    let last_word: Cut = |name| name.rsplit_once(is_mark).map(|(rest, word)| (word, rest));
    for cut in [first_word, last_word] {
        while let Some(cuts) = names.iter().map(|name| cut(name)).collect::<Option<Vec<_>>>()
            && cuts.len() > 1
            && cuts.iter().all(|(word, _)| *word == cuts[0].0)
        {
            let rests: Vec<String> = cuts.iter().map(|(_, rest)| (*rest).to_owned()).collect();
            names.clone_from_slice(&rests);
        }
    }
}
