//! The page of rules, against the runtime.

use fleetsup_automata::Budget;
use fleetsup_model::Rules;
use fleetsup_model::written::{Automaton, Counter, Group, Model};
use fleetsup_relabel::Sizes;
use fleetsup_report::RulesReport;
use fleetsup_runtime::{ClosedLoop, Deployment, MoveId};

#[test]
#[ignore = "needs Chromium"]
fn the_page_of_rules_allows_what_the_runtime_allows() {
    let machine = |name, agents| {
        let machine = Automaton::new(name, "idle").marked(["idle"]).controllable(["start"]);
        Group::new(
            machine.transition("idle", "start", "busy").transition("busy", "finish", "idle"),
            agents,
        )
    };
    let buffer = Counter::new("buffer", 2).change("m.finish", 1).change("n.start", -1);
    let model = Model::new("<img src=x>").group(machine("m", 5000)).group(machine("n", 1));
    let ((system, _), mut rules) = (model.counter(buffer).lower().unwrap(), Rules::default());
    let rule = system.parse("m.busy + buffer < 2", &[]).unwrap();
    rules.rules.insert(system.events.id("m.start").unwrap(), rule);
    let sizes = ["m", "n"].map(|name| (name.to_owned(), Sizes::new(1, None))).into_iter().collect();
    let line = Deployment::from_rules(&system, &rules, sizes, &Budget::default()).unwrap();

    let (mut run, mut rng, moves) =
        (ClosedLoop::new(&line), fastrand::Rng::with_seed(1), &line.program().moves);
    let (mut clicks, mut expected) = (Vec::new(), Vec::new());
    for _ in 0..60 {
        let mut allowed: Vec<_> = (0..moves.len() as u32).map(MoveId::new).collect();
        allowed.retain(|&step| run.hindered(step).is_none());
        allowed.sort_by_key(|step| &moves[step.index()].label);
        expected
            .push(allowed.iter().map(|step| moves[step.index()].label.clone()).collect::<Vec<_>>());
        let step = allowed[rng.usize(..allowed.len())];
        assert!(run.take_move(step, |_| 0).is_ok());
        clicks.push(moves[step.index()].label.clone());
    }
    clicks.extend(["Reset", "m.start", "m.start", "m.start"].map(String::from));
    let mut report = RulesReport::default();
    (report.name, report.deployment) = (line.name(), Some(&line));
    let seen = crate::chromium::visit(&report.html(), "1280,900", &clicks);
    assert!(seen.iter().zip(&expected).all(|(sight, allowed)| sight.allowed == *allowed));
    assert_eq!(
        seen[64].status,
        "m.start needs m.busy + buffer < 2 by its rule; now 2 + 0 < 2 is false."
    );
}
