//! Random fleets, and the ways to write them down.
//!
//! An event is a letter that only one group uses. The judge calls agent 2's copy of `p` `p2`.

use fastrand::Rng;
use serde_json::{Value, json};

use crate::judge::{Automaton, Judge};

const GROUPS: [(&str, [&str; 3]); 2] = [("a", ["p", "q", "r"]), ("b", ["u", "v", "w"])];

pub(crate) struct Group {
    pub(crate) template: Automaton,
    /// The specification of which each agent has a copy.
    own: Option<Automaton>,
    /// The number of agents in the file.
    written: usize,
    /// The number of agents asked for.
    pub(crate) agents: usize,
}

pub(crate) struct Case {
    pub(crate) groups: Vec<Group>,
    /// A specification that treats all agents alike.
    shared: Automaton,
    /// A specification that names one agent.
    pub(crate) named: Option<Automaton>,
    /// Whether the file has a plant for each agent, in place of templates.
    pub(crate) is_separate: bool,
    pub(crate) is_resized: bool,
}

/// A cycle through up to three states, with a further move for each letter left over.
fn template(rng: &mut Rng, name: &str, letters: [&str; 3]) -> Automaton {
    let states = rng.usize(2..=3);
    let mut agent = Automaton { name: name.to_owned(), marked: [0].into(), ..Automaton::default() };
    for (at, letter) in letters.into_iter().enumerate() {
        let on_cycle = (at, (at + 1) % states);
        let (from, to) = if at < states { on_cycle } else { (rng.usize(..2), rng.usize(..2)) };
        agent.moves.insert((from, letter.to_owned()), to);
        agent.events.insert(letter.to_owned());
        if at == 0 || rng.bool() {
            agent.controllable.insert(letter.to_owned());
        }
    }
    agent
}

/// A small buffer that one of `letters` fills and another empties.
fn buffer(rng: &mut Rng, name: &str, mut letters: Vec<String>) -> Automaton {
    if rng.bool() {
        rng.shuffle(&mut letters);
    }
    let (up, down) = (&letters[0], &letters[rng.usize(1..letters.len())]);
    let capacity = rng.usize(1..=2);
    let level = |at| [((at, up.clone()), at + 1), ((at + 1, down.clone()), at)];
    let mut moves: Vec<_> = (0..capacity).flat_map(level).collect();
    if rng.bool() {
        moves.push(((0, down.clone()), 0));
    }
    Automaton {
        name: name.to_owned(),
        events: [up.clone(), down.clone()].into(),
        marked: (0..=if rng.bool() { capacity } else { 0 }).collect(),
        moves: moves.into_iter().collect(),
        ..Automaton::default()
    }
}

impl Case {
    pub(crate) fn random(rng: &mut Rng) -> Self {
        let (is_separate, is_resized) = (rng.bool(), rng.bool());
        // A copy for each agent of a declared group does not say what a further agent would have.
        let may_own = is_separate || !is_resized;
        let (count, mut groups) = (rng.usize(1..=2), Vec::new());
        for (name, letters) in GROUPS.into_iter().take(count) {
            let template = template(rng, name, letters);
            let own = (may_own && rng.bool())
                .then(|| buffer(rng, &format!("own_{name}"), letters.map(String::from).into()));
            let agents = rng.usize(2..=4 - count);
            groups.push(Group {
                template,
                own,
                written: if is_resized { 2 } else { agents },
                agents,
            });
        }
        if is_resized && count == 2 {
            groups[0].agents = rng.usize(2..=3);
        }
        let letters = groups.iter().flat_map(|group| group.template.events.clone()).collect();
        let shared = buffer(rng, "shared", letters);
        let named = (!(is_separate && is_resized) && rng.u8(..3) == 0).then(|| {
            let agent = rng.usize(1..=2);
            buffer(rng, "named", GROUPS[0].1.map(|letter| format!("{letter}{agent}")).into())
        });
        Self { groups, shared, named, is_separate, is_resized }
    }

    /// The plants and specifications, over separate agents.
    fn parts(&self, size: fn(&Group) -> usize) -> (Vec<Automaton>, Vec<Automaton>) {
        let (mut plants, mut specs) = (Vec::new(), Vec::new());
        for group in &self.groups {
            for agent in 1..=size(group) {
                let copy = |one: &Automaton| {
                    one.renamed(&format!("{}{agent}", one.name), |e| vec![format!("{e}{agent}")])
                };
                plants.push(copy(&group.template));
                specs.extend(group.own.as_ref().map(copy));
            }
        }
        specs.extend(self.named.clone());
        specs.push(self.shared.renamed("shared", |letter| {
            (1..=size(self.group_of(letter))).map(|agent| format!("{letter}{agent}")).collect()
        }));
        (plants, specs)
    }

    fn group_of(&self, letter: &str) -> &Group {
        self.groups.iter().find(|group| group.template.events.contains(letter)).unwrap()
    }

    pub(crate) fn judge(&self) -> Judge {
        let (plants, specs) = self.parts(|group| group.agents);
        Judge::new(plants, specs)
    }

    /// `p2` as `a[2].p`.
    fn indexed(&self, event: &str) -> String {
        let (letter, agent) = event.split_at(1);
        format!("{}[{agent}].{letter}", self.group_of(letter).template.name)
    }

    pub(crate) fn file(&self) -> Value {
        let (plants, mut specs) = self.parts(|group| group.written);
        if self.is_separate {
            let [plants, specs] =
                [plants, specs].map(|all| Vec::from_iter(all.iter().map(written)));
            return json!({"name": "case", "plants": plants, "specs": specs});
        }
        specs.pop();
        let indexed = |one: &Automaton| one.renamed(&one.name, |event| vec![self.indexed(event)]);
        let shared = self.shared.renamed("shared", |letter| {
            vec![format!("{}.{letter}", self.group_of(letter).template.name)]
        });
        let specs = specs.iter().map(indexed).chain([shared]).map(|one| written(&one));
        let groups = self.groups.iter().map(|group| {
            let mut fields = written(&group.template);
            fields["agents"] = group.written.into();
            fields
        });
        json!({"name": "case", "groups": Vec::from_iter(groups), "specs": Vec::from_iter(specs)})
    }
}

pub(crate) fn written(one: &Automaton) -> Value {
    let moves =
        one.moves.iter().map(|((from, e), to)| json!([from.to_string(), e, to.to_string()]));
    let mut fields = json!({
        "name": one.name,
        "initial": "0",
        "marked": Vec::from_iter(one.marked.iter().map(usize::to_string)),
        "events": one.events,
        "transitions": Vec::from_iter(moves),
    });
    if !one.controllable.is_empty() {
        fields["controllable"] = json!(one.controllable);
    }
    fields
}

/// The judge's name for an agent's event: `p2` for `p2` and for `a[2].p`.
pub(crate) fn plain(event: &str) -> String {
    let parts = event.split_once('[').and_then(|(_, rest)| rest.split_once("]."));
    parts.map_or_else(|| event.to_owned(), |(agent, letter)| format!("{letter}{agent}"))
}

/// A supervisor file, with the events as it spells them.
pub(crate) fn read(file: &Value) -> Automaton {
    let text = |value: &Value| value.as_str().expect("a name").to_owned();
    let list = |field: &str| file[field].as_array().into_iter().flatten();
    let mut states = vec![text(&file["initial"])];
    let mut number = |state: &Value| {
        states.iter().position(|known| known == state).unwrap_or_else(|| {
            states.push(text(state));
            states.len() - 1
        })
    };
    Automaton {
        name: text(&file["name"]),
        events: list("events").map(text).collect(),
        controllable: list("controllable").map(text).collect(),
        moves: list("transitions").map(|t| ((number(&t[0]), text(&t[1])), number(&t[2]))).collect(),
        marked: list("marked").map(number).collect(),
    }
}
