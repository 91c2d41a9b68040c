//! Markdown tables, and the way figures are written in them.

use std::fmt;

pub(super) struct Table {
    title: String,
    /// The headings, then the rows.
    rows: Vec<Vec<String>>,
}

impl Table {
    pub(super) fn new(title: &str, headings: &[&str]) -> Self {
        let headings = headings.iter().map(|&heading| heading.to_owned()).collect();
        Self { title: title.to_owned(), rows: vec![headings] }
    }

    pub(super) fn push(&mut self, row: impl IntoIterator<Item = String>) {
        let mut row: Vec<String> = row.into_iter().collect();
        row.resize(self.rows[0].len(), String::new());
        self.rows.push(row);
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let width = |column: usize| self.rows.iter().map(|row| row[column].chars().count()).max();
        let widths: Vec<usize> =
            (0..self.rows[0].len()).map(|column| width(column).unwrap_or(0).max(3)).collect();
        let rule: Vec<String> = widths.iter().map(|&width| "-".repeat(width)).collect();
        writeln!(f, "### {}\n", self.title)?;
        for row in [&self.rows[0], &rule].into_iter().chain(&self.rows[1..]) {
            row.iter().zip(&widths).try_for_each(|(cell, &width)| write!(f, "| {cell:width$} "))?;
            writeln!(f, "|")?;
        }
        Ok(())
    }
}

pub(super) fn count(number: u64) -> String {
    match number {
        ..1000 => number.to_string(),
        _ => format!("{},{:03}", count(number / 1000), number % 1000),
    }
}

/// Decimal `digits` with separators, or their first three if they are many.
pub(super) fn large(digits: &str) -> String {
    match digits.parse() {
        Ok(number @ ..1_000_000_000_000) => count(number),
        _ => format!("{}.{}e{}", &digits[..1], &digits[1..3], digits.len() - 1),
    }
}

pub(super) fn units(units: f64) -> String {
    format!("{units:.3}")
}

/// States and transitions.
pub(super) fn size(size: [u64; 2]) -> String {
    size.map(count).join("/")
}

pub(super) fn time(seconds: f64) -> String {
    match seconds {
        ..1e-4 => format!("{} ns", figure(seconds * 1e9)),
        ..1.0 => format!("{} ms", figure(seconds * 1e3)),
        _ => format!("{} s", figure(seconds)),
    }
}

pub(super) fn memory(bytes: u64) -> String {
    match bytes as f64 / 1e6 {
        megabytes @ ..1000.0 => format!("{} MB", figure(megabytes)),
        megabytes => format!("{} GB", figure(megabytes / 1e3)),
    }
}

pub(super) fn times(ratio: f64) -> String {
    format!("{}×", figure(ratio))
}

/// Three digits, or the whole part if that has more.
fn figure(value: f64) -> String {
    match value {
        ..10.0 => format!("{value:.2}"),
        ..100.0 => format!("{value:.1}"),
        _ => count(value.round() as u64),
    }
}
