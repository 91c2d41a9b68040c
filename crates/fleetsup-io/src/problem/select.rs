//! Which components a problem uses, and as what.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::assembly::Assembly;
use crate::diagnostic::{listed, suggestion};
use crate::{Component, Diagnostic, Document, Format, LoadOptions, Role};

impl Assembly {
    /// Each document comes with the role that the user gave its file, if any.
    pub(super) fn select(documents: Vec<(Document, Option<Role>)>, options: &LoadOptions) -> Self {
        let mut assembly = Self::default();
        let names = || documents.iter().flat_map(|(d, _)| d.components.iter().map(Component::name));
        for name in options.components.iter().filter(|name| names().all(|known| known != *name)) {
            let hint = suggestion(name, names());
            assembly
                .errors
                .push(Diagnostic::error(format!("no component is called `{name}`{hint}")));
        }
        let mut left_out = Vec::new();
        for (document, given) in documents {
            left_out.extend(assembly.take(document, given, &options.components));
        }
        // A file that stands in both lists has each component left out once and used once.
        let identity = |c: &Component| (c.at, c.name().to_owned(), c.source.path().to_owned());
        let mut seen: FxHashSet<_> = assembly.parts.iter().map(identity).collect();
        left_out.retain(|component| seen.insert(identity(component)));
        assembly.left_out = left_out.iter().map(|c| (c.name().to_owned(), c.role)).collect();
        assembly.warn_of_missing_tables();
        if options.components.is_empty() {
            assembly.warn_of_products();
        }
        assembly
    }

    /// Returns the components that are left out.
    fn take(
        &mut self,
        document: Document,
        given: Option<Role>,
        picks: &[String],
    ) -> Vec<Component> {
        let Document { name, components, mut warnings, errors, source, .. } = document;
        // The faults of components come last. They are errors here, or else do not matter.
        warnings
            .truncate(warnings.len() - components.iter().map(|c| c.faults.len()).sum::<usize>());
        self.warnings.extend(warnings);
        self.errors.extend(errors);
        self.has_project |= !document.is_model && components.len() > 1;
        self.is_partial |= document.is_partial;
        self.origin.get_or_insert((name, Arc::clone(&source)));

        let is_supremica = matches!(document.format, Format::Wmod | Format::Supremica);
        if is_supremica && given.is_none() && picks.is_empty() {
            self.declaring.insert(source.path().to_owned());
        }

        let best = components.iter().map(|component| misfit(component.role, given)).min();
        let is_project = is_supremica || components.len() > 1;
        let (mut left_out, mut untyped) = (Vec::new(), Vec::new());
        for mut component in components {
            let is_picked = picks.iter().any(|pick| pick == component.name());
            let fit = misfit(component.role, given);
            let is_used = match given {
                None => is_picked || (picks.is_empty() && fit == 0),
                Some(_) if picks.is_empty() => Some(fit) == best,
                Some(role) => is_picked && (Some(fit) == best || (fit == 2 && role == Role::Spec)),
            };
            if !is_used {
                left_out.push(component);
                continue;
            }
            if is_project && given.is_none() && component.role == Role::Unknown {
                untyped.push((component.name().to_owned(), component.at));
            }
            component.role = match (component.role, given) {
                (Role::Template, None | Some(Role::Plant)) => Role::Template,
                (_, Some(role)) => role,
                (Role::Plant | Role::Unknown, None) => Role::Plant,
                _ => Role::Spec,
            };
            self.parts.push(component);
        }
        if let [(_, at), others @ ..] = &untyped[..] {
            let names = listed(untyped.iter().map(|(name, _)| name));
            let what = match others {
                [] => "has no type and is taken as a plant",
                _ => "have no type and are taken as plants",
            };
            let advice = match is_supremica {
                true => "give each automaton one",
                false => "put any specifications into a file of their own",
            };
            self.warnings.push(source.warning(*at, format!("{names} {what}; {advice}")));
        }
        if given != Some(Role::Spec) {
            let events = || self.parts.iter().map(|part| part.generator.alphabet());
            let gone = |own: &str| {
                left_out.iter().any(|c| c.generator.alphabet().id(own).is_some())
                    && events().all(|alphabet| alphabet.id(own).is_none())
            };
            for ((own, image), &at) in document.relabeling.iter().zip(&document.relabeling_at) {
                if picks.is_empty() || !gone(own) {
                    self.relabeling.push((own.to_owned(), image.to_owned(), source.clone(), at));
                }
            }
        }
        left_out
    }
}

/// 0 if a component's own role is the one given, 1 if it is the opposite, 2 if it is neither.
fn misfit(own: Role, given: Option<Role>) -> u8 {
    match (own, given) {
        (Role::Supervisor | Role::Property, _) => 2,
        (Role::Template | Role::Plant, Some(Role::Spec)) | (Role::Spec, Some(Role::Plant)) => 1,
        _ => 0,
    }
}
