use std::panic::{RefUnwindSafe, UnwindSafe};

use fleetsup_io::*;

const _: usize = picture::MOST_STATES;
const _: usize = picture::MOST_ARROWS;
const _: usize = picture::MOST_EVENTS;
fn call_picture_svg(generator: &fleetsup_automata::Generator) -> Result<String, fleetsup_automata::LimitError> { picture::svg(generator) }
fn call_picture_dot(generator: &fleetsup_automata::Generator) -> String { picture::dot(generator) }

fn component_name<'s>(this: &'s Component) -> &'s str { Component::name(this) }
fn component_generator<'s>(this: &'s Component) -> &'s fleetsup_automata::Generator { Component::generator(this) }
fn component_role(this: &Component) -> Role { Component::role(this) }
fn component_states_controllability(this: &Component) -> bool { Component::states_controllability(this) }
fn component_counts(this: &Component) -> Counts { Component::counts(this) }
fn traits_of_component() where Component: Send + Sync + std::marker::Unpin + UnwindSafe + RefUnwindSafe + Clone + std::fmt::Debug {}

fn parts_of_counts(this: Counts) { match this {
    Counts { states, transitions, events, controllable, marked, initial, deterministic, .. } => { let _: usize = states; let _: usize = transitions; let _: usize = events; let _: usize = controllable; let _: usize = marked; let _: usize = initial; let _: bool = deterministic; }
} }
fn traits_of_counts() where Counts: Send + Sync + std::marker::Unpin + UnwindSafe + RefUnwindSafe + Clone + Copy + std::fmt::Debug + PartialEq + Eq {}

fn parts_of_role(this: Role) { match this {
    Role::Template => {}
    Role::Plant => {}
    Role::Spec => {}
    Role::Supervisor => {}
    Role::Property => {}
    Role::Unknown => {}
    _ => {}
} }
fn traits_of_role() where Role: Send + Sync + std::marker::Unpin + UnwindSafe + RefUnwindSafe + Clone + Copy + std::fmt::Debug + PartialEq + Eq + std::fmt::Display {}

fn diagnostic_message<'s>(this: &'s Diagnostic) -> &'s str { Diagnostic::message(this) }
fn diagnostic_path<'s>(this: &'s Diagnostic) -> Option<&'s std::path::Path> { Diagnostic::path(this) }
fn diagnostic_position(this: &Diagnostic) -> Option<(usize, usize)> { Diagnostic::position(this) }
fn diagnostic_render(this: &Diagnostic, color: bool) -> String { Diagnostic::render(this, color) }
const _: () = { fn has() where Error: From<Diagnostic> {} };
fn traits_of_diagnostic() where Diagnostic: Send + Sync + std::marker::Unpin + UnwindSafe + RefUnwindSafe + Clone + std::fmt::Debug + PartialEq + Eq + std::fmt::Display {}

fn document_format(this: &Document) -> Format { Document::format(this) }
fn document_name<'s>(this: &'s Document) -> &'s str { Document::name(this) }
fn document_components<'s>(this: &'s Document) -> &'s [Component] { Document::components(this) }
fn document_warnings<'s>(this: &'s Document) -> &'s [Diagnostic] { Document::warnings(this) }
fn document_into_generator(this: Document) -> Result<fleetsup_automata::Generator, Error> { Document::into_generator(this) }
fn document_into_problem(this: Document, options: &LoadOptions) -> Result<Problem, Error> { Document::into_problem(this, options) }
fn traits_of_document() where Document: Send + Sync + std::marker::Unpin + UnwindSafe + RefUnwindSafe + Clone + std::fmt::Debug {}

fn error_is_limit(this: &Error) -> bool { Error::is_limit(this) }
fn error_diagnostics<'s>(this: &'s Error) -> &'s [Diagnostic] { Error::diagnostics(this) }
fn error_render(this: &Error, color: bool) -> String { Error::render(this, color) }
fn traits_of_error() where Error: Send + Sync + std::marker::Unpin + UnwindSafe + RefUnwindSafe + Clone + std::fmt::Debug + PartialEq + Eq + From<Diagnostic> + From<fleetsup_automata::LimitError> + std::fmt::Display + std::error::Error {}

fn parts_of_format(this: Format) { match this {
    Format::Json => {}
    Format::Ron => {}
    Format::Gen => {}
    Format::Ads => {}
    Format::Des => {}
    Format::Des64 => {}
    Format::Pitct => {}
    Format::Wmod => {}
    Format::Supremica => {}
    Format::Fsm => {}
    Format::Nadzoru => {}
    Format::Ides => {}
    Format::Txt => {}
    _ => {}
} }
const _: &[Format] = Format::ALL;
fn format_name(this: Format) -> &'static str { Format::name(this) }
fn format_extension(this: Format) -> &'static str { Format::extension(this) }
fn format_from_path(path: impl AsRef<std::path::Path>) -> Option<Format> { Format::from_path(path) }
fn traits_of_format() where Format: Send + Sync + std::marker::Unpin + UnwindSafe + RefUnwindSafe + Clone + Copy + std::fmt::Debug + PartialEq + Eq + std::hash::Hash + std::fmt::Display + std::str::FromStr {}

fn parts_of_load_options(this: LoadOptions) { match this {
    LoadOptions { components, controllable, all_observable, .. } => { let _: Vec<String> = components; let _: Vec<String> = controllable; let _: bool = all_observable; }
} }
fn traits_of_load_options() where LoadOptions: Send + Sync + std::marker::Unpin + UnwindSafe + RefUnwindSafe + Clone + std::fmt::Debug + Default {}

fn problem_model<'s>(this: &'s Problem) -> &'s fleetsup_relabel::Model { Problem::model(this) }
fn problem_into_model(this: Problem) -> fleetsup_relabel::Model { Problem::into_model(this) }
fn problem_warnings<'s>(this: &'s Problem) -> &'s [Diagnostic] { Problem::warnings(this) }
fn problem_used<'s>(this: &'s Problem) -> &'s [(String, Role)] { Problem::used(this) }
fn problem_left_out<'s>(this: &'s Problem) -> &'s [(String, Role)] { Problem::left_out(this) }
fn traits_of_problem() where Problem: Send + Sync + std::marker::Unpin + UnwindSafe + RefUnwindSafe + Clone + std::fmt::Debug {}

fn call_load(path: impl AsRef<std::path::Path>, options: &LoadOptions) -> Result<Problem, Error> { load(path, options) }
fn call_load_parts<P: AsRef<std::path::Path>>(plants: &[P], specs: &[P], options: &LoadOptions) -> Result<Problem, Error> { load_parts(plants, specs, options) }
fn call_read(path: impl AsRef<std::path::Path>) -> Result<Document, Error> { read(path) }
fn call_read_bytes(name: impl AsRef<std::path::Path>, bytes: impl Into<Vec<u8>>) -> Result<Document, Error> { read_bytes(name, bytes) }
fn call_snapshot(generator: &fleetsup_automata::Generator) -> Result<String, Error> { snapshot(generator) }

fn file_stems_new() -> FileStems { FileStems::new() }
fn file_stems_unique(this: &mut FileStems, name: &str) -> String { FileStems::unique(this, name) }
fn traits_of_file_stems() where FileStems: Send + Sync + std::marker::Unpin + UnwindSafe + RefUnwindSafe + Clone + std::fmt::Debug + Default {}

fn parts_of_agents(this: Agents) { match this {
    Agents::Templates => {}
    Agents::OneByOne => {}
    _ => {}
} }
fn traits_of_agents() where Agents: Send + Sync + std::marker::Unpin + UnwindSafe + RefUnwindSafe + Clone + Copy + std::fmt::Debug + PartialEq + Eq {}

fn written_files<'s>(this: &'s Written) -> &'s [std::path::PathBuf] { Written::files(this) }
fn written_notes<'s>(this: &'s Written) -> &'s [String] { Written::notes(this) }
fn traits_of_written() where Written: Send + Sync + std::marker::Unpin + UnwindSafe + RefUnwindSafe + Clone + std::fmt::Debug + Default + PartialEq + Eq {}

fn call_to_bytes(generator: &fleetsup_automata::Generator, role: Role, format: Format) -> Result<(Vec<u8>, Vec<String>), Error> { to_bytes(generator, role, format) }
fn call_write(path: impl AsRef<std::path::Path>, generator: &fleetsup_automata::Generator, role: Role, format: Format) -> Result<Written, Error> { write(path, generator, role, format) }
fn call_write_all<P: AsRef<std::path::Path>>(files: &[(P, &fleetsup_automata::Generator)], role: Role, format: Format) -> Result<Written, Error> { write_all(files, role, format) }
fn call_write_bytes<P: AsRef<std::path::Path>, B: AsRef<[u8]>>(files: &[(P, B)]) -> Result<Written, Error> { write_bytes(files) }
fn call_write_document(path: impl AsRef<std::path::Path>, document: &Document, format: Format) -> Result<Written, Error> { write_document(path, document, format) }
fn call_write_model(path: impl AsRef<std::path::Path>, model: &fleetsup_relabel::Model, agents: Agents, format: Format) -> Result<Written, Error> { write_model(path, model, agents, format) }
