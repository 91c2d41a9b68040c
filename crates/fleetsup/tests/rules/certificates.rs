//! Certificates, checked by the z3 that FLEETSUP_Z3 names.

use std::process::Command;

use fleetsup::{Options, RuleOptions};

use crate::models::{load, random, rework, series};

fn answers(script: &str) -> Vec<String> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, script).unwrap();
    let z3 = std::env::var_os("FLEETSUP_Z3").expect("FLEETSUP_Z3 names the solver");
    let output = Command::new(z3).arg("-smt2").arg(file.path()).output().unwrap();
    String::from_utf8(output.stdout).unwrap().lines().map(str::to_owned).collect()
}

#[test]
#[ignore = "needs z3"]
fn z3_accepts_each_certificate_and_refuses_it_with_a_weakened_rule() {
    let mut wanted = RuleOptions::default();
    wanted.certificate = true;
    let mut weakened = 0;
    for model in [series(6, 100, 1_000_000), rework(3, 5000), rework(2, 2)]
        .into_iter()
        .chain((0..150).map(random))
    {
        let result = load(&model).rules(&Options::default(), &wanted).unwrap();
        let Some(script) = result.certificate().map(|certificate| certificate.script()) else {
            continue;
        };
        assert_eq!(
            answers(script),
            vec!["unsat"; script.matches("(check-sat)").count()],
            "{model}\n{script}"
        );
        if let Some(rule) = script.lines().find(|line| line.starts_with("(define-fun |rule ")) {
            let weak = format!("{} Bool true)", rule.split_once(" Bool ").unwrap().0);
            assert!(
                answers(&script.replace(rule, &weak)).contains(&"sat".to_owned()),
                "{model}\n{script}"
            );
            weakened += 1;
        }
    }
    assert!(weakened > 10);
}
