//! The page of a supervisor that is given as rules.

use fleetsup_relabel::Coverage;
use fleetsup_runtime::Deployment;

use crate::html::{POLICY, name, number, section, sentence, table, text};
use crate::program::data;

/// What the page on a set of rules is to say. In every sentence, text between backticks is a name.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct RulesReport<'a> {
    /// The name of the model.
    pub name: &'a str,
    /// The closed loop; `None` if there is no correct supervisor.
    pub deployment: Option<&'a Deployment>,
    /// The fleets for which it is proved maximally permissive.
    pub maximal_for: Option<Coverage>,
    /// Each event that has a rule, the rule, and what it is for.
    pub rules: Vec<[String; 3]>,
    /// Each definition's name and text.
    pub definitions: Vec<(String, String)>,
    /// What is guaranteed, or why nothing is.
    pub summary: Vec<String>,
    /// Remarks below the summary.
    pub notes: Vec<String>,
}

impl RulesReport<'_> {
    /// The page, the same bytes on every run.
    pub fn html(&self) -> String {
        let (class, headline) = match (self.deployment, &self.maximal_for) {
            (None, _) => ("bad", "No supervisor"),
            (_, None) => ("mild", "Supervisor as rules, not proved maximally permissive"),
            _ => ("good", "Supervisor as rules"),
        };
        let paragraphs = |class: &str, all: &[String]| -> String {
            all.iter().map(|one| format!("<p class=\"{class}\">{}</p>\n", sentence(one))).collect()
        };
        let (summary, notes) =
            (paragraphs("summary", &self.summary), paragraphs("aside", &self.notes));
        let (title, style) = (text(self.name), include_str!("page.css"));
        let body = self.deployment.map(|deployment| self.body(deployment)).unwrap_or_default();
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
<p class="kicker">fleetsup report · rules</p>
<h1>{title}</h1>
<div class="verdict {class}">
<p class="headline">{headline}</p>
{summary}{notes}</div>
</header>
{body}</body>
</html>
"#
        )
    }

    fn body(&self, deployment: &Deployment) -> String {
        let (rules, fleet) = (self.rule_table(), self.fleet(deployment));
        let findings = format!("<div class=\"findings\">\n{rules}{fleet}</div>\n");
        let Some(data) = data(deployment.program()) else {
            let aside = "Too large to step through here; <code>fleetsup simulate</code> runs it.";
            return format!("<main>\n{findings}<p class=\"aside\">{aside}</p></main>\n");
        };
        let (console, code) = (include_str!("console.html"), include_str!("rules.js"));
        format!(
            "<main>\n{findings}<section id=\"bench\">\n<div><h2>Values</h2><div id=\"gauges\"></div></div>\n\
             <aside id=\"console\">\n{console}</aside>\n</section>\n</main>\n\
             <script type=\"application/json\" id=\"data\">{data}</script>\n<script>\n{code}</script>\n"
        )
    }

    fn rule_table(&self) -> String {
        let row = |[event, rule, purpose]: &[String; 3]| {
            let (event, rule, purpose) = (name(event), name(rule), text(purpose));
            format!("<tr><th>{event}</th><td class=\"rule\">{rule}</td><td>{purpose}</td></tr>\n")
        };
        let definition = |(own, value): &(String, String)| {
            row(&[own.clone(), value.clone(), "a definition".into()])
        };
        let rows: String =
            self.rules.iter().map(row).chain(self.definitions.iter().map(definition)).collect();
        let none = "<p>No event needs a rule: to obey the specifications is enough.</p>\n";
        let body = if rows.is_empty() {
            none.to_owned()
        } else {
            table(&["Event", "Needs", "Purpose"], &rows)
        };
        section("rules", "Rules", &body)
    }

    fn fleet(&self, deployment: &Deployment) -> String {
        let (program, mut rows) = (deployment.program(), String::new());
        for group in &program.groups {
            let claim = |all: Option<&Coverage>| {
                all.and_then(|all| all.get(&group.name))
                    .map_or("no claim".to_owned(), |s| s.to_string())
            };
            let (correct, maximal) =
                (claim(Some(deployment.correct_for())), claim(self.maximal_for.as_ref()));
            let heard =
                program.local(Some(&group.name)).map(|local| local.listens_to).unwrap_or_default();
            let heard = heard
                .iter()
                .map(|&at| name(&program.events[at].name))
                .collect::<Vec<_>>()
                .join(" ");
            let cells = [number(group.agents as usize), correct, maximal, heard].join("</td><td>");
            rows += &format!("<tr><th>{}</th><td>{cells}</td></tr>\n", name(&group.name));
        }
        let headings = [
            "Group",
            "Agents",
            "Proved correct for",
            "Maximally permissive for",
            "Must be told of",
        ];
        if rows.is_empty() { rows } else { section("fleet", "Fleet", &table(&headings, &rows)) }
    }
}
