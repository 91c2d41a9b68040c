//! Puts the page of a table together, section by section.

use fleetsup_automata::Generator;
use fleetsup_relabel::{Coverage, Fleet};
use fleetsup_runtime::Moves;

use crate::cards::Kind;
use crate::frame::{Head, bench, fleet, late_reports, listener, listening, trace};
use crate::html::{event, name, number, section, sentence, text};
use crate::simulation::Simulation;
use crate::{MOST_SIMULATED, Report, cards};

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
    let simulation = fleet.and_then(|fleet| Simulation::new(fleet, &automata));
    let page = Page { report, fleet, moves, simulation };

    let (fleets, listening, checks) = (page.fleets(), page.listening(), page.checks());
    let (late, splits) = (late_reports(report.late_reports), page.splits(&automata));
    let cards = cards::render(&automata);
    let bench =
        page.bench(&format!("<h2>Automata</h2>\n{splits}<div class=\"shelves\">\n{cards}</div>\n"));
    let main = format!(
        "<div class=\"findings\">\n<div>\n{fleets}{checks}</div>\n{listening}{late}</div>\n{bench}"
    );
    page.head().page(&main, page.simulation.as_ref().map(|simulation| simulation.data.as_str()))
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

    fn head(&self) -> Head<'_, &str> {
        let report = self.report;
        let (tone, headline) = match report.solution {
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
        let (model, summary, notes) = (report.model.name(), &report.summary, &report.notes);
        let method = report.method.map(|method| format!("method {method}"));
        Head { model, method, tone, headline, summary, notes }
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
    fn witness(&self, events: Option<&[String]>, said: &str) -> String {
        let Some(events) = events else { return String::new() };
        let Some((last, before)) = events.split_last() else {
            return "<p class=\"aside\">Witness: the initial state.</p>\n".to_owned();
        };
        let is_said = said.contains(&before.join(" ")) && said.contains(last);
        let list = if is_said { String::new() } else { trace(events) };
        let button = (self.simulation.as_ref().and_then(|simulation| simulation.replay(events)))
            .map(|json| format!("<button data-replay=\"{json}\">Replay</button>"))
            .unwrap_or_default();
        format!("<div class=\"witness\">{list}{button}</div>\n")
    }

    fn fleets(&self) -> String {
        let Report { model, solution, maximal_for, .. } = *self.report;
        let groups = model.groups().iter().map(|group| (group.name(), group.agents()));
        fleet(groups, model.plants().len(), solution.map(|it| [Some(it.correct_for), maximal_for]))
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
        let row = |local: &&Generator| Some(self.listener(self.fleet?, local));
        listening(&String::from_iter(self.report.local.iter().filter_map(row)))
    }

    fn listener(&self, fleet: &Fleet, controller: &Generator) -> String {
        let (alphabet, mut decides) = (controller.alphabet(), Vec::new());
        let mut heard: Vec<(&str, String)> = Vec::new();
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
                let shown = (owners[0].as_str(), event(alphabet.name(governor), controllable));
                heard.extend((!heard.contains(&shown)).then_some(shown));
            }
        }
        listener(controller.name(), &decides, &heard)
    }

    fn bench(&self, shown: &str) -> String {
        let too_large = format!(
            "A page runs automata that are not empty and have up to {} states and transitions. \
             <code>fleetsup simulate</code> runs larger ones.",
            number(MOST_SIMULATED)
        );
        let unsupervised = "<p class=\"aside\">No supervisor runs here: only the plant, against its specifications.</p>\n";
        let console = match (&self.simulation, self.fleet) {
            (Some(_), _) => Ok(if self.report.solution.is_some() { "" } else { unsupervised }),
            (None, Some(_)) => Err(too_large.as_str()),
            _ => Err("There is no simulation, since the model tells agents of one group apart."),
        };
        bench(shown, console)
    }
}
