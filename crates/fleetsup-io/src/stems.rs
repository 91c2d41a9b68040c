//! File names made from users' names.

use rustc_hash::{FxHashMap, FxHashSet};

const LONGEST: usize = 80;

/// Turns names into stems for the files of one folder, so that no name steers where output goes.
///
/// A stem holds only ASCII letters, digits, `-` and `_`, is no device name of Windows, and differs
/// from all earlier ones even where case is ignored. Other letters are transliterated.
///
/// ```
/// let mut stems = fleetsup_io::FileStems::new();
/// assert_eq!(stems.unique("input"), "input");
/// assert_eq!(stems.unique("Input"), "Input-2");
/// assert_eq!(stems.unique("пресс"), "press");
/// assert_eq!(stems.unique("../robot[1]"), "robot_1");
/// ```
#[derive(Clone, Debug, Default)]
pub struct FileStems {
    taken: FxHashSet<String>,
    /// Per base, the last number that it got; the first stem has none, and counts as 1.
    numbers: FxHashMap<String, u64>,
}

impl FileStems {
    /// No stem is taken yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// A new stem that resembles `name`.
    pub fn unique(&mut self, name: &str) -> String {
        let name: String = name.chars().fold(String::new(), |mut ascii, c| {
            let letters = c.is_alphanumeric().then(|| deunicode::deunicode_char(c)).flatten();
            match letters {
                Some(letters) => ascii.extend(letters.chars().filter(char::is_ascii_alphanumeric)),
                None => ascii.push(c),
            }
            ascii
        });
        let words = name.split(|c: char| !c.is_ascii_alphanumeric() && c != '-' && c != '_');
        let joined = words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join("_");
        let base = match joined[..joined.len().min(LONGEST)].trim_start_matches('-') {
            "" => "unnamed".to_owned(),
            base if is_device(base) => format!("{base}_"),
            base => base.to_owned(),
        };
        let number = self.numbers.entry(base.to_ascii_lowercase()).or_default();
        loop {
            *number += 1;
            let stem = if *number == 1 { base.clone() } else { format!("{base}-{number}") };
            if self.taken.insert(stem.to_ascii_lowercase()) {
                return stem;
            }
        }
    }
}

fn is_device(stem: &str) -> bool {
    matches!(
        stem.to_ascii_lowercase().as_bytes(),
        b"con"
            | b"prn"
            | b"aux"
            | b"nul"
            | [b'c', b'o', b'm', b'0'..=b'9']
            | [b'l', b'p', b't', b'0'..=b'9']
    )
}
