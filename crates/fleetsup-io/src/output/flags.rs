//! The flags of events across automata that are written together.

use fleetsup_automata::{Alphabet, Generator};

use super::Part;
use crate::Error;

/// All events of `parts`, for formats that say once what an event is. An event is unobservable if
/// any part has it so.
pub(crate) fn shared_alphabet(parts: &[Part]) -> Result<Alphabet, Error> {
    let (mut shared, mut owners) = (Alphabet::new(), Vec::new());
    let those = |states: bool| parts.iter().filter(move |p| p.states_controllability == states);
    for part in those(true).chain(those(false)) {
        let (name, alphabet) = (part.generator.name(), part.generator.alphabet());
        for event in alphabet.ids() {
            let (id, own) = (shared.adopt(alphabet, event), alphabet.is_controllable(event));
            owners.resize(shared.len(), name);
            if part.states_controllability && shared.is_controllable(id) != own {
                let other = owners[id.index()];
                let (yes, no) = if own { (name, other) } else { (other, name) };
                return Err(Error::new(format!(
                    "event `{}` is controllable in `{yes}` but uncontrollable in `{no}`, which \
                     the format cannot hold",
                    alphabet.name(event)
                )));
            }
            shared.set_observable(id, shared.is_observable(id) && alphabet.is_observable(event));
        }
    }
    Ok(shared)
}

/// For each part that does not state controllability, a copy with the flags of those that do, if
/// they share events with it.
pub(crate) fn completed(parts: &[Part]) -> Vec<Option<Generator>> {
    let mut stated = Alphabet::new();
    for part in parts.iter().filter(|part| part.states_controllability) {
        let alphabet = part.generator.alphabet();
        alphabet.ids().for_each(|event| _ = stated.adopt(alphabet, event));
    }
    let complete = |part: &Part| {
        let own = part.generator.alphabet();
        let is_known = own.names().any(|name| stated.id(name).is_some());
        let mut copy =
            (!part.states_controllability && is_known).then(|| part.generator.clone())?;
        for event in own.ids() {
            let known = stated.id(own.name(event));
            let is_controllable = known.is_some_and(|known| stated.is_controllable(known));
            copy.alphabet_mut().set_controllable(event, is_controllable);
        }
        Some(copy)
    };
    parts.iter().map(complete).collect()
}
