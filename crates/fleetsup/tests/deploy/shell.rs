//! A desk with these tests' own models and the examples side by side.

use std::fs;
use std::ops::Deref;

use serde_json::Value;

use crate::desk::{Desk, models_in, workspace};

pub(crate) struct Shell(Desk);

impl Deref for Shell {
    type Target = Desk;

    fn deref(&self) -> &Desk {
        &self.0
    }
}

impl Shell {
    pub(crate) fn new() -> Self {
        let desk = Desk::new();
        for folder in ["fixtures", "crates/fleetsup/tests/deploy/models"] {
            for model in models_in(&workspace().join(folder)) {
                fs::copy(&model, desk.path("").join(model.file_name().unwrap())).unwrap();
            }
        }
        desk.write("tank.cif", include_str!("models/tank.cif"));
        Self(desk)
    }

    /// The standard output of a command that must succeed.
    #[track_caller]
    pub(crate) fn text(&self, line: &str) -> String {
        let output = self.run(line);
        assert!(output.status.success(), "{line}: {output:?}");
        String::from_utf8(output.stdout).unwrap()
    }

    /// Asserts that the command ends with `code` and a message that holds `words`.
    #[track_caller]
    pub(crate) fn fails(&self, code: i32, line: &str, words: &str) -> Value {
        let report = self.report(code, line);
        assert!(report["message"].as_str().unwrap().contains(words), "{line}: {report:#}");
        report
    }
}
