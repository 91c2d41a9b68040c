use std::panic::{RefUnwindSafe, UnwindSafe};

use fleetsup_automata::*;

fn alphabet_new() -> Alphabet { Alphabet::new() }
fn alphabet_insert(this: &mut Alphabet, name: &str, controllable: bool) -> EventId { Alphabet::insert(this, name, controllable) }
fn alphabet_adopt(this: &mut Alphabet, other: &Alphabet, event: EventId) -> EventId { Alphabet::adopt(this, other, event) }
fn alphabet_set_controllable(this: &mut Alphabet, event: EventId, controllable: bool) { Alphabet::set_controllable(this, event, controllable) }
fn alphabet_set_observable(this: &mut Alphabet, event: EventId, observable: bool) { Alphabet::set_observable(this, event, observable) }
fn alphabet_len(this: &Alphabet) -> usize { Alphabet::len(this) }
fn alphabet_is_empty(this: &Alphabet) -> bool { Alphabet::is_empty(this) }
fn alphabet_id(this: &Alphabet, name: &str) -> Option<EventId> { Alphabet::id(this, name) }
fn alphabet_name<'s>(this: &'s Alphabet, event: EventId) -> &'s str { Alphabet::name(this, event) }
fn alphabet_is_controllable(this: &Alphabet, event: EventId) -> bool { Alphabet::is_controllable(this, event) }
fn alphabet_is_observable(this: &Alphabet, event: EventId) -> bool { Alphabet::is_observable(this, event) }
fn alphabet_ids(this: &Alphabet) -> impl ExactSizeIterator<Item = EventId> + Clone + use<> { Alphabet::ids(this) }
fn alphabet_names<'s>(this: &'s Alphabet) -> impl ExactSizeIterator<Item = &'s str> + Clone { Alphabet::names(this) }
fn alphabet_spell(this: &Alphabet, trace: &[EventId]) -> Vec<String> { Alphabet::spell(this, trace) }
fn traits_of_alphabet() where Alphabet: Send + Sync + std::marker::Unpin + UnwindSafe + RefUnwindSafe + Clone + std::fmt::Debug + Default + PartialEq + Eq {}

fn budget_with_states(this: Budget, states: usize) -> Budget { Budget::with_states(this, states) }
fn budget_with_memory(this: Budget, bytes: usize) -> Budget { Budget::with_memory(this, bytes) }
fn budget_with_time(this: Budget, limit: std::time::Duration) -> Budget { Budget::with_time(this, limit) }
fn budget_with_interrupt(this: Budget, flag: std::sync::Arc<std::sync::atomic::AtomicBool>) -> Budget { Budget::with_interrupt(this, flag) }
fn budget_with_progress(this: Budget, listener: impl Fn(usize) + Send + Sync + 'static) -> Budget { Budget::with_progress(this, listener) }
fn budget_states(this: &Budget) -> usize { Budget::states(this) }
fn budget_admit(this: &Budget, states: usize, bytes: usize) -> Result<(), LimitError> { Budget::admit(this, states, bytes) }
fn budget_check(this: &Budget, states: usize, bytes: usize) -> Result<(), LimitError> { Budget::check(this, states, bytes) }
fn traits_of_budget() where Budget: Send + Sync + std::marker::Unpin + Clone + Default + std::fmt::Debug {}

fn parts_of_limit_error(this: LimitError) { match this {
    LimitError::States { 0: f0,  } => { let _: usize = f0; }
    LimitError::Memory { 0: f0,  } => { let _: usize = f0; }
    LimitError::Time { 0: f0,  } => { let _: std::time::Duration = f0; }
    LimitError::Count { 0: f0, 1: f1,  } => { let _: usize = f0; let _: &'static str = f1; }
    LimitError::Interrupted => {}
    _ => {}
} }
fn traits_of_limit_error() where LimitError: Send + Sync + std::marker::Unpin + UnwindSafe + RefUnwindSafe + Clone + std::fmt::Debug + PartialEq + Eq + std::error::Error + std::fmt::Display {}

fn builder_new(name: &str) -> Builder { Builder::new(name) }
fn builder_with_alphabet(name: &str, alphabet: Alphabet) -> Builder { Builder::with_alphabet(name, alphabet) }
fn builder_alphabet<'s>(this: &'s Builder) -> &'s Alphabet { Builder::alphabet(this) }
fn builder_alphabet_mut<'s>(this: &'s mut Builder) -> &'s mut Alphabet { Builder::alphabet_mut(this) }
fn builder_num_states(this: &Builder) -> usize { Builder::num_states(this) }
fn builder_add_state(this: &mut Builder) -> StateId { Builder::add_state(this) }
fn builder_state(this: &mut Builder, name: &str) -> StateId { Builder::state(this, name) }
fn builder_find_state(this: &Builder, name: &str) -> Option<StateId> { Builder::find_state(this, name) }
fn builder_set_initial(this: &mut Builder, state: StateId) { Builder::set_initial(this, state) }
fn builder_set_marked(this: &mut Builder, state: StateId) { Builder::set_marked(this, state) }
fn builder_add_transition(this: &mut Builder, source: StateId, event: EventId, target: StateId) { Builder::add_transition(this, source, event, target) }
fn builder_build(this: Builder) -> Generator { Builder::build(this) }
fn traits_of_builder() where Builder: Send + Sync + std::marker::Unpin + UnwindSafe + RefUnwindSafe + Clone + std::fmt::Debug {}

fn difference_trace<'s>(this: &'s Difference) -> &'s [String] { Difference::trace(this) }
fn difference_is_in_marking(this: &Difference) -> bool { Difference::is_in_marking(this) }
fn traits_of_difference() where Difference: Send + Sync + std::marker::Unpin + UnwindSafe + RefUnwindSafe + Clone + std::fmt::Debug + PartialEq + Eq {}

fn call_difference(a: &Generator, b: &Generator, budget: &Budget) -> Result<Option<Difference>, LimitError> { difference(a, b, budget) }
fn call_excess(a: &Generator, b: &Generator, budget: &Budget) -> Result<Option<Difference>, LimitError> { excess(a, b, budget) }

fn generator_canonical(this: &Generator, budget: &Budget) -> Result<Generator, LimitError> { Generator::canonical(this, budget) }
fn generator_empty(name: &str, alphabet: Alphabet) -> Generator { Generator::empty(name, alphabet) }
fn generator_from_table(name: &str, initial: &str, marked: &[&str], controllable: &[&str], transitions: &[(&str, &str, &str)]) -> Generator { Generator::from_table(name, initial, marked, controllable, transitions) }
fn generator_from_rows(name: &str, alphabet: Alphabet, offsets: Vec<usize>, transitions: Vec<Transition>, marked: Vec<bool>) -> Generator { Generator::from_rows(name, alphabet, offsets, transitions, marked) }
fn generator_name<'s>(this: &'s Generator) -> &'s str { Generator::name(this) }
fn generator_named(this: Generator, name: &str) -> Generator { Generator::named(this, name) }
fn generator_alphabet<'s>(this: &'s Generator) -> &'s Alphabet { Generator::alphabet(this) }
fn generator_alphabet_mut<'s>(this: &'s mut Generator) -> &'s mut Alphabet { Generator::alphabet_mut(this) }
fn generator_num_states(this: &Generator) -> usize { Generator::num_states(this) }
fn generator_num_transitions(this: &Generator) -> usize { Generator::num_transitions(this) }
fn generator_states(this: &Generator) -> impl ExactSizeIterator<Item = StateId> + Clone + use<> { Generator::states(this) }
fn generator_initial(this: &Generator) -> Option<StateId> { Generator::initial(this) }
fn generator_initial_states<'s>(this: &'s Generator) -> &'s [StateId] { Generator::initial_states(this) }
fn generator_is_marked(this: &Generator, state: StateId) -> bool { Generator::is_marked(this, state) }
fn generator_state_name<'s>(this: &'s Generator, state: StateId) -> std::borrow::Cow<'s, str> { Generator::state_name(this, state) }
fn generator_row<'s>(this: &'s Generator, state: StateId) -> &'s [Transition] { Generator::row(this, state) }
fn generator_transitions<'s>(this: &'s Generator) -> impl Iterator<Item = (StateId, EventId, StateId)> + 's { Generator::transitions(this) }
fn generator_targets<'s>(this: &'s Generator, state: StateId, event: EventId) -> impl Iterator<Item = StateId> + 's { Generator::targets(this, state, event) }
fn generator_step(this: &Generator, state: StateId, event: EventId) -> Option<StateId> { Generator::step(this, state, event) }
fn generator_nondeterminism(this: &Generator) -> Option<Nondeterminism> { Generator::nondeterminism(this) }
fn generator_substitute(this: &Generator, alphabet: Alphabet, images: &[Vec<EventId>]) -> Generator { Generator::substitute(this, alphabet, images) }
fn generator_minimize(this: &Generator, budget: &Budget) -> Result<Generator, LimitError> { Generator::minimize(this, budget) }
fn generator_reachable(this: &Generator) -> Vec<bool> { Generator::reachable(this) }
fn generator_coreachable(this: &Generator) -> Vec<bool> { Generator::coreachable(this) }
fn generator_trim(this: &Generator) -> Generator { Generator::trim(this) }
fn generator_restrict(this: &Generator, keep: &[bool]) -> Generator { Generator::restrict(this, keep) }
fn generator_shortest_path(this: &Generator, goal: impl Fn(StateId) -> bool) -> Option<(Vec<EventId>, StateId)> { Generator::shortest_path(this, goal) }
fn generator_blocking_path(this: &Generator) -> Option<Vec<EventId>> { Generator::blocking_path(this) }
fn generator_determinize(this: &Generator, budget: &Budget) -> Result<Generator, LimitError> { Generator::determinize(this, budget) }
fn generator_project(this: &Generator, keep: impl Fn(&str) -> bool, budget: &Budget) -> Result<Generator, LimitError> { Generator::project(this, keep, budget) }
fn traits_of_generator() where Generator: Send + Sync + std::marker::Unpin + UnwindSafe + RefUnwindSafe + Clone + std::fmt::Debug + PartialEq + Eq {}

fn parts_of_nondeterminism(this: Nondeterminism) { match this {
    Nondeterminism::Initial { 0: f0,  } => { let _: Vec<String> = f0; }
    Nondeterminism::Branch { state, event, .. } => { let _: String = state; let _: String = event; }
    _ => {}
} }
fn traits_of_nondeterminism() where Nondeterminism: Send + Sync + std::marker::Unpin + UnwindSafe + RefUnwindSafe + Clone + std::fmt::Debug + PartialEq + Eq + std::error::Error + std::fmt::Display {}

fn transition_new(event: EventId, target: StateId) -> Transition { Transition::new(event, target) }
fn transition_event(this: Transition) -> EventId { Transition::event(this) }
fn transition_target(this: Transition) -> StateId { Transition::target(this) }
fn traits_of_transition() where Transition: Send + Sync + std::marker::Unpin + UnwindSafe + RefUnwindSafe + Clone + Copy + std::fmt::Debug + Default + PartialEq + Eq + PartialOrd + Ord + std::hash::Hash {}

fn event_id_new(index: usize) -> EventId { EventId::new(index) }
fn event_id_index(this: EventId) -> usize { EventId::index(this) }
fn traits_of_event_id() where EventId: Send + Sync + std::marker::Unpin + UnwindSafe + RefUnwindSafe + Clone + Copy + std::fmt::Debug + Default + PartialEq + Eq + PartialOrd + Ord + std::hash::Hash {}

fn state_id_new(index: usize) -> StateId { StateId::new(index) }
fn state_id_index(this: StateId) -> usize { StateId::index(this) }
fn traits_of_state_id() where StateId: Send + Sync + std::marker::Unpin + UnwindSafe + RefUnwindSafe + Clone + Copy + std::fmt::Debug + Default + PartialEq + Eq + PartialOrd + Ord + std::hash::Hash {}

fn call_isomorphism(a: &Generator, b: &Generator, budget: &Budget) -> Result<Option<Vec<StateId>>, LimitError> { isomorphism(a, b, budget) }
fn call_product(parts: &[&Generator], budget: &Budget) -> Result<Generator, LimitError> { product(parts, budget) }
