//! Models of version 2, against a literal interpreter. `FLEETSUP_MODELS` and `FLEETSUP_FIRST_SEED`
//! choose the random ones.

mod closed_loop;
#[cfg(feature = "cli")]
mod command;
mod judge;
mod modular;
mod random;
mod routes;
mod words;

use fleetsup::io::LoadOptions;
use fleetsup::{Method, Options, Project};

fn load(file: &serde_json::Value) -> Project {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("model.json");
    std::fs::write(&path, file.to_string()).unwrap();
    Project::load(path, &LoadOptions::default()).unwrap()
}

fn with_method(method: Method) -> Options {
    let mut options = Options::default();
    options.method = method;
    options
}

fn seeds(models: u64) -> std::ops::Range<u64> {
    let setting = |name, default| std::env::var(name).map_or(default, |it| it.parse().unwrap());
    let first = setting("FLEETSUP_FIRST_SEED", 0);
    first..first + setting("FLEETSUP_MODELS", models)
}
