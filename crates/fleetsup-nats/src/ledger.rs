//! What the records of a stream add up to. It knows nothing of the broker.
//!
//! The verdict on a request depends on the records before it and on nothing else: no clock, and
//! nothing that only one reader knows.

use std::collections::{BTreeMap, VecDeque};

use fleetsup_runtime::{ClosedLoop, Entry, Reason, Refusal};

use crate::Error;
use crate::queue::Queue;
use crate::record::{Account, Basis, Body, FORMAT, Record, State};
use crate::snapshot::Snapshots;

/// How many ids are kept, to compare with what the writers of requests have read.
const RECENT: usize = 1024;

/// What a record comes to.
#[derive(Debug)]
pub(crate) enum Verdict {
    /// It happened in the closed loop.
    Taken(Entry),
    Refused(Refusal),
    /// It counts, and changes nothing in the closed loop.
    Noted,
    /// It does not count.
    Void,
}

#[derive(Clone, Debug)]
pub(crate) struct Ledger<'a> {
    pub(crate) run: ClosedLoop<'a>,
    pub(crate) accounts: BTreeMap<String, Account>,
    pub(crate) queue: Queue,
    pub(crate) snapshots: Snapshots,
    /// How many records have been entered, which is the sequence of the last.
    pub(crate) records: u64,
    /// The format in which the next record is to be written.
    pub(crate) format: u32,
    /// The id of the opening.
    pub(crate) opening: String,
    /// The ids of the last records, the latest first.
    recent: VecDeque<String>,
}

impl<'a> Ledger<'a> {
    /// The ledger after the first record of a stream, which must be for `ours`, a fingerprint.
    pub(crate) fn open(run: ClosedLoop<'a>, ours: &str, payload: &[u8]) -> Result<Self, Error> {
        let corrupt = |cause| Error::Corrupt { sequence: 1, cause };
        let Record { id, body, .. } = Record::parse(payload).map_err(corrupt)?;
        let Body::Open { format, model, fingerprint: theirs } = body else {
            return Err(corrupt("it does not open the stream".to_owned()));
        };
        if !(1..=FORMAT).contains(&format) {
            let message =
                format!("the stream has format {format}; this version reads 1 to {FORMAT}");
            return Err(Error::Setup(message));
        }
        if theirs != ours {
            return Err(Error::Mismatch { model, theirs, ours: ours.to_owned() });
        }
        let (accounts, queue, snapshots) = Default::default();
        Ok(Self {
            run,
            accounts,
            queue,
            snapshots,
            records: 1,
            format,
            opening: id.clone(),
            recent: [id].into(),
        })
    }

    /// Skips to the state that the record at `sequence` gives, if that is a snapshot of this run.
    pub(crate) fn resume(&mut self, sequence: u64, record: Record) -> Result<(), Error> {
        let basis = record.basis.filter(|basis| basis.run == self.opening);
        if let (Some(Basis { read: (point, id), .. }), Body::Snapshot { state }) =
            (basis, record.body)
        {
            let corrupt = |refusal| Error::Corrupt { sequence, cause: format!("{refusal}") };
            self.run.restore(&state.closed_loop).map_err(corrupt)?;
            (self.accounts, self.queue) = (state.accounts, state.queue);
            (self.records, self.recent, self.format) = (point, [id].into(), FORMAT);
            self.snapshots = Snapshots::resumed(sequence, point);
        }
        Ok(())
    }

    pub(crate) fn state(&self) -> State {
        let (accounts, queue) = (self.accounts.clone(), self.queue.clone());
        State { closed_loop: self.run.snapshot(), accounts, queue }
    }

    pub(crate) fn last_id(&self) -> &str {
        &self.recent[0]
    }

    /// The basis of a request that is made now.
    pub(crate) fn basis(&self, turn: u64) -> Basis {
        let (run, read) = (self.opening.clone(), (self.records, self.last_id().to_owned()));
        Basis { run, read, snapshot: self.snapshots.latest, turn }
    }

    pub(crate) fn is_holder(&self, agent: &str, writer: &str) -> bool {
        self.accounts.get(agent).is_some_and(|account| account.holder == writer)
    }

    pub(crate) fn taken(&self, agent: &str) -> u64 {
        self.accounts.get(agent).map_or(0, |account| account.taken)
    }

    /// The tickets of the waiting agents to whom `entry` must give way.
    pub(crate) fn check(&mut self, agent: &str, entry: &Entry) -> Result<Vec<u64>, Refusal> {
        self.run.check(entry)?;
        let gives_way = self.run.is_controllable(entry);
        Ok(if gives_way { self.queue.ahead_of(agent, entry, &self.run) } else { Vec::new() })
    }

    /// Enters the next record. One that is wrong is not counted, and is wrong again the next time.
    pub(crate) fn enter(&mut self, payload: &[u8]) -> Result<Verdict, Error> {
        let sequence = self.records + 1;
        let corrupt = |cause| Error::Corrupt { sequence, cause };
        let Record { id, after, writer, basis, body } = Record::parse(payload).map_err(corrupt)?;
        let is_request = after.is_none();
        let may_be_due = is_request && !matches!(body, Body::Snapshot { .. });
        let verdict = match (after, basis) {
            (Some(after), _) if after == self.last_id() => self.fact(&writer, body),
            (None, Some(basis)) => self.request(&writer, &basis, body),
            _ => Err("it was written after another record than the one before".to_owned()),
        };
        let verdict = verdict.map_err(corrupt)?;
        self.records = sequence;
        self.recent.truncate(RECENT);
        self.recent.push_front(id);
        let counts = !matches!(verdict, Verdict::Void);
        if is_request && counts {
            self.format = FORMAT;
        }
        if may_be_due && counts && self.snapshots.is_due(sequence, self.accounts.len()) {
            self.snapshots.expect(sequence, &self.state());
        }
        Ok(verdict)
    }

    fn fact(&mut self, writer: &str, body: Body) -> Result<Verdict, String> {
        match &body {
            Body::Attach { agent, .. } => self.attach(agent, writer),
            Body::Event { agent, .. } | Body::Leave { agent } if !self.is_holder(agent, writer) => {
                return Err(stranger(agent));
            }
            _ => {}
        }
        match self.judge(body)? {
            Verdict::Refused(refusal) => Err(refusal.to_string()),
            verdict => Ok(verdict),
        }
    }

    fn request(&mut self, writer: &str, basis: &Basis, body: Body) -> Result<Verdict, String> {
        if basis.run != self.opening {
            return Ok(Verdict::Void);
        }
        let (read, id) = &basis.read;
        let age = self.records.checked_sub(*read);
        if age.is_none_or(|age| self.recent.get(age as usize).is_some_and(|ours| ours != id)) {
            return Err(format!("its writer had read a record {read} that the broker has lost"));
        }
        let (agent, attaches) = match &body {
            Body::Open { .. } | Body::Upgrade => return self.judge(body),
            Body::Snapshot { state } => {
                return self
                    .snapshots
                    .check(self.records + 1, *read, state)
                    .map(|()| Verdict::Noted);
            }
            Body::Attach { agent, .. } | Body::Join { agent } => (agent.clone(), true),
            Body::Event { agent, .. } | Body::Leave { agent } | Body::Withdraw { agent } => {
                (agent.clone(), false)
            }
        };
        match self.accounts.get(&agent) {
            Some(account) if account.holder == writer && basis.turn <= account.turn => {
                return Ok(Verdict::Void);
            }
            Some(account) if account.holder == writer => {}
            Some(account) if account.since > *read => return Ok(Verdict::Void),
            _ if attaches => {}
            _ => return Err(stranger(&agent)),
        }
        let verdict = self.judge(body)?;
        if attaches {
            self.attach(&agent, writer);
        }
        self.accounts.entry(agent).or_default().turn = basis.turn;
        Ok(verdict)
    }

    fn attach(&mut self, agent: &str, writer: &str) {
        let account = self.accounts.entry(agent.to_owned()).or_default();
        (account.holder, account.since, account.turn) = (writer.to_owned(), self.records + 1, 0);
        self.queue.remove(agent);
    }

    /// The verdict on a record that counts.
    fn judge(&mut self, body: Body) -> Result<Verdict, String> {
        let outcome = match body {
            Body::Open { .. } => return Err("it opens the stream again".to_owned()),
            Body::Snapshot { .. } => return Err("its snapshot has no basis".to_owned()),
            Body::Attach { .. } | Body::Upgrade => Ok(Verdict::Noted),
            Body::Withdraw { agent } => {
                self.queue.remove(&agent);
                Ok(Verdict::Noted)
            }
            Body::Join { agent } => self.apply(Entry::Join(agent)),
            Body::Leave { agent } => self.apply(Entry::Leave(agent)),
            Body::Event { agent, number, .. } if number != self.taken(&agent) + 1 => {
                let taken = self.taken(&agent);
                return Err(format!("it is event {number} of `{agent}`, which has taken {taken}"));
            }
            Body::Event { agent, event, with, overtakes, .. } => {
                self.grant(agent, event, with, overtakes)
            }
        };
        // A writer can lose a race, but it checks names, and right controllers break nothing.
        outcome.or_else(|refusal| match refusal.reason() {
            Reason::Unknown | Reason::Violation => Err(refusal.to_string()),
            _ => Ok(Verdict::Refused(refusal)),
        })
    }

    fn apply(&mut self, entry: Entry) -> Result<Verdict, Refusal> {
        self.run.apply(&entry).map(|()| Verdict::Taken(entry))
    }

    fn grant(
        &mut self,
        agent: String,
        event: String,
        with: Vec<String>,
        overtakes: Option<u64>,
    ) -> Result<Verdict, Refusal> {
        let entry = self.run.event_with(&agent, &event, &with)?;
        match self.check(&agent, &entry) {
            Ok(ahead) if ahead.is_empty() || ahead.first().copied() == overtakes => {
                self.queue.remove_tickets(&ahead);
            }
            lost => {
                if self.run.is_controllable(&entry) {
                    self.queue.add(&agent, &entry, self.records + 1);
                }
                return lost.map(|_| Verdict::Noted);
            }
        }
        let verdict = self.apply(entry)?;
        self.queue.remove(&agent);
        let account = self.accounts.entry(agent).or_default();
        (account.taken, account.last) = (account.taken + 1, Some((event, with)));
        Ok(verdict)
    }
}

fn stranger(agent: &str) -> String {
    format!("its writer does not speak for `{agent}`")
}
