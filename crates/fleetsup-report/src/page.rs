//! Puts the page together, section by section.

use fleetsup_automata::Generator;
use fleetsup_relabel::{Coverage, Fleet};
use fleetsup_runtime::Moves;

use crate::cards::Kind;
use crate::html::{POLICY, count, event, name, number, section, sentence, table, text};
use crate::simulation::{Simulation, replay};
use crate::{MOST_SIMULATED, Report, cards};

const CONSOLE: &str = include_str!("console.html");

struct Page<'a> {
    report: &'a Report<'a>,
    /// `None` if the agents of a group are not interchangeable.
    fleet: Option<&'a Fleet>,
    moves: Moves,
    simulation: Option<Simulation>,
}

pub(crate) fn render(report: &Report) -> String {
    let derived = report.solution.is_none().then(|| report.model.fleet().ok()).flatten();
    let fleet = report.solution.map(|solution| solution.fleet).or(derived.as_ref());
    let report = &Report { model: fleet.map_or(report.model, |fleet| fleet), ..report.clone() };
    let (automata, moves) = (cards::automata(report), fleet.map(Moves::new).unwrap_or_default());
    let simulation = fleet.and_then(|fleet| Simulation::new(fleet, &moves, &automata));
    let page = Page { report, fleet, moves, simulation };

    let title = text(report.model.name());
    let (fleets, listening, checks) = (page.fleets(), page.listening(), page.checks());
    let splits = page.splits(&automata);
    let (header, console, cards) = (page.header(), page.console(), cards::render(&automata));
    let (style, script) = (include_str!("page.css"), page.script());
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
{header}<main>
<div class="findings">
<div>
{fleets}{checks}</div>
{listening}</div>
<section id="bench">
<div>
<h2>Automata</h2>
{splits}<div class="shelves">
{cards}</div>
</div>
{console}</section>
</main>
{script}</body>
</html>
"#
    )
}

impl Page<'_> {
    /// Whether a claim or a check says that no supervisor of the fleet at hand allows more.
    fn is_maximal(&self) -> bool {
        let report = self.report;
        let covers = |claim: &Coverage| {
            let mut groups = report.model.groups().iter();
            groups.all(|g| claim.get(g.name()).is_some_and(|sizes| sizes.contains(g.agents())))
        };
        let mut checks = report.checks.iter().filter(|check| !check.is_required).peekable();
        report.maximal_for.is_some_and(covers)
            || checks.peek().is_some() && checks.all(|check| check.holds)
    }

    fn header(&self) -> String {
        let report = self.report;
        let (class, verdict) = match report.solution {
            Some(solution) => {
                let headline = format!("Supervisor with {}", cards::size(solution.supervisor));
                match self.is_maximal() {
                    true => ("good", headline),
                    false => {
                        ("mild", headline + ", not proved maximally permissive for this fleet")
                    }
                }
            }
            None => ("bad", "No supervisor".to_owned()),
        };
        let method = report.method.map(|method| format!(" · method {}", text(method)));
        let paragraphs = |class: &str, all: &[&str]| -> String {
            all.iter().map(|one| format!("<p class=\"{class}\">{}</p>\n", sentence(one))).collect()
        };
        format!(
            "<header>\n<p class=\"kicker\">fleetsup report{}</p>\n<h1>{}</h1>\n\
             <div class=\"verdict {class}\">\n<p class=\"headline\">{verdict}</p>\n{}{}</div>\n</header>\n",
            method.unwrap_or_default(),
            text(report.model.name()),
            paragraphs("summary", &report.summary),
            paragraphs("aside", &report.notes),
        )
    }

    /// Explains `@`, if the page has events that are split by it.
    fn splits(&self, automata: &[(Kind, &Generator)]) -> String {
        let mut names = automata.iter().flat_map(|(_, generator)| generator.alphabet().names());
        let is_split = |event: &&str| {
            let step = self.moves.find(event).filter(|&step| self.moves.of_group(step).is_some());
            step.is_some() && self.report.model.find_template_event(event).is_none()
        };
        let explain = |event| {
            let event = name(event);
            format!(
                "<p class=\"aside\">In a name such as {event}, the state that the agent leaves follows the @.</p>\n"
            )
        };
        names.find(is_split).map(explain).unwrap_or_default()
    }

    /// The trace, unless `said` has spelled it out, and a button that replays it.
    fn witness(&self, trace: Option<&[String]>, said: &str) -> String {
        let Some(trace) = trace else { return String::new() };
        let Some((last, before)) = trace.split_last() else {
            return "<p class=\"aside\">Witness: the initial state.</p>\n".to_owned();
        };
        let is_said = said.contains(&before.join(" ")) && said.contains(last);
        let events: String =
            trace.iter().map(|event| format!("<li>{}</li>", name(event))).collect();
        let list =
            if is_said { String::new() } else { format!("<ol class=\"trace\">{events}</ol>") };
        let fleet = self.fleet.filter(|_| self.simulation.is_some());
        let button = (fleet.and_then(|fleet| replay(fleet, &self.moves, trace)))
            .map(|json| format!("<button data-replay=\"{json}\">Replay</button>"))
            .unwrap_or_default();
        format!("<div class=\"witness\">{list}{button}</div>\n")
    }

    fn fleets(&self) -> String {
        let report = self.report;
        let mut headings = vec!["Group", "Agents"];
        let mut claims: Vec<Option<&Coverage>> = Vec::new();
        if let Some(solution) = report.solution {
            headings.extend(["Proved correct for", "Maximally permissive for"]);
            claims.extend([Some(solution.correct_for), report.maximal_for]);
        }
        let mut rows = String::new();
        for group in report.model.groups() {
            let (own, agents) = (name(group.name()), number(group.agents() as usize));
            rows += &format!("<tr><th>{own}</th><td>{agents}</td>");
            for sizes in claims.iter().map(|claim| claim.and_then(|all| all.get(group.name()))) {
                rows +=
                    &format!("<td>{}</td>", sizes.map_or("no claim".to_owned(), |s| s.to_string()));
            }
            rows += "</tr>\n";
        }
        let groups = if rows.is_empty() { rows } else { table(&headings, &rows) };
        let plants = match report.model.plants().len() {
            0 => String::new(),
            plants => {
                format!("<p class=\"aside\">{}, in no group.</p>\n", count(plants, "single plant"))
            }
        };
        section("fleet", "Fleet", &(groups + &plants))
    }

    fn checks(&self) -> String {
        let mut items = String::new();
        for check in &self.report.checks {
            let (class, verdict) = match (check.holds, check.is_required) {
                (true, _) => ("good", "holds"),
                (false, true) => ("bad", "fails"),
                (false, false) => ("mild", "no"),
            };
            let (title, detail) = (text(check.name), sentence(check.detail));
            items += &format!(
                "<li><span class=\"badge {class}\">{verdict}</span>\
                 <div><p><b>{title}</b> {detail}</p>{}</div></li>\n",
                self.witness(check.witness, check.detail)
            );
        }
        if items.is_empty() {
            return items;
        }
        section(
            "checks",
            "Checks for this fleet",
            &format!("<ul class=\"checks\">\n{items}</ul>\n"),
        )
    }

    fn listening(&self) -> String {
        let Some(fleet) = self.fleet.filter(|_| !self.report.local.is_empty()) else {
            return String::new();
        };
        let rows: String = self.report.local.iter().map(|&one| self.listener(fleet, one)).collect();
        let table = table(&["Controller", "Decides", "Must be told of"], &rows);
        let aside = "<p class=\"aside\">Each agent runs its group's controller, which also follows \
                     the other agents of that group. Uncontrollable events are in italics.</p>\n";
        section("listening", "Who listens to whom", &(table + aside))
    }

    fn listener(&self, fleet: &Fleet, controller: &Generator) -> String {
        let (alphabet, mut decides) = (controller.alphabet(), Vec::new());
        let mut heard: Vec<(&str, Vec<String>)> = Vec::new();
        for step in self.moves.ids() {
            let governor = self.moves.governing_event(fleet, step, alphabet);
            let (owners, controllable) =
                (self.moves.owners(step), self.moves.is_controllable(step));
            if owners.iter().any(|owner| owner == controller.name()) {
                let whole =
                    self.moves.of_group(step).map_or(self.moves.label(step), |(at, own)| {
                        fleet.groups()[at].template().alphabet().name(own.event())
                    });
                let shown = name(whole);
                decides.extend((controllable && !decides.contains(&shown)).then_some(shown));
            } else if let Some(governor) = governor {
                let shown = event(alphabet.name(governor), controllable);
                match heard.last_mut() {
                    Some((_, events)) if events.contains(&shown) => {}
                    Some((owner, events)) if *owner == owners[0] => events.push(shown),
                    _ => heard.push((&owners[0], vec![shown])),
                }
            }
        }
        let party = |(owner, events): &(&str, Vec<String>)| {
            format!("<div>from <b>{}</b>: {}</div>", text(owner), events.join(" "))
        };
        let [decides, heard] = [decides.join(" "), heard.iter().map(party).collect()]
            .map(|cell| if cell.is_empty() { "nothing".to_owned() } else { cell });
        format!("<tr><th>{}</th><td>{decides}</td><td>{heard}</td></tr>\n", name(controller.name()))
    }

    fn console(&self) -> String {
        let body = match (&self.simulation, self.fleet) {
            (Some(_), _) if self.report.solution.is_some() => CONSOLE.to_owned(),
            (Some(_), _) => format!(
                "{CONSOLE}<p class=\"aside\">No supervisor runs here: only the plant, against its \
                 specifications.</p>\n"
            ),
            (None, Some(_)) => format!(
                "<h2>Step through</h2><p class=\"aside\">The automata have more than {} states and \
                 transitions, too many for a page. <code>fleetsup simulate</code> runs them.</p>\n",
                number(MOST_SIMULATED)
            ),
            (None, None) => {
                "<h2>Step through</h2><p class=\"aside\">There is no simulation, since \
                             the model tells agents of one group apart.</p>\n"
                    .to_owned()
            }
        };
        format!("<aside id=\"console\">\n{body}</aside>\n")
    }

    fn script(&self) -> String {
        let Some(simulation) = &self.simulation else { return String::new() };
        let (data, code) = (simulation.json(), include_str!("page.js"));
        format!(
            "<script type=\"application/json\" id=\"data\">{data}</script>\n<script>\n{code}</script>\n"
        )
    }
}
