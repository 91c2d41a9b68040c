//! The command lines of fleetsup and its peers, and a place for their inputs.

use std::cell::OnceCell;
use std::path::{self, Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use anyhow::{Result, ensure};
use serde_json::Value;

use super::measure::Run;
use super::workload::Workload;
use crate::shell;
use crate::venv::Venv;

/// The seconds after which a peer that is meant to finish is given up.
pub(super) const PEER_SECONDS: u32 = 900;

pub(super) struct Programs {
    fleetsup: PathBuf,
    /// Made when the first peer is run.
    venv: OnceCell<Venv>,
    folder: PathBuf,
}

/// A workload on disk.
pub(super) struct Input {
    pub(super) name: String,
    folder: PathBuf,
    plants: Vec<PathBuf>,
    specs: Vec<PathBuf>,
}

impl Input {
    pub(super) fn given_to<'a>(&self, command: &'a mut Command) -> &'a mut Command {
        command.arg("--plant").args(&self.plants).arg("--spec").args(&self.specs)
    }
}

impl Programs {
    /// Builds the release command unless one is given.
    pub(super) fn prepare(command: Option<&Path>) -> Result<Self> {
        let fleetsup = match command {
            Some(given) => path::absolute(given)?,
            None => {
                shell::run(shell::cargo().args(["build", "--release", "--package", "fleetsup"]))?;
                shell::target().join("release/fleetsup").with_extension(env::consts::EXE_EXTENSION)
            }
        };
        let folder = shell::target().join("bench");
        fs::create_dir_all(&folder)?;
        Ok(Self { fleetsup, venv: OnceCell::new(), folder })
    }

    /// Where the inputs stay after a run, to be profiled with.
    pub(super) fn folder(&self) -> &Path {
        &self.folder
    }

    pub(super) fn write(&self, workload: &Workload) -> Result<Input> {
        eprintln!("{}", workload.name);
        let folder = self.folder.join(workload.name.replace(' ', "-"));
        let (plants, specs) = workload.write(&folder)?;
        Ok(Input { name: workload.name.clone(), folder, plants, specs })
    }

    pub(super) fn write_model(&self, name: &str, model: &Value) -> Result<PathBuf> {
        eprintln!("{name}");
        let file = self.folder.join(name.replace(' ', "-") + ".json");
        fs::write(&file, model.to_string())?;
        Ok(file)
    }

    pub(super) fn fleetsup(&self, subcommand: &str) -> Command {
        let mut command = shell::command(&self.fleetsup);
        command.args([subcommand, "--json"]);
        command
    }

    pub(super) fn monolithic(&self, input: &Input) -> Command {
        let mut command = self.fleetsup("synth");
        input.given_to(command.args(["--method", "monolithic"]));
        command
    }

    pub(super) fn faudes(&self, seconds: u32, input: &Input) -> Result<Command> {
        self.peer(&["xtask/peers/run_faudes.py"], seconds, input)
    }

    pub(super) fn tct(&self, job: &str, input: &Input) -> Result<Command> {
        self.peer(&["xtask/peers/run_tct.py", job], PEER_SECONDS, input)
    }

    fn peer(&self, script: &[&str], seconds: u32, input: &Input) -> Result<Command> {
        let venv = match self.venv.get() {
            Some(venv) => venv,
            None => Venv::prepare().map(|venv| self.venv.get_or_init(|| venv))?,
        };
        let mut command = venv.command("python");
        command.args(script).arg(seconds.to_string()).arg(&input.folder);
        Ok(command)
    }
}

/// The states and transitions of our supervisor, if the peer's has the same.
pub(super) fn agreed_size(name: &str, ours: &Run, peer: &Run) -> Result<[u64; 2]> {
    let (ours, theirs) = (ours.size("/supervisor")?, peer.size("")?);
    ensure!(ours == theirs, "{name}: states and transitions are {ours:?}, the peer's {theirs:?}");
    Ok(ours)
}
