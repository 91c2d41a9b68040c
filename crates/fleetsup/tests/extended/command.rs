//! The command against the judge, with the sizes and a constant given as flags.

use std::fs;
use std::process::Command;

use fastrand::Rng;
use fleetsup::automata::{Builder, Generator};
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::closed_loop::{assert_supremal, closed_loop, last_step};
use crate::judge::{Verdict, judge};
use crate::random::{Model, TOP};
use crate::seeds;

const FORMATS: [&str; 8] = ["ron", "gen", "ads", "pitct", "wmod", "supremica", "fsm", "nadzoru"];

struct Trial {
    folder: TempDir,
    /// The file, with the flags that make it the judge's model.
    model: String,
    verdict: Verdict,
    rng: Rng,
}

fn texts(list: &Value) -> Vec<String> {
    let items = list.as_array().into_iter().flatten();
    items.map(|item| item.as_str().unwrap().to_owned()).collect()
}

fn generator(file: &Value) -> Generator {
    let mut builder = Builder::new("read");
    let initial = builder.state(file["initial"].as_str().unwrap());
    builder.set_initial(initial);
    texts(&file["events"]).iter().for_each(|event| _ = builder.alphabet_mut().insert(event, false));
    for row in file["transitions"].as_array().unwrap().iter().map(texts) {
        let (source, target) = (builder.state(&row[0]), builder.state(&row[2]));
        let event = builder.alphabet_mut().insert(&row[1], false);
        builder.add_transition(source, event, target);
    }
    for state in texts(&file["marked"]) {
        let state = builder.state(&state);
        builder.set_marked(state);
    }
    builder.build()
}

impl Trial {
    fn new(seed: u64) -> Option<Self> {
        let (model, folder) = (Model::new(seed), tempfile::tempdir().unwrap());
        let (mut file, mut line) = (model.file(), format!("m.json --set top={TOP}"));
        file["constants"]["top"] = 7.into();
        for (at, group) in model.groups.iter().enumerate() {
            file["groups"][at]["agents"] = (3 - group.agents).into();
            line += &format!(" --agents g{at}={}", group.agents);
        }
        println!("seed {seed}: {file}");
        fs::write(folder.path().join("m.json"), file.to_string()).unwrap();
        Some(Self { folder, model: line, verdict: judge(&model)?, rng: Rng::with_seed(seed) })
    }

    #[track_caller]
    fn run(&self, line: &str) -> Value {
        println!("fleetsup {line}");
        let mut command = Command::new(env!("CARGO_BIN_EXE_fleetsup"));
        command.args(shlex::split(line).unwrap()).arg("--json").current_dir(&self.folder);
        let output = command.output().unwrap();
        assert!(matches!(output.status.code(), Some(0 | 1)), "{output:?}");
        serde_json::from_slice(&output.stdout).unwrap()
    }

    #[track_caller]
    fn ask(&self, verb: &str, flags: &str) -> Value {
        self.run(&format!("{verb} {} {flags}", self.model))
    }

    fn read(&self, path: &str) -> Value {
        serde_json::from_slice(&fs::read(self.folder.path().join(path)).unwrap()).unwrap()
    }

    /// The files of `report` that start with `prefix` give the supremal closed loop.
    #[track_caller]
    fn assert_files(&self, report: &Value, prefix: &str) {
        let files = texts(&report["files"]).into_iter().filter(|file| file.starts_with(prefix));
        let all = Vec::from_iter(files.map(|file| generator(&self.read(&file))));
        assert_supremal(&self.verdict, &Vec::from_iter(&all), report["folded"] != json!([]));
    }

    fn written_files(&mut self) {
        let method = self.rng.choice(["exact", "exact", "monolithic"]).unwrap();
        let events = self.rng.choice(["", "--over-agents"]).unwrap();
        let flags = format!("--method {method} --local --reduce {events}");
        let report = self.ask("synth", &format!("{flags} --out a"));
        ["a/supervisor", "a/reduced", "a/local"]
            .iter()
            .for_each(|it| self.assert_files(&report, it));

        let format = self.rng.choice(FORMATS).unwrap();
        let report = self.ask("synth", &format!("{flags} --format {format} --out b"));
        let mut given = vec![format!("--supervisor {}", texts(&report["files"])[0])];
        if report["folded"] != json!([]) && !events.is_empty() {
            given[0] += " --supervisor b/folded";
        } else {
            given.push("--local b/local".to_owned());
        }
        given.iter().for_each(|given| assert_eq!(self.ask("verify", given)["maximal"], true));
    }

    fn damaged_supervisors(&mut self) {
        let whole = self.read("whole/supervisor.json");
        let (rows, events) = (whole["transitions"].as_array().unwrap(), texts(&whole["events"]));
        for is_added in [false, true].into_iter().filter(|_| !rows.is_empty()) {
            let (mut damaged, mut rows) = (whole.clone(), rows.clone());
            let state = rows.remove(self.rng.usize(..rows.len()));
            if is_added {
                let added = json!([state[0], self.rng.choice(&events), state[2]]);
                rows.push(state);
                rows.retain(|row| (&row[0], &row[1]) != (&added[0], &added[1]));
                rows.push(added);
            }
            let is_known = |name: &Value| rows.iter().any(|row| row[0] == *name || row[2] == *name);
            let marked = damaged["marked"].as_array_mut().unwrap();
            marked.retain(|name| is_known(name) || *name == whole["initial"]);
            damaged["transitions"] = rows.into();
            fs::write(self.folder.path().join("damaged.json"), damaged.to_string()).unwrap();
            let expected = closed_loop(&self.verdict, &[&generator(&damaged)], false);
            let report = self.ask("verify", "--supervisor damaged.json");
            assert_eq!(report["correct"], expected.is_correct, "{report}");
            assert_eq!(report["maximal"] == true, expected.is_correct && expected.is_maximal);
            // A witness is a run of the plant.
            let checks = report["checks"].as_array().unwrap().iter();
            checks
                .take(1)
                .for_each(|check| _ = last_step(&self.verdict, &texts(&check["witness"])));
        }
    }

    /// Returns how many events were disabled.
    fn explanations(&mut self) -> usize {
        let whole = generator(&self.read("whole/supervisor.json"));
        let traces = assert_supremal(&self.verdict, &[&whole], false);
        let verdict = &self.verdict;
        let is_safe = |target: Option<usize>| target.is_some_and(|to| verdict.kept[to]);
        let all = traces
            .iter()
            .flat_map(|(at, trace)| verdict.steps[*at].iter().map(move |it| (trace, it)));
        let (safe, unsafe_): (Vec<_>, Vec<_>) = all.partition(|(_, step)| is_safe(step.target));
        let asked = [self.rng.choice(safe), self.rng.choice(unsafe_)];
        for (trace, step) in asked.into_iter().flatten() {
            let method =
                self.rng.choice(["", "", "--method exact", "--method monolithic"]).unwrap();
            let question =
                format!("{method} --trace '{}' --event '{}'", trace.join(" "), step.name);
            let report = self.ask("explain", &question);
            assert_eq!(report["ruling"], if is_safe(step.target) { "allowed" } else { "unsafe" });
            let last = last_step(verdict, &texts(&report["witness"]));
            assert_eq!(last.is_none(), is_safe(step.target), "{report}");
            assert!(last.is_none_or(|last| last.target.is_some() || report["specs"] != json!([])));
            assert!(!report["reason"].as_str().unwrap().contains('@'), "{report}");
        }
        asked[1].iter().count()
    }

    /// What `import` writes, and what `convert` makes of that, has the same supervisor.
    fn copies(&mut self, states: &Value) {
        self.ask("import", "--out copy.ron");
        let other = self.rng.choice(["copy.json", "copy.wmod", "copy.xml", "copy.cif"]).unwrap();
        self.run(&format!("convert copy.ron {other}"));
        let report = self.run(&format!("synth {other} --method monolithic"));
        assert_eq!(report["supervisor"], *states, "{report}");
    }
}

#[test]
fn the_command_agrees_with_the_judge_by_every_route() {
    let (mut solved, mut disabled) = (0, 0);
    for mut trial in seeds(40).filter_map(Trial::new) {
        let report = trial.ask("synth", "--method monolithic --out whole");
        assert_eq!(report["status"] == "ok", trial.verdict.kept[0]);
        trial.copies(&report["supervisor"]);
        if trial.verdict.kept[0] {
            trial.written_files();
            trial.damaged_supervisors();
            disabled += trial.explanations();
            let method = trial.rng.choice(["", "--method exact"]).unwrap();
            assert_eq!(trial.ask("simulate", &format!("{method} --steps 200"))["status"], "ok");
            solved += 1;
        }
    }
    println!("{solved} models solved, {disabled} disabled events explained");
    assert!(solved > 10 && disabled > 5);
}
