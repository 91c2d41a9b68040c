use std::panic::{RefUnwindSafe, UnwindSafe};

use fleetsup_codegen::*;

use fleetsup_codegen::CompileError as _;
const _: usize = MOST_CELLS;
const _: usize = MOST_NAME_BYTES;

fn parts_of_language(this: Language) { match this {
    Language::Rust => {}
    Language::C => {}
    Language::StructuredText => {}
    _ => {}
} }
fn traits_of_language() where Language: Send + Sync + std::marker::Unpin + UnwindSafe + RefUnwindSafe + Clone + Copy + std::fmt::Debug + PartialEq + Eq {}

fn parts_of_options(this: Options) { match this {
    Options { correct_for, remarks, templates, .. } => { let _: fleetsup_relabel::Coverage = correct_for; let _: Vec<String> = remarks; let _: bool = templates; }
} }
fn traits_of_options() where Options: Send + Sync + std::marker::Unpin + UnwindSafe + RefUnwindSafe + Clone + std::fmt::Debug + Default {}

fn source_file_name<'s>(this: &'s SourceFile) -> &'s str { SourceFile::name(this) }
fn source_file_contents<'s>(this: &'s SourceFile) -> &'s str { SourceFile::contents(this) }
fn traits_of_source_file() where SourceFile: Send + Sync + std::marker::Unpin + UnwindSafe + RefUnwindSafe + Clone + std::fmt::Debug + PartialEq + Eq {}

fn call_generate(fleet: &fleetsup_relabel::Fleet, controllers: &[fleetsup_automata::Generator], language: Language, options: &Options) -> Result<Vec<SourceFile>, fleetsup_runtime::CompileError> { generate(fleet, controllers, language, options) }
