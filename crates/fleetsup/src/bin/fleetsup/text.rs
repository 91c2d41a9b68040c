//! Numbers, sentences and tables for a terminal.

use fleetsup::automata::Generator;
use unicode_width::UnicodeWidthStr;

/// `1234567` as `1,234,567`.
pub(crate) fn number(value: impl Into<u128>) -> String {
    let digits = value.into().to_string();
    let groups = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy);
    groups.collect::<Vec<_>>().join(",")
}

/// `1 state`, `2 states`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{} {noun}{}", number(count as u64), if count == 1 { "" } else { "s" })
}

pub(crate) fn size(generator: &Generator) -> String {
    let transitions = counted(generator.num_transitions(), "transition");
    format!("{}, {transitions}", counted(generator.num_states(), "state"))
}

/// A message as a sentence of its own.
pub(crate) fn sentence(message: &str) -> String {
    let mut letters = message.chars();
    let first: String = letters.next().into_iter().flat_map(char::to_uppercase).collect();
    format!("{first}{}.", letters.as_str().trim_end_matches('.'))
}

/// The first few of `names`, and how many more there are.
pub(crate) fn few(names: &[impl AsRef<str>], most: usize) -> String {
    let shown: Vec<&str> = names.iter().take(most).map(AsRef::as_ref).collect();
    match names.len() - shown.len() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

/// Names come from files, and must not steer the terminal.
pub(crate) fn printable(text: &str) -> String {
    let escape = |c: char| match c.is_control() && c != '\n' {
        true => c.escape_debug().to_string(),
        false => c.to_string(),
    };
    text.chars().map(escape).collect()
}

/// Indented columns. One that holds numbers is aligned to the right.
pub(crate) fn table(rows: &[Vec<String>]) -> String {
    let columns = rows.iter().map(Vec::len).max().unwrap_or(0);
    let cells = |column: usize| rows.iter().filter_map(move |row| row.get(column));
    let is_number = |cell: &String| {
        !cell.is_empty() && cell.chars().all(|c| c.is_ascii_digit() || ",.%".contains(c))
    };
    let layout: Vec<(usize, bool)> = (0..columns)
        .map(|column| {
            let width = cells(column).map(|cell| cell.width()).max().unwrap_or(0);
            (width, column > 0 && cells(column).any(is_number))
        })
        .collect();
    let line = |row: &Vec<String>| {
        let padded = row.iter().zip(&layout).map(|(cell, &(width, to_right))| {
            let gap = " ".repeat(width - cell.width());
            if to_right { format!("  {gap}{cell}") } else { format!("  {cell}{gap}") }
        });
        padded.collect::<String>().trim_end().to_owned()
    };
    rows.iter().map(line).collect::<Vec<_>>().join("\n")
}

/// A row of a [`table`] from anything that displays.
macro_rules! row {
    ($($cell:expr),* $(,)?) => { vec![$($cell.to_string()),*] };
}
pub(crate) use row;

/// The flag for an option of loading.
pub(crate) fn flag(option: &str) -> String {
    match option {
        "components" => "`--component`".to_owned(),
        _ => format!("`--{}`", option.replace('_', "-")),
    }
}
