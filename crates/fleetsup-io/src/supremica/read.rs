//! Reads the automata of a project.

use std::sync::Arc;

use crate::ids::Identified;
use crate::source::Source;
use crate::xml::{Element, Tree};
use crate::{Component, Document, Error, Format, Role};

pub(crate) fn read(source: &Arc<Source>) -> Result<Document, Error> {
    let tree = Tree::parse(source, |name| name == "Layout")?;
    let components = tree.root().all("Automaton").map(automaton).collect::<Result<_, _>>()?;
    let name = tree.root().attribute("name").unwrap_or_default();
    Ok(Document::new(source, Format::Supremica, components).named(&name))
}

fn automaton(element: Element) -> Result<Component, Error> {
    let kind = element.attribute("type").unwrap_or_default();
    let role = match &*kind.to_ascii_lowercase() {
        "plant" => Role::Plant,
        "specification" | "spec" => Role::Spec,
        "supervisor" => Role::Supervisor,
        "property" => Role::Property,
        "" | "undefined" => Role::Unknown,
        _ => {
            let known = "`Plant`, `Specification`, `Supervisor` or `Property`";
            return Err(element.error(format!("the type is `{kind}`, not {known}")));
        }
    };
    let mut automaton = Identified::new(element, &element.attribute("name").unwrap_or_default());
    let (mut forbidden, mut faults) = (Vec::new(), Vec::new());
    for event in items(element, "Events", "Event") {
        let event = event?;
        if !event.flag("prioritized", true)? {
            let message = "`prioritized=\"false\"` is not supported: every automaton that has an \
                           event takes part in it; add self-loops where it is not to block";
            faults.push(event.source().error(event.at(), message));
        }
        let flags = [event.flag("controllable", true)?, event.flag("observable", true)?];
        automaton.add_event(event, event.attribute("label").as_deref(), flags)?;
    }
    for state in items(element, "States", "State") {
        let state = state?;
        let flags = [state.flag("initial", false)?, state.flag("accepting", false)?];
        let id = automaton.add_state(state, state.attribute("name").as_deref(), flags)?;
        forbidden.extend(state.flag("forbidden", false)?.then_some(id));
    }
    for transition in items(element, "Transitions", "Transition") {
        let transition = transition?;
        let source = automaton.state(transition, "source")?;
        let event = automaton.event(transition, &transition.required("event")?)?;
        let target = automaton.state(transition, "dest")?;
        automaton.draft.builder.add_transition(source, event, target);
    }
    Ok(Component { forbidden, faults, ..automaton.draft.finish(role) })
}

/// The entries of the lists called `list`, which hold nothing but elements called `item`.
fn items<'t>(
    automaton: Element<'t>,
    list: &'static str,
    item: &'static str,
) -> impl Iterator<Item = Result<Element<'t>, Error>> {
    automaton.all(list).flat_map(Element::children).map(move |child| match child.name() {
        name if name == item => Ok(child),
        name => Err(child.error(format!("expected `<{item}>`, found `<{name}>`"))),
    })
}
