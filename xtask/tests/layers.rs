//! Each crate pulls in only the layers below it.

use std::collections::BTreeSet;
use std::process::Command;

use serde_json::Value;

/// Every package, with those that it builds on. It may also pull in all that they may.
const LAYERS: &[(&str, &[&str])] = &[
    ("automata", &[]),
    ("expression", &[]),
    ("relabel", &["automata"]),
    ("model", &["expression", "relabel"]),
    ("cif", &["model"]),
    ("symbolic", &["model"]),
    ("rules", &["symbolic"]),
    ("synthesis", &["symbolic"]),
    ("localize", &["automata"]),
    ("picture", &["automata"]),
    ("io", &["cif", "picture"]),
    ("runtime", &["model"]),
    ("codegen", &["runtime"]),
    ("simulate", &["runtime"]),
    ("nats", &["runtime"]),
    ("report", &["io", "runtime"]),
];

fn is_below(package: &str, used: &str) -> bool {
    let Some((_, bases)) = LAYERS.iter().find(|layer| layer.0 == package) else {
        panic!("{package} has no place among the layers");
    };
    bases.iter().any(|&base| base == used || is_below(base, used))
}

/// The packages at the top, which may use any layer.
const TOP: &[&str] = &["fleetsup", "python", "xtask"];

/// What only a command has a use for.
const FOR_THE_COMMAND: &[&str] =
    &["anyhow", "clap", "ctrlc", "indicatif", "nats", "tokio", "tracing-subscriber"];

fn packages() -> Vec<Value> {
    let output = Command::new(env!("CARGO"))
        .args(["metadata", "--format-version", "1", "--no-deps", "--offline"])
        .output()
        .expect("cargo starts");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let metadata: Value = serde_json::from_slice(&output.stdout).expect("cargo prints JSON");
    items(&metadata["packages"]).cloned().collect()
}

fn items(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().expect("it is a list").iter()
}

fn name(item: &Value) -> &str {
    item["name"].as_str().expect("it has a name").trim_start_matches("fleetsup-")
}

/// What `package` pulls in, through the workspace's packages, where `counts` admits an edge.
fn pulled_in<'a>(
    packages: &'a [Value],
    package: &'a str,
    counts: impl Fn(&Value) -> bool,
) -> BTreeSet<&'a str> {
    let (mut found, mut open) = (BTreeSet::new(), vec![package]);
    while let Some(next) = open.pop() {
        let Some(package) = packages.iter().find(|package| name(package) == next) else { continue };
        let edges = items(&package["dependencies"]).filter(|d| d["kind"] != "dev" && counts(d));
        open.extend(edges.map(name).filter(|&name| found.insert(name)));
    }
    found
}

fn is_required(dependency: &Value) -> bool {
    dependency["optional"] == false
}

#[test]
fn each_crate_pulls_in_only_the_layers_below_it() {
    let packages = packages();
    for package in packages.iter().map(name).filter(|name| !TOP.contains(name)) {
        assert!(!is_below(package, package));
        for used in pulled_in(&packages, package, |dependency| dependency["path"].is_string()) {
            assert!(is_below(package, used), "{package} must not depend on {used}");
        }
    }
}

#[test]
fn the_runtime_needs_nothing_by_default() {
    let packages = packages();
    assert_eq!(pulled_in(&packages, "runtime", is_required), BTreeSet::new());
    let runtime = packages.iter().find(|package| name(package) == "runtime").unwrap();
    assert_eq!(runtime["features"].get("default"), None);
}

#[test]
fn the_library_comes_without_what_only_the_command_needs() {
    let packages = packages();
    let required = pulled_in(&packages, "fleetsup", is_required);
    assert!(required.contains("synthesis") && required.contains("rayon"), "{required:?}");
    for unwanted in FOR_THE_COMMAND {
        assert!(!required.contains(unwanted), "the library must not need {unwanted}");
    }
}

#[test]
fn the_command_is_built_by_default_and_behind_a_feature() {
    let packages = packages();
    let facade = packages.iter().find(|package| name(package) == "fleetsup").unwrap();
    let command = items(&facade["targets"]).find(|target| target["kind"][0] == "bin").unwrap();
    let needed: Vec<&Value> = items(&command["required-features"]).collect();
    assert!(!needed.is_empty());
    assert!(needed.iter().all(|&need| items(&facade["features"]["default"]).any(|on| on == need)));
}
