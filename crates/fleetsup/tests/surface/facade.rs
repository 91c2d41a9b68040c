use std::panic::{RefUnwindSafe, UnwindSafe};

use fleetsup::*;

use fleetsup::automata as _;
use fleetsup::io as _;
use fleetsup::localize as _;
use fleetsup::relabel as _;
use fleetsup::synthesis as _;

fn local_generator<'s>(this: &'s Local) -> &'s fleetsup_automata::Generator { Local::generator(this) }
fn local_unconfined<'s>(this: &'s Local) -> Option<&'s fleetsup_automata::Generator> { Local::unconfined(this) }
fn local_listens_to<'s>(this: &'s Local) -> &'s [(String, Vec<String>)] { Local::listens_to(this) }
fn traits_of_local() where Local: Send + Sync + std::marker::Unpin + UnwindSafe + RefUnwindSafe + Clone + std::fmt::Debug {}

fn parts_of_error(this: Error) { match this {
    Error::Limit { 0: f0,  } => { let _: fleetsup_automata::LimitError = f0; }
    Error::Input { 0: f0,  } => { let _: String = f0; }
    Error::File { 0: f0,  } => { let _: fleetsup_io::Error = f0; }
    _ => {}
} }
fn traits_of_error() where Error: Send + Sync + std::marker::Unpin + UnwindSafe + RefUnwindSafe + Clone + std::fmt::Debug + PartialEq + Eq + std::error::Error + std::fmt::Display + From<fleetsup_automata::LimitError> + From<fleetsup_io::Error> + From<fleetsup_relabel::ModelError> + From<fleetsup_synthesis::Error> + From<fleetsup_localize::Error> {}

fn grouping_fleet<'s>(this: &'s Grouping) -> &'s fleetsup_relabel::Fleet { Grouping::fleet(this) }
fn grouping_folded<'s>(this: &'s Grouping) -> &'s [fleetsup_automata::Generator] { Grouping::folded(this) }
fn grouping_notes<'s>(this: &'s Grouping) -> &'s [String] { Grouping::notes(this) }
fn traits_of_grouping() where Grouping: Send + Sync + std::marker::Unpin + UnwindSafe + RefUnwindSafe + Clone + std::fmt::Debug {}

fn call_find_groups(model: &fleetsup_relabel::Model, options: &Options) -> Result<Grouping, Error> { find_groups(model, options) }

fn parts_of_method(this: Method) { match this {
    Method::Auto => {}
    Method::Paper => {}
    Method::Exact => {}
    Method::Monolithic => {}
    _ => {}
} }
const _: &[Method] = Method::ALL;
fn method_name(this: Method) -> &'static str { Method::name(this) }
fn traits_of_method() where Method: Send + Sync + std::marker::Unpin + UnwindSafe + RefUnwindSafe + Clone + Copy + std::fmt::Debug + Default + PartialEq + Eq + std::fmt::Display + std::str::FromStr {}

fn parts_of_options(this: Options) { match this {
    Options { method, agents, parallel, no_folding, local, reduce, search, budget, .. } => { let _: Method = method; let _: Vec<(String, u32)> = agents; let _: Vec<(String, u32)> = parallel; let _: bool = no_folding; let _: Option<bool> = local; let _: bool = reduce; let _: fleetsup_synthesis::Search = search; let _: fleetsup_automata::Budget = budget; }
} }
fn traits_of_options() where Options: Send + Sync + std::marker::Unpin + Clone + std::fmt::Debug + Default {}

fn parts_of_save_options(this: SaveOptions) { match this {
    SaveOptions { format, over_agents, budget, .. } => { let _: fleetsup_io::Format = format; let _: bool = over_agents; let _: fleetsup_automata::Budget = budget; }
} }
fn traits_of_save_options() where SaveOptions: Send + Sync + std::marker::Unpin + Clone + std::fmt::Debug + Default {}

fn synthesis_save(this: &Synthesis, folder: impl AsRef<std::path::Path>, options: &SaveOptions) -> Result<fleetsup_io::Written, Error> { Synthesis::save(this, folder, options) }
fn synthesis_method(this: &Synthesis) -> Method { Synthesis::method(this) }
fn synthesis_model<'s>(this: &'s Synthesis) -> &'s fleetsup_relabel::Model { Synthesis::model(this) }
fn synthesis_outcome<'s>(this: &'s Synthesis) -> &'s fleetsup_synthesis::Outcome { Synthesis::outcome(this) }
fn synthesis_solution<'s>(this: &'s Synthesis) -> Option<&'s fleetsup_synthesis::Solution> { Synthesis::solution(this) }
fn synthesis_local<'s>(this: &'s Synthesis) -> &'s [Local] { Synthesis::local(this) }
fn synthesis_reduced<'s>(this: &'s Synthesis) -> Option<&'s fleetsup_automata::Generator> { Synthesis::reduced(this) }
fn synthesis_folded<'s>(this: &'s Synthesis) -> &'s [fleetsup_automata::Generator] { Synthesis::folded(this) }
fn synthesis_guarantee(this: &Synthesis) -> Vec<String> { Synthesis::guarantee(this) }
fn synthesis_notes<'s>(this: &'s Synthesis) -> &'s [String] { Synthesis::notes(this) }
fn traits_of_synthesis() where Synthesis: Send + Sync + std::marker::Unpin + UnwindSafe + RefUnwindSafe + Clone + std::fmt::Debug {}

fn call_synthesize(model: &fleetsup_relabel::Model, options: &Options) -> Result<Synthesis, Error> { synthesize(model, options) }

fn parts_of_controllers<'a>(this: Controllers<'a>) { match this {
    Controllers::Supervisors { 0: f0,  } => { let _: &'a [fleetsup_automata::Generator] = f0; }
    Controllers::Local { 0: f0,  } => { let _: &'a [fleetsup_automata::Generator] = f0; }
    _ => {}
} }
fn traits_of_controllers() where Controllers<'static>: Send + Sync + std::marker::Unpin + UnwindSafe + RefUnwindSafe + Clone + Copy + std::fmt::Debug {}

fn call_verify(model: &fleetsup_relabel::Model, controllers: Controllers<'_>, options: &Options) -> Result<(fleetsup_synthesis::Verification, Grouping), Error> { verify(model, controllers, options) }
