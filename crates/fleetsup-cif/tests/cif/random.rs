//! Random texts, each made together with its meaning.

use std::collections::BTreeSet;
use std::rc::Rc;

use fastrand::Rng;

use crate::judge::{Automaton, CHANNEL, EVENTS, Edge, Invariant, Meaning, Model, Port, State};
use crate::support::{closed_loop, read};
use crate::supremica::as_module;

type Phrase = (String, Meaning);

fn phrase(text: impl Into<String>, meaning: impl Fn(&State, i64) -> i64 + 'static) -> Phrase {
    (text.into(), Rc::new(meaning))
}

/// Automaton `k` is `g.a<k>`, with the locations `l0` and `l1`, and the variable `x`.
struct Author {
    rng: Rng,
    model: Model,
    automata: usize,
}

impl Author {
    fn one_in(&mut self, n: u8) -> bool {
        self.rng.u8(..n) == 0
    }

    fn joined(&mut self, signs: &[&'static str], (left, a): Phrase, (right, b): Phrase) -> Phrase {
        let sign = signs[self.rng.usize(..signs.len())];
        let text = match sign {
            "min" | "max" => format!("{sign}({left}, {right})"),
            _ => format!("({left} {sign} {right})"),
        };
        phrase(text, move |state, got| match (sign, a(state, got), b(state, got)) {
            ("+", a, b) => a + b,
            ("-", a, b) => a - b,
            ("*" | "and", a, b) => a * b,
            ("div", a, b) => a / b,
            ("mod", a, b) => a % b,
            ("min", a, b) => a.min(b),
            ("max" | "or", a, b) => a.max(b),
            ("=" | "<=>", a, b) => (a == b).into(),
            ("!=", a, b) => (a != b).into(),
            ("<", a, b) => (a < b).into(),
            ("<=" | "=>", a, b) => (a <= b).into(),
            (_, a, b) => (a > b).into(),
        })
    }

    fn number(&mut self, depth: u8) -> Phrase {
        let (k, n) = (self.rng.usize(..self.automata), self.rng.i64(-1..3));
        match self.rng.u8(..if depth == 0 { 6 } else { 11 }) {
            0 => phrase(n.to_string(), move |_, _| n),
            1 => phrase("i", |state, _| state[state.len() - 1]),
            2 => phrase(format!("^g.a{k}.level"), move |s, _| s[2 * k] * s[2 * k + 1]),
            3..6 => phrase(format!("g.a{k}.x"), move |state, _| state[2 * k + 1]),
            6 => {
                let (by, left) = ([-2, 2, 3][self.rng.usize(..3)], self.number(depth - 1));
                self.joined(&["div", "mod"], left, phrase(by.to_string(), move |_, _| by))
            }
            7 => {
                let (when, a, b) = (self.condition(depth - 1), self.number(0), self.number(0));
                let text = format!("if {}: {} else {} end", when.0, a.0, b.0);
                phrase(
                    text,
                    move |s, got| if when.1(s, got) != 0 { a.1(s, got) } else { b.1(s, got) },
                )
            }
            8 => phrase(format!("switch g.a{k}: case l1: {n} else 1 end"), move |s, _| {
                if s[2 * k] == 1 { n } else { 1 }
            }),
            _ => {
                let (left, right) = (self.number(depth - 1), self.number(0));
                self.joined(&["+", "-", "*", "min", "max"], left, right)
            }
        }
    }

    fn condition(&mut self, depth: u8) -> Phrase {
        let (k, at) = (self.rng.usize(..self.automata), self.rng.i64(0..2));
        match self.rng.u8(..if depth == 0 { 3 } else { 6 }) {
            0 => phrase(format!("g.a{k}.l{at}"), move |state, _| (state[2 * k] == at).into()),
            1 | 2 => {
                let (left, right) = (self.number(depth), self.number(0));
                self.joined(&["=", "!=", "!=", "<", "<=", "<=", ">"], left, right)
            }
            3 => {
                let (text, inner) = self.condition(depth - 1);
                phrase(format!("not {text}"), move |state, got| 1 - inner(state, got))
            }
            _ => {
                let (left, right) = (self.condition(depth - 1), self.condition(depth - 1));
                self.joined(&["and", "or", "or", "=>", "<=>"], left, right)
            }
        }
    }

    /// A condition one time in `n`.
    fn maybe(&mut self, n: u8) -> Phrase {
        if self.one_in(n) { self.condition(1) } else { phrase("true", |_, _| 1) }
    }

    /// An invariant of any kind, which binds where `within` holds.
    fn invariant(&mut self, within: impl Fn(&State) -> bool + 'static) -> String {
        let (is_plant, (text, holds), form) =
            (self.rng.bool(), self.condition(2), self.rng.u8(..3));
        let events = Vec::from_iter((0..EVENTS.len()).filter(|_| form > 0 && self.one_in(3)));
        let list = Vec::from_iter(events.iter().map(|&event| EVENTS[event])).join(", ");
        let text = match form {
            _ if events.is_empty() => text,
            1 => format!("{{{list}}} needs {text}"),
            _ => format!("not {text} disables {{{list}}}"),
        };
        let holds =
            Rc::new(move |state: &State, _| if within(state) { holds(state, 0) } else { 1 });
        self.model.invariants.push(Invariant { is_plant, events, holds });
        format!("{} invariant {text};\n", if is_plant { "plant" } else { "requirement" })
    }

    fn update(&mut self, k: usize, receives: bool) -> Phrase {
        let value = match self.rng.u8(..4) {
            _ if receives => phrase("? - 1", |_, got| got - 1),
            0 => phrase("x + 1", move |state, _| state[2 * k + 1] + 1),
            1 => {
                let (text, value) = self.number(1);
                phrase(format!("({text} + x) mod 2"), move |s, got| {
                    (value(s, got) + s[2 * k + 1]) % 2
                })
            }
            _ => return phrase("", move |state, _| state[2 * k + 1]),
        };
        let when = self.maybe(3);
        let text = match &*when.0 {
            "true" => format!("do x := {}", value.0),
            text => format!("do if {text}: x := {} end", value.0),
        };
        phrase(text, move |s, got| if when.1(s, got) != 0 { value.1(s, got) } else { s[2 * k + 1] })
    }

    fn edge(&mut self, k: usize, source: i64, own: &mut Automaton) -> String {
        let uses_channel = own.port != Port::Synchronizes && self.rng.bool() || self.one_in(12);
        let (event, target) =
            (if uses_channel { CHANNEL } else { self.rng.usize(..CHANNEL) }, self.rng.i64(0..2));
        let port = if uses_channel { own.port } else { Port::Synchronizes };
        let (guard, update, when) =
            (self.maybe(3), self.update(k, port == Port::Receives), self.maybe(2));
        let usage = match port {
            Port::Sends => format!("!if {}: 2 else 1 end", when.0),
            Port::Receives => "?".to_owned(),
            Port::Synchronizes => String::new(),
        };
        own.alphabet.extend(usage.is_empty().then_some(event));
        let sent = Rc::new(move |state: &State, _| 1 + when.1(state, 0));
        own.edges.push(Edge {
            ends: [source, target],
            event,
            guard: guard.1,
            update: update.1,
            sent,
        });
        format!("    edge {}{usage} when {} {} goto l{target};\n", EVENTS[event], guard.0, update.0)
    }

    fn automaton(&mut self, k: usize) -> String {
        let (is_plant, range) =
            (k == 0 || !self.one_in(3), [self.rng.i64(-1..1), self.rng.i64(1..3)]);
        let port = [Port::Synchronizes, Port::Sends, Port::Receives]
            [if is_plant { self.rng.usize(..3) } else { 0 }];
        let (alphabet, monitored, edges) = Default::default();
        let mut own = Automaton { is_plant, range, port, alphabet, monitored, edges };
        self.model.ranges.extend([[0, 1], range]);
        let starts = [("", 0..1), ("= 1", 1..2), ("in {0, 1}", 0..2), ("in any", -1..3)];
        let (start, values) = starts[self.rng.usize(..4)].clone();
        let (mut locations, mut initial, mut marked) = (String::new(), Vec::new(), Vec::new());
        for at in 0..2 {
            locations +=
                &format!("  location l{at}:\n    equation level = {};\n", ["0", "x"][at as usize]);
            for (word, all, odds) in [("initial", &mut initial, 5), ("marked", &mut marked, 2)] {
                let (text, holds) =
                    if at == 0 || self.one_in(odds) { self.maybe(8) } else { phrase("", |_, _| 0) };
                locations += &if text.is_empty() { text } else { format!("    {word} {text};\n") };
                all.push(holds);
            }
            if self.one_in(8) {
                locations += &self.invariant(move |state| state[2 * k] == at);
            }
            (0..self.rng.u8(1..4)).for_each(|_| locations += &self.edge(k, at, &mut own));
        }
        let starts = move |s: &State, _| {
            initial[s[2 * k] as usize](s, 0) * i64::from(values.contains(&s[2 * k + 1]))
        };
        self.model.initial.push(Rc::new(starts));
        self.model.marked.push(Rc::new(move |state, _| marked[state[2 * k] as usize](state, 0)));
        let list = |events: &BTreeSet<usize>| {
            Vec::from_iter(events.iter().map(|&it| EVENTS[it])).join(", ")
        };
        let mut head =
            format!("  disc int[{}..{}] x {start};\n  alg int level;\n", range[0], range[1]);
        if self.one_in(6) {
            own.alphabet.insert(self.rng.usize(..CHANNEL));
            head += &format!("  alphabet {};\n", list(&own.alphabet));
        }
        if self.one_in(3) {
            let some =
                BTreeSet::from_iter(own.alphabet.iter().copied().filter(|_| self.rng.bool()));
            head += &format!("  monitor {};\n", list(&some));
            own.monitored = if some.is_empty() { own.alphabet.clone() } else { some };
        }
        self.model.automata.push(own);
        let kind = if is_plant { "plant" } else { "requirement" };
        match self.rng.bool() {
            true => format!("{kind} a{k}:\n{head}{locations}end\n"),
            false => format!(
                "a{k}: D{k}(.c, .u, .i);\n{kind} def D{k}(controllable c; event u; alg int i):\n{head}{locations}end\n"
            ),
        }
    }
}

pub(crate) fn model(seed: u64) -> (String, Model) {
    let mut rng = Rng::with_seed(seed);
    let mut author = Author { automata: rng.usize(1..4), rng, model: Model::default() };
    let mut text = String::from(
        "controllable c, d; uncontrollable u, v; uncontrollable int[0..2] pass;\ngroup g:\n",
    );
    text.extend((0..author.automata).map(|k| author.automaton(k)));
    let top = author.rng.i64(0..2);
    author.model.ranges.push([0, top]);
    text += &format!("end\ninput int[0..{top}] i;\n");
    text.extend((0..author.rng.u8(..3)).map(|_| author.invariant(|_| true)));
    let (initial, marked) = (author.maybe(8), author.maybe(8));
    author.model.initial.push(initial.1);
    author.model.marked.push(marked.1);
    (format!("{text}initial {};\nmarked {};\n", initial.0, marked.0), author.model)
}

#[test]
fn random_texts_mean_what_the_judge_says_also_once_they_are_written() {
    let size = |system: &_| {
        let steps = closed_loop(system).steps;
        (steps.len(), steps.values().map(Vec::len).sum::<usize>())
    };
    let mut lively = 0;
    for seed in 0..500 {
        let (text, model) = model(seed);
        let system = read(&text).unwrap_or_else(|error| panic!("{seed}: {error:?}\n{text}"));
        let expected = model.controlled();
        assert_eq!(size(&system), expected, "{seed}\n{text}");
        if expected.0 > 0 {
            let written = fleetsup_cif::write(&system, None).unwrap();
            assert_eq!(size(&read(&written).unwrap()), expected, "{seed}\n{written}");
            as_module(&system)
                .into_iter()
                .for_each(|it| assert_eq!(size(&it), expected, "{seed}\n{text}"));
        }
        lively += usize::from(expected.0 > 5);
    }
    assert!(lively > 50, "{lively}");
}
