//! Names that nothing else has.

use fleetsup_automata::Generator;
use rustc_hash::FxHashSet;

/// `generators`, each numbered if its name is `taken` or that of an earlier one.
pub(crate) fn with_unique_names(
    generators: Vec<Generator>,
    unnamed: &str,
    mut taken: FxHashSet<String>,
) -> Vec<Generator> {
    let rename = |generator: Generator| {
        let base = if generator.name().is_empty() { unnamed } else { generator.name() }.to_owned();
        let name = unique_name(&base, |name| taken.contains(name));
        taken.insert(name.clone());
        generator.named(&name)
    };
    generators.into_iter().map(rename).collect()
}

/// `base`, or else the first of `base-2`, `base-3`, … that is free.
pub(crate) fn unique_name(base: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let numbered = (2_u64..).map(|number| format!("{base}-{number}"));
    let mut names = std::iter::once(base.to_owned()).chain(numbered);
    names.find(|name| !is_taken(name)).expect("the names never end")
}

/// What stands before each `separator`.
pub(crate) fn heads(text: &str, separator: char) -> impl Iterator<Item = &str> {
    text.match_indices(separator).map(|(at, _)| &text[..at])
}
