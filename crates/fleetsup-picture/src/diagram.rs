//! What a picture shows, before anything has a place: nodes, arrows, their words and the legend.

use std::collections::{BTreeMap, BTreeSet};

use fleetsup_automata::{Alphabet, EventId, Generator, StateId};

use crate::geometry::{Point, RADIUS, point};
use crate::text::{LINE_HEIGHT, fold, pack, visible, width};

pub(super) const INK: &str = "#1c2430";
pub(super) const UNCONTROLLABLE: &str = "#b3261e";

/// One colour per key, as long as they last. All are dark enough for text on white.
const PALETTE: [&str; 10] = [
    "#1558b0", "#c2410c", "#15803d", "#a21caf", "#0e7490", "#92700a", "#5b34c4", "#be123c",
    "#475569", "#5c7a0e",
];

/// Events share a line of a label up to this width.
const LINE_ROOM: f64 = 110.0;

/// The transitions from one state to another.
pub(super) struct Bundle {
    pub(super) source: StateId,
    pub(super) target: StateId,
    pub(super) events: Vec<EventId>,
}

pub(super) fn bundles(generator: &Generator) -> impl Iterator<Item = Bundle> {
    generator.states().flat_map(|source| {
        let mut targets: BTreeMap<StateId, Vec<EventId>> = BTreeMap::new();
        for transition in generator.row(source) {
            targets.entry(transition.target()).or_default().push(transition.event());
        }
        targets.into_iter().map(move |(target, events)| Bundle { source, target, events })
    })
}

/// One line of text about events that are all controllable or all not.
#[derive(Clone)]
pub(super) struct Line {
    pub(super) text: String,
    pub(super) controllable: bool,
    pub(super) colour: &'static str,
}

/// The names of `events` in lines, controllable ones first.
pub(super) fn spell(alphabet: &Alphabet, events: &[EventId]) -> Vec<Line> {
    let lines = |controllable| {
        let events = events.iter().filter(|&&e| alphabet.is_controllable(e) == controllable);
        plain_lines(&fold(events.map(|&e| alphabet.name(e))), LINE_ROOM, controllable)
    };
    [true, false].into_iter().flat_map(lines).collect()
}

fn plain_lines(items: &[String], room: f64, controllable: bool) -> Vec<Line> {
    let colour = if controllable { INK } else { UNCONTROLLABLE };
    pack(items, room).into_iter().map(|text| Line { text, controllable, colour }).collect()
}

/// The sentence on events that are on no transition, if there are any.
pub(super) fn blocked(generator: &Generator) -> Option<String> {
    let alphabet = generator.alphabet();
    let mut used = vec![false; alphabet.len()];
    generator.transitions().for_each(|(_, event, _)| used[event.index()] = true);
    let names = fold(alphabet.ids().filter(|e| !used[e.index()]).map(|e| alphabet.name(e)));
    (!names.is_empty()).then(|| format!("Blocked in every state: {}", names.join(", ")))
}

pub(super) struct Node {
    pub(super) text: String,
    pub(super) initial: bool,
    pub(super) marked: bool,
}

impl Node {
    pub(super) fn half(&self) -> Point {
        point(RADIUS.max((width(&self.text) / 2.0 + 9.0).ceil()), RADIUS)
    }
}

pub(super) struct Arrow {
    pub(super) source: usize,
    pub(super) target: usize,
    pub(super) lines: Vec<Line>,
}

impl Arrow {
    /// Half the size of the label.
    pub(super) fn half(&self) -> Point {
        let widest = self.lines.iter().map(|line| width(&line.text)).fold(0.0, f64::max);
        point(widest / 2.0 + 1.0, self.lines.len() as f64 * LINE_HEIGHT / 2.0)
    }

    pub(super) fn is_dashed(&self) -> bool {
        self.lines.iter().all(|line| !line.controllable)
    }

    pub(super) fn colour(&self) -> &'static str {
        let first = self.lines[0].colour;
        if self.lines.iter().all(|line| line.colour == first) { first } else { INK }
    }
}

pub(super) struct Diagram {
    pub(super) title: String,
    pub(super) nodes: Vec<Node>,
    pub(super) arrows: Vec<Arrow>,
    /// Each key with the events that it stands for; none if the arrows carry names.
    pub(super) keys: Vec<(Line, String)>,
    /// Each state's name, if the nodes show numbers instead.
    pub(super) state_names: Vec<String>,
    pub(super) notes: Vec<String>,
}

impl Diagram {
    pub(super) fn new(generator: &Generator, bundles: &[Bundle]) -> Self {
        let mut state_names: Vec<String> =
            generator.states().map(|state| visible(&generator.state_name(state))).collect();
        let room = if state_names.len() > 16 { 50.0 } else { 110.0 };
        let numbered = state_names.iter().any(|name| width(name) > room);
        let node = |state: StateId| Node {
            text: match numbered {
                true => state.index().to_string(),
                false => state_names[state.index()].clone(),
            },
            initial: generator.initial_states().contains(&state),
            marked: generator.is_marked(state),
        };
        let nodes = generator.states().map(node).collect();
        if !numbered {
            state_names.clear();
        }
        let arrow = |bundle: &Bundle| Arrow {
            source: bundle.source.index(),
            target: bundle.target.index(),
            lines: spell(generator.alphabet(), &bundle.events),
        };
        let empty = (generator.num_states() == 0).then(|| "No states.".to_owned());
        let mut diagram = Self {
            title: visible(generator.name()),
            nodes,
            arrows: bundles.iter().map(arrow).collect(),
            keys: Vec::new(),
            state_names,
            notes: empty.into_iter().chain(blocked(generator)).collect(),
        };
        if diagram.is_crowded() {
            diagram.use_keys(generator.alphabet(), bundles);
        } else if diagram.is_busy() {
            diagram.use_colours();
        }
        diagram
    }

    pub(super) fn between_states(&self) -> impl Iterator<Item = &Arrow> {
        self.arrows.iter().filter(|arrow| arrow.source != arrow.target)
    }

    /// Whether a label could be taken for a neighbouring arrow's.
    pub(super) fn is_busy(&self) -> bool {
        let forward =
            self.between_states().map(|a| (a.source.min(a.target), a.source.max(a.target)));
        forward.collect::<BTreeSet<_>>().len() > self.nodes.len() + 2
    }

    /// Gives each line of text a colour of its own, if there are enough.
    fn use_colours(&mut self) {
        let mut texts: Vec<String> = Vec::new();
        for line in self.arrows.iter().flat_map(|arrow| &arrow.lines) {
            if !texts.contains(&line.text) {
                texts.push(line.text.clone());
            }
        }
        if texts.len() <= PALETTE.len() {
            for line in self.arrows.iter_mut().flat_map(|arrow| &mut arrow.lines) {
                line.colour = PALETTE[texts.iter().take_while(|&text| *text != line.text).count()];
            }
        }
    }

    fn is_crowded(&self) -> bool {
        let is_large = |arrow: &Arrow| arrow.half().x > 110.0 || arrow.lines.len() > 8;
        let area: f64 = self.between_states().map(|a| 4.0 * a.half().x * a.half().y).sum();
        self.arrows.iter().any(is_large) || (self.is_busy() && area > 32_000.0)
    }

    /// Gives one key to each set of events that always go together.
    fn use_keys(&mut self, alphabet: &Alphabet, bundles: &[Bundle]) {
        let mut carriers = vec![Vec::new(); alphabet.len()];
        for (at, bundle) in bundles.iter().enumerate() {
            bundle.events.iter().for_each(|event| carriers[event.index()].push(at));
        }
        let mut classes: BTreeMap<(bool, &[usize]), Vec<EventId>> = BTreeMap::new();
        for event in alphabet.ids().filter(|event| !carriers[event.index()].is_empty()) {
            let class = (alphabet.is_controllable(event), &carriers[event.index()][..]);
            classes.entry(class).or_default().push(event);
        }
        let mut classes: Vec<_> = classes.into_iter().collect();
        classes.sort_by_key(|(_, events)| events[0]);

        let mut carried = vec![Vec::new(); bundles.len()];
        for (number, ((controllable, arrows), events)) in classes.iter().enumerate() {
            let mut key = plain_lines(&[letters(number)], 0.0, *controllable).remove(0);
            if classes.len() <= PALETTE.len() {
                key.colour = PALETTE[number];
            }
            arrows.iter().for_each(|&at| carried[at].push(key.clone()));
            self.keys.push((key, fold(events.iter().map(|&e| alphabet.name(e))).join(", ")));
        }
        for (arrow, keys) in self.arrows.iter_mut().zip(carried) {
            let room = 50.0_f64.max(16.0 * (keys.len() as f64).sqrt());
            let lines = |controllable| {
                let keys = keys.iter().filter(|key| key.controllable == controllable);
                let texts: Vec<String> = keys.map(|key| key.text.clone()).collect();
                plain_lines(&texts, room, controllable)
            };
            arrow.lines = match keys.len() {
                1 => keys,
                _ => [true, false].into_iter().flat_map(lines).collect(),
            };
        }
    }
}

/// A, B, …, Z, AA, AB, …
fn letters(number: usize) -> String {
    let last = char::from(b'A' + (number % 26) as u8);
    if number < 26 { last.to_string() } else { format!("{}{last}", letters(number / 26 - 1)) }
}
