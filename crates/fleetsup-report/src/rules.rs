//! The page of a supervisor that is given as rules.

use fleetsup_relabel::Coverage;
use fleetsup_runtime::program::{Cause, Condition, Integer, Kind, Program};
use fleetsup_runtime::{Deployment, LateReports};

use crate::frame::{Head, bench, fleet, late_reports, listener, listening};
use crate::html::{count, event, name, number, section, table, text};
use crate::program::{data, embedded};

/// A page steps through a program of at most this many bytes.
const MOST_BYTES: usize = 8 << 20;

/// A longer list of definitions is folded away at first.
const MOST_OPEN_DEFINITIONS: usize = 12;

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
    /// The events that are unsafe to report late.
    pub late_reports: Option<&'a LateReports>,
}

impl RulesReport<'_> {
    /// The page, the same bytes on every run.
    pub fn html(&self) -> String {
        let rules = match self.rules.len() {
            0 => "The specifications are the supervisor".to_owned(),
            rules => format!("Supervisor with {}", count(rules, "rule")),
        };
        let (tone, headline) = match (self.deployment, &self.maximal_for) {
            (None, _) => ("bad", "No supervisor".to_owned()),
            (_, None) => ("mild", rules + ", not proved maximally permissive"),
            _ => ("good", rules),
        };
        let (model, summary, notes) = (self.name, &self.summary, &self.notes);
        let head = Head { model, method: Some("rules".to_owned()), tone, headline, summary, notes };
        let Some(deployment) = self.deployment else { return head.page("", None) };
        let program = deployment.program();
        let data = Some(embedded(&data(program, says))).filter(|data| data.len() <= MOST_BYTES);
        let too_large =
            "The model is too large for a page. <code>fleetsup simulate</code> runs it.";
        let shown =
            data.as_ref().map_or_else(String::new, |_| gauges(program)) + &self.rules(program);
        let bench = bench(&shown, data.as_ref().map(|_| "").ok_or(too_large));

        let groups = program.groups.iter().map(|group| (group.name.as_str(), group.agents));
        let claims = [Some(deployment.correct_for()), self.maximal_for.as_ref()];
        let fleet = match program.groups.len() {
            0 => String::new(),
            _ => fleet(groups, program.plants.len(), Some(claims)),
        };
        let (listening, late) = (listening(&listeners(program)), late_reports(self.late_reports));
        let main = format!("{bench}<div class=\"findings\">\n{late}{fleet}{listening}</div>\n");
        head.page(&main, data.as_deref())
    }

    fn rules(&self, program: &Program) -> String {
        let row = |[event, rule, purpose]: &[String; 3]| {
            let at = program.events.iter().position(|one| one.name == *event);
            let at = at.map_or(String::new(), |at| format!(" data-rule=\"{at}\""));
            let (event, rule, purpose) = (name(event), formula(rule), text(purpose));
            format!(
                "<tr{at}><th>{event}</th><td>{rule}<p class=\"why\"></p></td>\
                 <td class=\"aside\">{purpose}</td></tr>\n"
            )
        };
        let mut body = match String::from_iter(self.rules.iter().map(row)).as_str() {
            "" => {
                "<p>No event needs a rule: to obey the specifications is enough.</p>\n".to_owned()
            }
            rows => table(&["Event", "Needs", "Purpose"], rows),
        };
        if !self.definitions.is_empty() {
            let row = |(own, value): &(String, String)| {
                format!("<tr><th>{}</th><td>{}</td></tr>\n", name(own), formula(value))
            };
            let rows = String::from_iter(self.definitions.iter().map(row));
            body += &format!(
                "<details{}><summary>{}</summary>\n{}</details>\n",
                if self.definitions.len() <= MOST_OPEN_DEFINITIONS { " open" } else { "" },
                count(self.definitions.len(), "definition"),
                table(&["Name", "Stands for"], &rows),
            );
        }
        section("rules", "Rules", &body)
    }
}

/// A condition, with a line for each of its outermost parts, unless it is short.
fn formula(condition: &str) -> String {
    const LONGEST_LINE: usize = 60;
    let (mut depth, mut is_quoted, mut cuts) = (0, false, [Vec::new(), Vec::new()]);
    for (at, c) in condition.char_indices().filter(|_| condition.len() > LONGEST_LINE) {
        match c {
            '`' => is_quoted = !is_quoted,
            _ if is_quoted => {}
            '(' => depth += 1,
            ')' => depth -= 1,
            _ if depth == 0 && condition[at..].starts_with(" or ") => cuts[0].push(at + 1),
            _ if depth == 0 && condition[at..].starts_with(" and ") => cuts[1].push(at + 1),
            _ => {}
        }
    }
    let loosest = cuts.into_iter().find(|cuts| !cuts.is_empty()).unwrap_or_default();
    let ends = [vec![0], loosest, vec![condition.len()]].concat();
    // A factor stays on one line with its name.
    let line = |ends: &[usize]| text(&condition[ends[0]..ends[1]]).replace(" * ", "\u{a0}*\u{a0}");
    ends.windows(2).map(|ends| format!("<p class=\"formula\">{}</p>", line(ends))).collect()
}

/// Every shared integer, by kind. The script fills in the values.
fn gauges(program: &Program) -> String {
    let gauge = |(at, Integer { name, kind, least, greatest, .. }): (usize, &Integer)| {
        let scale = match usize::try_from(*greatest) {
            Ok(most) if *kind == Kind::Counter => {
                format!(" of {}</span><meter min=\"{least}\" max=\"{most}\"></meter>", number(most))
            }
            _ => "</span>".to_owned(),
        };
        let name = text(name);
        format!(
            "<div class=\"gauge\" data-integer=\"{at}\"><b>{name}</b><span><output></output>{scale}</div>\n"
        )
    };
    let kinds = [
        (Kind::Counter, "Counters"),
        (Kind::Input, "Inputs"),
        (Kind::Variable, "Variables"),
        (Kind::Location, "States"),
    ];
    let shelf = |(kind, title)| {
        let own = program.integers.iter().enumerate();
        let own = own.filter(|(_, one)| one.kind == kind && one.agent.is_none());
        match String::from_iter(own.map(gauge)).as_str() {
            "" => String::new(),
            own => format!("<h3>{title}</h3>\n<div class=\"gauges\">\n{own}</div>\n"),
        }
    };
    kinds.map(shelf).concat()
}

fn listeners(program: &Program) -> String {
    let row = |owner: &String| {
        let local = program.local(Some(owner)).filter(|local| !local.decides.is_empty())?;
        let events = local.decides.iter().map(|&at| &program.events[program.moves[at].event]);
        let mut decides = Vec::from_iter(events.map(|one| name(&one.name)));
        decides.dedup();
        let heard = |&at: &usize| {
            let one = &program.events[at];
            let group = one.groups.first().map(|&group| &program.groups[group].name);
            let from = group.or(one.plants.first().map(|&plant| &program.plants[plant]))?;
            Some((from.as_str(), event(&one.name, one.controllable)))
        };
        Some(listener(owner, &decides, &Vec::from_iter(local.listens_to.iter().filter_map(heard))))
    };
    program.groups.iter().map(|group| &group.name).chain(&program.plants).filter_map(row).collect()
}

fn says(Condition { cause, name, .. }: &Condition) -> String {
    match cause {
        Cause::Rule => "its rule".to_owned(),
        Cause::Range => format!("the range of “{name}”"),
        Cause::Invariant => format!("the invariant “{name}”"),
        _ => format!("“{name}”"),
    }
}
