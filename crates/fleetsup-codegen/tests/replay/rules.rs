//! Rules in every language against the runtime, on random traces.

use std::collections::BTreeMap;
use std::process::Command;

use fleetsup_codegen::{Language, Options, SourceFile, generate_rules};
use fleetsup_model::written::{Automaton, Group, Model};
use fleetsup_runtime::{ClosedLoop, Deployment, Reason};

use crate::systems::{AGENTS, cases, deploy, depot, line, tank};
use crate::{c, iec, plc, run, save};

fn files(case: &Deployment, language: Language) -> Vec<SourceFile> {
    generate_rules(case.program(), language, &Options::default()).unwrap()
}

/// Agent number `agent` of each acting group tries a move; `after` is empty if it is refused.
struct Step {
    number: usize,
    agent: usize,
    after: BTreeMap<String, i64>,
}

fn trace(case: &Deployment) -> Vec<Step> {
    let (program, mut rng) = (case.program(), fastrand::Rng::with_seed(1));
    let (mut run, mut trace) = (ClosedLoop::new(case), Vec::new());
    for _ in 0..300 {
        let (number, agent) = (rng.usize(..program.moves.len()), rng.usize(..AGENTS));
        let event = &program.events[program.moves[number].event];
        let names = Vec::from_iter(
            event.groups.iter().map(|&g| format!("{}[{}]", program.groups[g].name, agent + 1)),
        );
        let entry = match &names[..] {
            [] => program.moves[number].label.clone(),
            [only] => format!("{only}.{}", event.name.split_once('.').unwrap().1),
            _ => format!("{}({})", event.name, names.join("+")),
        };
        match run.take_event(&entry) {
            Ok(taken) => {
                let after = run.values().map(|(name, value)| (name.to_owned(), value)).collect();
                trace.push(Step { number: taken.index(), agent, after });
            }
            Err(refusal)
                if refusal.reason() == Reason::HeldBack
                    || refusal.to_string().ends_with("divides by zero") =>
            {
                trace.push(Step { number, agent, after: BTreeMap::new() })
            }
            Err(refusal) => assert_eq!(refusal.reason(), Reason::Impossible, "{refusal}"),
        }
    }
    let held_back = trace.iter().filter(|step| step.after.is_empty()).count();
    assert!(held_back > 0 && trace.len() > held_back + 40, "{held_back} of {}", trace.len());
    trace
}

/// Each controller, the supervisor last, with its fields and the model's names for them.
fn controllers(case: &Deployment) -> Vec<(String, Vec<(String, String)>)> {
    let field = |line: &str| {
        let (field, rest) = line.split_once("_t v_")?.1.split_once("; /* `")?;
        Some((format!("v_{field}"), rest.split_once('`')?.0.to_owned()))
    };
    let headers = files(case, Language::C).into_iter().skip(1).step_by(2).rev();
    let own = |file: &SourceFile| {
        file.name().trim_end_matches(".h").split_once('_').unwrap().1.to_owned()
    };
    headers.map(|file| (own(&file), file.contents().lines().filter_map(field).collect())).collect()
}

/// Lines that make every controller follow the trace. A move that is held back must be refused by
/// the supervisor and by some local controller. `observe` is given the controller, the step, and
/// whether to work on the agent itself, and gives statements and the condition that they succeeded.
fn script(
    case: &Deployment,
    observe: impl Fn(&str, &Step, bool) -> (String, String),
    words: [&str; 4],
) -> Vec<(String, String)> {
    let ([not, or, equals, copy], controllers, mut lines) = (words, controllers(case), Vec::new());
    for step in trace(case) {
        if step.after.is_empty() {
            let (calls, followed) = observe("supervisor", &step, true);
            lines.push((calls, format!("{not}({followed})")));
            let locals = controllers[..controllers.len() - 1].iter();
            let (calls, refusals): (String, Vec<_>) = locals
                .map(|(own, _)| {
                    (copy.replace('#', own), observe(&format!("copy_{own}"), &step, false))
                })
                .map(|(copy, (calls, followed))| (copy + &calls, format!("{not}({followed})")))
                .unzip();
            lines.extend((!copy.is_empty()).then(|| (calls, refusals.join(or))));
            continue;
        }
        for (own, fields) in &controllers {
            lines.push(observe(own, &step, own == "supervisor"));
            lines.extend(fields.iter().map(|(field, name)| {
                (String::new(), format!("{own}.{field} {equals} {}", step.after[name]))
            }));
        }
    }
    lines
}

#[test]
fn rust_agrees_with_the_runtime_on_rules() {
    let (folder, mut library, mut driver) =
        (tempfile::tempdir().unwrap(), "#![no_std]\n".to_owned(), String::new());
    for case in cases() {
        let module = files(&case, Language::Rust);
        save(folder.path(), &module);
        library += &format!("pub mod {}_controllers;\n", case.name());
        driver += &format!("{{ use all::{}_controllers::*;\n", case.name());
        let has_agents = module[0].contents().contains("struct Agent");
        driver.extend(has_agents.then_some("let mut agents = [(); 3].map(|()| Agent::new());"));
        for (own, _) in controllers(&case) {
            driver += &format!(
                "let mut {own} = {}{}Controller::new();",
                own[..1].to_uppercase(),
                &own[1..]
            );
        }
        let observe = |own: &str, step: &Step, is_real| {
            let agent =
                format!(", &mut agents[{}]{}", step.agent, if is_real { "" } else { ".clone()" });
            (
                String::new(),
                format!(
                    "{own}.observe(EVENTS[{}]{}).is_ok()",
                    step.number,
                    if has_agents { &agent } else { "" }
                ),
            )
        };
        let lines = script(&case, observe, ["!", " || ", "==", "let mut copy_# = #.clone();"]);
        driver.extend(
            lines.iter().map(|(calls, holds)| format!("{calls} check({holds}, line!());\n")),
        );
        driver += "}\n";
    }
    std::fs::write(folder.path().join("all.rs"), library).unwrap();
    let check = "fn check(holds: bool, line: u32) { assert!(holds, \"{line}\") }";
    std::fs::write(folder.path().join("driver.rs"), format!("{check} fn main() {{\n{driver}}}"))
        .unwrap();
    let rustc = |flags: &[&str]| {
        run(Command::new("rustc").current_dir(&folder).args(["--edition=2024", "-L."]).args(flags))
    };
    rustc(&["all.rs", "--crate-type=lib", "-Dwarnings"]);
    rustc(&["driver.rs", "--extern=all", "-Awarnings"]);
    run(&mut Command::new(folder.path().join("driver")));
}

#[test]
#[ignore = "needs cc"]
fn c_agrees_with_the_runtime_on_rules() {
    for case in cases() {
        let (folder, model, files) =
            (tempfile::tempdir().unwrap(), case.name(), files(&case, Language::C));
        save(folder.path(), &files);
        let has_agents = files[0].contents().contains("_agent;");
        let (mut includes, mut driver) = ("#include <assert.h>\n".to_owned(), String::new());
        if has_agents {
            driver += &format!(
                "{model}_agent agents[3], spare;\nfor (int j = 0; j < 3; j++) {model}_start_agent(&agents[j]);\n"
            );
        }
        for (own, _) in controllers(&case) {
            includes += &format!("#include \"{model}_{own}.h\"\n");
            driver += &format!("{model}_{own}_controller {own}; {model}_{own}_init(&{own});\n");
            driver.extend(
                (own != "supervisor").then(|| format!("{model}_{own}_controller copy_{own};\n")),
            );
        }
        let observe = |own: &str, Step { number, agent, .. }: &Step, is_real| {
            let agent = if is_real {
                format!(", &agents[{agent}]")
            } else {
                format!(", (spare = agents[{agent}], &spare)")
            };
            let (function, agent) =
                (own.trim_start_matches("copy_"), if has_agents { &agent } else { "" });
            (
                String::new(),
                format!("{model}_{function}_observe(&{own}, ({model}_event){number}{agent})"),
            )
        };
        let lines = script(&case, observe, ["!", " || ", "==", "copy_# = #;"]);
        driver.extend(lines.iter().map(|(calls, holds)| format!("{calls} assert({holds});\n")));
        std::fs::write(
            folder.path().join("main.c"),
            format!("{includes}int main(void) {{\n{driver}}}\n"),
        )
        .unwrap();
        let sources = files.iter().map(SourceFile::name).filter(|name| name.ends_with(".c"));
        run(Command::new("cc").current_dir(&folder).args(c::FLAGS).arg("main.c").args(sources));
        run(&mut Command::new(folder.path().join("a.out")));
    }
}

#[test]
#[ignore = "needs cc and FLEETSUP_AVR_GCC"]
fn twenty_stages_make_small_objects_and_link_for_avr() {
    let folder = tempfile::tempdir().unwrap();
    save(folder.path(), &files(&line(20, 100), Language::C));
    for own in ["supervisor", "m7"] {
        run(Command::new("cc")
            .current_dir(&folder)
            .args(c::FLAGS)
            .args(["-Os", "-c", "-oone.o"])
            .arg(format!("line_{own}.c")));
        let size = std::fs::metadata(folder.path().join("one.o")).unwrap().len();
        assert!(size < 8000, "{own}: {size}");
        c::link_for_avr(folder.path(), &format!("line_{own}"), "&c, LINE_EVENT_M7_START");
    }
}

#[test]
#[ignore = "needs FLEETSUP_MATIEC"]
fn matiec_runs_rules_as_the_runtime_does() {
    for case in cases() {
        let text: String =
            files(&case, Language::StructuredText).iter().map(SourceFile::contents).collect();
        let own = [("v_drone", 0), ("v_drone_battery", 3), ("v_packer", 0)];
        let own =
            Vec::from_iter(own.iter().filter(|(name, _)| text.contains(&format!("After_{name} "))));
        let blocks = controllers(&case)
            .into_iter()
            .map(|(name, _)| format!("{name} : FB_{}_{name};", case.name()));
        let of = if text.contains("LINT") { "LINT" } else { "DINT" };
        let agents = own
            .iter()
            .map(|(name, initial)| format!("{name}_0, {name}_1, {name}_2 : {of} := {initial};"));
        let observe = |block: &str, Step { number, agent, .. }: &Step, is_real| {
            let given: String =
                own.iter().map(|(name, _)| format!(", {name} := {name}_{agent}")).collect();
            let kept = own
                .iter()
                .filter(|_| is_real)
                .map(|(name, _)| format!("{name}_{agent} := {block}.After_{name};"));
            (
                format!("{block}(Event := {number}{given});") + &kept.collect::<String>(),
                format!("NOT {block}.Refused"),
            )
        };
        let lines = script(&case, observe, ["NOT ", " OR ", "=", ""]);
        assert_eq!(
            iec::execute(
                &(text.clone() + &iec::checker(&blocks.chain(agents).collect::<String>(), &lines)),
                1
            ),
            0
        );
    }
}

#[test]
#[ignore = "needs FLEETSUP_MATIEC"]
fn matiec_runs_the_scan_of_rules() {
    let press = Automaton::new("press", "idle").marked(["idle"]).controllable(["start"]);
    let press = press
        .transition("down", "finish", "idle")
        .transition("up", "stroke", "down")
        .transition("idle", "start", "up");
    let rule = ("press.start".to_owned(), "press.up + press.down < 2".to_owned());
    let project = |case: &Deployment| files(case, Language::PlcOpen)[0].contents().to_owned();
    let presses = project(&deploy(Model::new("line").group(Group::new(press, 3)), &[rule]));
    assert_eq!(iec::execute_project(&presses, plc::PRESSES, 30), 2 * 19);

    // The second drone is loaded by the third packer, which alone can then finish.
    let depot = project(&depot("depot", 50));
    let floor = "IF Tick = 1 THEN With1_handover := 2; With2_handover := 3; Request_handover := TRUE; END_IF;
        IF Tick = 2 AND Grant_handover THEN Seen_packer_finish[3] := TRUE; Request_drone_land[2] := TRUE; END_IF;
        IF Tick = 3 AND NOT Fault AND Grant_drone_land[2] THEN Wrong := 0; END_IF;";
    assert_eq!(iec::execute_project(&depot, floor, 3), 0);

    // An agent that does not exist is a fault only while it is asked for, and then nothing is granted.
    let floor = "IF Tick = 1 THEN With1_handover := 0; Wrong := 0; END_IF;
        IF Tick = 3 THEN Request_handover := TRUE; END_IF;
        Wrong := Wrong * 10 + BOOL_TO_DINT(Fault) + 2 * BOOL_TO_DINT(Grant_handover);";
    assert_eq!(iec::execute_project(&depot, floor, 4), 1);

    // No decision depends on the door, yet the scan notices that it cannot close.
    let door = Automaton::new("door", "shut").marked(["shut"]);
    let door = door.transition("shut", "opens", "ajar").transition("ajar", "closes", "shut");
    let floor = "Seen_closes := TRUE; IF Fault THEN Wrong := Tick; END_IF;";
    let door = project(&deploy(Model::new("hall").plant(door), &[]));
    assert_eq!(iec::execute_project(&door, floor, 2), 2);

    // All pumps ask. At level 0 the rule has no value; at 2 it lets one work, and at 1 two.
    let floor = "IF Tick = 1 THEN Wrong := 0; END_IF;
        IF Tick = 3 THEN Input_v_level := 2; ELSIF Tick = 4 THEN Input_v_level := 1; END_IF;
        IF Tick = 5 THEN Input_v_level := 9; END_IF;
        Wrong := Wrong * 10 + BOOL_TO_DINT(Fault) * 5;
        FOR J := 1 TO 3 DO
            Request_pump_start[J] := TRUE;
            Wrong := Wrong + BOOL_TO_DINT(Grant_pump_start[J]);
        END_FOR;";
    assert_eq!(iec::execute_project(&project(&tank()), floor, 6), 127);
}

#[test]
#[ignore = "needs xmllint and FLEETSUP_PLCOPEN_XSD"]
fn plcopen_projects_of_rules_fit_the_schema() {
    cases().iter().for_each(|case| iec::validate(files(case, Language::PlcOpen)[0].contents()));
}
