//! The few ways in which outside text enters the page. All of them escape it.

/// `name` with control characters, and those that reorder text, spelled out.
pub(crate) fn visible(name: &str) -> String {
    let spell = |c: char| {
        let reorders = matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
        if c.is_control() || reorders { c.escape_default().to_string() } else { c.to_string() }
    };
    name.chars().map(spell).collect()
}

pub(crate) fn text(text: &str) -> String {
    visible(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

pub(crate) fn name(name: &str) -> String {
    format!("<code>{}</code>", text(name))
}

/// The name of an event, in italics if it is uncontrollable, as in the pictures.
pub(crate) fn event(event: &str, controllable: bool) -> String {
    if controllable { name(event) } else { format!("<code class=\"unc\">{}</code>", text(event)) }
}

/// `sentence` with a capital and a full stop, and what stands between backticks set as a name.
pub(crate) fn sentence(sentence: &str) -> String {
    let mut full = sentence.to_owned();
    if let Some(first) = full.get_mut(..1) {
        first.make_ascii_uppercase();
    }
    if !full.is_empty() && !full.ends_with(['.', '?', '!']) {
        full.push('.');
    }
    if !full.matches('`').count().is_multiple_of(2) {
        return text(&full);
    }
    let part =
        |(at, part): (usize, &str)| if at.is_multiple_of(2) { text(part) } else { name(part) };
    full.split('`').enumerate().map(part).collect()
}

/// `number` with its thousands set apart.
pub(crate) fn number(number: usize) -> String {
    match number {
        ..1000 => number.to_string(),
        _ => format!("{},{:03}", self::number(number / 1000), number % 1000),
    }
}

pub(crate) fn count(how_many: usize, noun: &str) -> String {
    format!("{} {noun}{}", number(how_many), if how_many == 1 { "" } else { "s" })
}

/// A table that scrolls by itself where the page is narrow. `rows` is markup.
pub(crate) fn table(headings: &[&str], rows: &str) -> String {
    let headings: String = headings.iter().map(|heading| format!("<th>{heading}</th>")).collect();
    format!(
        "<div class=\"scroll\"><table><thead><tr>{headings}</tr></thead>\n\
         <tbody>\n{rows}</tbody></table></div>\n"
    )
}

pub(crate) fn section(id: &str, title: &str, body: &str) -> String {
    format!("<section id=\"{id}\">\n<h2>{title}</h2>\n{body}</section>\n")
}
