//! Names as visible text: escaping, measuring, folding and wrapping.

use std::collections::BTreeMap;

/// The size of all text, in pixels.
pub(super) const FONT_SIZE: f64 = 13.0;
pub(super) const LINE_HEIGHT: f64 = 15.0;

/// `name` with everything spelled out that would be unseen, reorder text or be illegal in XML.
pub(super) fn visible(name: &str) -> String {
    if name.trim().is_empty() {
        return format!("{name:?}");
    }
    let mut shown = String::new();
    for c in name.chars() {
        let hidden = matches!(c, '\u{200b}'..='\u{200f}' | '\u{2028}'..='\u{202e}')
            || matches!(c, '\u{2060}'..='\u{2069}' | '\u{feff}' | '\u{fffe}' | '\u{ffff}');
        if c.is_control() || hidden {
            shown.extend(c.escape_default());
        } else {
            shown.push(c);
        }
    }
    shown
}

/// `text` as the content of an element or of a quoted attribute.
pub(super) fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// The width of `text` in Arial or in DejaVu Sans, which Linux falls back on, whichever is wider.
pub(super) fn width(text: &str) -> f64 {
    let hundredths = |c| match c {
        'i' | 'j' | 'l' | '\'' => 28,
        ' ' | ',' | '.' | '/' | ':' | ';' | 'I' | '\\' | '|' => 34,
        '!' | '(' | ')' | '-' | '[' | ']' | 'f' | 'r' | 't' => 41,
        '"' | '*' | '?' | '_' | '`' | 'c' | 's' | 'z' | '–' => 56,
        'm' | 'M' | 'W' | '%' | '@' => 102,
        'w' | '#' | '+' | '<' | '=' | '>' | '^' | '~' => 84,
        '&' | 'A'..='Z' => 79,
        ' '..='~' => 64,
        '\u{80}'..='\u{52f}' => 92,
        _ => 130,
    };
    text.chars().map(|c| f64::from(hundredths(c))).sum::<f64>() * FONT_SIZE / 100.0
}

/// The names made [`visible`], those that differ only in an agent's number joined into one.
pub(super) fn fold<'a>(names: impl Iterator<Item = &'a str>) -> Vec<String> {
    let mut families: Vec<(&str, Vec<u32>, &str)> = Vec::new();
    let mut positions = BTreeMap::new();
    for name in names {
        let Some((before, number, after)) = numbered(name) else {
            families.push((name, Vec::new(), ""));
            continue;
        };
        let at = *positions.entry((before, after)).or_insert_with(|| {
            families.push((before, Vec::new(), after));
            families.len() - 1
        });
        families[at].1.push(number);
    }
    let spell = |(before, numbers, after): (&str, Vec<u32>, &str)| match numbers.len() {
        0 => visible(before),
        _ => visible(&format!("{before}[{}]{after}", ranges(numbers))),
    };
    families.into_iter().map(spell).collect()
}

fn numbered(name: &str) -> Option<(&str, u32, &str)> {
    let (before, rest) = name.split_once('[')?;
    let (digits, after) = rest.split_once(']')?;
    let number: u32 = digits.parse().ok()?;
    (number.to_string() == digits).then_some((before, number, after))
}

fn ranges(mut numbers: Vec<u32>) -> String {
    numbers.sort_unstable();
    let spell = |run: &[u32]| match run {
        [first, _, .., last] => format!("{first}–{last}"),
        _ => run.iter().map(u32::to_string).collect::<Vec<_>>().join(","),
    };
    numbers.chunk_by(|a, b| b - a == 1).map(spell).collect::<Vec<_>>().join(",")
}

/// The items, separated by commas, in lines about `room` wide. An item is never broken.
pub(super) fn pack(items: &[String], room: f64) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for item in items {
        match lines.last_mut() {
            Some(line) if width(line) + width(item) < room => *line += &format!(", {item}"),
            _ => lines.push(item.clone()),
        }
    }
    lines
}

/// `text` in lines at most `room` wide, broken after a space where there is one.
pub(super) fn wrap(text: &str, room: f64) -> Vec<String> {
    let mut lines = vec![String::new()];
    for word in text.split_inclusive(' ') {
        let pieces: Vec<&str> =
            if width(word) > room { word.split_inclusive(|_| true).collect() } else { vec![word] };
        for piece in pieces {
            match lines.last_mut() {
                Some(line) if width(line) + width(piece.trim_end()) <= room => *line += piece,
                _ => lines.push(piece.to_owned()),
            }
        }
    }
    lines
}
