use std::panic::{RefUnwindSafe, UnwindSafe};

use fleetsup_report::*;

const _: usize = MOST_DRAWN_STATES;
const _: usize = MOST_TABLE_ENTRIES;
const _: usize = MOST_SIMULATED;
const _: u32 = MOST_AGENTS;

fn report_solved<'a>(fleet: &'a fleetsup_relabel::Fleet, supervisor: &'a fleetsup_automata::Generator, correct_for: &'a fleetsup_relabel::Coverage) -> Report<'a> { Report::solved(fleet, supervisor, correct_for) }
fn report_unsolved<'a>(model: &'a fleetsup_relabel::Model) -> Report<'a> { Report::unsolved(model) }
fn report_with_method<'a>(this: Report<'a>, method: &'a str) -> Report<'a> { Report::with_method(this, method) }
fn report_with_maximal_for<'a>(this: Report<'a>, maximal_for: Option<&'a fleetsup_relabel::Coverage>) -> Report<'a> { Report::with_maximal_for(this, maximal_for) }
fn report_with_local<'a>(this: Report<'a>, controller: &'a fleetsup_automata::Generator) -> Report<'a> { Report::with_local(this, controller) }
fn report_with_summary<'a>(this: Report<'a>, sentence: &'a str) -> Report<'a> { Report::with_summary(this, sentence) }
fn report_with_note<'a>(this: Report<'a>, sentence: &'a str) -> Report<'a> { Report::with_note(this, sentence) }
fn report_with_check<'a>(this: Report<'a>, name: &'a str, holds: bool, witness: Option<&'a [String]>, detail: &'a str) -> Report<'a> { Report::with_check(this, name, holds, witness, detail) }
fn report_with_optional_check<'a>(this: Report<'a>, name: &'a str, holds: bool, witness: Option<&'a [String]>, detail: &'a str) -> Report<'a> { Report::with_optional_check(this, name, holds, witness, detail) }
fn report_html<'a>(this: &Report<'a>) -> String { Report::html(this) }
fn traits_of_report() where Report<'static>: Send + Sync + std::marker::Unpin + UnwindSafe + RefUnwindSafe + Clone + std::fmt::Debug {}
