//! One case in a folder of its own, and the routes by which the command is asked about it.

use std::collections::BTreeMap;
use std::process::Command;
use std::{env, fs};

use fastrand::Rng;
use serde_json::Value;
use tempfile::TempDir;

use crate::case::{Case, plain, read, written};
use crate::judge::{Automaton, Judge, Verdict};

const FORMATS: [&str; 12] = [
    "json",
    "ron",
    "gen",
    "ads",
    "des",
    "des64",
    "pitct",
    "wmod",
    "supremica",
    "fsm",
    "nadzoru",
    "ides",
];

/// Whether the route had anything to compare, or else what went wrong.
pub(crate) type Outcome = Result<bool, String>;

pub(crate) struct Trial {
    case: Case,
    judge: Judge,
    folder: TempDir,
    rng: Rng,
    /// The commands of the current route.
    pub(crate) log: Vec<String>,
}

fn agree<T: PartialEq + std::fmt::Debug>(found: T, expected: T, what: &str) -> Outcome {
    if found != expected {
        return Err(format!("{what}: expected {expected:?}, found {found:?}"));
    }
    Ok(true)
}

impl Trial {
    pub(crate) fn new(seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        let (case, folder) = (Case::random(&mut rng), tempfile::tempdir().unwrap());
        fs::write(folder.path().join("case.json"), case.file().to_string()).unwrap();
        Self { judge: case.judge(), case, folder, rng, log: Vec::new() }
    }

    pub(crate) fn model(&self) -> String {
        self.case.file().to_string()
    }

    /// Whether `--agents` means what the judge takes it to: separate plants must form their groups.
    pub(crate) fn is_well_posed(&mut self) -> bool {
        if !(self.case.is_separate && self.case.is_resized) {
            return true;
        }
        let Ok(report) = self.run("synth case.json --method exact --no-local") else { return true };
        self.case.groups.iter().all(|group| report["groups"][&group.template.name]["agents"] == 2)
    }

    fn run(&mut self, line: &str) -> Result<Value, String> {
        self.log.push(format!("fleetsup {line}"));
        let program = env::var_os("FLEETSUP_BINARY");
        let mut command = Command::new(program.unwrap_or(env!("CARGO_BIN_EXE_fleetsup").into()));
        command.args(shlex::split(line).unwrap()).arg("--json").current_dir(&self.folder);
        let output = command.output().expect("the command starts");
        match (output.status.code(), serde_json::from_slice::<Value>(&output.stdout)) {
            (Some(0 | 1), Ok(report)) => Ok(report),
            (_, Ok(report)) => Err(format!("{}: {}", output.status, report["message"])),
            _ => Err(String::from_utf8_lossy(&output.stderr).into_owned()),
        }
    }

    /// Runs `line` on the fleet that the judge has.
    fn ask(&mut self, line: &str) -> Result<Value, String> {
        let resized = self.case.groups.iter().filter(|_| self.case.is_resized);
        let sizes =
            resized.map(|group| format!(" --agents {}={}", group.template.name, group.agents));
        self.run(&format!("{line}{}", String::from_iter(sizes)))
    }

    /// The automata in those of the report's files whose path has one of `parts`.
    fn files(&self, report: &Value, parts: &[&str]) -> Vec<Automaton> {
        let paths = report["files"].as_array().into_iter().flatten().filter_map(Value::as_str);
        let wanted = paths.filter(|path| parts.iter().any(|part| path.contains(part)));
        let bytes = wanted.map(|path| fs::read(self.folder.path().join(path)).unwrap());
        bytes.map(|bytes| read(&serde_json::from_slice(&bytes).unwrap())).collect()
    }

    /// Over the judge's names for events.
    fn plainly(&self, controllers: &[Automaton]) -> Vec<Automaton> {
        controllers.iter().map(|one| one.renamed(&one.name, |event| vec![plain(event)])).collect()
    }

    fn verdict(&self, controllers: &[Automaton]) -> Verdict {
        self.judge.verdict(&self.plainly(controllers))
    }

    fn verify(&mut self, model: &str, controllers: &str) -> Result<Verdict, String> {
        let report = self.ask(&format!("verify {model} {controllers}"))?;
        Ok(match (report["correct"] == true, report["maximal"] == true) {
            (false, _) => Verdict::Wrong,
            (true, false) => Verdict::Correct,
            (true, true) => Verdict::Maximal,
        })
    }

    /// The supervisor, the local controllers and the reduced supervisor are what is claimed.
    fn synthesis(&mut self, model: &str, method: &str) -> Outcome {
        let out = format!("--out {method}-{model}.d --local --reduce --over-agents");
        let report = self.ask(&format!("synth {model} --method {method} {out}"))?;
        agree(report["status"] == "ok", self.judge.kept[0], "a supervisor exists")?;
        for kind in ["supervisor.", "local", "reduced."].iter().filter(|_| self.judge.kept[0]) {
            let verdict = self.verdict(&self.files(&report, &[kind, "folded"]));
            let may_be_bounded = method == "auto" && report["maximal_for"].is_null();
            if !(may_be_bounded && verdict == Verdict::Correct) {
                agree(verdict, Verdict::Maximal, kind)?;
            }
        }
        Ok(true)
    }

    pub(crate) fn monolithic(&mut self) -> Outcome {
        self.synthesis("case.json", "monolithic")
    }

    pub(crate) fn exact(&mut self) -> Outcome {
        self.synthesis("case.json", "exact")
    }

    pub(crate) fn auto(&mut self) -> Outcome {
        self.synthesis("case.json", "auto")
    }

    /// The set is supremal unless it conflicts, and then the witness is shortest.
    pub(crate) fn modular(&mut self) -> Outcome {
        let line = "synth case.json --method modular --local --reduce --over-agents --out m";
        let report = self.ask(line)?;
        if report["status"] == "empty" {
            return agree(self.judge.kept[0], false, "a supervisor exists");
        }
        let expected = if report["status"] == "ok" { Verdict::Maximal } else { Verdict::Wrong };
        let kinds = ["modular", "reduced", "local"];
        for kind in &kinds[..if expected == Verdict::Wrong { 2 } else { 3 }] {
            agree(self.verdict(&self.files(&report, &[kind])), expected, kind)?;
        }
        agree(self.verify("case.json", "--supervisor m/modular")?, expected, "verify")?;
        let witness = report["checks"][0]["witness"].as_array();
        let shortest =
            self.judge.shortest_conflict(&self.plainly(&self.files(&report, &["modular"])));
        agree(witness.map(Vec::len), shortest, "the length of the witness")?;
        let mut culprits = self.files(&report, &["modular"]);
        let named = report["specs"].as_array().cloned().unwrap_or_default();
        culprits.retain(|one| named.iter().any(|name| *name == *one.name));
        let blocks = self.judge.shortest_conflict(&self.plainly(&culprits)).is_some();
        agree(blocks || shortest.is_none(), true, "the supervisors named block")
    }

    /// Files of any format, over template events or agents' events, are read as they were meant.
    pub(crate) fn formats(&mut self) -> Outcome {
        if !self.judge.kept[0] {
            return Ok(false);
        }
        let format = FORMATS[self.rng.usize(..FORMATS.len())];
        let events = if self.rng.bool() { " --over-agents" } else { "" };
        let line =
            format!("synth case.json --method exact --reduce --format {format} --out f{events}");
        let report = self.ask(&line)?;
        let first = report["files"][0].as_str().ok_or("no file was written")?;
        // Over template events, the agents' own specifications are taken to run.
        // Giving them as well must change nothing.
        let has_folded =
            (!events.is_empty() || self.rng.bool()) && self.folder.path().join("f/folded").exists();
        let folded = if has_folded { " --supervisor f/folded" } else { "" };
        let reduced = first.replace("supervisor", "reduced");
        let local = if has_folded { "--supervisor f/local" } else { "--local f/local" };
        for given in [&format!("--supervisor {first}"), &format!("--supervisor {reduced}"), local] {
            let found = self.verify("case.json", &format!("{given}{folded}"))?;
            agree(found, Verdict::Maximal, "verify")?;
        }
        Ok(true)
    }

    /// The textbook's supervisor for `model`, with every event of the fleet in its alphabet.
    fn supervisor(&mut self, model: &str) -> Result<Option<Automaton>, String> {
        if !self.judge.kept[0] {
            return Ok(None);
        }
        let report = self.ask(&format!("synth {model} --method monolithic --out whole"))?;
        Ok(self.files(&report, &["supervisor."]).pop())
    }

    fn damage(&mut self, model: &str) -> Outcome {
        let Some(whole) = self.supervisor(model)? else { return Ok(false) };
        let mut allow_all =
            Automaton { marked: [0].into(), moves: BTreeMap::new(), ..whole.clone() };
        allow_all.moves.extend(whole.events.iter().map(|event| ((0, event.clone()), 0)));
        let (mut fewer, mut more) = (whole.clone(), whole.clone());
        if let Some(key) = self.rng.choice(whole.moves.keys()) {
            fewer.moves.remove(key);
            more.moves.insert((key.0, self.rng.choice(&whole.events).unwrap().clone()), key.0);
        }
        // This one leaves the agents' own specifications to files that are not given.
        let report = self.ask(&format!("synth {model} --method exact --over-agents --out half"))?;
        let half = self.files(&report, &["supervisor."]).pop();
        for mut damaged in [whole, allow_all, fewer, more].into_iter().chain(half) {
            // Then only the plants and specifications say where work may end.
            damaged.marked.extend(damaged.moves.iter().flat_map(|(from, &to)| [from.0, to]));
            damaged
                .marked
                .retain(|&s| s == 0 || damaged.moves.iter().any(|(k, &t)| k.0 == s || t == s));
            let file = written(&damaged).to_string();
            fs::write(self.folder.path().join("damaged.json"), &file).unwrap();
            let found = self.verify(model, "--supervisor damaged.json")?;
            agree(found, self.verdict(&[damaged]), &format!("verify of {file:.600}"))?;
        }
        Ok(true)
    }

    pub(crate) fn damaged(&mut self) -> Outcome {
        self.damage("case.json")
    }

    /// The imported model has the same supervisor, and the same specifications.
    pub(crate) fn import(&mut self) -> Outcome {
        self.run("import case.json --out imported.ron")?;
        let report = self.ask("synth imported.ron --method monolithic --out imported")?;
        agree(report["status"] == "ok", self.judge.kept[0], "a supervisor exists")?;
        let Some(supervisor) =
            self.files(&report, &["supervisor."]).pop().filter(|_| self.judge.kept[0])
        else {
            return Ok(true);
        };
        // Where `import` chose other names, the judge cannot tell which agent is which.
        let mut events = Vec::from_iter(supervisor.events.iter().map(|event| plain(event)));
        events.retain(|event| self.judge.events().any(|known| known == event));
        events.sort();
        events.dedup();
        if events.len() != self.judge.events().count() {
            return Ok(false);
        }
        agree(self.verdict(&[supervisor]), Verdict::Maximal, "the supervisor")?;
        self.damage("imported.ron")
    }

    /// Along a random run of the supremal closed loop, events get the right ruling.
    pub(crate) fn explain(&mut self) -> Outcome {
        let Some(whole) = self.supervisor("case.json")? else { return Ok(false) };
        let (mut at, mut trace) = (0, Vec::new());
        for _ in 0..5 {
            let spelled = self.rng.choice(&whole.events).ok_or("the supervisor has no events")?;
            let (node, event) = (&self.judge.nodes[at], plain(spelled));
            let expected = match node.next.get(&event) {
                Some(&to) if self.judge.kept[to] => "allowed",
                None if !node.refused.contains(&event) => "impossible",
                _ => "unsafe",
            };
            let question = format!("--trace '{}' --event '{spelled}'", trace.join(" "));
            let report = self.ask(&format!("explain case.json --method exact {question}"))?;
            agree(report["ruling"].as_str(), Some(expected), "the ruling")?;

            let next = &self.judge.nodes[at].next;
            let target =
                |event: &String| next.get(&plain(event)).filter(|&&to| self.judge.kept[to]);
            let allowed =
                Vec::from_iter(whole.events.iter().filter_map(|e| Some((e, *target(e)?))));
            let Some((event, to)) = self.rng.choice(allowed) else { break };
            trace.push(event.as_str());
            at = to;
        }
        Ok(true)
    }
}
