//! Warnings on problems that are legal but are more often a slip than meant.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::assembly::Assembly;
use super::events::events;
use super::spellings::Spellings;
use crate::{Component, Diagnostic, Role, limits};

impl Assembly {
    /// Supremica names a product after its factors and saves it as a plant beside them.
    pub(super) fn warn_of_products(&mut self) {
        let plants = || self.parts.iter().filter(|part| part.role == Role::Plant);
        let largest = plants().max_by_key(|plant| plant.generator.num_states());
        let product = largest.filter(|&largest| has_factors(largest, plants()));
        let is_suspect = |part: &&Component| {
            let is_sibling = |other: &Component| {
                !std::ptr::eq(other, *part) && Arc::ptr_eq(&other.source, &part.source)
            };
            let is_named_so = part.name().contains("||") || part.name().starts_with("sup(");
            (is_named_so || product.is_some_and(|product| std::ptr::eq(product, *part)))
                && self.parts.iter().any(is_sibling)
        };
        for part in self.parts.iter().filter(is_suspect).take(limits::DIAGNOSTICS) {
            let message =
                format!("`{}` looks like a saved product of other components", part.name());
            let advice = "if it is, pick the components to use with";
            self.warnings
                .push(part.error(None, message).advising(advice, "components").into_warning());
        }
    }

    /// Every event of a template is its agent's own, even one that is called after another group.
    pub(super) fn warn_of_false_handshakes(&mut self) {
        let templates = || self.parts.iter().filter(|part| part.role == Role::Template);
        let groups: FxHashSet<&str> = templates().map(Component::name).collect();
        let warnings = templates().flat_map(|part| {
            let groups = &groups;
            part.generator.alphabet().names().filter_map(move |event| {
                let mut prefixes = event.match_indices(['.', '[']).map(|(at, _)| &event[..at]);
                let other = prefixes.find(|name| groups.contains(name) && *name != part.name())?;
                let message = format!(
                    "`{event}` is no handshake with `{other}` here, but the agent's own event \
                     `{}.{event}`",
                    part.name()
                );
                Some(part.error(Some(event), message).into_warning())
            })
        });
        self.warnings.extend(warnings.take(limits::DIAGNOSTICS));
    }

    pub(super) fn warn_of_spellings(&mut self) {
        let mut spellings = Spellings::default();
        let all = self.parts.iter().flat_map(|part| events(part).map(move |event| (part, event)));
        let warnings = all.filter_map(|(part, (event, name))| {
            let own = part.generator.alphabet().name(event);
            Some(part.error(Some(own), spellings.add(&name)?).into_warning())
        });
        self.warnings.extend(warnings.take(limits::DIAGNOSTICS));
    }

    /// TCT synchronizes on numbers and we on names, which differ if a name table is missing.
    pub(super) fn warn_of_missing_tables(&mut self) {
        let mut first: FxHashMap<u32, (&str, &Component)> = FxHashMap::default();
        for part in &self.parts {
            let mut events = part.numbers.iter().zip(part.generator.alphabet().names());
            self.warnings.extend(events.find_map(|(&number, name)| {
                let &mut (known, by) = first.entry(number).or_insert((name, part));
                (known != name).then(|| {
                    part.source.remark(format!(
                        "event {number} is `{name}` here but `{known}` in {}, so they are two \
                         events; if they are one, make the name tables (`.events.tsv`) agree",
                        by.source.path().display()
                    ))
                })
            }));
        }
    }
}

/// Whether the other `plants` are smaller than `product` and together have just its events.
fn has_factors<'a>(product: &Component, plants: impl Iterator<Item = &'a Component>) -> bool {
    let others: Vec<_> = plants.filter(|&plant| !std::ptr::eq(plant, product)).collect();
    let events: FxHashSet<&str> =
        others.iter().flat_map(|o| o.generator.alphabet().names()).collect();
    others.len() > 1
        && others.iter().all(|other| other.generator.num_states() < product.generator.num_states())
        && events == product.generator.alphabet().names().collect()
}

pub(super) fn emptiness(part: &Component) -> Option<Diagnostic> {
    let generator = &part.generator;
    let lacks = match generator.initial() {
        None => "initial",
        Some(_) if !generator.states().any(|state| generator.is_marked(state)) => "marked",
        Some(_) => return None,
    };
    let (role, name) = (part.role, part.name());
    Some(
        part.source
            .remark(format!("{role} `{name}` has no {lacks} state, so no supervisor exists")),
    )
}
