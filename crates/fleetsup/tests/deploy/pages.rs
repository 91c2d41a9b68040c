//! `fleetsup report` and `fleetsup draw`

use crate::chromium::visit;
use crate::shell::Shell;

const WINDOW: &str = "1400,900";

fn page(shell: &Shell, code: i32, task: &str) -> String {
    shell.report(code, &format!("report {task} --out page.html"));
    shell.read("page.html")
}

#[test]
fn a_report_holds_the_guarantee_and_the_checks() {
    let shell = Shell::new();
    for method in ["auto", "paper", "exact", "monolithic"] {
        let task = format!("small-factory-refined.ron --method {method}");
        let first = page(&shell, 0, &task);
        for words in ["Safe, controllable", "<b>nonblocking</b>", "<svg", "Step through"] {
            assert!(first.contains(words), "{method}: {words}");
        }
        assert_eq!(first.contains("Who listens to whom"), method != "monolithic");
        assert_eq!(page(&shell, 0, &task), first);
    }
    assert!(page(&shell, 0, "small-factory.ron --agents input=1000000").len() < 100_000);
}

#[test]
fn a_report_shows_why_there_is_no_supervisor() {
    let shell = Shell::new();
    for task in ["overflow.ron", "two-pass.ron --method paper"] {
        let page = page(&shell, 1, task);
        assert!(page.contains("No supervisor") && page.contains(">Replay<"), "{task}");
    }
}

#[test]
#[ignore = "needs chromium"]
fn names_with_markup_stay_text_in_a_browser() {
    let (start, done) = ("</script><img src=x>", "# \"done\" ");
    let clicks = [start, done, start].map(str::to_owned);
    let sights = visit(&page(&Shell::new(), 0, "markup.ron"), WINDOW, &clicks);
    let allowed: Vec<_> = sights.iter().map(|sight| sight.allowed.join("|")).collect();
    assert_eq!(allowed, [start, done, "", ""]);
    assert_ne!(sights[0].lit, sights[1].lit);
    assert!(sights[3].status.contains("forbidden by the controller of “<img src=x> & \"co\"”"));
}

#[test]
#[ignore = "needs chromium"]
fn a_page_keeps_folded_specifications_and_replays_witnesses() {
    let shell = Shell::new();
    let clicks = ["start1", "finish1", "take2"].map(str::to_owned);
    let sights = visit(&page(&shell, 0, "cells.ron"), WINDOW, &clicks);
    let allowed: Vec<_> = sights.iter().map(|sight| sight.allowed.join(" ")).collect();
    assert_eq!(allowed, ["start1 start2", "finish1", "start2 take1", "start2 take1"]);
    assert_eq!(sights[3].status, "take2 is forbidden by the agent's own specification “tray”.");

    let sights = visit(&page(&shell, 1, "overflow.ron"), WINDOW, &["Replay".to_owned()]);
    assert!(sights[1].status.contains("would break the specification “one-order”"));
}

#[test]
fn a_picture_is_of_the_kind_and_component_asked_for() {
    let (shell, line) = (Shell::new(), "draw small-factory.ron --component buffer");
    for (options, start) in [
        ("--out a.svg", "<svg"),
        ("--out a.DOT", "digraph \"buffer\""),
        ("--out a.gv", "digraph"),
        ("--out a.svg --format dot", "digraph"),
    ] {
        let report = shell.report(0, &format!("{line} {options}"));
        assert!(shell.read(report["files"][0].as_str().unwrap()).starts_with(start), "{options}");
    }
    assert_eq!(shell.text(&format!("{line} --format dot")), shell.read("a.gv"));
    assert!(shell.report(0, line)["picture"].as_str().unwrap().contains(">input.finish<"));

    shell.fails(2, &format!("{line} --out a.png"), "neither .svg nor .dot");
    shell.fails(2, "draw small-factory.ron", "`buffer`; choose one with --component");
    shell.fails(2, "draw small-factory.ron --component bufer", "holds no `bufer`");
}

#[test]
fn a_large_automaton_is_left_to_graphviz() {
    let shell = Shell::new();
    shell.report(0, "synth small-factory.ron --method monolithic --agents input=6 --out .");
    shell.fails(3, "draw supervisor.json --out a.svg", "--format dot");
    assert!(!shell.path("a.svg").exists());
    assert!(shell.text("draw supervisor.json --format dot").contains("s100 "));
}

#[test]
#[ignore = "needs chromium"]
fn a_page_of_rules_speaks_of_states_and_inputs_by_name() {
    let page = page(&Shell::new(), 0, "tank.cif");
    assert!(page.contains("Unsafe to report late"));
    let clicks = ["pump.start", "level.changes>2", "pump.start"].map(str::to_owned);
    let sights = visit(&page, WINDOW, &clicks);
    assert!(sights[1].status.ends_with("now 0 >= 1 is false."), "{}", sights[1].status);
    assert_eq!(sights[3].status, "Step 2: pump.start.");
}
