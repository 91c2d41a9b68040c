//! `fleetsup new`

use std::path::PathBuf;

use clap::builder::PossibleValuesParser;
use fleetsup::io::write_bytes;

use crate::reply::{Failure, Reply};

macro_rules! models {
    ($($name:literal),*) => {
        &[$(($name, include_str!(concat!("../../../../models/", $name, ".ron")))),*]
    };
}

/// A package cannot reach the workspace's fixtures, so these are copies; a test keeps them equal.
const MODELS: &[(&str, &str)] = models![
    "starter",
    "small-factory",
    "small-factory-refined",
    "transfer-line",
    "mutual-exclusion",
    "warehouse",
    "drones",
    "one-resource",
    "uncontrollable-start",
    "two-pass",
    "calibration",
    "pair-lift"
];

const EXAMPLES: &str = "\
Examples:
  fleetsup new factory.ron
  fleetsup new --example warehouse";

/// Write a commented starter model, or one of the examples
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The file to create; one that exists is never replaced [default: EXAMPLE.ron]
    file: Option<PathBuf>,
    /// The model to write
    #[arg(long, default_value = "starter", value_parser = PossibleValuesParser::new(MODELS.iter().map(|model| model.0)))]
    example: String,
}

impl Args {
    pub(crate) fn run(&self) -> Result<Reply, Failure> {
        let (name, text) =
            MODELS.iter().find(|model| model.0 == self.example).expect("clap admits only these");
        let file = self.file.clone().unwrap_or_else(|| format!("{name}.ron").into());
        if file.symlink_metadata().is_ok() {
            return Err(Failure::input(format!(
                "{} exists already; name another file",
                file.display()
            )));
        }
        let mut reply = Reply::new();
        reply.wrote(&write_bytes(&[(&file, text)])?);
        reply.say(format!("Next: fleetsup rules {}", file.display()));
        Ok(reply)
    }
}
