//! A system as sets and relations.

mod event;
mod formula;

use fleetsup_automata::EventId;
use fleetsup_model::{Formula, Role, System, VariableId, Violation};

use self::event::{Draft, EventEncoder};
pub(crate) use self::formula::Encoder;
use crate::diagram::{Diagrams, Level, Node, Relation, Relations, Saturation};
use crate::layout::Layout;
use crate::meter::Meter;

#[derive(Clone)]
pub(crate) struct Event {
    pub(crate) id: EventId,
    pub(crate) is_controllable: bool,
    /// The steps from states in which no step of the event is forbidden. One that ends outside
    /// [`Plant::possible`] does not exist.
    pub(crate) forward: Relation,
    pub(crate) backward: Relation,
    /// Whether some state may have two steps.
    pub(crate) branches: bool,
    pub(crate) written: Vec<Level>,
}

/// States that break an invariant, or in which a forbidden event cannot be prevented.
#[derive(Clone)]
pub(crate) struct Hazard {
    pub(crate) event: Option<EventId>,
    pub(crate) violation: Violation,
    pub(crate) states: Node,
}

/// A plant with its requirements.
#[derive(Clone)]
pub(crate) struct Plant {
    pub(crate) sets: Diagrams,
    pub(crate) relations: Relations,
    pub(crate) layout: Layout,
    pub(crate) events: Vec<Event>,
    /// The states that meet the plant's invariants.
    pub(crate) possible: Node,
    pub(crate) initial: Node,
    pub(crate) marked: Node,
    pub(crate) hazards: Vec<Hazard>,
    /// The possible states without a hazard.
    pub(crate) safe: Node,
    /// Where a formula overflows or divides by zero, and whose it is.
    pub(crate) undefined: Vec<(String, Node)>,
    /// A saturation without relations, which takes single steps.
    pub(crate) images: Saturation,
}

impl Plant {
    pub(crate) fn new(system: &System, layout: Layout, meter: Meter) -> Self {
        let mut sets = Diagrams::new(layout.sizes.clone(), meter);
        let mut relations = Relations::new(&sets);
        let mut formulas = Encoder::new(&mut sets, &layout, [&system.definitions, &[]]);
        let mut encoder =
            EventEncoder { system, formulas: &mut formulas, relations: &mut relations };
        let drafts: Vec<Draft> = system.events.ids().map(|event| encoder.draft(event)).collect();

        let (mut undefined, mut hazards, mut facts) = (Vec::new(), Vec::new(), Vec::new());
        for (at, invariant) in system.invariants.iter().enumerate() {
            let truth = formulas.truth(&invariant.condition);
            undefined.push((format!("the invariant `{}`", invariant.name), truth.undefined));
            if invariant.role == Role::Plant {
                facts.push((truth.holds, formulas.sets.support(truth.holds)));
            } else {
                let states = formulas.sets.not(truth.holds);
                hazards.push(Hazard { event: None, violation: Violation::Invariant(at), states });
            }
        }
        let possible = formulas.sets.all(facts.iter().map(|fact| fact.0).collect());
        let marked = formulas.truth(&Formula::all(system.marked.iter().map(|one| one.1.clone())));
        undefined.push(("the condition for marked states".to_owned(), marked.undefined));
        let starts = system.variables.iter().enumerate().filter_map(|(at, variable)| {
            let id = VariableId::new(at);
            layout.level(id).and(variable.initial).map(|value| id.is(value))
        });
        let initial = formulas.truth(&Formula::all(starts.chain(system.initial.iter().cloned())));
        let name = "the condition for initial states".to_owned();
        let start = sets.or(initial.holds, initial.undefined);
        undefined.push((name, initial.undefined));

        let mut plant = Self {
            initial: sets.and(start, possible),
            images: Saturation::new(&mut sets, &mut relations, &[]),
            events: Vec::new(),
            marked: marked.holds,
            safe: Node::EMPTY,
            sets,
            relations,
            layout,
            possible,
            hazards,
            undefined,
        };
        for (id, draft) in system.events.ids().zip(drafts) {
            let name = format!("the event `{}`", system.events.name(id));
            plant.undefined.push((name, draft.undefined));
            plant.add(id, system.events.is_controllable(id), draft, &facts);
        }
        plant.undefined.retain(|one| one.1 != Node::EMPTY);
        let hazardous = plant.sets.any(plant.hazards.iter().map(|one| one.states).collect());
        plant.safe = plant.sets.minus(possible, hazardous);
        plant
    }

    /// `facts` are the plant's invariants, each with its levels.
    fn add(
        &mut self,
        id: EventId,
        is_controllable: bool,
        draft: Draft,
        facts: &[(Node, Vec<Level>)],
    ) {
        let Draft { moves, offered, objections, branches, written, .. } = draft;
        let is_touched =
            |levels: &[Level]| written.iter().any(|at| levels.binary_search(at).is_ok());
        let touched: Vec<Node> =
            facts.iter().filter(|fact| is_touched(&fact.1)).map(|f| f.0).collect();
        let mut exists = offered;
        if !touched.is_empty() && !objections.is_empty() {
            let targets = self.sets.all(touched);
            let backward = self.relations.reverse(&mut self.sets, moves);
            exists = self.image(targets, backward, offered);
        }
        let mut forbidden = Vec::new();
        for (violation, states) in objections {
            let is_range = matches!(violation, Violation::Range(_));
            let states = self.sets.and(states, if is_range { offered } else { exists });
            forbidden.push(states);
            if !is_controllable && states != Node::EMPTY {
                self.hazards.push(Hazard { event: Some(id), violation, states });
            }
        }
        let forbidden = self.sets.any(forbidden);
        let allowed = self.sets.not(forbidden);
        let forward = self.relations.from(&mut self.sets, allowed, moves);
        let backward = self.relations.reverse(&mut self.sets, forward);
        self.events.push(Event { id, is_controllable, forward, backward, branches, written });
    }

    /// The states of `within` that are one step of `step` from `set`.
    pub(crate) fn image(&mut self, set: Node, step: Relation, within: Node) -> Node {
        self.images.reach(&mut self.sets, &self.relations, (set, step), within)
    }

    /// Frees what single steps have found.
    pub(crate) fn forget_images(&mut self) {
        self.images.forget(&mut self.sets);
    }

    /// The states that `steps` reach from `set` without leaving `within`.
    pub(crate) fn reach(&mut self, set: Node, steps: &[Relation], within: Node) -> Node {
        let mut saturation = self.saturation(steps);
        let reached = self.saturate(&mut saturation, set, within);
        saturation.forget(&mut self.sets);
        reached
    }

    pub(crate) fn saturation(&mut self, steps: &[Relation]) -> Saturation {
        Saturation::new(&mut self.sets, &mut self.relations, steps)
    }

    /// As [`reach`](Self::reach), for a caller who asks again with the same steps.
    pub(crate) fn saturate(&mut self, steps: &mut Saturation, set: Node, within: Node) -> Node {
        steps.reach(&mut self.sets, &self.relations, (set, Relation::IDENTITY), within)
    }

    pub(crate) fn reversed(&mut self, steps: &[Relation]) -> Vec<Relation> {
        steps.iter().map(|&step| self.relations.reverse(&mut self.sets, step)).collect()
    }

    /// The states that differ from one of `set` only in variables that change freely.
    pub(crate) fn coarse(&mut self, set: Node) -> Node {
        self.sets.exists(set, &self.layout.free)
    }

    /// The possible states that have a hazard, or come to one as variables change freely.
    pub(crate) fn doomed(&mut self) -> Node {
        let hazardous = self.sets.minus(self.possible, self.safe);
        self.coarse(hazardous)
    }

    /// `steps` for coarse sets.
    pub(crate) fn coarse_steps(&mut self, steps: &[Relation]) -> Vec<Relation> {
        let Self { sets, relations, layout, .. } = self;
        steps.iter().map(|&step| relations.ignoring(sets, step, &layout.free)).collect()
    }

    /// The steps of each event.
    pub(crate) fn steps(&self) -> Vec<Relation> {
        self.events.iter().map(|event| event.forward).collect()
    }

    /// The steps of each event, and none for a controllable one.
    pub(crate) fn uncontrollable_steps(&self) -> Vec<Relation> {
        let step =
            |event: &Event| if event.is_controllable { Relation::NONE } else { event.forward };
        self.events.iter().map(step).collect()
    }
}
