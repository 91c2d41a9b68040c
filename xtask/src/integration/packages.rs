//! Every way to get fleetsup, tried from outside the checkout on the main job.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

use anyhow::{Context, Result, ensure};
use serde_json::Value;
use tempfile::TempDir;

use super::python;
use crate::shell;
use crate::venv::Venv;

const VERSION: &str = env!("CARGO_PKG_VERSION");

/// What a package must hold, and what else it may.
const REQUIRED: &[&str] = &["Cargo.toml", "LICENSE-APACHE", "LICENSE-MIT", "README.md", "src"];
const OPTIONAL: &[&str] = &[
    ".cargo_vcs_info.json",
    "Cargo.lock",
    "Cargo.toml.orig",
    "benches",
    "examples",
    "models",
    "tests",
];

/// The small factory's supervisor, in the words of the command and of Python.
const FACTORY: &str = "6 states, 15 transitions";

const ONE_LAYER: &str = r#"use fleetsup_automata::{Budget, Generator, product};

fn main() {
    let machine = |on, off| Generator::from_table("", "0", &["0"], &[on], &[("0", on, "1"), ("1", off, "0")]);
    let both = product(&[&machine("a", "b"), &machine("c", "d")], &Budget::default()).unwrap();
    println!("{} states, {} transitions", both.num_states(), both.num_transitions());
}
"#;

pub(super) fn run(venv: &Venv) -> Result<()> {
    let user = User { home: tempfile::tempdir()? };
    let url = repository()?;
    for (folder, package) in [("unnamed", None), ("named", Some("fleetsup"))] {
        user.install_command(folder, ["--locked", "--git", &url].into_iter().chain(package))?;
    }
    user.unpack_crates()?;
    user.install_command("unpacked", ["--path", &format!("crates/fleetsup-{VERSION}")])?;
    user.depend_on_one_layer(&url)?;
    let wheel = python::build_wheel(venv, &user.path("wheel"))?;
    user.install_module(venv, "from-wheel", wheel.as_ref())?;
    user.install_module(
        venv,
        "from-git",
        format!("git+{url}#subdirectory={}", python::CRATE).as_ref(),
    )
}

/// Kept between runs, so that other people's crates are compiled once.
fn cache() -> PathBuf {
    shell::target().join("packages")
}

/// The URL of a new repository that holds the working tree, changes included.
fn repository() -> Result<String> {
    let folder = cache().join("fleetsup.git");
    if folder.exists() {
        fs::remove_dir_all(&folder)?;
    }
    shell::run(shell::command("git").args(["init", "--quiet", "--bare"]).arg(&folder))?;
    for words in [&["add", "--all"][..], &["commit", "--quiet", "--message", "The working tree"]] {
        let mut git = shell::command("git");
        git.env("GIT_DIR", &folder).env("GIT_WORK_TREE", ".").env_remove("GIT_INDEX_FILE");
        git.args(["-c", "commit.gpgsign=false"]);
        // The same files make the same commit, which cargo need not build again.
        for who in ["GIT_AUTHOR", "GIT_COMMITTER"] {
            let fields = [("NAME", "xtask"), ("EMAIL", ""), ("DATE", "2000-01-01T00:00:00Z")];
            git.envs(fields.map(|(field, value)| (format!("{who}_{field}"), value)));
        }
        shell::run(git.args(words))?;
    }
    Ok(format!("file:///{}", folder.display().to_string().trim_start_matches('/')))
}

/// Somebody who works in an empty folder.
struct User {
    home: TempDir,
}

impl User {
    fn path(&self, name: &str) -> PathBuf {
        self.home.path().join(name)
    }

    /// `command` in the user's folder. Optimizing would take minutes and prove nothing more.
    fn at_home(&self, mut command: Command) -> Command {
        command.current_dir(&self.home).env("CARGO_TARGET_DIR", cache());
        command.envs([("CARGO_PROFILE_DEV_OPT_LEVEL", "0"), ("CARGO_PROFILE_DEV_DEBUG", "false")]);
        command.envs([("CARGO_INCREMENTAL", "0"), ("MATURIN_PEP517_ARGS", "--profile dev")]);
        command
    }

    fn cargo(&self) -> Command {
        self.at_home(shell::cargo())
    }

    fn program(&self, path: impl AsRef<OsStr>) -> Command {
        self.at_home(shell::command(path))
    }

    /// Leaves the model `FOLDER.ron` behind.
    fn install_command<'a>(
        &self,
        folder: &str,
        from: impl IntoIterator<Item = &'a str>,
    ) -> Result<()> {
        shell::run(
            self.cargo().args(["install", "--quiet", "--debug", "--root", folder]).args(from),
        )?;
        let fleetsup = || self.program(self.path(folder).join("bin/fleetsup"));
        let (starter, factory) = (format!("{folder}/starter.ron"), format!("{folder}.ron"));
        expect(fleetsup().args(["new", &starter]), "wrote")?;
        expect(fleetsup().args(["synth", &starter, "--out", folder]), "supervisor.json")?;
        expect(fleetsup().args(["new", &factory, "--example", "small-factory"]), "wrote")?;
        let rules = format!("{folder}/rules.json");
        expect(fleetsup().args(["rules", &factory, "--out", &rules]), "rules.json")?;
        expect(fleetsup().args(["synth", &factory]), FACTORY)
    }

    /// Unpacks the published crates into `crates`, where they stand in for a registry's, and checks
    /// each with its own features. Cargo's own verification would compile them all twice more.
    fn unpack_crates(&self) -> Result<()> {
        let mut package = self.cargo();
        package.current_dir(shell::root());
        shell::run(package.args([
            "package",
            "--quiet",
            "--workspace",
            "--allow-dirty",
            "--no-verify",
        ]))?;

        let (crates, names) = (self.path("crates"), published()?);
        fs::create_dir(&crates)?;
        let mut manifest =
            "[workspace]\nresolver = '3'\nmembers = ['fleetsup*']\n[patch.crates-io]\n".to_owned();
        for name in &names {
            let stem = format!("{name}-{VERSION}");
            // With the archive's fixed times, cargo would take changed files for those of the last run.
            let archive = cache().join(format!("package/{stem}.crate"));
            shell::run(self.program("tar").current_dir(&crates).arg("-xmzf").arg(archive))?;
            check_contents(&crates.join(&stem))
                .with_context(|| format!("in the package {stem}"))?;
            manifest += &format!("{name} = {{ path = '{stem}' }}\n");
        }
        fs::write(crates.join("Cargo.toml"), manifest)?;
        fs::copy(shell::root().join("Cargo.lock"), crates.join("Cargo.lock"))?;
        names.iter().try_for_each(|name| {
            shell::run(self.cargo().current_dir(&crates).args(["check", "--quiet", "-p", name]))
        })
    }

    fn depend_on_one_layer(&self, url: &str) -> Result<()> {
        shell::run(self.cargo().args(["new", "--quiet", "--vcs", "none", "project"]))?;
        let project = self.path("project");
        fs::write(project.join("src/main.rs"), ONE_LAYER)?;
        shell::run(self.cargo().current_dir(&project).args([
            "add",
            "--git",
            url,
            "fleetsup-automata",
        ]))?;
        expect(
            self.cargo().current_dir(&project).args(["run", "--quiet"]),
            "4 states, 8 transitions",
        )?;
        let layers =
            fs::read_to_string(project.join("Cargo.lock"))?.matches("name = \"fleetsup").count();
        ensure!(layers == 1, "the project asked for one layer and got {layers}");
        Ok(())
    }

    fn install_module(&self, tools: &Venv, folder: &str, source: &OsStr) -> Result<()> {
        shell::run(self.at_home(tools.command("python")).args(["-m", "venv", folder]))?;
        let programs = if cfg!(windows) { "Scripts" } else { "bin" };
        let python = || self.program(self.path(folder).join(programs).join("python"));
        shell::run(python().args(["-m", "pip", "install", "--quiet"]).arg(source))?;
        let job = "import fleetsup; print(fleetsup.load('named.ron').synthesize().supervisor)";
        expect(python().args(["-c", job]), FACTORY)
    }
}

fn published() -> Result<Vec<String>> {
    let listing = output(shell::cargo().args(["metadata", "--no-deps", "--format-version", "1"]))?;
    let metadata: Value = serde_json::from_str(&listing)?;
    let packages = metadata["packages"].as_array().context("cargo listed no packages")?;
    let public = packages.iter().filter(|package| package["publish"].is_null());
    Ok(public.filter_map(|package| Some(package["name"].as_str()?.to_owned())).collect())
}

fn check_contents(package: &Path) -> Result<()> {
    for name in REQUIRED {
        ensure!(package.join(name).exists(), "{name} is missing");
    }
    for entry in fs::read_dir(package)? {
        let name = entry?.file_name();
        ensure!(REQUIRED.iter().chain(OPTIONAL).any(|known| name == *known), "{name:?} is stray");
    }
    // Where git makes no links, a licence is a file that holds the link's target.
    for licence in REQUIRED.iter().filter(|name| name.starts_with("LICENSE")) {
        let is_whole = fs::read(package.join(licence))? == fs::read(shell::root().join(licence))?;
        ensure!(is_whole, "{licence} differs from the workspace's");
    }
    Ok(())
}

fn output(command: &mut Command) -> Result<String> {
    let line = shell::spell(command);
    eprintln!("$ {line}");
    let output = command
        .stderr(Stdio::inherit())
        .output()
        .with_context(|| format!("cannot start `{line}`"))?;
    ensure!(output.status.success(), "`{line}` ended with {}", output.status);
    Ok(String::from_utf8(output.stdout)?)
}

fn expect(command: &mut Command, words: &str) -> Result<()> {
    let printed = output(command)?;
    ensure!(printed.contains(words), "expected `{words}` in:\n{printed}");
    Ok(())
}
