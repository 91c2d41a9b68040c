//! The states that a group's agents can reach, and the moves between them.
//!
//! Invariant: every state that an agent has in a run without a forbidden step is listed. Guards on
//! the shared state are taken to be satisfiable, so some listed states may never occur.

use fleetsup_automata::{Budget, EventId, LimitError};
use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::UnfoldError;
use super::simplify::{Definitions, any, literal};
use super::ways::{Edges, Way};
use crate::{Formula, GroupId, Kind, Role, System, VariableId};

/// The most states of one agent. Each becomes a variable.
const MOST_STATES: usize = 100_000;

/// The most moves of all groups. Each becomes an event.
const MOST_MOVES: usize = 1_000_000;

/// The location, variables and own specifications of one agent.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct AgentState {
    name: String,
    values: Vec<i64>,
    count: VariableId,
}

impl AgentState {
    /// A name that no other state of the group has, such as `flying+battery=2`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The value of each of [`Counted::variables`](crate::Counted::variables).
    pub fn values(&self) -> &[i64] {
        &self.values
    }

    /// The counted system's variable for how many agents are in this state.
    pub fn count(&self) -> VariableId {
        self.count
    }
}

/// A written event, taken by agents in given states.
#[derive(Clone, Debug)]
pub(crate) struct Move {
    pub(crate) event: EventId,
    /// Each acting group, ascending, with the state that its agent leaves.
    pub(crate) sources: Vec<(GroupId, usize)>,
    /// For each of these, the states that the agent may enter.
    pub(crate) targets: Vec<Vec<usize>>,
    /// Whether a requirement forbids it in every state.
    pub(crate) is_forbidden: bool,
}

/// What the acting agents of a move do.
pub(super) struct Effects {
    /// For each acting agent its ways, each with the state that it enters.
    pub(super) ways: Vec<Vec<(Way, usize)>>,
    /// Each of their own specifications that has the event, with when it allows it.
    pub(super) allowed: Vec<(usize, Formula)>,
}

/// The states of every group's agents.
#[derive(Clone, Debug)]
pub(crate) struct Agents {
    /// Per group, its variables.
    pub(crate) variables: Vec<Vec<VariableId>>,
    /// Per variable, its place in its group, or among the shared ones.
    pub(crate) slots: Vec<usize>,
    pub(crate) states: Vec<Vec<AgentState>>,
}

impl Agents {
    /// The states, and the moves in the order of their events and sources.
    pub(super) fn explore(
        system: &System,
        definitions: &Definitions,
        budget: &Budget,
    ) -> Result<(Self, Vec<(Move, Effects)>), UnfoldError> {
        let (mut variables, mut slots, mut shared) = (vec![vec![]; system.groups.len()], vec![], 0);
        for (at, variable) in system.variables.iter().enumerate() {
            slots.push(variable.group.map_or(shared, |group| variables[group.index()].len()));
            match variable.group {
                Some(group) => variables[group.index()].push(VariableId::new(at)),
                None => shared += 1,
            }
        }
        let mut search = Search::new(Edges::new(system, definitions, &slots), budget);
        for own in &variables {
            let start = own.iter().map(|&id| {
                let variable = system.variable(id);
                variable.initial.ok_or_else(|| {
                    let name = variable.name();
                    UnfoldError::Unsupported(format!(
                        "`{name}` has several initial values, but the agents of a group start alike"
                    ))
                })
            });
            search.states.push(IndexSet::from_iter([start.collect::<Result<_, _>>()?]));
        }
        search.run()?;
        let Search { states, mut moves, .. } = search;
        moves.sort_by(|(a, _), (b, _)| (a.event, &a.sources).cmp(&(b.event, &b.sources)));

        let mut counts = (shared..).map(VariableId::new);
        let named = states.into_iter().zip(&variables).map(|(states, own)| {
            let mut taken = FxHashSet::default();
            let named = states.into_iter().zip(counts.by_ref()).map(|(values, count)| {
                let mut name = state_name(system, own, &values);
                while !taken.insert(name.clone()) {
                    name.push('\'');
                }
                AgentState { name, values, count }
            });
            named.collect()
        });
        Ok((Self { states: named.collect(), variables, slots }, moves))
    }

    /// The value of `id` for the agents that leave `sources`, if it is theirs.
    pub(crate) fn acting(
        &self,
        system: &System,
        sources: &[(GroupId, usize)],
        id: VariableId,
    ) -> Option<i64> {
        let own = system.variable(id).group?;
        let &(_, state) = sources.iter().find(|(group, _)| *group == own)?;
        Some(self.states[own.index()][state].values[self.slots[id.index()]])
    }
}

fn state_name(system: &System, variables: &[VariableId], values: &[i64]) -> String {
    let part = |(&id, &value): (&VariableId, &i64)| {
        let variable = system.variable(id);
        let label = variable.labels.get(value.abs_diff(variable.least) as usize);
        match (variable.kind, label, variable.path.last().map_or("", String::as_str)) {
            (Kind::Location, Some(label), _) => label.clone(),
            (_, Some(label), name) => format!("{name}={label}"),
            (_, None, name) => format!("{name}={value}"),
        }
    };
    variables.iter().zip(values).map(part).collect::<Vec<_>>().join("+")
}

/// The variable that holds a component's state, and its value.
type Location = (VariableId, i64);

struct Search<'a> {
    edges: Edges<'a>,
    budget: &'a Budget,
    states: Vec<IndexSet<Vec<i64>, FxBuildHasher>>,
    /// Per event, each acting group with its components that have the event.
    actors: Vec<Vec<(GroupId, Vec<usize>)>>,
    /// Per group, the events to try in any state, or where a location has some value.
    candidates: FxHashMap<(GroupId, Option<Location>), Vec<EventId>>,
    /// Per event and acting group, the visited states in which it is a candidate.
    ready: FxHashMap<(EventId, GroupId), Vec<usize>>,
    /// The states to visit, in the order of their discovery.
    queue: std::collections::VecDeque<(GroupId, usize)>,
    moves: Vec<(Move, Effects)>,
    ways: usize,
}

impl<'a> Search<'a> {
    fn new(edges: Edges<'a>, budget: &'a Budget) -> Self {
        let system = edges.system;
        let (mut actors, mut candidates) = (Vec::new(), FxHashMap::<_, Vec<_>>::default());
        for event in system.events.ids() {
            let mut by_group: IndexMap<GroupId, Vec<usize>> = IndexMap::new();
            let mut led = FxHashSet::default();
            for (at, own) in system.takers(event) {
                let component = &system.components[at];
                let Some(group) = component.group else { continue };
                by_group.entry(group).or_default().push(at);
                if component.role == Role::Plant && led.insert(group) {
                    for edge in own {
                        let source = component.location.zip(edge.locations.map(|(from, _)| from));
                        candidates.entry((group, source)).or_default().push(event);
                    }
                }
            }
            for &group in by_group.keys().filter(|group| !led.contains(group)) {
                candidates.entry((group, None)).or_default().push(event);
            }
            by_group.sort_keys();
            actors.push(by_group.into_iter().collect());
        }
        let queue = (0..system.groups.len()).map(|group| (GroupId::new(group), 0)).collect();
        let (states, ready, moves) = Default::default();
        Self { edges, budget, states, actors, candidates, ready, queue, moves, ways: 0 }
    }

    fn run(&mut self) -> Result<(), LimitError> {
        let system = self.edges.system;
        let mut locations = vec![Vec::new(); system.groups.len()];
        for component in &system.components {
            if let Some((group, id)) = component.group.zip(component.location) {
                locations[group.index()].push(id);
            }
        }
        for event in system.events.ids().filter(|event| self.actors[event.index()].is_empty()) {
            let (sources, targets, ways, allowed) = Default::default();
            let step = Move { event, sources, targets, is_forbidden: false };
            self.moves.push((step, Effects { ways, allowed }));
        }
        while let Some((group, state)) = self.queue.pop_front() {
            let values = &self.states[group.index()][state];
            let here = |&id: &VariableId| Some((id, values[self.edges.slots[id.index()]]));
            let keys = locations[group.index()].iter().map(here).chain([None]);
            let found = keys.filter_map(|key| self.candidates.get(&(group, key)));
            let mut events: Vec<EventId> = found.flatten().copied().collect();
            events.sort_unstable();
            events.dedup();
            for event in events {
                self.ready.entry((event, group)).or_default().push(state);
                for sources in self.partners(event, group, state)? {
                    self.visit(event, sources)?;
                }
            }
        }
        Ok(())
    }

    /// `state` with each choice of visited states for the other groups of a handshake.
    fn partners(
        &self,
        event: EventId,
        group: GroupId,
        state: usize,
    ) -> Result<Vec<Vec<(GroupId, usize)>>, LimitError> {
        let mut tuples = vec![Vec::new()];
        for &(other, _) in &self.actors[event.index()] {
            let own = [state];
            let ready = self.ready.get(&(event, other)).map_or(&[][..], Vec::as_slice);
            let states = if other == group { &own } else { ready };
            if tuples.len().saturating_mul(states.len()) > MOST_MOVES {
                return Err(LimitError::Count(MOST_MOVES, "moves of agents"));
            }
            let longer = |tuple: &Vec<_>| {
                states.iter().map(|&one| [tuple, &[(other, one)][..]].concat()).collect::<Vec<_>>()
            };
            tuples = tuples.iter().flat_map(longer).collect();
        }
        Ok(tuples)
    }

    fn visit(&mut self, event: EventId, sources: Vec<(GroupId, usize)>) -> Result<(), LimitError> {
        let (edges, system) = (&self.edges, self.edges.system);
        let known = |id: VariableId| {
            let own = system.variable(id).group?;
            let &(_, state) = sources.iter().find(|(group, _)| *group == own)?;
            Some(self.states[own.index()][state][edges.slots[id.index()]])
        };
        let (mut found, mut allowed) = (Vec::new(), Vec::new());
        for ((_, components), (group, state)) in self.actors[event.index()].iter().zip(&sources) {
            let values = &self.states[group.index()][*state];
            found.push(edges.ways(components, event, values, &known, self.budget)?);
            for &at in components.iter().filter(|&&at| system.components[at].role != Role::Plant) {
                let guards = edges.enabled(at, event, &known).into_iter().map(|(guard, _)| guard);
                allowed.push((at, any(guards)));
            }
        }
        let mut is_refused = allowed.iter().any(|(_, guard)| literal(guard) == Some(0));
        let mut is_possible = found.iter().all(|ways| !ways.is_empty());
        for (at, mut own) in system.takers(event) {
            let component = &system.components[at];
            let is_open = |guard| literal(&edges.definitions.fix(guard, &known)) != Some(0);
            if component.group.is_none() && !own.any(|edge| is_open(&edge.guard)) {
                is_possible &= component.role != Role::Plant;
                is_refused = true;
            }
        }
        if !is_possible {
            return Ok(());
        }
        let is_lost = |way: &Way| way.is_refused || way.out_of_range.is_some();
        let is_forbidden = is_refused || found.iter().any(|ways| ways.iter().all(is_lost));
        let (mut ways, mut targets) = (Vec::new(), Vec::new());
        for (found, &(group, source)) in found.into_iter().zip(&sources) {
            let mut own = Vec::new();
            for way in found {
                let is_followed = !(is_forbidden || is_lost(&way))
                    || self.edges.follows_refused && way.out_of_range.is_none();
                let target = if is_followed { self.reach(group, &way.next)? } else { source };
                own.push((way, target));
            }
            let mut entered: Vec<usize> = own.iter().map(|&(_, target)| target).collect();
            entered.sort_unstable();
            entered.dedup();
            self.ways += own.len();
            targets.push(entered);
            ways.push(own);
        }
        self.moves
            .push((Move { event, sources, targets, is_forbidden }, Effects { ways, allowed }));
        if self.moves.len() > MOST_MOVES {
            return Err(LimitError::Count(MOST_MOVES, "moves of agents"));
        }
        self.budget.check(0, self.ways * size_of::<Way>() * 8)
    }

    fn reach(&mut self, group: GroupId, values: &[i64]) -> Result<usize, LimitError> {
        let states = &mut self.states[group.index()];
        if let Some(known) = states.get_index_of(values) {
            return Ok(known);
        }
        if states.len() == MOST_STATES {
            return Err(LimitError::Count(MOST_STATES, "states of one agent"));
        }
        self.budget.admit(states.len() + 1, 0)?;
        self.queue.push_back((group, states.len()));
        Ok(states.insert_full(values.to_vec()).0)
    }
}
