//! `fleetsup agent` and `fleetsup stream`, against a `nats-server` on loopback.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdin, ChildStdout, Stdio};
use std::sync::{Arc, Mutex};

use serde_json::{Value, json};

use crate::server::Server;
use crate::shell::Shell;

/// A `fleetsup agent`, killed when dropped.
pub(crate) struct Process {
    pub(crate) child: Arc<Mutex<Child>>,
    input: ChildStdin,
    output: BufReader<ChildStdout>,
}

impl Process {
    pub(crate) fn start(shell: &Shell, run: &str, name: &str) -> Self {
        let mut command = shell.command(&format!("agent {run} --name {name}"));
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.spawn().unwrap();
        let (input, output) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
        Self { child: Arc::new(Mutex::new(child)), input, output: BufReader::new(output) }
    }

    /// `None` once the process has ended.
    pub(crate) fn reply(&mut self) -> Option<Value> {
        let mut line = String::new();
        self.output.read_line(&mut line).ok()?;
        line.ends_with('\n').then(|| serde_json::from_str(&line).unwrap())
    }

    pub(crate) fn ask(&mut self, request: &Value) -> Option<Value> {
        self.input.write_all(format!("{request}\n").as_bytes()).ok()?;
        self.reply()
    }

    fn take(&mut self, event: &str) -> Value {
        self.ask(&json!({"op": "take", "event": event})).unwrap()
    }

    /// The exit code and standard error of a process whose output has ended.
    pub(crate) fn end(self) -> (Option<i32>, String) {
        let (mut child, mut errors) = (self.child.lock().unwrap(), String::new());
        child.stderr.take().unwrap().read_to_string(&mut errors).unwrap();
        (child.wait().unwrap().code(), errors)
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        if let Ok(mut child) = self.child.lock() {
            _ = (child.kill(), child.wait());
        }
    }
}

fn address(server: &Server) -> String {
    format!("--server nats://127.0.0.1:{}", server.port)
}

/// Opens a stream for `model`, and returns the arguments of the commands that use it.
pub(crate) fn open(shell: &Shell, server: &Server, model: &str, options: &str) -> String {
    let place = format!("{model}.ron {} --stream {model}", address(server));
    shell.report(0, &format!("stream open {place} {options} --save {model}.json"));
    format!("{place} --controllers {model}.json")
}

fn attach(shell: &Shell, run: &str, name: &str) -> Process {
    let mut process = Process::start(shell, run, name);
    assert!(process.reply().is_some(), "{:?}", process.end());
    process
}

#[test]
#[ignore = "needs nats-server"]
fn an_operator_finds_and_clears_an_agent_that_died_while_busy() {
    let (shell, server) = (Shell::new(), Server::new(&[]));
    let run = open(&shell, &server, "small-factory", "");
    let [mut first, mut second, mut third] =
        ["input[1]", "input[2]", "input[9] --join"].map(|name| attach(&shell, &run, name));
    assert_eq!(first.take("start")["state"], "busy");
    assert_eq!(second.take("start")["status"], "ok");
    assert_eq!(third.take("start")["reason"], "held_back");
    drop(first);

    let audit = shell.report(0, &format!("stream audit {run}"));
    assert_eq!(audit["busy"]["input[1]"], json!({"state": "busy", "allowed": ["finish"]}));
    assert_eq!(audit["sizes"], json!({"input": 4, "output": 2}));
    let clear = format!("stream clear {run} --name input[1]");
    shell.fails(1, &format!("{clear} --leave"), "in state `busy`");
    shell.fails(2, &format!("{clear} --event finsh"), "did you mean `finish`");
    assert_eq!(shell.report(0, &format!("{clear} --event finish --leave"))["state"], Value::Null);
    assert_eq!(attach(&shell, &run, "output[1]").take("start")["status"], "ok");
    assert_eq!(third.take("start")["status"], "ok");

    shell.report(0, &format!("stream clear {run} --name input[2] --event finish"));
    assert_eq!(second.reply(), None);
    let (code, errors) = second.end();
    assert!(code == Some(1) && errors.contains("taken over `input[2]`"), "{errors}");
    shell.fails(1, &format!("agent {run} --name input[1]"), "not in the fleet");
    shell.fails(2, &format!("agent {run} --name inptu[1]"), "did you mean");
}

#[test]
#[ignore = "needs nats-server"]
fn saved_controllers_are_those_that_a_synthesis_gives() {
    let (shell, server) = (Shell::new(), Server::new(&[]));
    for (model, options, agent, event) in [
        ("small-factory-refined", "--method paper --agents input=5", "input[5]", "start"),
        ("two-pass", "--method exact", "mill[3]", "load"),
        ("feeder", "--no-local", "supervisor", "refill"),
        ("cells", "", "press2+robot2", "start"),
    ] {
        let run = open(&shell, &server, model, options);
        assert_eq!(attach(&shell, &run, agent).take(event)["status"], "ok", "{model}");
        let afresh = format!("{model}.ron {options} {} --stream {model}", address(&server));
        assert_eq!(shell.report(0, &format!("stream audit {afresh}"))["taken"][agent], 1);
    }
    let cells = open(&shell, &server, "cells", "");
    assert_eq!(attach(&shell, &cells, "press2+robot2").take("take")["status"], "refused");
}

#[test]
#[ignore = "needs nats-server"]
fn other_controllers_and_other_models_are_refused() {
    let (shell, server) = (Shell::new(), Server::new(&[]));
    let place = format!("small-factory.ron {} --stream small-factory", address(&server));
    shell.fails(2, &format!("agent {place} --name input[1]"), "`fleetsup stream open` does that");
    let run = open(&shell, &server, "small-factory", "");
    let saved = shell.read("small-factory.json");
    let other = format!("{place} --method paper");
    shell.fails(1, &format!("agent {other} --name input[1]"), "other controllers");
    shell.fails(1, &format!("stream open {other} --save small-factory.json"), "other controllers");
    assert_eq!(shell.read("small-factory.json"), saved);
    shell.fails(2, &format!("stream audit {run} --agents input=4"), "cannot be used with");
    shell.fails(2, &format!("stream open {place} --method monolithic --save a"), "cannot be saved");

    let simulate = "simulate small-factory.ron --controllers";
    shell.report(0, &format!("{simulate} small-factory.json"));
    shell.fails(2, &format!("{simulate} cells.ron"), "did not write this file");
    let smaller = shell.read("small-factory.ron").replace(r#"("1", "input.finish", "2"),"#, "");
    shell.write("small-factory.ron", &smaller);
    shell.fails(2, &format!("{simulate} small-factory.json"), "made for another model");
}

#[test]
#[ignore = "needs nats-server"]
fn a_password_comes_from_the_environment() {
    let (shell, server) = (Shell::new(), Server::new(&["--user", "line", "--pass", "secret"]));
    let line = format!("stream open small-factory.ron {}", address(&server));
    shell.fails(2, &line, "cannot connect");
    let line = format!("{line} --user line");
    shell.fails(2, &line, "NATS_PASSWORD");
    assert!(shell.command(&line).env("NATS_PASSWORD", "secret").output().unwrap().status.success());
}

#[test]
#[ignore = "needs nats-server"]
fn a_stream_of_the_first_release_means_the_same_and_goes_on() {
    let (shell, server) = (Shell::new(), Server::new(&[]));
    shell.write("model.ron", include_str!("released-stream/small-factory.ron"));
    shell.write("controllers.json", include_str!("released-stream/controllers.json"));
    server.set_stream("CREATE", "fleetsup", json!({"discard": "new"}));
    for record in include_str!("released-stream/records.jsonl").lines() {
        assert!(server.request("fleetsup.fleetsup", record)["seq"].is_u64());
    }
    let afresh = format!("model.ron {}", address(&server));
    let run = format!("{afresh} --controllers controllers.json");
    assert_eq!(shell.report(0, &format!("stream open {afresh}"))["replicas"], 1);
    let audit = shell.report(0, &format!("stream audit {run} --record trace.txt"));
    assert_eq!(shell.read("trace.txt"), include_str!("released-stream/trace.txt"));
    assert_eq!(
        audit["taken"],
        json!({"input[1]": 3, "input[3]": 0, "input[9]": 2, "output[1]": 2})
    );

    let [mut input, mut output] = ["input[1]", "output[1]"].map(|name| attach(&shell, &run, name));
    assert_eq!(input.take("finish")["taken"], 4);
    assert_eq!(input.take("start")["reason"], "held_back");
    let mut guest = attach(&shell, &run, "input[7] --join");
    assert_eq!(guest.ask(&json!({"op": "leave"})).unwrap()["state"], Value::Null);

    // Agents of that release read only records that name the one before, and no other kinds.
    let record = |sequence: u64| {
        let answer = server
            .request("$JS.API.STREAM.MSG.GET.fleetsup", &json!({"seq": sequence}).to_string());
        let bytes = data_encoding::BASE64.decode(answer["message"]["data"].as_str()?.as_bytes());
        serde_json::from_slice::<Value>(&bytes.unwrap()).ok()
    };
    let records: Vec<Value> = (15..).map_while(record).collect();
    assert!(records.windows(2).all(|pair| pair[1]["after"] == pair[0]["id"]));
    let kinds: Vec<_> = records[1..].iter().map(|one| one["kind"].as_str().unwrap()).collect();
    assert_eq!(kinds, ["attach", "attach", "event", "join", "attach", "leave"]);
    let notes = |flag| shell.report(0, &format!("stream open {run} {flag}"))["notes"].to_string();
    assert!(notes("").contains("format 1") && !notes("--upgrade").contains("format 1"));
    for event in ["start", "finish"].repeat(150) {
        assert_eq!([&output.take(event)["status"], &input.take(event)["status"]], ["ok"; 2]);
    }
    // Controllers that were synthesized number their states otherwise than those from the file.
    assert_eq!(attach(&shell, &afresh, "input[9]").take("start")["reason"], "held_back");
    let audit = shell.report(0, &format!("stream audit {afresh}"));
    assert_eq!((&audit["events"], &audit["snapshots"]), (&json!(608), &json!(1)));
}

#[test]
#[ignore = "needs nats-server"]
fn opening_names_an_event_that_is_unsafe_to_report_late() {
    let (shell, server) = (Shell::new(), Server::new(&[]));
    let model = r#"Model(name: "alarm",
        groups: [Group(name: "m", agents: 2, initial: "0", marked: ["0"], controllable: ["go"], transitions: [("0", "go", "0")])],
        plants: [Automaton(name: "siren", initial: "off", marked: ["off"], controllable: ["reset"],
                           transitions: [("off", "alarm", "on"), ("on", "reset", "off")])],
        specs: [Automaton(name: "halt", initial: "0", marked: ["0"],
                          transitions: [("0", "m.go", "0"), ("0", "alarm", "1"), ("1", "reset", "0")])])"#;
    shell.write("alarm.ron", model);
    let found = |model| {
        shell.report(0, &format!("stream open {model}.ron --stream {model} {}", address(&server)))["late_reports"]["unsafe"].clone()
    };
    assert_eq!(
        found("alarm"),
        json!([{"event": "alarm", "withdraws": "m.go", "trace": ["alarm"]}])
    );
    assert_eq!(found("small-factory"), json!([]));
}

#[test]
#[ignore = "needs nats-server and cc"]
fn the_warehouse_goes_from_the_model_to_code_and_an_audited_run() {
    let (shell, server) = (Shell::new(), Server::new(&[]));
    shell.report(0, "new large.ron --example warehouse");
    shell.report(0, "rules large.ron --set shelf_places=100 --out rules.json");
    let task = "large.ron --set shelf_places=100 --rules rules.json";
    shell.report(0, &format!("generate {task} --lang plcopen --out ."));
    assert!(shell.read("warehouse.xml").contains("Grant_robot_fetch"));
    shell.report(0, &format!("generate {task} --lang c --out ."));
    let mut cc = std::process::Command::new("cc");
    cc.current_dir(shell.path("")).args(["-std=c99", "-Wall", "-Wextra", "-Werror", "-c"]);
    assert!(cc.args(["warehouse_supervisor.c", "warehouse_robot.c"]).status().unwrap().success());

    shell.report(0, &format!("stream open {task} {} --save saved.json", address(&server)));
    // As PowerShell's `>` writes it.
    let wide = format!("\u{feff}{}", shell.read("saved.json"));
    let wide: Vec<u8> = wide.encode_utf16().flat_map(u16::to_le_bytes).collect();
    std::fs::write(shell.path("saved.json"), wide).unwrap();
    shell.fails(2, "simulate large.ron --controllers saved.json", "other constants");
    let run =
        format!("large.ron --set shelf_places=100 --controllers saved.json {}", address(&server));
    let [mut robot, mut picker] =
        ["robot[400]", "picker[1]"].map(|name| attach(&shell, &run, name));
    for event in ["fetch", "deliver", "park"].repeat(100) {
        assert_eq!(robot.take(event)["status"], "ok");
    }
    assert_eq!(robot.take("fetch")["reason"], "held_back");
    assert_eq!([&picker.take("pick")["status"], &robot.take("fetch")["status"]], ["ok"; 2]);
    assert_eq!(
        shell.report(0, &format!("stream audit {task} {}", address(&server)))["events"],
        302
    );
}
