//! A broker of the test's own.

#![allow(dead_code, reason = "the library's and the command's tests each use a part")]

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use serde_json::Value;

/// A `nats-server` on a free loopback port, killed when dropped.
pub(crate) struct Server {
    pub(crate) port: u16,
    options: Vec<String>,
    directory: tempfile::TempDir,
    child: Option<Child>,
}

pub(crate) fn free_port() -> u16 {
    TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port()
}

impl Server {
    pub(crate) fn new(options: &[&str]) -> Self {
        Self::launch(options, "jetstream { store_dir: STORE }")
    }

    /// With a configuration file, in which `STORE` stands for a folder.
    pub(crate) fn configured(text: &str) -> Self {
        Self::launch(&[], text)
    }

    fn launch(options: &[&str], text: &str) -> Self {
        let options = options.iter().map(|&option| option.to_owned()).collect();
        let directory = tempfile::tempdir().unwrap();
        let mut server = Self { port: free_port(), options, directory, child: None };
        let text = text.replace("STORE", &format!("{:?}", server.store()));
        std::fs::write(server.directory.path().join("nats.conf"), text).unwrap();
        server.start();
        server
    }

    pub(crate) fn store(&self) -> PathBuf {
        self.directory.path().join("store")
    }

    pub(crate) fn start(&mut self) {
        let program =
            std::env::var_os("FLEETSUP_NATS_SERVER").expect("FLEETSUP_NATS_SERVER is set");
        let mut command = Command::new(program);
        command.args(["--addr", "127.0.0.1", "--port", &self.port.to_string(), "--config"]);
        command.arg(self.directory.path().join("nats.conf")).args(&self.options);
        self.child = Some(command.stderr(Stdio::null()).spawn().expect("nats-server starts"));
        let start = Instant::now();
        while !self.greets() {
            assert!(start.elapsed() < Duration::from_secs(60), "nats-server does not listen");
            std::thread::sleep(Duration::from_millis(20));
        }
    }

    /// A connection alone proves nothing: a process that another test is spawning may still hold the
    /// listener that found the port.
    fn greets(&self) -> bool {
        let (mut word, patience) = ([0; 4], Some(Duration::from_secs(1)));
        let read = TcpStream::connect(("127.0.0.1", self.port)).and_then(|mut link| {
            link.set_read_timeout(patience)?;
            link.read_exact(&mut word)
        });
        read.is_ok() && word == *b"INFO"
    }

    pub(crate) fn kill(&mut self) {
        if let Some(mut child) = self.child.take() {
            _ = child.kill();
            _ = child.wait();
        }
    }

    /// Sends `STOP` or `CONT`.
    pub(crate) fn signal(&self, name: &str) {
        let line = format!("kill -{name} {}", self.child.as_ref().unwrap().id());
        assert!(Command::new("sh").args(["-c", &line]).status().unwrap().success());
    }

    /// JetStream's answer to one request; null if there is none.
    pub(crate) fn request(&self, subject: &str, body: &str) -> Value {
        let mut link = TcpStream::connect(("127.0.0.1", self.port)).unwrap();
        link.set_read_timeout(Some(Duration::from_secs(5))).unwrap();
        let (inbox, length) = (format!("_INBOX.{}", link.local_addr().unwrap().port()), body.len());
        write!(
            link,
            "CONNECT {{}}\r\nSUB {inbox} 1\r\nPUB {subject} {inbox} {length}\r\n{body}\r\n"
        )
        .unwrap();
        let answer =
            BufReader::new(link).lines().map_while(Result::ok).find(|l| l.starts_with('{'));
        answer.map_or(Value::Null, |line| serde_json::from_str(&line).unwrap())
    }

    /// Creates or updates the stream `name` with `settings`.
    pub(crate) fn set_stream(&self, action: &str, name: &str, mut settings: Value) {
        (settings["name"], settings["subjects"]) =
            (name.into(), [format!("fleetsup.{name}")].into());
        let answer =
            self.request(&format!("$JS.API.STREAM.{action}.{name}"), &settings.to_string());
        assert!(answer["config"].is_object(), "{answer}");
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.kill();
    }
}
