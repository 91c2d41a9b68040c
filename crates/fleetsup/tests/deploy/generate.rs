//! `fleetsup generate`

use std::process::Command;

use serde_json::json;

use crate::desk::workspace;
use crate::shell::Shell;

fn succeeds(shell: &Shell, program: &str, arguments: &str) {
    let mut command = Command::new(program);
    let output = command.args(arguments.split_whitespace()).current_dir(shell.path("")).output();
    let output = output.unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}

#[test]
fn all_controllers_are_written_unless_some_are_chosen() {
    let (shell, line) = (Shell::new(), "generate small-factory.ron --lang st --out plc");
    let report = shell.report(0, line);
    assert_eq!(report["controllers"], json!(["supervisor", "input", "output"]));
    assert_eq!(report["files"].as_array().unwrap().len(), 4);
    let input = shell.read("plc/small_factory_input.st");
    assert!(input.contains("`input`: 1 or more") && input.contains("Allow_input_start"));
    assert!(!input.contains("Allow_output_start"));

    for name in ["supervisor", "output"] {
        let report = shell.report(0, &format!("{line} --controller {name}"));
        assert_eq!(report["controllers"], json!([name]));
    }
    shell.fails(2, &format!("{line} --controller inptu"), "only `supervisor`, `input`, `output`");
    assert_eq!(shell.report(1, "generate overflow.ron --lang c --out none")["status"], "empty");
    assert!(!shell.path("none").exists());
}

#[test]
fn a_plant_called_supervisor_takes_no_decision_from_the_supervisor() {
    let shell = Shell::new();
    shell.report(0, "generate feeder.ron --lang st --out .");
    assert!(shell.read("feeder_central_supervisor.st").contains("Allow_fetch"));
    assert!(!shell.read("feeder_supervisor.st").contains("Allow_fetch"));
}

/// Two cells act at random, and count the parts on their trays and the presses at work.
const CELLS: &str = r#"
include!("cells_controllers.rs");

fn main() {
    let mut shared = PressRobotController::new();
    let mut agents = [PressRobotAgentController::new(), PressRobotAgentController::new()];
    let (mut trays, mut pressing, mut dropped, mut seed) = ([0; 2], 0, 0, 1_u32);
    for _ in 0..100_000 {
        seed = seed.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        let (at, event) = ((seed >> 31) as usize, EVENTS[(seed >> 8) as usize % EVENTS.len()]);
        if !agents[at].is_allowed(event) || event.is_controllable() && !shared.is_allowed(event) {
            continue;
        }
        agents[at].observe(event).unwrap();
        shared.observe(event).unwrap();
        match event.name().split(['.', '@']).nth(1).unwrap() {
            "start" => pressing += 1,
            "finish" => (pressing, trays[at]) = (pressing - 1, trays[at] + 1),
            "take" => trays[at] -= 1,
            _ => dropped += 1,
        }
        assert!((0..=1).contains(&trays[at]) && (0..=1).contains(&pressing));
    }
    assert!(dropped > 500);
}
"#;

#[test]
fn generated_rust_keeps_folded_specifications() {
    let shell = Shell::new();
    let report = shell.report(0, "generate cells.ron --lang rust --out .");
    for text in [report["notes"].to_string(), shell.read("cells_controllers.rs")] {
        assert!(text.contains("templates enforce `tray1`, `tray2`"), "{text}");
    }
    shell.write("main.rs", CELLS);
    succeeds(&shell, "rustc", "--edition 2021 -D warnings main.rs");
    succeeds(&shell, shell.path("main").to_str().unwrap(), "");
}

#[test]
#[ignore = "needs cc"]
fn generated_c_compiles_under_every_method() {
    let shell = Shell::new();
    for task in [
        "small-factory-refined.ron --method paper",
        "two-pass.ron --method exact --templates",
        "feeder.ron --method monolithic",
        "cells.ron",
        "markup.ron",
    ] {
        let report = shell.report(0, &format!("generate {task} --lang c --out ."));
        let files = report["files"].as_array().unwrap().iter().map(|file| file.as_str().unwrap());
        let sources = files.filter(|file| file.ends_with(".c")).collect::<Vec<_>>().join(" ");
        succeeds(&shell, "cc", &format!("-std=c99 -Wall -Wextra -pedantic -Werror -c {sources}"));
    }
}

/// The first block in `language` on `page`.
fn snippet(page: &str, language: &str) -> String {
    let page = std::fs::read_to_string(workspace().join(page)).unwrap();
    let block = page.split("```").find_map(|it| it.strip_prefix(language)?.strip_prefix('\n'));
    block.unwrap().to_owned()
}

/// The README's model in `language`, and the manual's calls of it.
fn manual(language: &str) -> (Shell, String) {
    let shell = Shell::new();
    shell.write("line.ron", &snippet("README.md", "ron"));
    shell.report(0, &format!("generate line.ron --lang {language} --out ."));
    (shell, snippet("docs/code-generation.md", language))
}

#[test]
fn the_rust_of_the_manual_runs_on_the_model_of_the_readme() {
    let (shell, calls) = manual("rust");
    let body = format!("{calls} assert_eq!(press.v_press_busy, 1); Ok(())");
    let main = format!("fn main() -> Result<(), NotAllowed> {{ {body} }}");
    shell.write("main.rs", &(shell.read("line_controllers.rs") + &main));
    succeeds(&shell, "rustc", "--edition 2021 -D warnings main.rs");
    succeeds(&shell, shell.path("main").to_str().unwrap(), "");
}

#[test]
#[ignore = "needs cc"]
fn the_c_of_the_manual_runs_on_the_model_of_the_readme() {
    let (shell, program) = manual("c");
    shell.write("main.c", &program.replace("return 0;", "return press.v_press_busy != 1;"));
    let flags = "-std=c99 -Wall -Wextra -pedantic -Werror";
    succeeds(&shell, "cc", &format!("{flags} main.c line_press.c line_oven.c"));
    succeeds(&shell, shell.path("a.out").to_str().unwrap(), "");
}

#[test]
fn global_constants_are_those_of_the_first_release() {
    let shell = Shell::new();
    shell.report(0, "generate small-factory.ron --lang st --globals --out .");
    let list = "VAR_GLOBAL CONSTANT
    NO_EVENT_small_factory : DINT := -1;
    EV_small_factory_input_start : DINT := 0; (* `input.start`, controllable *)";
    assert!(shell.read("small_factory_events.st").contains(list));
    shell.fails(2, "generate small-factory.ron --lang c --globals --out .", "for --lang st");
}
