//! The closed loop of automata, for a page on which agents have names and states light up.

use std::collections::BTreeMap;

use fleetsup_automata::{Budget, Generator};
use fleetsup_relabel::{Fleet, Sizes};
use fleetsup_runtime::Deployment;
use fleetsup_runtime::program::{Cause, Condition, Verdict};
use serde_json::json;

use crate::cards::Kind;
use crate::html::visible;
use crate::program::{data, embedded};
use crate::{MOST_AGENTS, MOST_SIMULATED};

/// No group or plant has this name, so the supervisor decides every event.
const SUPERVISOR: &str = "\0supervisor";

pub(crate) struct Simulation {
    pub(crate) data: String,
    /// For each event that the page can take, a move with an agent, from 0.
    events: BTreeMap<String, (usize, u32)>,
}

impl Simulation {
    /// `None` if the automata that must take part are too large, or cannot run.
    pub(crate) fn new(fleet: &Fleet, mut cards: &[(Kind, &Generator)]) -> Option<Self> {
        let fits = |cards: &[(Kind, &Generator)]| {
            let size = cards.iter().map(|(_, g)| g.num_states() + g.num_transitions());
            size.sum::<usize>() <= MOST_SIMULATED
        };
        if !fits(cards) && matches!(cards, [.., (Kind::Local, _), (Kind::Supervisor, _)]) {
            cards = &cards[..cards.len() - 1];
        }
        let controllers = cards.iter().filter_map(|&(kind, generator)| match kind {
            Kind::Local => Some(generator.clone()),
            Kind::Supervisor => Some(generator.clone().named(SUPERVISOR)),
            _ => None,
        });
        let any = fleet.groups().iter().map(|group| (group.name().to_owned(), Sizes::new(0, None)));
        let controllers = fits(cards).then(|| controllers.collect())?;
        let deployment =
            Deployment::new(fleet.clone(), controllers, any.collect(), &Budget::default()).ok()?;

        let (program, mut events) = (deployment.program(), BTreeMap::new());
        let mut data = data(program, says);
        for (at, group) in program.groups.iter().enumerate() {
            let numbers = 1..=group.agents.min(MOST_AGENTS);
            let names = numbers.map(|number| visible(&deployment.agent_name(at, number)));
            data["groups"][at]["agents"] = names.collect();
        }
        for (at, step) in program.moves.iter().enumerate() {
            let group = program.events[step.event].groups.first();
            let agents = group.map_or(1, |&group| program.groups[group].agents.min(MOST_AGENTS));
            let names =
                Vec::from_iter((1..=agents).map(|agent| deployment.event_name(at, &[agent])));
            data["moves"][at]["names"] = names.iter().map(|name| visible(name)).collect();
            events.extend(names.into_iter().zip((0..).map(|agent| (at, agent))));
        }
        // The program has the controllers before the specifications, and no names for their states.
        let mut order = Vec::from_iter(cards.iter().enumerate());
        order.sort_by_key(|(_, (kind, _))| *kind == Kind::Spec);
        for (at, (card, (kind, generator))) in order.into_iter().enumerate() {
            let labels = generator.states().map(|state| visible(&generator.state_name(state)));
            data["integers"][at]["labels"] = labels.collect();
            (data["integers"][at]["card"], data["integers"][at]["kind"]) =
                (card.into(), json!(kind));
        }
        Some(Self { data: embedded(&data), events })
    }

    /// A trace of agents' events as JSON that holds only numbers; `None` if the page cannot take it.
    pub(crate) fn replay(&self, trace: &[String]) -> Option<String> {
        let actions: Option<Vec<_>> = trace.iter().map(|event| self.events.get(event)).collect();
        serde_json::to_string(&actions?).ok()
    }
}

fn says(Condition { verdict, cause, name, .. }: &Condition) -> String {
    let controller = match name.as_str() {
        SUPERVISOR => "the supervisor".to_owned(),
        _ => format!("the controller of “{name}”"),
    };
    match (cause, verdict) {
        (Cause::Agent, _) => "cannot happen in the agent's current state".to_owned(),
        (Cause::Plant, _) => format!("cannot happen in the current state of “{name}”"),
        (Cause::Controller, Verdict::HeldBack) => format!("is forbidden by {controller}"),
        (Cause::Controller, _) => format!("cannot be followed by {controller}"),
        (Cause::DeadEnd, _) => format!("leads to the state “{name}”, which has no way out"),
        (_, Verdict::HeldBack) => format!("is forbidden by the agent's own specification “{name}”"),
        _ => format!("would break the specification “{name}”"),
    }
}
