//! A long run of the tests that compare every claim with brute force.

use anyhow::Result;

use crate::shell;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// How many random models to try
    #[arg(long, default_value_t = 50_000, value_parser = clap::value_parser!(u32).range(1..))]
    models: u32,
    /// The seed of the first model; each further one has the next
    #[arg(long, default_value_t = 0)]
    first_seed: u32,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    test("evidence", args.models, args.first_seed)?;
    // Each model costs dozens of runs of the command.
    test("routes", (args.models / 50).max(48), args.first_seed)
}

fn test(name: &str, models: u32, first_seed: u32) -> Result<()> {
    shell::run(
        shell::cargo()
            .args(["test", "--release", "--package", "fleetsup", "--test", name])
            .args(["--", "--nocapture"])
            .env("FLEETSUP_MODELS", models.to_string())
            .env("FLEETSUP_FIRST_SEED", first_seed.to_string()),
    )
}
