use std::panic::{RefUnwindSafe, UnwindSafe};

use fleetsup_localize::*;

fn controller_generator<'s>(this: &'s Controller) -> &'s fleetsup_automata::Generator { Controller::generator(this) }
fn controller_into_generator(this: Controller) -> fleetsup_automata::Generator { Controller::into_generator(this) }
fn controller_foreign_events<'s>(this: &'s Controller) -> &'s [String] { Controller::foreign_events(this) }
fn controller_search(this: &Controller) -> Search { Controller::search(this) }
fn traits_of_controller() where Controller: Send + Sync + std::marker::Unpin + UnwindSafe + RefUnwindSafe + Clone + std::fmt::Debug + PartialEq + Eq {}

fn owner_new(name: &str, events: impl IntoIterator<Item = impl Into<String>>) -> Owner { Owner::new(name, events) }
fn traits_of_owner() where Owner: Send + Sync + std::marker::Unpin + UnwindSafe + RefUnwindSafe + Clone + std::fmt::Debug + PartialEq + Eq + From<&'static fleetsup_automata::Generator> {}

fn parts_of_search(this: Search) { match this {
    Search::Finished => {}
    Search::CutShort => {}
    Search::Skipped => {}
    _ => {}
} }
fn traits_of_search() where Search: Send + Sync + std::marker::Unpin + UnwindSafe + RefUnwindSafe + Clone + Copy + std::fmt::Debug + PartialEq + Eq {}

fn decisions_from_plants<'a>(supervisor: &'a fleetsup_automata::Generator, plants: &[&fleetsup_automata::Generator], budget: &fleetsup_automata::Budget) -> Result<Decisions<'a>, Error> { Decisions::from_plants(supervisor, plants, budget) }
fn decisions_from_lists<'a>(supervisor: &'a fleetsup_automata::Generator, disabled: impl IntoIterator<Item = (fleetsup_automata::StateId, fleetsup_automata::EventId)>, withheld: impl IntoIterator<Item = fleetsup_automata::StateId>, budget: &fleetsup_automata::Budget) -> Result<Decisions<'a>, Error> { Decisions::from_lists(supervisor, disabled, withheld, budget) }
fn decisions_supervisor<'a>(this: &Decisions<'a>) -> &'a fleetsup_automata::Generator { Decisions::supervisor(this) }
fn decisions_disabled<'s, 'a>(this: &'s Decisions<'a>, state: fleetsup_automata::StateId) -> impl Iterator<Item = fleetsup_automata::EventId> + 's { Decisions::disabled(this, state) }
fn decisions_withholds_marking<'a>(this: &Decisions<'a>, state: fleetsup_automata::StateId) -> bool { Decisions::withholds_marking(this, state) }
fn traits_of_decisions() where Decisions<'static>: Send + Sync + std::marker::Unpin + UnwindSafe + RefUnwindSafe + Clone + std::fmt::Debug {}

fn discrepancy_trace<'s>(this: &'s Discrepancy) -> &'s [String] { Discrepancy::trace(this) }
fn discrepancy_fault<'s>(this: &'s Discrepancy) -> &'s Fault { Discrepancy::fault(this) }
fn traits_of_discrepancy() where Discrepancy: Send + Sync + std::marker::Unpin + UnwindSafe + RefUnwindSafe + Clone + std::fmt::Debug + PartialEq + Eq + std::fmt::Display {}

fn parts_of_fault(this: Fault) { match this {
    Fault::Blocks { 0: f0,  } => { let _: String = f0; }
    Fault::Allows { 0: f0,  } => { let _: String = f0; }
    Fault::Marks => {}
    Fault::Unmarks => {}
    Fault::Emptiness => {}
    _ => {}
} }
fn traits_of_fault() where Fault: Send + Sync + std::marker::Unpin + UnwindSafe + RefUnwindSafe + Clone + std::fmt::Debug + PartialEq + Eq {}

fn call_discrepancy(decisions: &Decisions<'_>, controllers: &[&fleetsup_automata::Generator], budget: &fleetsup_automata::Budget) -> Result<Option<Discrepancy>, fleetsup_automata::LimitError> { discrepancy(decisions, controllers, budget) }

fn parts_of_error(this: Error) { match this {
    Error::Limit { 0: f0,  } => { let _: fleetsup_automata::LimitError = f0; }
    Error::Nondeterministic { 0: f0,  } => { let _: fleetsup_automata::Nondeterminism = f0; }
    Error::Uncontrollable { 0: f0,  } => { let _: String = f0; }
    Error::Unowned { 0: f0,  } => { let _: String = f0; }
    Error::NotEquivalent { 0: f0,  } => { let _: Discrepancy = f0; }
    _ => {}
} }
fn traits_of_error() where Error: Send + Sync + std::marker::Unpin + UnwindSafe + RefUnwindSafe + Clone + std::fmt::Debug + PartialEq + Eq + std::error::Error + std::fmt::Display + From<fleetsup_automata::LimitError> {}

fn call_confine(controller: &fleetsup_automata::Generator, plant: &fleetsup_automata::Generator, budget: &fleetsup_automata::Budget) -> Result<fleetsup_automata::Generator, fleetsup_automata::LimitError> { confine(controller, plant, budget) }
fn call_localize(decisions: &Decisions<'_>, owners: &[Owner], budget: &fleetsup_automata::Budget) -> Result<Vec<Controller>, Error> { localize(decisions, owners, budget) }
fn call_reduce(decisions: &Decisions<'_>, budget: &fleetsup_automata::Budget) -> Result<Controller, Error> { reduce(decisions, budget) }
