//! Models with controllers, and what the runtime does on a random trace of each.

use fleetsup_automata::{Budget, Builder, Generator, StateId};
use fleetsup_codegen::{Language, Options, SourceFile, generate};
use fleetsup_relabel::{Fleet, Group, Model, Relabeling, Sizes};
use fleetsup_runtime::Tables;

const STEPS: usize = 150;

/// Keywords, quotes, comment marks, trigraphs, line ends, paths, and names that sanitize alike.
#[rustfmt::skip]
const AWKWARD: [&str; 40] = [
    "self", "Self", "fn", "int", "END_CASE", "State", "event", "events", "Event", "NO", "A L L",
    "a.b", "a_b", "A_B", "ab", "a__b", "a b 2", "a_1", "a1", "9", "_", "", "\"'$'", "*/ x /*",
    "*) x (*", "// {attribute}", "??/", "back\\", "two\nlines\r", "tab\t\u{1}1", "Förderband",
    "加工", "\u{202e}rtl", "../../up", "C:\\con", "%s%n", "```", "num events", "next", "is allowed",
];

pub(crate) struct Case {
    pub(crate) fleet: Fleet,
    pub(crate) controllers: Vec<Generator>,
}

/// The runtime's state before one event of a trace, and its answers there.
pub(crate) struct Step {
    pub(crate) event: usize,
    pub(crate) state: usize,
    pub(crate) marked: bool,
    pub(crate) allowed: Vec<bool>,
}

impl Case {
    pub(crate) fn files(&self, language: Language) -> Vec<SourceFile> {
        let sizes = |group: &Group| (group.name().to_owned(), Sizes::new(group.agents(), None));
        let mut options = Options::default();
        options.correct_for = self.fleet.groups().iter().map(sizes).collect();
        options.remarks = AWKWARD.map(str::to_owned).into();
        generate(&self.fleet, &self.controllers, language, &options).unwrap()
    }

    pub(crate) fn tables(&self) -> Tables {
        Tables::new(&self.fleet, &self.controllers, &Budget::default()).unwrap()
    }

    /// One trace for each controller. Some of its events are forbidden ones.
    pub(crate) fn traces(&self) -> Vec<Vec<Step>> {
        let (tables, mut rng) = (self.tables(), fastrand::Rng::with_seed(1));
        let moves: Vec<_> = tables.moves().ids().collect();
        let mut traces = Vec::new();
        for (mut controller, generator) in tables.controllers().zip(&self.controllers) {
            let mut trace = Vec::new();
            for _ in 0..if moves.is_empty() { 0 } else { STEPS } {
                let (state, event) = (controller.state().index(), rng.usize(..moves.len()));
                let allowed: Vec<_> = moves.iter().map(|&m| controller.is_allowed(m)).collect();
                assert_eq!(controller.observe(moves[event]).is_ok(), allowed[event]);
                let marked = generator.is_marked(StateId::new(state));
                trace.push(Step { event, state, marked, allowed });
            }
            traces.push(trace);
        }
        traces
    }

    /// What a driver must print: each event's name in hexadecimal and whether it is controllable;
    /// then for each step the state, its mark, what is allowed, and whether the event was followed.
    pub(crate) fn transcript(&self) -> String {
        let (tables, mut out) = (self.tables(), String::new());
        for step in tables.moves().ids() {
            out.extend(tables.moves().label(step).bytes().map(|byte| format!("{byte:02x}")));
            out += &format!(" {}\n", u8::from(tables.moves().is_controllable(step)));
        }
        for Step { event, state, marked, allowed } in self.traces().into_iter().flatten() {
            let bits: String = allowed.iter().map(|&yes| if yes { '1' } else { '0' }).collect();
            out += &format!("{state} {} {bits} {}\n", u8::from(marked), u8::from(allowed[event]));
        }
        out
    }
}

pub(crate) fn fleet(name: &str, groups: Vec<Group>, plants: Vec<Generator>) -> Fleet {
    Model::new(name, groups, plants, &Relabeling::default(), vec![]).unwrap().fleet().unwrap()
}

/// A controller in which each state has about three in four of `events`. It starts in its last.
fn random(name: &str, states: &[String], events: &[&str]) -> Generator {
    let mut rng = fastrand::Rng::with_seed((name.len() + states.len()) as u64);
    let mut builder = Builder::new(name);
    let states: Vec<_> = states.iter().map(|state| builder.state(state)).collect();
    builder.set_initial(states[states.len() - 1]);
    for &state in &states {
        if rng.bool() {
            builder.set_marked(state);
        }
        for (at, event) in events.iter().enumerate() {
            let event = builder.alphabet_mut().insert(event, true);
            if at == 0 || rng.u8(..4) > 0 {
                builder.add_transition(state, event, states[rng.usize(..states.len())]);
            }
        }
    }
    builder.build()
}

fn numbers(states: usize) -> Vec<String> {
    (0..states).map(|state| state.to_string()).collect()
}

fn mill_fleet(name: &str) -> Fleet {
    let rows = [("idle", "load", "rough"), ("rough", "pass", "fine"), ("fine", "pass", "idle")];
    let mill = Generator::from_table("mill", "idle", &["idle"], &["load", "never"], &rows);
    let rows = [("up", "lower", "down"), ("down", "mill.load", "up")];
    let crane = Generator::from_table("crane", "up", &["up"], &["lower", "mill.load"], &rows);
    fleet(name, vec![Group::new("mill", 2, &mill)], vec![crane])
}

/// Split events, whole ones, both at once, a single plant's, and controllers that have next to nothing.
pub(crate) fn mill() -> Case {
    let controllers = vec![
        random("mill", &numbers(5), &["mill.pass@rough", "mill.load", "mill.pass@fine"]),
        random("crane", &numbers(4), &["lower", "mill.pass"]),
        random("supervisor", &numbers(9), &["mill.pass", "mill.pass@fine", "mill.load@idle"]),
        Generator::from_table("no events", "0", &["0"], &[], &[]),
        Generator::from_table("no transitions", "0", &[], &["mill.load", "lower"], &[]),
        Generator::from_table("no moves", "0", &[], &[], &[("0", "mill.never", "1")]),
    ];
    Case { fleet: mill_fleet("shop"), controllers }
}

fn awkward() -> Case {
    let rows = AWKWARD.map(|event| ("0", event, "0"));
    let plant = Generator::from_table("p", "0", &[], &AWKWARD[..30], &rows);
    let agent = Generator::from_table("", "*/", &[], &[], &[("*/", "e", "(*"), ("(*", "e", "*/")]);
    let groups = vec![Group::new("*/ *) ??/\n", 1, &agent)];
    let states = AWKWARD.map(str::to_owned);
    let mut controllers = vec![random("all", &states, &AWKWARD)];
    controllers.extend(AWKWARD.iter().map(|name| random(name, &numbers(2), &[name])));
    Case { fleet: fleet("../1 */ *) \"??/\n", groups, vec![plant]), controllers }
}

pub(crate) fn small() -> Vec<Case> {
    let idle = Generator::from_table("idle", "0", &["0"], &[], &[]);
    let still = Case { fleet: fleet("", vec![], vec![idle.clone()]), controllers: vec![idle] };
    vec![mill(), awkward(), still]
}

pub(crate) fn sized(states: usize) -> Generator {
    random(&format!("c{states}"), &numbers(states), &["mill.pass", "lower"])
}

/// With controllers on both sides of each change in the width of the state's type.
pub(crate) fn all() -> Vec<Case> {
    let controllers = [255, 256, 65_536, 80_000].map(sized).into();
    let large = Case { fleet: mill_fleet("large"), controllers };
    assert!(large.traces()[3].iter().filter(|step| step.state > 65_536).count() > 5);
    small().into_iter().chain([large]).collect()
}
