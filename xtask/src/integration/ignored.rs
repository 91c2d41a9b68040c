//! The workspace's ignored tests, told where the outside programs are.

use std::{env, path};

use anyhow::Result;

use crate::shell;
use crate::venv::Venv;

/// The variables that name outside tools, and a word in their tests' names.
const OPTIONAL_TOOLS: [(&str, &str); 3] = [
    ("FLEETSUP_AVR_GCC", "avr"),
    ("FLEETSUP_MATIEC", "matiec"),
    ("FLEETSUP_PLCOPEN_XSD", "plcopen"),
];

pub(super) fn run(venv: &Venv) -> Result<()> {
    let mut tests = shell::cargo();
    // Among documentation tests, `--ignored` would pick the snippets that are not meant to compile.
    tests.args(["test", "--workspace", "--tests", "--no-fail-fast", "--", "--ignored"]);
    tests.env("FLEETSUP_PYTHON", venv.program("python"));
    tests.env("FLEETSUP_NATS_SERVER", venv.program("nats-server"));
    tests.env("FLEETSUP_Z3", venv.program("z3"));
    match env::var_os("FLEETSUP_CORPUS").filter(|folder| !folder.is_empty()) {
        // Each test runs in the folder of its own crate.
        Some(folder) => tests.env("FLEETSUP_CORPUS", path::absolute(folder)?),
        None => {
            eprintln!("FLEETSUP_CORPUS is not set: skipping the tests with `corpus` in their name");
            tests.args(["--skip", "corpus"])
        }
    };
    for (variable, word) in OPTIONAL_TOOLS {
        if env::var_os(variable).is_none_or(|value| value.is_empty()) {
            eprintln!("{variable} is not set: skipping the tests with `{word}` in their name");
            tests.args(["--skip", word]);
        }
    }
    shell::run(&mut tests)
}
