//! Reshapes an automaton, without changing its meaning, for formats whose first state is the
//! initial one and whose alphabet is what the transitions show.

use std::borrow::Cow;

use fleetsup_automata::{Builder, EventId, Generator, StateId};

use super::{Notes, has_state_names};
use crate::diagnostic::listed;

/// Which events are on a transition.
pub(crate) fn is_used(generator: &Generator) -> Vec<bool> {
    let mut is_used = vec![false; generator.alphabet().len()];
    let mut unused = is_used.len();
    for (_, event, _) in generator.transitions() {
        unused -= usize::from(!std::mem::replace(&mut is_used[event.index()], true));
        if unused == 0 {
            break;
        }
    }
    is_used
}

pub(crate) struct Shape<'a> {
    pub(crate) generator: Cow<'a, Generator>,
    /// Whether an unreachable last state was added, with a self-loop for each blocked event.
    pub(crate) has_holder: bool,
}

impl<'a> Shape<'a> {
    /// `may_grow` allows a holder.
    pub(crate) fn new(old: &'a Generator, may_grow: bool, notes: &mut Notes) -> Self {
        let (alphabet, initial, is_used) = (old.alphabet(), old.initial_states(), is_used(old));
        let is_blocked = |event: &EventId| initial.is_empty() || !is_used[event.index()];
        let blocked: Vec<EventId> = alphabet.ids().filter(is_blocked).collect();
        let has_holder = may_grow && !initial.is_empty() && !blocked.is_empty();
        if !blocked.is_empty() {
            let names = listed(blocked.iter().map(|&event| alphabet.name(event)));
            let fate = match has_holder {
                true => "are self-loops at an added unreachable state, so that they stay blocked",
                false => "cannot be stored, so another tool's product will not block them",
            };
            notes.about(old, format!("events on no transition ({names}) {fate}"));
        }
        let generator = match initial {
            [] => {
                if old.num_states() > 0 {
                    notes.about(old, "no state is initial, so the empty automaton is written");
                }
                Cow::Owned(Generator::empty(old.name(), alphabet.clone()))
            }
            [only] if only.index() == 0 && !has_holder => Cow::Borrowed(old),
            _ => Cow::Owned(rebuilt(old, if has_holder { &blocked } else { &[] })),
        };
        if initial.len() > 1 {
            notes.about(old, "an added initial state stands for the several initial states");
        }
        Self { generator, has_holder }
    }
}

fn rebuilt(old: &Generator, blocked: &[EventId]) -> Generator {
    let initial = old.initial_states();
    let mut builder = Builder::with_alphabet(old.name(), old.alphabet().clone());
    // A number that moves becomes a name.
    let needs_names = has_state_names(old) || initial != [StateId::new(0)];
    let add = |builder: &mut Builder, state: StateId| match needs_names {
        true => builder.state(&old.state_name(state)),
        false => builder.add_state(),
    };
    let only = if let &[only] = initial { Some(only) } else { None };
    let first = match only {
        Some(only) => add(&mut builder, only),
        None => builder.add_state(),
    };
    builder.set_initial(first);
    let image = |state| if Some(state) == only { first } else { add(&mut builder, state) };
    let images: Vec<StateId> = old.states().map(image).collect();
    let copies = old.states().map(|state| (state, images[state.index()]));
    for (state, image) in copies.chain(initial.iter().map(|&state| (state, first))) {
        if old.is_marked(state) {
            builder.set_marked(image);
        }
        for transition in old.row(state) {
            builder.add_transition(image, transition.event(), images[transition.target().index()]);
        }
    }
    if !blocked.is_empty() {
        let holder = builder.add_state();
        blocked.iter().for_each(|&event| builder.add_transition(holder, event, holder));
    }
    builder.build()
}
