//! From the closed loop to short rules, each checked and with its purpose.

mod atoms;
mod basins;
mod circuit;
mod cover;
mod decision;
mod definitions;
mod inequality;
mod purpose;
mod separator;
mod shortest;
mod term;
mod writer;

use std::collections::BTreeMap;

use fleetsup_automata::EventId;
use fleetsup_model::{Definition, Formula, Rules, System, VariableId, Violation};

use self::basins::Basins;
use self::circuit::{Circuit, Gate};
use self::decision::{Decision, Scope};
use self::purpose::Purposes;
use self::separator::Separators;
use self::shortest::{Search, Subject};
use self::writer::Writer;
use crate::diagram::{Node, Relation};
use crate::encode::{Encoder, Plant};
use crate::error::Error;
use crate::fixpoint::Solution;
use crate::meter::threshold;
use crate::threads::each_in_parallel;

/// From this product of events and nodes on, a copy of the diagrams for a second thread pays.
const WORK_FOR_TWO: usize = threshold(150_000, 50);

/// Rules, and for each the requirements that it serves.
pub(crate) struct Answer {
    pub(crate) rules: Rules,
    pub(crate) purposes: BTreeMap<EventId, Vec<Violation>>,
}

/// The rules that one thread writes. Each is known by its event's position; `None` is the start.
struct Share<'a> {
    plant: &'a mut Plant,
    events: Vec<Option<usize>>,
    decisions: Vec<(Option<usize>, Decision)>,
}

pub(crate) fn rules(
    plant: &mut Plant,
    system: &System,
    solution: &Solution,
) -> Result<Answer, Error> {
    let Solution { closed_loop, kept, .. } = *solution;
    let controllable = (0..plant.events.len()).filter(|&at| plant.events[at].is_controllable);
    let events: Vec<_> = [None].into_iter().chain(controllable.map(Some)).collect();
    let [nodes, kept_nodes] = [closed_loop, kept].map(|set| plant.sets.nodes(set).len());
    let is_large = events.len() * nodes >= WORK_FOR_TWO;
    let kept = if is_large && threshold(2, 1) * kept_nodes < nodes { kept } else { closed_loop };
    let (marked, mut writer) = (plant.marked, Writer::new(plant, system, Circuit::new()));
    let basins = is_large.then(|| Basins::new(&mut writer, closed_loop, marked)).flatten();
    tracing::debug!(
        steps = writer.sets.meter.steps(),
        found = basins.is_some(),
        "looked for basins"
    );
    let mut circuit = writer.circuit;
    let (kept, guarded) = if basins.is_some() { (closed_loop, Node::FULL) } else { (kept, kept) };
    let scope = Scope { closed_loop, kept, lost: plant.sets.minus(plant.possible, kept), guarded };
    let mut copy = is_large.then(|| plant.clone());
    let shares = [plant].into_iter().chain(&mut copy).zip(0..).map(|(plant, own)| {
        // Not every other event, since models often repeat two kinds of event in turn.
        let is_own = |at: usize| !is_large || at.count_ones() % 2 == own;
        let events = (0..events.len()).filter(|&at| is_own(at)).map(|at| events[at]).collect();
        Share { plant, events, decisions: Vec::new() }
    });
    let mut shares: Vec<_> = shares.collect();

    each_in_parallel(system, &mut shares, |share| share.decide(scope))?;
    let count = shares.iter().map(|share| share.decisions.len()).sum();
    let written = each_in_parallel(system, &mut shares, |share| {
        share.write(system, circuit.clone(), Search::new(count, basins.as_ref()))
    })?;
    let mut gates = BTreeMap::new();
    for (share, (own, roots)) in shares.iter().zip(written) {
        share.plant.sets.meter.check()?;
        gates.extend(share.decisions.iter().map(|one| one.0).zip(circuit.absorb(own, &roots)));
    }
    let (definitions, formulas) =
        circuit.formulas(&Vec::from_iter(gates.values().copied()), system);
    let mut rules = Rules::default();
    rules.definitions = definitions;
    for (at, formula) in gates.into_keys().zip(formulas) {
        match at {
            Some(at) => _ = rules.rules.insert(shares[0].plant.events[at].id, formula),
            None => rules.initial = Some(formula),
        }
    }
    let purposes = each_in_parallel(system, &mut shares, |share| {
        share.check(system, &rules);
        share.purposes(closed_loop)
    })?;
    shares.iter().try_for_each(|share| share.plant.sets.meter.check())?;
    Ok(Answer { rules, purposes: purposes.into_iter().flatten().collect() })
}

impl Share<'_> {
    fn decide(&mut self, scope: Scope) {
        for &at in &self.events {
            let decision = match at {
                Some(at) => Decision::of_event(self.plant, scope, at),
                None => Decision::of_start(self.plant, scope.closed_loop),
            };
            self.decisions.extend(decision.map(|decision| (at, decision)));
            self.plant.forget_images();
        }
        tracing::debug!(steps = self.plant.sets.meter.steps(), "decided");
    }

    /// A gate for each decision.
    fn write(
        &mut self,
        system: &System,
        circuit: Circuit,
        mut search: Search<'_>,
    ) -> (Circuit, Vec<Gate>) {
        let subject = |&(at, decision): &(Option<usize>, Decision)| match at
            .map(|at| &self.plant.events[at])
        {
            Some(event) => Subject { decision, steps: event.forward, near: event.written.clone() },
            None => Subject { decision, steps: Relation::IDENTITY, near: Vec::new() },
        };
        let subjects: Vec<_> = self.decisions.iter().map(subject).collect();
        let mut writer = Writer::new(self.plant, system, circuit);
        let gates = subjects.iter().map(|subject| search.shortest(&mut writer, subject)).collect();
        tracing::debug!(steps = writer.sets.meter.steps(), "written");
        (writer.circuit, gates)
    }

    /// Reads the formulas again, as a model's are read, and fails unless they decide as they must.
    fn check(&mut self, system: &System, rules: &Rules) {
        let Plant { sets, layout, events, .. } = self.plant;
        let mut encoder = Encoder::new(sets, layout, [&system.definitions, &rules.definitions]);
        for &(at, decision) in &self.decisions {
            let event = at.map(|at| events[at].id);
            let formula = event.map_or(rules.initial.as_ref(), |event| rules.rules.get(&event));
            let holds = formula.map_or(Node::FULL, |formula| encoder.truth(formula).holds);
            if !decision.is_met_by(encoder.sets, holds) {
                let name = event.map_or("initial states", |event| system.events.name(event));
                encoder.sets.meter.fail(Error::Unsound(format!("`{name}`")));
            }
        }
        tracing::debug!(steps = sets.meter.steps(), "checked");
    }

    fn purposes(&mut self, closed_loop: Node) -> Vec<(EventId, Vec<Violation>)> {
        if self.plant.hazards.is_empty() {
            return Vec::new();
        }
        let mut purposes = None;
        let each = self.decisions.iter().filter_map(|&(at, decision)| {
            let (at, purposes) = (at?, purposes.get_or_insert_with(|| Purposes::new(self.plant)));
            let disabled = self.plant.sets.and(decision.disabled, closed_loop);
            Some((self.plant.events[at].id, purposes.of(self.plant, at, disabled)))
        });
        each.collect()
    }
}

/// A formula for just the states of `set`.
pub(crate) fn describe(
    plant: &mut Plant,
    system: &System,
    set: Node,
) -> (Vec<Definition>, Formula) {
    let mut writer = Writer::new(plant, system, Circuit::new());
    let gate = Separators::default().gate(&mut writer, set);
    let (definitions, mut conditions) = writer.circuit.formulas(&[gate], system);
    conditions.extend((0..system.variables.len()).map(|at| writer.domain(VariableId::new(at))));
    (definitions, Formula::all(conditions))
}
