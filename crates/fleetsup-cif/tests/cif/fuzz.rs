//! Damaged models are read or refused, and what is read can be written and read again.

use crate::meaning::MODELS;
use crate::support::read;

#[test]
fn damaged_models_never_panic() {
    let words = |text: &'static str| text.split_inclusive([' ', '(', '[', ';', '.', ',']);
    let extra = ["9223372036854775807 ", "-", "0 ", "é", "\"", "1e308 ", "? ", "{} ", "self "];
    let all: Vec<&str> = MODELS.iter().flat_map(|(_, text)| words(text)).chain(extra).collect();
    let (mut rng, mut accepted) = (fastrand::Rng::with_seed(1), 0);
    for _ in 0..4000 {
        let mut model: Vec<&str> = words(MODELS[rng.usize(..MODELS.len())].1).collect();
        for _ in 0..rng.usize(1..3) {
            let at = rng.usize(..model.len());
            let new = rng.bool().then(|| all[rng.usize(..all.len())]);
            model.splice(at..at + rng.usize(..2), new);
        }
        let text = model.concat();
        match read(&text).map(|system| fleetsup_cif::write(&system, None)) {
            Ok(Ok(written)) => accepted += read(&written).map(|_| 1).expect(&written),
            Ok(Err(error)) => assert!(error.message().contains("32 bits"), "{text}"),
            Err(error) => assert!(text.is_char_boundary(error.offset().unwrap_or(0)), "{text}"),
        }
    }
    assert!(accepted > 100, "{accepted}");
}
