//! One automaton in XML.

use std::sync::Arc;

use super::is;
use crate::ids::Identified;
use crate::source::Source;
use crate::xml::{Element, Tree};
use crate::{Document, Error, Format, Role};

pub(crate) fn read_xml(source: &Arc<Source>) -> Result<Document, Error> {
    let tree = Tree::parse(source, |_| false)?;
    let root = tree.root();
    let flag = |element: Element, key, word| {
        is(word, &element.required(key)?).map_err(|message| element.error(message))
    };
    let mut automaton = Identified::new(root, &root.attribute("Name").unwrap_or_default());
    automaton.key = "Id";
    for state in root.find("State") {
        let flags = [false, flag(state, "Marking", "marked")?];
        automaton.add_state(state, state.attribute("Name").as_deref(), flags)?;
    }
    for event in root.find("Event") {
        let flags = [flag(event, "Controllability", "controllable")?, true];
        automaton.add_event(event, Some(&event.required("Name")?), flags)?;
    }
    // The empty automaton names an initial state all the same.
    if automaton.draft.builder.num_states() > 0 {
        let missing = || root.error("an automaton of UltraDES needs an `<InitialState>`");
        let initial =
            automaton.state(root.all("InitialState").next().ok_or_else(missing)?, "Id")?;
        automaton.draft.builder.set_initial(initial);
    }
    for transition in root.find("Transition") {
        let from = automaton.state(transition, "Origin")?;
        let event = automaton.event(transition, &transition.required("Trigger")?)?;
        let to = automaton.state(transition, "Destination")?;
        automaton.draft.builder.add_transition(from, event, to);
    }
    Ok(Document::new(source, Format::Ultrades, vec![automaton.draft.finish(Role::Unknown)]))
}
