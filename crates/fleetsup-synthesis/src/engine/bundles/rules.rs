//! What each event does in the lanes of one bundle.
//!
//! Invariant: lane by lane, a row says just what `Network::successors` says of that state.

use fleetsup_automata::{Budget, EventId, LimitError};
use rustc_hash::FxHashMap;

use super::lanes::Lanes;
use super::row::{Edge, Row, UNLINKED};
use crate::engine::layout::WindowGuard;
use crate::engine::mask::{self, Mask};
use crate::engine::network::Network;
use crate::engine::system::{Role, System};

/// A network, cut in two.
pub(super) struct Rules<'a> {
    pub(super) lanes: Lanes,
    /// The components outside the lanes. Its keys name the bundles.
    pub(super) outer: Network,
    outer_windows: Vec<&'a WindowGuard>,
    /// The windows that have components in the lanes.
    straddling: Vec<&'a WindowGuard>,
}

/// One thread's buffers.
#[derive(Default)]
pub(super) struct Scratch {
    allowed: [Mask; 3],
    /// A straddling window's masks of events, transposed into masks of lanes: once for each value of
    /// its other fields.
    transposed: Vec<u64>,
    starts: FxHashMap<(usize, usize), usize>,
    /// Per straddling window, where the masks of the bundle at hand start.
    current: Vec<usize>,
    events: Vec<(EventId, u64)>,
    kinds: [Vec<Edge>; 4],
}

impl<'a> Rules<'a> {
    pub(super) fn new(
        system: &System<'_>,
        network: &'a Network,
        members: &[usize],
        budget: &Budget,
    ) -> Result<Self, LimitError> {
        let lanes = Lanes::new(system, members, budget)?;
        let outer = Network::of_some(system, |at| !members.contains(&at), budget)?;
        let (outer_windows, straddling) = network
            .windows
            .iter()
            .partition(|window| lanes.keys.iter().all(|key| window.index(key) == 0));
        Ok(Self { lanes, outer, outer_windows, straddling })
    }

    /// The row of the bundle with this number and key, and its violating lanes.
    pub(super) fn row(&self, bundle: u32, key: &[u64], scratch: &mut Scratch) -> (Row, u64) {
        let (marked, violating) = self.open_events(key, scratch);
        scratch.kinds.iter_mut().for_each(Vec::clear);
        for &(event, lanes) in scratch.events.iter().filter(|&(_, lanes)| lanes & !violating != 0) {
            let leaves = !self.outer.is_self_loop(key, event);
            let kind =
                2 * usize::from(leaves) + usize::from(!self.outer.uncontrollable().contains(event));
            let target = if leaves { UNLINKED } else { bundle };
            scratch.kinds[kind].push(Edge { lanes: lanes & !violating, event, target });
        }
        let starts =
            [1, 2, 3].map(|kind| scratch.kinds[..kind].iter().map(Vec::len).sum::<usize>() as u32);
        (Row { edges: scratch.kinds.concat().into(), starts, marked }, violating)
    }

    /// Lists each event with the lanes that may take it. Returns the marked and the violating lanes.
    fn open_events(&self, key: &[u64], scratch: &mut Scratch) -> (u64, u64) {
        self.transpose(key, scratch);
        let Scratch { allowed: [possible, legal, open], transposed, current, events, .. } = scratch;
        let outer = &self.outer;
        outer.allowed(Role::Plant, key, possible);
        outer.allowed(Role::Spec, key, legal);
        outer.allowed(Role::Cutoff, key, open);
        for window in &self.outer_windows {
            mask::intersect(
                &mut legal.words,
                window.allowed(window.index(key), outer.mask_words()),
            );
        }
        let legal_lanes = |bit: usize| {
            let lanes = if mask::get(&legal.words, bit) { self.lanes.legal[bit] } else { 0 };
            current.iter().fold(lanes, |lanes, start| lanes & transposed[start + bit])
        };

        events.clear();
        let mut violating = 0;
        let mut marked = if outer.is_marked(possible) { legal_lanes(outer.events) } else { 0 };
        for event in outer.events_in(possible) {
            let lanes = legal_lanes(event.index());
            if outer.uncontrollable().contains(event) {
                violating |= self.lanes.possible[event.index()] & !lanes;
            }
            if open.contains(event) { events.push((event, lanes)) } else { marked |= lanes }
        }
        (marked, violating)
    }

    fn transpose(&self, key: &[u64], scratch: &mut Scratch) {
        const MOST_CACHED_WORDS: usize = 1 << 22;
        let Scratch { transposed, starts, current, .. } = scratch;
        if transposed.len() > MOST_CACHED_WORDS {
            transposed.clear();
            starts.clear();
        }
        current.clear();
        for (at, window) in self.straddling.iter().enumerate() {
            let index = window.index(key);
            current.push(*starts.entry((at, index)).or_insert_with(|| {
                let start = transposed.len();
                transposed.resize(start + self.lanes.legal.len(), 0);
                for (lane, key) in self.lanes.keys.iter().enumerate() {
                    let allowed =
                        window.allowed(index | window.index(key), self.outer.mask_words());
                    mask::scatter(allowed, lane, &mut transposed[start..]);
                }
                start
            }));
        }
    }
}
