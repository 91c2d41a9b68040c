//! Bad usage, bad input and limits.

use crate::desk::Desk;

#[test]
fn every_fault_of_a_model_has_its_place_and_a_suggestion() {
    let desk = Desk::new();
    let text = desk.read("fixtures/small-factory.ron");
    desk.write(
        "m.ron",
        &text.replacen("input.finish", "input.finsh", 1).replacen("output.start", "outpt.start", 1),
    );
    let report = desk.report(2, "synth m.ron");
    let errors = report["errors"].as_array().unwrap();
    assert_eq!(errors.len(), 2);
    for (error, (typo, meant)) in
        errors.iter().zip([("input.finsh", "input.finish"), ("outpt.start", "output.start")])
    {
        let line = desk.read("m.ron").lines().position(|line| line.contains(typo)).unwrap() + 1;
        assert_eq!(error["line"], line);
        assert!(error["message"].as_str().unwrap().ends_with(&format!("did you mean `{meant}`?")));
    }
    let plain = desk.run("synth m.ron");
    assert!(plain.stdout.is_empty() && String::from_utf8_lossy(&plain.stderr).contains("^^^"));
}

#[test]
fn bad_usage_is_one_json_object_too() {
    let desk = Desk::new();
    for (line, cause) in [
        ("synth", "required"),
        ("synth missing.ron", "cannot read"),
        ("synth fixtures", "cannot read"),
        ("synth fixtures/pair-lift.ron --method best", "best"),
        ("synth fixtures/pair-lift.ron --agents robot", "input=3"),
        ("synth fixtures/pair-lift.ron --agents robot=0", "from 1"),
        ("synth fixtures/pair-lift.ron --agents robt=2", "did you mean `robot`"),
        ("synth fixtures/pair-lift.ron --max-memory lots", "500M"),
        ("synth fixtures/pair-lift.ron --out fixtures/pair-lift.ron", "cannot write"),
        ("verify fixtures/pair-lift.ron --supervisor fixtures/pair-lift.ron", "one automaton"),
        ("convert fixtures/pair-lift.ron out.bin", "--format"),
    ] {
        let message = desk.message(2, line);
        assert!(message.contains(cause), "{line}: {message}");
    }
}

#[test]
fn each_limit_exits_3_and_names_its_flag() {
    let desk = Desk::new();
    let huge = "synth fixtures/small-factory.ron --method monolithic --agents output=60 --out r";
    for (flag, value) in [("--max-states", "1000"), ("--max-memory", "40M"), ("--timeout", "0")] {
        assert!(desk.message(3, &format!("{huge} {flag} {value}")).contains(flag));
    }
    let crowd = desk
        .message(3, "synth fixtures/small-factory.ron --method monolithic --agents input=1000000");
    assert!(crowd.contains("separate agents") && !desk.path("r").exists(), "{crowd}");
}

#[test]
fn logs_go_to_standard_error() {
    let desk = Desk::new();
    let (quiet, loud) =
        (desk.run("synth fixtures/pair-lift.ron"), desk.run("synth fixtures/pair-lift.ron -v"));
    assert!(quiet.stderr.is_empty() && quiet.stdout == loud.stdout);
    assert!(String::from_utf8_lossy(&loud.stderr).contains("localize"));
}

#[test]
fn a_name_does_not_steer_where_files_go() {
    let desk = Desk::new();
    desk.write("m.ron", &desk.read("fixtures/small-factory.ron").replace("input", "../../in"));
    let report = desk.report(0, "synth m.ron --out r");
    assert_eq!(report["files"].as_array().unwrap().len(), 3);
    assert!(desk.path("r/local/in.json").exists());
    desk.report(0, "verify m.ron --local r/local");
}
