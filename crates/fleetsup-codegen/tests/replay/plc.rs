//! Tables under a real IEC 61131-3 compiler, and PLCopen's schema.

use fleetsup_automata::Generator;
use fleetsup_codegen::{Language, Options, generate};
use fleetsup_relabel::Group;

use crate::cases::{self, Case};
use crate::iec;

#[test]
#[ignore = "needs FLEETSUP_MATIEC"]
fn matiec_runs_tables_as_the_runtime_does() {
    for case in cases::small() {
        let files = case.files(Language::StructuredText);
        iec::compile(tempfile::tempdir().unwrap().path(), files[0].contents());
        let (mut variables, mut steps) = ("Spare : DINT;".to_owned(), Vec::new());
        for (at, (file, trace)) in files[1..].iter().zip(case.traces()).enumerate().take(12) {
            variables += &format!("C{at} : FB_{};", file.name().strip_suffix(".st").unwrap());
            // The later calls leave `Restart` out.
            steps.push((format!("C{at}(Event := -1, Restart := TRUE);"), "TRUE".to_owned()));
            for step in trace {
                let (state, marked, refused) = (step.state, step.marked, !step.allowed[step.event]);
                steps.push((
                    String::new(),
                    format!("C{at}.State = {state} AND C{at}.Marked = {marked}"),
                ));
                steps.push((
                    format!("C{at}(Event := {});", step.event),
                    format!("C{at}.Refused = {refused}"),
                ));
            }
        }
        let text: String = files.iter().map(|file| file.contents()).collect();
        assert_eq!(iec::execute(&(text + &iec::checker(&variables, &steps)), 1), 0);
    }
}

#[test]
#[ignore = "needs xmllint and FLEETSUP_PLCOPEN_XSD"]
fn plcopen_projects_of_tables_fit_the_schema() {
    cases::small()
        .iter()
        .for_each(|case| iec::validate(case.files(Language::PlcOpen)[0].contents()));
}

/// Three presses ask all the time for two places. Those that work end in the same cycle, by two
/// events each. In the end an idle one reports an event, which stops all grants.
pub(crate) const PRESSES: &str = "
IF Tick = 1 THEN Wrong := 0; END_IF;
IF Fault <> (Tick > 20) THEN Wrong := Wrong + 1000; END_IF;
FOR J := 1 TO 3 DO
    Request_press_start[J] := TRUE;
    IF Grant_press_start[J] THEN
        Wrong := Wrong + 1;
        Grant_press_start[J] := FALSE;
        Seen_press_finish[J] := TRUE;
        Seen_press_stroke[J] := TRUE;
    END_IF;
END_FOR;
IF Tick = 20 THEN Seen_press_stroke[3] := TRUE; END_IF;";

#[test]
#[ignore = "needs FLEETSUP_MATIEC"]
fn matiec_runs_a_scan_that_never_grants_the_last_place_twice() {
    let rows = [("down", "finish", "idle"), ("up", "stroke", "down"), ("idle", "start", "up")];
    let press = Generator::from_table("", "idle", &["idle"], &["start"], &rows);
    let (start, finish) = ("press.start", "press.finish");
    let rows = [("0", start, "1"), ("1", start, "2"), ("2", finish, "1"), ("1", finish, "0")];
    let mut case = Case {
        fleet: cases::fleet("line", vec![Group::new("press", 3, &press)], vec![]),
        controllers: vec![Generator::from_table("press", "0", &["0"], &[start], &rows)],
    };
    let project = |case: &Case| case.files(Language::PlcOpen)[0].contents().to_owned();
    assert_eq!(iec::execute_project(&project(&case), PRESSES, 30), 2 * 19);
    let alone = Case {
        fleet: cases::fleet("line", vec![Group::new("press", 1, &press)], vec![]),
        controllers: case.controllers.clone(),
    };
    let floor = PRESSES.replace("FOR J := 1 TO 3 DO", "J := 1;").replace("END_FOR;", "");
    let floor = floor.replace("stroke[3]", "stroke[1]");
    assert_eq!(iec::execute_project(&project(&alone), &floor, 20), 19);
    case.controllers.clear();
    assert!(!project(&case).contains("Grant_"), "nothing decides the event");
    for case in cases::small() {
        assert_eq!(
            iec::execute_project(&project(&case), "IF NOT Fault THEN Wrong := 0; END_IF;", 1),
            0
        );
    }
}

#[test]
#[ignore = "needs FLEETSUP_MATIEC"]
fn matiec_runs_a_program_that_uses_the_global_constants() {
    let (case, mut options) = (cases::mill(), Options::default());
    options.globals = true;
    let files =
        generate(&case.fleet, &case.controllers, Language::StructuredText, &options).unwrap();
    let user = "PROGRAM User VAR_EXTERNAL Wrong : DINT; END_VAR
        VAR_EXTERNAL CONSTANT EV_shop_lower : DINT; NO_EVENT_shop : DINT; END_VAR
        Wrong := EV_shop_lower * 10 + NO_EVENT_shop; END_PROGRAM\n";
    let configuration = iec::configuration("", &["User"])
        .replace("RESOURCE Cpu", &format!("{}RESOURCE Cpu", files[0].contents()));
    // The block of events may stand beside them.
    let blocks = case.files(Language::StructuredText);
    let blocks: String = blocks.iter().map(|file| file.contents()).collect();
    assert_eq!(
        iec::execute(&(blocks + user + &configuration), 1),
        case.tables().moves().find("lower").unwrap().index() as i64 * 10 - 1
    );
}
