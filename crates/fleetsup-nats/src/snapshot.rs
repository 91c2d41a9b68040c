//! When a snapshot is due, and whether one is right.
//!
//! Every reader works out the same points, and keeps a digest of its own state at each until the
//! snapshot arrives. Requests point only to a snapshot that has passed this check, so no process
//! starts from one that a replay has not confirmed.

use std::collections::BTreeMap;

use ring::digest::{Digest, SHA256, digest};

use crate::record::State;

/// Records between two snapshots, at least.
const INTERVAL: u64 = 500;

#[derive(Clone, Debug, Default)]
pub(crate) struct Snapshots {
    /// The point from which this reader started; it cannot check earlier ones.
    origin: u64,
    /// The last point.
    pub(crate) due: u64,
    expected: BTreeMap<u64, Digest>,
    /// The sequence of the latest snapshot that is known to be right, or 0.
    pub(crate) latest: u64,
    pub(crate) checked: u64,
}

impl Snapshots {
    /// For a reader that starts from the snapshot at `sequence`, of the state at `point`.
    pub(crate) fn resumed(sequence: u64, point: u64) -> Self {
        Self { origin: point, due: point, latest: sequence, ..Self::default() }
    }

    /// A snapshot grows with the accounts, so this keeps its share of the stream small.
    pub(crate) fn is_due(&self, sequence: u64, accounts: usize) -> bool {
        sequence >= self.due + INTERVAL.max(2 * accounts as u64)
    }

    pub(crate) fn expect(&mut self, point: u64, state: &State) {
        self.due = point;
        self.expected.insert(point, digest_of(state));
    }

    /// Checks the snapshot at `sequence`, which gives `state` for `point`.
    pub(crate) fn check(&mut self, sequence: u64, point: u64, state: &State) -> Result<(), String> {
        if point <= self.origin {
            return Ok(());
        }
        match self.expected.get(&point) {
            Some(ours) if ours.as_ref() == digest_of(state).as_ref() => {}
            Some(_) => return Err(format!("its snapshot is not the state after record {point}")),
            None => return Err(format!("no snapshot is due after record {point}")),
        }
        self.expected.remove(&point);
        (self.latest, self.checked) = (sequence, self.checked + 1);
        Ok(())
    }
}

fn digest_of(state: &State) -> Digest {
    digest(&SHA256, &serde_json::to_vec(state).expect("a state is plain data"))
}
