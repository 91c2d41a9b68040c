use std::panic::{RefUnwindSafe, UnwindSafe};

use fleetsup_runtime::*;

const fn agent_new<'a>(template: Template<'a>) -> Agent<'a> { Agent::new(template) }
fn agent_at<'a>(this: &Agent<'a>, state: State) -> Option<Agent<'a>> { Agent::at(this, state) }
fn agent_state<'a>(this: &Agent<'a>) -> State { Agent::state(this) }
fn agent_is_allowed<'a>(this: &Agent<'a>, event: Event, controllers: &[Controller<'_>]) -> bool { Agent::is_allowed(this, event, controllers) }
fn agent_observe<'a>(this: &mut Agent<'a>, event: Event, controllers: &mut [Controller<'_>]) -> Result<MoveId, StepError> { Agent::observe(this, event, controllers) }
fn traits_of_agent() where Agent<'static>: Send + Sync + std::marker::Unpin + UnwindSafe + RefUnwindSafe + Clone + std::fmt::Debug {}

const fn template_new<'a>(table: Table<'a>, moves: &'a [u32]) -> Option<Template<'a>> { Template::new(table, moves) }
fn template_step<'a>(this: &Template<'a>, state: State, event: Event) -> Option<(MoveId, State)> { Template::step(this, state, event) }
fn traits_of_template() where Template<'static>: Send + Sync + std::marker::Unpin + UnwindSafe + RefUnwindSafe + Clone + Copy + std::fmt::Debug {}

fn parts_of_compile_error(this: CompileError) { match this {
    CompileError::Empty { 0: f0,  } => { let _: String = f0; }
    CompileError::Nondeterministic { 0: f0, 1: f1,  } => { let _: String = f0; let _: String = f1; }
    CompileError::ForeignEvent { 0: f0, 1: f1,  } => { let _: String = f0; let _: String = f1; }
    CompileError::Limit { 0: f0,  } => { let _: fleetsup_automata::LimitError = f0; }
    _ => {}
} }
fn traits_of_compile_error() where CompileError: Send + Sync + std::marker::Unpin + UnwindSafe + RefUnwindSafe + std::fmt::Debug + std::error::Error + std::fmt::Display + From<fleetsup_automata::LimitError> {}

fn moves_new(fleet: &fleetsup_relabel::Fleet) -> Moves { Moves::new(fleet) }
fn moves_ids(this: &Moves) -> impl ExactSizeIterator<Item = MoveId> + Clone + use<> { Moves::ids(this) }
fn moves_label<'s>(this: &'s Moves, step: MoveId) -> &'s str { Moves::label(this, step) }
fn moves_find(this: &Moves, label: &str) -> Option<MoveId> { Moves::find(this, label) }
fn moves_is_controllable(this: &Moves, step: MoveId) -> bool { Moves::is_controllable(this, step) }
fn moves_of_group<'s>(this: &'s Moves, step: MoveId) -> Option<(usize, &'s fleetsup_relabel::Move)> { Moves::of_group(this, step) }
fn moves_owners<'s>(this: &'s Moves, step: MoveId) -> &'s [String] { Moves::owners(this, step) }
fn moves_is_decided_by(this: &Moves, step: MoveId, controller: &str) -> bool { Moves::is_decided_by(this, step, controller) }
fn moves_governing_event(this: &Moves, fleet: &fleetsup_relabel::Fleet, step: MoveId, alphabet: &fleetsup_automata::Alphabet) -> Option<fleetsup_automata::EventId> { Moves::governing_event(this, fleet, step, alphabet) }
fn traits_of_moves() where Moves: Send + Sync + std::marker::Unpin + UnwindSafe + RefUnwindSafe + Clone + std::fmt::Debug + Default {}

fn parts_of_name_error(this: NameError) { match this {
    NameError::Unknown { 0: f0, 1: f1,  } => { let _: String = f0; let _: Option<String> = f1; }
    NameError::Ambiguous { 0: f0, 1: f1,  } => { let _: String = f0; let _: Vec<String> = f1; }
    NameError::Forbidden { 0: f0,  } => { let _: String = f0; }
    _ => {}
} }
fn traits_of_name_error() where NameError: Send + Sync + std::marker::Unpin + UnwindSafe + RefUnwindSafe + Clone + std::fmt::Debug + PartialEq + Eq + std::error::Error + std::fmt::Display {}

fn stepper_new(fleet: &fleetsup_relabel::Fleet, controller: &fleetsup_automata::Generator, budget: &fleetsup_automata::Budget) -> Result<Stepper, CompileError> { Stepper::new(fleet, controller, budget) }
fn stepper_state(this: &Stepper) -> State { Stepper::state(this) }
fn stepper_reset(this: &mut Stepper) { Stepper::reset(this) }
fn stepper_allowed<'s>(this: &'s Stepper) -> impl Iterator<Item = &'s str> { Stepper::allowed(this) }
fn stepper_is_allowed(this: &Stepper, event: &str) -> Result<bool, NameError> { Stepper::is_allowed(this, event) }
fn stepper_observe(this: &mut Stepper, event: &str) -> Result<(), NameError> { Stepper::observe(this, event) }
fn traits_of_stepper() where Stepper: Send + Sync + std::marker::Unpin + UnwindSafe + RefUnwindSafe + Clone + std::fmt::Debug {}

fn tables_new(fleet: &fleetsup_relabel::Fleet, controllers: &[fleetsup_automata::Generator], budget: &fleetsup_automata::Budget) -> Result<Tables, CompileError> { Tables::new(fleet, controllers, budget) }
fn tables_template<'s>(this: &'s Tables, group: usize) -> Template<'s> { Tables::template(this, group) }
fn tables_events<'s>(this: &'s Tables, group: usize) -> impl ExactSizeIterator<Item = &'s str> { Tables::events(this, group) }
fn tables_find_event(this: &Tables, group: usize, name: &str) -> Option<Event> { Tables::find_event(this, group, name) }
fn tables_controllers<'s>(this: &'s Tables) -> impl ExactSizeIterator<Item = Controller<'s>> { Tables::controllers(this) }
fn tables_plants<'s>(this: &'s Tables) -> impl ExactSizeIterator<Item = Controller<'s>> { Tables::plants(this) }
fn tables_moves<'s>(this: &'s Tables) -> &'s Moves { Tables::moves(this) }
fn traits_of_tables() where Tables: Send + Sync + std::marker::Unpin + UnwindSafe + RefUnwindSafe + Clone + std::fmt::Debug {}

const fn controller_new<'a>(table: Table<'a>, columns: &'a [u32]) -> Option<Controller<'a>> { Controller::new(table, columns) }
fn controller_at<'a>(this: &Controller<'a>, state: State) -> Option<Controller<'a>> { Controller::at(this, state) }
fn controller_state<'a>(this: &Controller<'a>) -> State { Controller::state(this) }
fn controller_after<'a>(this: &Controller<'a>, step: MoveId) -> Option<State> { Controller::after(this, step) }
fn controller_is_allowed<'a>(this: &Controller<'a>, step: MoveId) -> bool { Controller::is_allowed(this, step) }
fn controller_observe<'a>(this: &mut Controller<'a>, step: MoveId) -> Result<(), StepError> { Controller::observe(this, step) }
fn traits_of_controller() where Controller<'static>: Send + Sync + std::marker::Unpin + UnwindSafe + RefUnwindSafe + Clone + std::fmt::Debug {}

fn parts_of_step_error(this: StepError) { match this {
    StepError::Agent => {}
    StepError::Controller { 0: f0,  } => { let _: usize = f0; }
    _ => {}
} }
fn traits_of_step_error() where StepError: Send + Sync + std::marker::Unpin + UnwindSafe + RefUnwindSafe + Clone + Copy + std::fmt::Debug + PartialEq + Eq + std::fmt::Display + std::error::Error {}

fn call_observe_all(controllers: &mut [Controller<'_>], step: MoveId) -> Result<(), StepError> { observe_all(controllers, step) }

const fn event_new(number: u32) -> Event { Event::new(number) }
const fn event_index(this: Event) -> usize { Event::index(this) }
fn traits_of_event() where Event: Send + Sync + std::marker::Unpin + UnwindSafe + RefUnwindSafe + Clone + Copy + std::fmt::Debug + PartialEq + Eq + PartialOrd + Ord + std::hash::Hash {}

const fn move_id_new(number: u32) -> MoveId { MoveId::new(number) }
const fn move_id_index(this: MoveId) -> usize { MoveId::index(this) }
fn traits_of_move_id() where MoveId: Send + Sync + std::marker::Unpin + UnwindSafe + RefUnwindSafe + Clone + Copy + std::fmt::Debug + PartialEq + Eq + PartialOrd + Ord + std::hash::Hash {}

const fn state_new(number: u32) -> State { State::new(number) }
const fn state_index(this: State) -> usize { State::index(this) }
fn traits_of_state() where State: Send + Sync + std::marker::Unpin + UnwindSafe + RefUnwindSafe + Clone + Copy + std::fmt::Debug + PartialEq + Eq + PartialOrd + Ord + std::hash::Hash {}

const _: u32 = NONE;

const fn table_new<'a>(states: u32, width: u32, initial: State, cells: &'a [u32]) -> Option<Table<'a>> { Table::new(states, width, initial, cells) }
fn traits_of_table() where Table<'static>: Send + Sync + std::marker::Unpin + UnwindSafe + RefUnwindSafe + Clone + Copy + std::fmt::Debug {}
