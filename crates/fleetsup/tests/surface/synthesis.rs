use std::panic::{RefUnwindSafe, UnwindSafe};

use fleetsup_synthesis::*;

fn parts_of_search(this: Search) { match this {
    Search { states, .. } => { let _: Option<usize> = states; }
} }
fn traits_of_search() where Search: Send + Sync + std::marker::Unpin + UnwindSafe + RefUnwindSafe + Clone + std::fmt::Debug + Default {}

fn call_auto(fleet: &fleetsup_relabel::Fleet, search: &Search, budget: &fleetsup_automata::Budget) -> Result<Outcome, Error> { auto(fleet, search, budget) }

fn check_name<'s>(this: &'s Check) -> &'s str { Check::name(this) }
fn check_holds(this: &Check) -> bool { Check::holds(this) }
fn check_witness<'s>(this: &'s Check) -> Option<&'s [String]> { Check::witness(this) }
fn check_detail<'s>(this: &'s Check) -> &'s str { Check::detail(this) }
fn traits_of_check() where Check: Send + Sync + std::marker::Unpin + UnwindSafe + RefUnwindSafe + Clone + std::fmt::Debug + PartialEq + Eq {}

fn parts_of_error(this: Error) { match this {
    Error::Limit { 0: f0,  } => { let _: fleetsup_automata::LimitError = f0; }
    Error::Input { 0: f0,  } => { let _: String = f0; }
    _ => {}
} }
fn traits_of_error() where Error: Send + Sync + std::marker::Unpin + UnwindSafe + RefUnwindSafe + Clone + std::fmt::Debug + PartialEq + Eq + std::error::Error + std::fmt::Display + From<fleetsup_automata::LimitError> {}

fn call_exact(fleet: &fleetsup_relabel::Fleet, budget: &fleetsup_automata::Budget) -> Result<Outcome, Error> { exact(fleet, budget) }
fn call_monolithic(model: &fleetsup_relabel::Model, budget: &fleetsup_automata::Budget) -> Result<Outcome, Error> { monolithic(model, budget) }

fn answer_ruling(this: &Answer) -> Ruling { Answer::ruling(this) }
fn answer_message<'s>(this: &'s Answer) -> &'s str { Answer::message(this) }
fn answer_specs<'s>(this: &'s Answer) -> &'s [String] { Answer::specs(this) }
fn answer_witness<'s>(this: &'s Answer) -> Option<&'s [String]> { Answer::witness(this) }
fn traits_of_answer() where Answer: Send + Sync + std::marker::Unpin + UnwindSafe + RefUnwindSafe + Clone + std::fmt::Debug + PartialEq + Eq {}

fn parts_of_ruling(this: Ruling) { match this {
    Ruling::Allowed => {}
    Ruling::Impossible => {}
    Ruling::Unsafe => {}
    Ruling::Bounded => {}
    Ruling::Disabled => {}
    _ => {}
} }
fn traits_of_ruling() where Ruling: Send + Sync + std::marker::Unpin + UnwindSafe + RefUnwindSafe + Clone + Copy + std::fmt::Debug + PartialEq + Eq {}

fn explanation_message<'s>(this: &'s Explanation) -> &'s str { Explanation::message(this) }
fn explanation_specs<'s>(this: &'s Explanation) -> &'s [String] { Explanation::specs(this) }
fn explanation_checks<'s>(this: &'s Explanation) -> &'s [Check] { Explanation::checks(this) }
fn traits_of_explanation() where Explanation: Send + Sync + std::marker::Unpin + UnwindSafe + RefUnwindSafe + Clone + std::fmt::Debug + PartialEq + Eq {}

fn conditions_checks<'s>(this: &'s Conditions) -> &'s [Check] { Conditions::checks(this) }
fn conditions_remarks<'s>(this: &'s Conditions) -> &'s [Check] { Conditions::remarks(this) }
fn traits_of_conditions() where Conditions: Send + Sync + std::marker::Unpin + UnwindSafe + RefUnwindSafe + Clone + std::fmt::Debug {}

fn call_conditions(model: &fleetsup_relabel::Model, budget: &fleetsup_automata::Budget) -> Result<Conditions, Error> { conditions(model, budget) }
fn call_paper(model: &fleetsup_relabel::Model, budget: &fleetsup_automata::Budget) -> Result<Outcome, Error> { paper(model, budget) }

fn restraints_disabled<'s>(this: &'s Restraints) -> &'s [(fleetsup_automata::StateId, fleetsup_automata::EventId)] { Restraints::disabled(this) }
fn restraints_unmarked<'s>(this: &'s Restraints) -> &'s [fleetsup_automata::StateId] { Restraints::unmarked(this) }
fn traits_of_restraints() where Restraints: Send + Sync + std::marker::Unpin + UnwindSafe + RefUnwindSafe + Clone + std::fmt::Debug + Default {}

fn parts_of_outcome(this: Outcome) { match this {
    Outcome::Solved { 0: f0,  } => { let _: Box<Solution> = f0; }
    Outcome::Empty { 0: f0,  } => { let _: Explanation = f0; }
    Outcome::Refused { 0: f0,  } => { let _: Explanation = f0; }
    _ => {}
} }
fn traits_of_outcome() where Outcome: Send + Sync + std::marker::Unpin + UnwindSafe + RefUnwindSafe + Clone + std::fmt::Debug {}

fn solution_explain(this: &Solution, trace: &[String], event: &str, budget: &fleetsup_automata::Budget) -> Result<Answer, Error> { Solution::explain(this, trace, event, budget) }
fn solution_restraints(this: &Solution, budget: &fleetsup_automata::Budget) -> Result<Restraints, fleetsup_automata::LimitError> { Solution::restraints(this, budget) }
fn solution_supervisor<'s>(this: &'s Solution) -> &'s fleetsup_automata::Generator { Solution::supervisor(this) }
fn solution_fleet<'s>(this: &'s Solution) -> &'s fleetsup_relabel::Fleet { Solution::fleet(this) }
fn solution_correct_for<'s>(this: &'s Solution) -> &'s fleetsup_relabel::Coverage { Solution::correct_for(this) }
fn solution_maximal_for<'s>(this: &'s Solution) -> Option<&'s fleetsup_relabel::Coverage> { Solution::maximal_for(this) }
fn solution_parallel(this: &Solution, group: &str) -> Option<u32> { Solution::parallel(this, group) }
fn solution_checks<'s>(this: &'s Solution) -> &'s [Check] { Solution::checks(this) }
fn solution_least_restrictive<'s>(this: &'s Solution) -> Option<&'s Check> { Solution::least_restrictive(this) }
fn solution_notes<'s>(this: &'s Solution) -> &'s [String] { Solution::notes(this) }
fn solution_relabeled_plants<'s>(this: &'s Solution) -> &'s [fleetsup_automata::Generator] { Solution::relabeled_plants(this) }
fn traits_of_solution() where Solution: Send + Sync + std::marker::Unpin + UnwindSafe + RefUnwindSafe + Clone + std::fmt::Debug {}

fn call_conflict(generators: &[&fleetsup_automata::Generator], budget: &fleetsup_automata::Budget) -> Result<Option<Vec<String>>, Error> { conflict(generators, budget) }
fn call_supremal(plants: &[&fleetsup_automata::Generator], specs: &[&fleetsup_automata::Generator], budget: &fleetsup_automata::Budget) -> Result<fleetsup_automata::Generator, Error> { supremal(plants, specs, budget) }
fn call_uncontrollability(plants: &[&fleetsup_automata::Generator], candidates: &[&fleetsup_automata::Generator], budget: &fleetsup_automata::Budget) -> Result<Option<Vec<String>>, Error> { uncontrollability(plants, candidates, budget) }

fn verification_is_correct(this: &Verification) -> bool { Verification::is_correct(this) }
fn verification_is_maximal(this: &Verification) -> Option<bool> { Verification::is_maximal(this) }
fn verification_checks<'s>(this: &'s Verification) -> &'s [Check] { Verification::checks(this) }
fn traits_of_verification() where Verification: Send + Sync + std::marker::Unpin + UnwindSafe + RefUnwindSafe + Clone + std::fmt::Debug {}

fn call_verify(fleet: &fleetsup_relabel::Fleet, supervisors: &[fleetsup_automata::Generator], budget: &fleetsup_automata::Budget) -> Result<Verification, Error> { verify(fleet, supervisors, budget) }
fn call_verify_local(fleet: &fleetsup_relabel::Fleet, controllers: &[fleetsup_automata::Generator], budget: &fleetsup_automata::Budget) -> Result<Verification, Error> { verify_local(fleet, controllers, budget) }
