//! Random models by every route through the command, against a judge that shares no code with it.
//!
//! `FLEETSUP_MODELS` and `FLEETSUP_FIRST_SEED` choose the models. `FLEETSUP_BINARY` names another
//! build of the command to try.

#![cfg(feature = "cli")]

mod case;
mod judge;
mod trial;

use std::env;

use rayon::prelude::*;
use trial::{Outcome, Trial};

fn setting(name: &str, default: u64) -> u64 {
    env::var(name).map_or(default, |value| value.parse().expect("a whole number"))
}

/// Fails with the smallest model on which `route` and the judge differ.
fn follow(route: fn(&mut Trial) -> Outcome) {
    let (first, models) = (setting("FLEETSUP_FIRST_SEED", 0), setting("FLEETSUP_MODELS", 48));
    let attempt = |seed| {
        let mut trial = Trial::new(seed);
        if !trial.is_well_posed() {
            return Ok(false);
        }
        route(&mut trial).map_err(|fault| {
            let (model, log) = (trial.model(), trial.log.join("\n"));
            (model.len(), format!("seed {seed}, case.json:\n{model}\n{log}\n{fault}"))
        })
    };
    let outcomes: Vec<_> = (first..first + models).into_par_iter().map(attempt).collect();
    let faults: Vec<_> = outcomes.iter().filter_map(|outcome| outcome.as_ref().err()).collect();
    if let Some((_, smallest)) = faults.iter().min() {
        panic!("{} of {models} models fail; the smallest is {smallest}", faults.len());
    }
    let compared = outcomes.iter().filter(|outcome| **outcome == Ok(true)).count() as u64;
    println!("{compared} of {models} models compared");
    assert!(compared >= models / 5, "only {compared} of {models} models had anything to compare");
}

#[test]
fn monolithic_controllers_are_supremal() {
    follow(Trial::monolithic);
}

#[test]
fn exact_controllers_are_supremal() {
    follow(Trial::exact);
}

#[test]
fn auto_controllers_are_what_is_claimed() {
    follow(Trial::auto);
}

#[test]
fn written_controllers_pass_in_every_format() {
    follow(Trial::formats);
}

#[test]
fn verify_judges_damaged_supervisors() {
    follow(Trial::damaged);
}

#[test]
fn import_keeps_the_meaning() {
    follow(Trial::import);
}

#[test]
fn explain_gives_the_right_ruling() {
    follow(Trial::explain);
}

#[test]
fn modular_supervisors_and_their_conflicts_are_right() {
    follow(Trial::modular);
}
