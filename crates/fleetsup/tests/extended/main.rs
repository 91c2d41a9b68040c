//! Tables for models of version 2.

mod judge;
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
