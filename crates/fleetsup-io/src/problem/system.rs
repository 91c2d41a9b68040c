//! Applies the options of loading to a model with variables.

use fleetsup_model::{Model, System};

use super::events::{not_found, unobservable};
use super::loaded::Problem;
use super::spellings::Spellings;
use crate::diagnostic::suggestion;
use crate::{Diagnostic, Document, Error, Format, LoadOptions, Role, limits};

/// `document` is what held `system`.
pub(super) fn into_problem(
    mut system: System,
    mut document: Document,
    options: &LoadOptions,
) -> Result<Problem<Model>, Error> {
    let used: Vec<(String, Role)> =
        system.components.iter().map(|c| (c.name.clone(), Role::of(c))).collect();
    let mut errors = std::mem::take(&mut document.errors);
    errors.extend(unknown_picks(&document, &used, options));

    let path = document.source.path();
    let mut events = system.events.clone();
    for name in &options.controllable {
        match events.id(name) {
            Some(event) => events.set_controllable(event, true),
            None => errors.push(not_found(name, events.names())),
        }
    }
    let mut spellings = Spellings::default();
    let alike = events.names().filter_map(|name| spellings.add(name)).take(limits::DIAGNOSTICS);
    document.warnings.extend(alike.map(|message| document.source.remark(message)));
    let hidden: Vec<_> = events.ids().filter(|&event| !events.is_observable(event)).collect();
    if !hidden.is_empty() && !options.all_observable {
        let names = hidden.iter().map(|&event| events.name(event));
        errors
            .push(unobservable(&system.name, names, |text| Diagnostic::error(text).in_file(path)));
    }
    hidden.into_iter().for_each(|event| events.set_observable(event, true));
    Error::check(errors)?;

    // An unchanged system still knows how it was written.
    if events != system.events {
        let mut parts = system.into_parts();
        parts.events = events;
        system = System::new(parts).map_err(|fault| Error::in_file(path, fault.to_string()))?;
    }
    let Document { warnings, left_out, .. } = document;
    Ok(Problem { model: Model::System(system), warnings, used, left_out })
}

/// Components share variables, so only a reader can leave some out, and only that of modules does.
fn unknown_picks(
    document: &Document,
    used: &[(String, Role)],
    options: &LoadOptions,
) -> Vec<Diagnostic> {
    if document.format != Format::Wmod && !options.components.is_empty() {
        let error = Diagnostic::error("the parts of a model with variables cannot be picked");
        return vec![error.advising("leave out", "components").in_file(document.source.path())];
    }
    let names = || used.iter().chain(&document.left_out).map(|(name, _)| name.as_str());
    let unknown = options.components.iter().filter(|pick| names().all(|name| name != *pick));
    let error = |pick: &String| {
        Diagnostic::error(format!("no component is called `{pick}`{}", suggestion(pick, names())))
    };
    unknown.map(error).collect()
}
