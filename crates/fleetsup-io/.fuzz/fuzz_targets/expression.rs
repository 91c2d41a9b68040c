//! Any text gives an error inside it, or a tree that prints as text for the same tree.
//!
//! In `crates/fleetsup-io`: `cargo fuzz run --fuzz-dir .fuzz -s none expression -- -max_total_time=120`

#![no_main]

use fleetsup_expression::{parse, parse_updates};

libfuzzer_sys::fuzz_target!(|text: &str| {
    match parse(text) {
        Ok(tree) => {
            let _ = tree.evaluate(&mut |name| Ok(name.path.len() as i64 - 1));
            assert_eq!(parse(&tree.to_string()), Ok(tree));
        }
        Err(error) => assert!(text.is_char_boundary(error.span().start)),
    }
    let _ = parse_updates(text);
});
