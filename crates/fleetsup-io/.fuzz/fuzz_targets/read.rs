//! Any bytes give an error or a document, and what is read is written and read back the same.
//!
//! Formats are recognized by content, so the seeds choose the reader. In `crates/fleetsup-io`, with
//! a few files of one format in the folder `.fuzz/corpus/FORMAT`:
//!
//! `cargo fuzz run --fuzz-dir .fuzz -s none read .fuzz/corpus/FORMAT -- -max_total_time=120`

#![no_main]

use fleetsup_automata::Budget;
use fleetsup_io::{Format, LoadOptions, Role, read_bytes, read_bytes_with, to_bytes};
use fleetsup_model::written::Model;

/// Larger automata cost time and show nothing new.
const STATES: usize = 200;

/// The formats that hold any automaton as it is.
const LOSSLESS: [Format; 7] = [
    Format::Json,
    Format::Ron,
    Format::Gen,
    Format::Wmod,
    Format::Supremica,
    Format::Nadzoru,
    Format::Ides,
];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let document = match read_bytes_with("input", bytes, &LoadOptions::default()) {
        Ok(document) => document,
        Err(error) => return assert!(!error.render(false).is_empty()),
    };
    if let Some(system) = document.system() {
        for invariant in &system.invariants {
            let text = system.print(&invariant.condition, &[]);
            assert!(system.parse(&text, &[]).is_ok() || text.len() > 200, "{text}");
        }
        if let Ok(written) = Model::from_system(system) {
            written.lower().expect("a model that is written can be read");
        }
        let _ = system.unfold(&Budget::default().with_states(STATES).with_memory(1 << 24));
        return;
    }
    if document.components().iter().map(|c| c.counts().states).sum::<usize>() > STATES {
        return;
    }
    for component in document.components().iter().take(2) {
        let generator = component.generator();
        let size = (generator.num_states(), generator.num_transitions(), generator.alphabet().len());
        let is_control_free = generator.alphabet().names().all(|e| !e.contains(char::is_control))
            && generator.states().all(|s| !generator.state_name(s).contains(char::is_control));
        for format in [document.format(), LOSSLESS[bytes.len() % LOSSLESS.len()]] {
            let Ok((written, _)) = to_bytes(generator, Role::Plant, format) else { continue };
            match read_bytes("copy", written) {
                Ok(copy) if LOSSLESS.contains(&format) => {
                    let copy = copy.components()[0].counts();
                    assert_eq!((copy.states, copy.transitions, copy.events), size, "{format}");
                }
                Ok(_) => {}
                Err(error) => assert!(!is_control_free, "{format}: {error}"),
            }
        }
    }
    match document.into_problem(&LoadOptions::default()) {
        Ok(problem) => assert!(!problem.used().is_empty()),
        Err(error) => assert!(!error.render(false).is_empty()),
    }
});
