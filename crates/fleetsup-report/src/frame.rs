//! What the pages of tables and of rules have in common.

use fleetsup_relabel::Coverage;
use fleetsup_runtime::{LateReports, Withdrawal};

use crate::html::{count, event, name, number, section, sentence, table, text};

/// Even a name that slipped past escaping could load and send nothing.
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'";

/// The top of a page. All but `tone` is plain text.
pub(crate) struct Head<'a, S> {
    pub(crate) model: &'a str,
    pub(crate) method: Option<String>,
    /// `good`, `mild` or `bad`.
    pub(crate) tone: &'a str,
    pub(crate) headline: String,
    pub(crate) summary: &'a [S],
    pub(crate) notes: &'a [S],
}

impl<S: AsRef<str>> Head<'_, S> {
    /// The whole page around `main`, with the script that steps through `data`.
    pub(crate) fn page(&self, main: &str, data: Option<&str>) -> String {
        let paragraphs = |class: &str, all: &[S]| -> String {
            let one = |one: &S| format!("<p class=\"{class}\">{}</p>\n", sentence(one.as_ref()));
            all.iter().map(one).collect()
        };
        let (summary, notes) =
            (paragraphs("summary", self.summary), paragraphs("aside", self.notes));
        let (title, headline, tone) = (text(self.model), text(&self.headline), self.tone);
        let method = self.method.as_ref().map_or(String::new(), |it| format!(" · {}", text(it)));
        let script = data.map_or(String::new(), |data| {
            let code = [include_str!("loop.js"), include_str!("page.js")].concat();
            format!(
                "<script type=\"application/json\" id=\"data\">{data}</script>\n\
                 <script>\n{code}</script>\n"
            )
        });
        let style = include_str!("page.css");
        format!(
            r#"<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{POLICY}">
<title>{title} · fleetsup</title>
<style>
{style}</style>
</head>
<body>
<header>
<p class="kicker">fleetsup report{method}</p>
<h1>{title}</h1>
<div class="verdict {tone}">
<p class="headline">{headline}</p>
{summary}{notes}</div>
</header>
<main>
{main}</main>
{script}</body>
</html>
"#
        )
    }
}

/// `shown` beside the step-through, or beside the reason why there is none. Both are markup.
pub(crate) fn bench(shown: &str, console: Result<&str, &str>) -> String {
    let console = match console {
        Ok(remark) => format!("{}{remark}", include_str!("console.html")),
        Err(why) => format!("<h2>Step through</h2><p class=\"aside\">{why}</p>\n"),
    };
    format!(
        "<section id=\"bench\">\n<div>\n{shown}</div>\n<aside id=\"console\">\n{console}</aside>\n</section>\n"
    )
}

/// Each group with its size and, under a supervisor, where that is proved correct and maximal.
pub(crate) fn fleet<'a>(
    groups: impl Iterator<Item = (&'a str, u32)>,
    plants: usize,
    claims: Option<[Option<&Coverage>; 2]>,
) -> String {
    let headings = ["Group", "Agents", "Proved correct for", "Maximally permissive for"];
    let mut rows = String::new();
    for (group, agents) in groups {
        rows += &format!("<tr><th>{}</th><td>{}</td>", name(group), number(agents as usize));
        for sizes in claims.iter().flatten().map(|claim| claim.and_then(|all| all.get(group))) {
            rows += &format!("<td>{}</td>", sizes.map_or("no claim".to_owned(), |s| s.to_string()));
        }
        rows += "</tr>\n";
    }
    let headings = &headings[..if claims.is_some() { 4 } else { 2 }];
    let mut body = if rows.is_empty() { rows } else { table(headings, &rows) };
    if plants > 0 {
        body +=
            &format!("<p class=\"aside\">{}, in no group.</p>\n", count(plants, "single plant"));
    }
    section("fleet", "Fleet", &body)
}

/// One local controller's row, from markup: its events, and those that it hears with their owners.
pub(crate) fn listener(controller: &str, decides: &[String], heard: &[(&str, String)]) -> String {
    let party = |events: &[(&str, String)]| {
        let names: Vec<&str> = events.iter().map(|(_, event)| event.as_str()).collect();
        format!("<div>from <b>{}</b>: {}</div>", text(events[0].0), names.join(" "))
    };
    let [decides, heard] =
        [decides.join(" "), heard.chunk_by(|a, b| a.0 == b.0).map(party).collect()]
            .map(|cell| if cell.is_empty() { "nothing".to_owned() } else { cell });
    format!("<tr><th>{}</th><td>{decides}</td><td>{heard}</td></tr>\n", name(controller))
}

/// The section of such `rows`, if there are any.
pub(crate) fn listening(rows: &str) -> String {
    if rows.is_empty() {
        return String::new();
    }
    let aside = "<p class=\"aside\">Each agent runs its group's controller, which also follows \
                 the other agents of that group. Uncontrollable events are in italics.</p>\n";
    let table = table(&["Controller", "Decides", "Must be told of"], rows);
    section("listening", "Who listens to whom", &(table + aside))
}

pub(crate) fn trace(events: &[String]) -> String {
    let events: String = events.iter().map(|one| format!("<li>{}</li>", name(one))).collect();
    format!("<ol class=\"trace\">{events}</ol>")
}

/// The events that are unsafe to report late, if there are any or some are undecided.
pub(crate) fn late_reports(found: Option<&LateReports>) -> String {
    const LAST_EVENTS: usize = 12;
    let Some(LateReports { withdrawals, undecided, .. }) = found else { return String::new() };
    let row = |Withdrawal { event: own, withdrawn, trace: run, .. }: &Withdrawal| {
        let (skipped, end) = run.split_at(run.len().saturating_sub(LAST_EVENTS));
        let before = match skipped.len() {
            0 => String::new(),
            events => format!("<span class=\"aside\">{}, then</span>", count(events, "event")),
        };
        let (own, withdrawn, end) = (event(own, false), name(withdrawn), trace(end));
        format!("<tr><th>{own}</th><td>{withdrawn}</td><td>{before}{end}</td></tr>\n")
    };
    let mut body = String::new();
    if !withdrawals.is_empty() {
        body += "<p class=\"aside\">Until such an event is reported, others may still be granted \
                 what it withdraws.</p>\n";
        body += &table(
            &["Event", "Withdraws", "As in"],
            &String::from_iter(withdrawals.iter().map(row)),
        );
    }
    if !undecided.is_empty() {
        let names: Vec<String> = undecided.iter().map(|one| event(one, false)).collect();
        body += &format!(
            "<details><summary class=\"aside\">The search left {} undecided.</summary>{}</details>\n",
            count(names.len(), "event"),
            names.join(" ")
        );
    }
    if body.is_empty() { body } else { section("late", "Unsafe to report late", &body) }
}
