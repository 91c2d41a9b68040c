//! Names that look alike but differ, and so do not synchronize.

use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

/// The first spelling of each event, by what is seen of it.
#[derive(Default)]
pub(super) struct Spellings(FxHashMap<String, String>);

impl Spellings {
    /// Takes note of `name`, and gives a warning if an earlier one only looked the same.
    pub(super) fn add(&mut self, name: &str) -> Option<String> {
        let known = self.0.entry(appearance(name)).or_insert_with(|| name.to_owned());
        (known != name).then(|| {
            format!(
                "`{name}` is spelled both as \"{}\" and as \"{}\", so they are two events; if they \
                 are one, spell them alike",
                known.escape_default(),
                name.escape_default(),
            )
        })
    }
}

/// Without outer blanks and invisible marks, and with one form for each letter, blank and hyphen.
fn appearance(name: &str) -> String {
    if name.is_ascii() {
        return name.trim().to_owned();
    }
    let is_invisible =
        |c: &char| matches!(c, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}');
    let plain = |c| if matches!(c, '\u{2010}'..='\u{2013}' | '\u{2212}') { '-' } else { c };
    String::from_iter(name.nfkc().filter(|c| !is_invisible(c)).map(plain)).trim().to_owned()
}
