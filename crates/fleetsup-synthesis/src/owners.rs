//! Whose local controller a given automaton is.

use fleetsup_automata::Generator;
use fleetsup_relabel::{Fleet, Group};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::counted::Counted;

fn owners(fleet: &Fleet) -> impl Iterator<Item = &str> {
    fleet.groups().iter().map(Group::name).chain(fleet.plants().iter().map(Generator::name))
}

/// Some formats cannot hold the marks and blanks of a name.
fn plain(name: &str) -> String {
    name.replace(|c: char| !c.is_alphanumeric(), "_")
}

/// How many of `controllers` are named after no group or plant of `fleet`.
pub(crate) fn ownerless(fleet: &Fleet, controllers: &[Generator]) -> usize {
    let names: FxHashSet<String> = owners(fleet).map(plain).collect();
    controllers.iter().filter(|one| !names.contains(&plain(one.name()))).count()
}

/// Per event, the positions of the controllers whose owners have it. An agent that stands apart, and
/// has no controller of its own, runs that of its group in `written`.
pub(crate) fn deciders(
    counted: &Counted<'_>,
    written: &Fleet,
    controllers: &[Generator],
) -> Vec<Vec<usize>> {
    let fleet = counted.fleet;
    let named: FxHashMap<&str, usize> =
        controllers.iter().enumerate().rev().map(|(at, one)| (one.name(), at)).collect();
    let mut spellings: FxHashMap<String, usize> = FxHashMap::default();
    owners(fleet).for_each(|owner| *spellings.entry(plain(owner)).or_default() += 1);
    let alike: FxHashMap<String, usize> =
        controllers.iter().enumerate().rev().map(|(at, one)| (plain(one.name()), at)).collect();
    let find = |name: &str| {
        let is_clear = spellings.get(&plain(name)).is_none_or(|&count| count == 1);
        named.get(name).or_else(|| alike.get(&plain(name)).filter(|_| is_clear)).copied()
    };
    let members = written
        .groups()
        .iter()
        .flat_map(|group| group.members().map(move |member| (member.name(), group.name())));
    let groups: FxHashMap<&str, &str> = members.collect();

    let alphabets = fleet.groups().iter().map(Group::split_alphabet);
    let alphabets =
        alphabets.chain(fleet.plants().iter().map(|plant| fleet.split(plant).alphabet().clone()));
    let mut deciders = vec![Vec::new(); counted.alphabet.len()];
    for (owner, own) in owners(fleet).zip(alphabets) {
        let numbered = owner.strip_suffix(']').and_then(|name| Some(name.rsplit_once('[')?.0));
        let group = groups.get(owner).copied();
        let controller = [Some(owner), group, numbered].into_iter().flatten().find_map(find);
        for event in own.names().filter_map(|name| counted.alphabet.id(name)) {
            deciders[event.index()].extend(controller);
        }
    }
    deciders
}
