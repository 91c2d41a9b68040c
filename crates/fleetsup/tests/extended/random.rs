//! Seeded random models that mix every feature of version 2, and their files.

use fastrand::Rng;
use serde_json::{Value, json};

/// Every variable and counter has the values 0 to this.
pub(crate) const TOP: i64 = 2;

#[derive(Clone, Debug)]
pub(crate) enum Expr {
    Int(i64),
    Shared,
    Counter,
    Own,
    Acting(usize),
    InState(usize, i64),
    Low(usize),
    Total(usize),
    /// Whether the single plant is in its second state.
    Plant,
    /// The state of the shared specification.
    Spec,
    Add(Box<Expr>, Box<Expr>),
    Compare(&'static str, Box<Expr>, Box<Expr>),
    Not(Box<Expr>),
}

impl Expr {
    fn text(&self) -> String {
        match self {
            Self::Int(value) => value.to_string(),
            Self::Shared => "x".into(),
            Self::Counter => "c".into(),
            Self::Own => "v".into(),
            Self::Acting(group) => format!("acting(g{group}, v)"),
            Self::InState(group, state) => format!("g{group}.s{state}"),
            Self::Low(group) => format!("count(g{group}, s1 and v < 2)"),
            Self::Total(group) => format!("sum(g{group}, v)"),
            Self::Plant => "p.q1".into(),
            Self::Spec => "r".into(),
            Self::Add(a, b) => format!("({} + {})", a.text(), b.text()),
            Self::Compare(operator, a, b) => format!("({} {operator} {})", a.text(), b.text()),
            Self::Not(inner) => format!("(not {})", inner.text()),
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Transition {
    pub(crate) from: i64,
    pub(crate) event: usize,
    pub(crate) to: i64,
    pub(crate) guard: Option<Expr>,
    pub(crate) own: Option<Expr>,
    pub(crate) shared: Option<Expr>,
}

/// Its states are `s0` to `s2`, and those of its specification `t0` and `t1`. The first is marked.
#[derive(Clone, Debug)]
pub(crate) struct Group {
    pub(crate) agents: usize,
    pub(crate) has_variable: bool,
    pub(crate) transitions: Vec<Transition>,
    pub(crate) spec: Vec<Transition>,
}

/// A single plant or a shared specification, with two states of which the first is marked. The event
/// of a transition is a position in `events`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Single {
    pub(crate) events: Vec<String>,
    pub(crate) transitions: Vec<Transition>,
}

/// The single plant's own event.
pub(crate) const TICK: &str = "tick";

/// Groups have the events `e0` to `e3`. With a handshake, `e0` of both is `meet`.
#[derive(Clone, Debug)]
pub(crate) struct Model {
    pub(crate) groups: Vec<Group>,
    pub(crate) plant: Single,
    pub(crate) spec: Single,
    /// For `e0` to `e3`, then for [`TICK`].
    pub(crate) controllable: [bool; 5],
    pub(crate) has_handshake: bool,
    pub(crate) has_shared: bool,
    pub(crate) changes: Vec<(String, i64)>,
    pub(crate) needs: Option<(String, Expr)>,
    pub(crate) invariant: Option<Expr>,
}

fn plain(from: i64, event: usize, to: i64) -> Transition {
    Transition { from, event, to, guard: None, own: None, shared: None }
}

impl Model {
    pub(crate) fn new(seed: u64) -> Self {
        let rng = &mut Rng::with_seed(seed);
        let is_rich = rng.u8(..5) > 0;
        let feature = |rng: &mut Rng| is_rich && rng.u8(..3) == 0;
        let group = |rng: &mut Rng| Group {
            agents: rng.usize(1..=2),
            has_variable: feature(rng),
            transitions: vec![
                plain(0, 0, 1),
                plain(1, 1, 2),
                plain(2, 2, 0),
                plain(rng.i64(1..3), 3, rng.i64(0..3)),
            ],
            spec: if rng.u8(..4) == 0 {
                vec![plain(0, 3, 1), plain(1, 2, 0), plain(0, 2, 0)]
            } else {
                Vec::new()
            },
        };
        let groups: Vec<Group> = (0..rng.usize(1..=2)).map(|_| group(rng)).collect();
        let mut model = Self {
            has_handshake: groups.len() == 2 && feature(rng),
            groups,
            controllable: [rng.u8(..8) > 0, rng.bool(), rng.bool(), rng.u8(..4) > 0, rng.bool()],
            plant: Single::default(),
            spec: Single::default(),
            has_shared: feature(rng),
            changes: Vec::new(),
            needs: None,
            invariant: None,
        };
        let last = model.groups.len() - 1;
        model.changes = vec![(model.event(0, rng.usize(..2)), 1), (model.event(last, 2), -1)];
        if rng.u8(..3) == 0 {
            let transitions = vec![plain(0, 0, 1), plain(1, 0, 0), plain(0, 1, 0)];
            let events = vec![TICK.to_owned(), model.event(last, rng.usize(..4))];
            model.plant = Single { events, transitions };
            model.plant.transitions[0].guard = feature(rng).then(|| model.condition(rng, None));
            model.plant.transitions[1].shared = model.has_shared.then_some(Expr::Int(1));
        }
        if rng.u8(..3) == 0 {
            let transitions = vec![plain(0, 0, 1), plain(1, 1, 0), plain(0, 1, 0)];
            let events = vec![model.event(last, 0), model.event(0, rng.usize(1..3))];
            model.spec = Single { events, transitions };
            model.spec.transitions[0].guard = feature(rng).then(|| model.condition(rng, None));
        }
        for group in 0..=last {
            let own = model.groups[group].has_variable.then_some(Expr::Own);
            let mut transitions = model.groups[group].transitions.clone();
            transitions.extend(rng.bool().then(|| plain(1, 2, 0)));
            for at in 0..transitions.len() {
                let step = |rng: &mut Rng, name| match rng.u8(..4) {
                    0 => model.number(rng, own.clone()),
                    1 => Expr::Int(0),
                    _ => Expr::Add(
                        Box::new(name),
                        Box::new(Expr::Int(if rng.bool() { 1 } else { -1 })),
                    ),
                };
                let one = &mut transitions[at];
                one.own = own.clone().filter(|_| rng.u8(..3) == 0).map(|name| step(rng, name));
                one.shared = (model.has_shared && group == 0 && rng.u8(..3) == 0)
                    .then(|| step(rng, Expr::Shared));
                one.guard =
                    (is_rich && rng.u8(..8) == 0).then(|| model.condition(rng, own.clone()));
                if let Some(guard) = one.guard.clone().filter(|_| rng.bool()) {
                    let other = plain(one.from, one.event, rng.i64(0..3));
                    transitions
                        .push(Transition { guard: Some(Expr::Not(Box::new(guard))), ..other });
                }
            }
            model.groups[group].transitions = transitions;
            let guard = feature(rng).then(|| model.condition(rng, own));
            model.groups[group]
                .spec
                .iter_mut()
                .take(1)
                .for_each(|first| first.guard = guard.clone());
        }
        let acting = model.groups[last].has_variable.then_some(Expr::Acting(last));
        model.needs =
            feature(rng).then(|| (model.event(last, rng.usize(..4)), model.condition(rng, acting)));
        // Some of these are for one agent alone.
        if rng.u8(..12) == 0 {
            model.needs = Some(("g0[1].e3".to_owned(), model.condition(rng, None)));
        }
        model.invariant = feature(rng).then(|| model.condition(rng, None));
        model
    }

    pub(crate) fn names_an_agent(&self) -> bool {
        self.needs.iter().any(|(event, _)| event.contains('['))
    }

    pub(crate) fn event(&self, group: usize, event: usize) -> String {
        if self.has_handshake && event == 0 { "meet".into() } else { format!("g{group}.e{event}") }
    }

    fn number(&self, rng: &mut Rng, own: Option<Expr>) -> Expr {
        let group = rng.usize(..self.groups.len());
        let mut all =
            vec![Expr::Counter, Expr::InState(group, rng.i64(0..3)), Expr::InState(group, 1)];
        all.extend(self.has_shared.then_some(Expr::Shared));
        all.extend(self.plant.events.first().map(|_| Expr::Plant));
        all.extend(self.spec.events.first().map(|_| Expr::Spec));
        all.extend(
            [Expr::Low(group), Expr::Total(group)]
                .into_iter()
                .filter(|_| self.groups[group].has_variable),
        );
        all.extend([own.clone(), own].into_iter().flatten());
        all.swap_remove(rng.usize(..all.len()))
    }

    fn condition(&self, rng: &mut Rng, own: Option<Expr>) -> Expr {
        let mut left = self.number(rng, own.clone());
        if rng.u8(..3) == 0 {
            left = Expr::Add(Box::new(left), Box::new(self.number(rng, own)));
        }
        let operator = rng.choice(["<=", "<=", "!="]).unwrap();
        Expr::Compare(operator, Box::new(left), Box::new(Expr::Int(rng.i64(1..3))))
    }

    pub(crate) fn file(&self) -> Value {
        let variable = |name: &str, is_there: bool| {
            Vec::from_iter(is_there.then(|| json!({"name": name, "range": [0, TOP], "initial": 0})))
        };
        let own = [0, 1, 2, 3].map(|event| format!("e{event}"));
        let transitions = |all: &[Transition], prefix: &str, events: &[String]| -> Value {
            let row = |one: &Transition| {
                let updates = [("v", &one.own), ("x", &one.shared)].into_iter();
                let updates = updates
                    .filter_map(|(name, to)| Some(format!("{name} := {}", to.as_ref()?.text())));
                let guard = one.guard.as_ref().map(Expr::text).unwrap_or_default();
                let (from, to) = (format!("{prefix}{}", one.from), format!("{prefix}{}", one.to));
                json!([from, events[one.event], to, guard, Vec::from_iter(updates).join(", ")])
            };
            all.iter().map(row).collect()
        };
        let controllable =
            Vec::from_iter((0..4).filter(|&e| self.controllable[e]).map(|e| format!("e{e}")));
        let group = |(at, group): (usize, &Group)| {
            let spec = json!({"name": "own", "initial": "t0", "marked": ["t0"], "transitions": transitions(&group.spec, "t", &own)});
            json!({
                "name": format!("g{at}"), "agents": group.agents, "initial": "s0", "marked": ["s0"],
                "controllable": controllable, "variables": variable("v", group.has_variable),
                "transitions": transitions(&group.transitions, "s", &own),
                "specs": Vec::from_iter((!group.spec.is_empty()).then_some(spec)),
            })
        };
        let changes: Value = self.changes.iter().cloned().collect();
        let mut file = json!({
            "name": "random", "constants": {"top": TOP}, "variables": variable("x", self.has_shared),
            "groups": Vec::from_iter(self.groups.iter().enumerate().map(group)),
            "counters": [{"name": "c", "capacity": "top", "changes": changes}],
        });
        let single = |one: &Single, name: &str, prefix: &str| {
            let (first, all) =
                (format!("{prefix}0"), transitions(&one.transitions, prefix, &one.events));
            json!([{"name": name, "initial": first, "marked": [first], "transitions": all}])
        };
        if let [_, shared] = &self.plant.events[..] {
            let at = shared.strip_prefix("g").and_then(|name| name[3..].parse().ok()).unwrap_or(0);
            let events = [(TICK, 4), (shared, at)].into_iter().filter(|it| self.controllable[it.1]);
            file["plants"] = single(&self.plant, "p", "q");
            file["plants"][0]["controllable"] = events.map(|it| it.0).collect();
        }
        if !self.spec.events.is_empty() {
            file["specs"] = single(&self.spec, "r", "");
        }
        if self.has_handshake {
            file["handshakes"] = json!({"meet": ["g0.e0", "g1.e0"]});
        }
        if let Some((event, condition)) = &self.needs {
            file["needs"] = json!({event: condition.text()});
        }
        if let Some(condition) = &self.invariant {
            file["invariants"] = json!({"always": condition.text()});
        }
        file
    }
}
