//! Drives an agent by JSON lines, so that any program can sit behind it.

use std::io::{self, BufRead, Read, Write};
use std::time::Duration;

use fleetsup_runtime::Reason;
use serde::Deserialize;
use serde_json::{Value, json};
use tokio::sync::mpsc;

use crate::{Agent, Error};

const LONGEST_LINE: usize = 1 << 16;

#[derive(Deserialize)]
#[serde(tag = "op", rename_all = "lowercase", deny_unknown_fields)]
enum Request {
    Take {
        event: String,
        number: Option<u64>,
        #[serde(default)]
        with: Vec<String>,
        /// In seconds.
        #[serde(default)]
        wait: f64,
    },
    Status {},
    Leave {},
}

impl Agent<'_> {
    /// Answers each line of `input` with one line on `output`, after a first line that says where
    /// the agent stands. It follows the stream meanwhile, and ends with the input or on leaving.
    ///
    /// | request | does |
    /// | --- | --- |
    /// | `{"op": "take", "event": "start", "wait": 2.5, "number": 7}` | [`take_numbered`](Self::take_numbered); `wait`, in seconds, and `number` are optional |
    /// | `{"op": "take", "event": "give", "with": ["drone[3]"]}` | [`take_with`](Self::take_with); the reply has `with` too |
    /// | `{"op": "status"}` | [`catch_up`](Self::catch_up) |
    /// | `{"op": "leave"}` | [`leave`](Self::leave) |
    ///
    /// A reply has `status` (`ok`, `refused` or `error`), `agent`, `state`, `taken`, `allowed` and
    /// `sequence`; unless it is `ok`, also `reason` and `message`. The reply to a `take` that was in
    /// the stream already has `"repeated": true`. A thread reads `input`, until it ends or has
    /// another line after this method has returned.
    ///
    /// # Errors
    /// If the agent was displaced, the stream is corrupt, the broker stays away, or reading or
    /// writing fails. Refusals and bad requests are replies, not errors.
    pub async fn serve(
        &mut self,
        input: impl Read + Send + 'static,
        mut output: impl Write,
    ) -> Result<(), Error> {
        let mut lines = read_lines(input);
        let mut reply = json!({"status": "ok"});
        loop {
            reply["agent"] = self.name().into();
            reply["state"] = self.state().into();
            reply["taken"] = self.taken().into();
            reply["allowed"] = self.allowed().into();
            reply["sequence"] = self.sequence().into();
            output.write_all(format!("{reply}\n").as_bytes())?;
            output.flush()?;
            if self.state().is_none() {
                return Ok(());
            }
            let Some(line) = self.next_line(&mut lines).await? else { return Ok(()) };
            reply = self.answer(&line).await?;
        }
    }

    async fn next_line(&mut self, lines: &mut Lines) -> Result<Option<Vec<u8>>, Error> {
        loop {
            tokio::select! {
                biased;
                line = lines.recv() => return Ok(line.transpose()?),
                read = self.follower.follow() => read.and_then(|_| self.check_holder())?,
            }
        }
    }

    async fn answer(&mut self, line: &[u8]) -> Result<Value, Error> {
        let bad = |message| Ok(json!({"status": "error", "reason": "request", "message": message}));
        if line.len() > LONGEST_LINE {
            return bad(format!("a request may have {LONGEST_LINE} bytes at most"));
        }
        let mut reply = json!({"status": "ok"});
        let outcome = match serde_json::from_slice(line) {
            Err(error) => return bad(format!("this is no request: {error}")),
            Ok(Request::Status {}) => self.catch_up().await,
            Ok(Request::Leave {}) => self.leave().await,
            Ok(Request::Take { event, number, with, wait }) => {
                let Ok(wait) = Duration::try_from_secs_f64(wait) else {
                    return bad(format!("cannot wait for {wait:?} seconds"));
                };
                let number = number.unwrap_or(self.taken() + 1);
                self.take_with(&event, &with, number, wait).await.map(|is_new| {
                    if !is_new {
                        reply["repeated"] = true.into();
                    }
                    if !self.partners().is_empty() {
                        reply["with"] = self.partners().into();
                    }
                })
            }
        };
        outcome.map(|()| reply).or_else(refusal)
    }
}

/// The reply to a request that failed, unless the agent cannot go on.
fn refusal(error: Error) -> Result<Value, Error> {
    let (status, reason) = match &error {
        Error::OutOfTurn { .. } => ("error", "out_of_turn"),
        Error::NoPartners(_) => ("error", "request"),
        Error::Refused(refusal) => match refusal.reason() {
            Reason::HeldBack => ("refused", "held_back"),
            Reason::Impossible => ("refused", "impossible"),
            Reason::Uncovered => ("refused", "uncovered"),
            Reason::Unproved => ("refused", "unproved"),
            Reason::Unknown => ("error", "unknown"),
            _ => ("error", "violation"),
        },
        _ => return Err(error),
    };
    Ok(json!({"status": status, "reason": reason, "message": error.to_string()}))
}

type Lines = mpsc::Receiver<io::Result<Vec<u8>>>;

/// The lines of `input` that are not blank, cut off past the longest. Tokio's own standard input
/// would keep the runtime from shutting down until someone typed a line.
fn read_lines(input: impl Read + Send + 'static) -> Lines {
    let (sender, receiver) = mpsc::channel(1);
    let mut input = io::BufReader::new(input);
    std::thread::spawn(move || {
        while let Some(line) = read_line(&mut input).transpose() {
            let failed = line.is_err();
            if sender.blocking_send(line).is_err() || failed {
                break;
            }
        }
    });
    receiver
}

fn read_line(input: &mut impl BufRead) -> io::Result<Option<Vec<u8>>> {
    loop {
        let mut line = Vec::new();
        if input.take(LONGEST_LINE as u64 + 1).read_until(b'\n', &mut line)? == 0 {
            return Ok(None);
        }
        if line.len() > LONGEST_LINE && !line.ends_with(b"\n") {
            input.skip_until(b'\n')?;
        }
        if line.len() > LONGEST_LINE || !line.trim_ascii().is_empty() {
            return Ok(Some(line));
        }
    }
}
