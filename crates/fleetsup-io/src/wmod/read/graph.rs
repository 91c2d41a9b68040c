//! One component: its nodes and its alphabet.

use fleetsup_automata::{EventId, StateId};
use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::events::Kind;
use super::variables::Automaton;
use super::{Expander, Scope, unknown};
use crate::diagnostic::listed;
use crate::draft::Draft;
use crate::name_map::NameMap;
use crate::xml::Element;
use crate::{Component, Error, Role};

/// The steps that an empty component costs.
const COMPONENT: usize = 100;

pub(super) enum Node {
    State(StateId),
    /// The positions of its members.
    Group(Vec<usize>),
}

pub(super) struct Graph<'m> {
    /// Kept only in a module with variables.
    pub(super) extended: Option<Automaton<'m>>,
    pub(super) draft: Draft,
    pub(super) nodes: Vec<Node>,
    positions: NameMap<usize>,
    /// The module's events as events of this component.
    events: FxHashMap<usize, EventId>,
    undeclared: IndexSet<EventId>,
    /// Whether `:accepting` occurs anywhere. If not, every state is marked.
    has_marking: bool,
    forbidden: Vec<StateId>,
}

impl Graph<'_> {
    /// The position of the node that the attribute `key` names.
    pub(super) fn node(&self, element: Element, key: &str) -> Result<usize, Error> {
        let name = element.required(key)?;
        let missing = || element.error(format!("no node is called `{name}`"));
        self.positions.get(&name).ok_or_else(missing)
    }
}

impl<'m> Expander<'m> {
    pub(super) fn component(
        &mut self,
        scope: &mut Scope,
        element: Element<'m>,
    ) -> Result<(), Error> {
        let role = match &*element.required("Kind")? {
            "PLANT" => Role::Plant,
            "SPEC" => Role::Spec,
            "SUPERVISOR" => Role::Supervisor,
            "PROPERTY" => Role::Property,
            other => return Err(element.error(format!("`{other}` is not a kind of component"))),
        };
        let (name, mut rest) = self.identified(scope, element)?;
        let name = format!("{}{name}", scope.prefix);
        self.spend(element, COMPONENT + name.len() / 8)?;
        let body = rest.next().filter(|body| body.name() == "Graph" && rest.next().is_none());
        let body = body.ok_or_else(|| element.error("a component holds one `<Graph>`"))?;
        self.visit(body)?;
        let parts = ["LabelBlock", "NodeList", "EdgeList"];
        if let Some(other) = body.children().find(|child| !parts.contains(&child.name())) {
            return Err(unknown(other));
        }
        let (states, initial, alphabet, edges) = Default::default();
        let extended = Automaton { element, states, initial, alphabet, edges };
        let mut graph = Graph {
            extended: self.collected.is_some().then_some(extended),
            draft: Draft::new(element.source(), element.at(), &name),
            nodes: Vec::new(),
            positions: NameMap::default(),
            events: FxHashMap::default(),
            undeclared: IndexSet::new(),
            has_marking: false,
            forbidden: Vec::new(),
        };
        self.nodes(scope, &mut graph, body.all("NodeList").flat_map(Element::children))?;
        self.edges(scope, &mut graph, body.all("EdgeList").flat_map(Element::children))?;
        for blocked in body.all("LabelBlock") {
            for (_, event) in self.labels(scope, blocked)? {
                graph.has_marking |= self.events[event] == Kind::Accepting;
                self.event(&mut graph, event, blocked)?;
            }
        }
        if let Some(collected) = &mut self.collected {
            collected.automata.extend(graph.extended.take());
        }
        let component = self.finish(graph, element, role)?;
        self.components.push(component);
        Ok(())
    }

    fn finish(&mut self, mut graph: Graph, at: Element, role: Role) -> Result<Component, Error> {
        let builder = &mut graph.draft.builder;
        if !graph.has_marking {
            (0..builder.num_states()).for_each(|state| builder.set_marked(StateId::new(state)));
        }
        let names = listed(graph.undeclared.iter().map(|&event| builder.alphabet().name(event)));
        graph.forbidden.sort_unstable();
        graph.forbidden.dedup();
        let mut component = graph.draft.finish(role);
        if !names.is_empty() {
            let name = component.name();
            let message = format!("`{name}` uses events that are not declared: {names}");
            component.faults.push(self.place(at, &message)?);
        }
        Ok(Component {
            marked_by_default: !graph.has_marking,
            forbidden: graph.forbidden,
            ..component
        })
    }

    /// Adds an event of the module to the alphabet, unless it is a proposition.
    pub(super) fn event(
        &mut self,
        graph: &mut Graph,
        event: usize,
        at: Element,
    ) -> Result<Option<EventId>, Error> {
        if let Some(&known) = graph.events.get(&event) {
            return Ok(Some(known));
        }
        let (name, &kind) = self.events.get_index(event).expect("labels give known events");
        let (is_controllable, is_observable) = match kind {
            Kind::Event { is_controllable, is_observable } => (is_controllable, is_observable),
            Kind::Undeclared => (false, true),
            _ => return Ok(None),
        };
        let id = graph.draft.event(name, at.at());
        graph.draft.set_flags(id, is_controllable, is_observable);
        graph.events.insert(event, id);
        if let Some(extended) = &mut graph.extended {
            extended.alphabet.push(event);
        }
        graph.undeclared.extend((kind == Kind::Undeclared).then_some(id));
        self.spend(at, 10 + name.len() / 8)?;
        Ok(Some(id))
    }

    fn nodes(
        &mut self,
        scope: &mut Scope,
        graph: &mut Graph,
        elements: impl Iterator<Item = Element<'m>> + Clone,
    ) -> Result<(), Error> {
        for element in elements.clone() {
            self.visit(element)?;
            self.spend(element, 5)?;
            let name = element.required("Name")?;
            let node = match element.name() {
                "SimpleNode" => Node::State(graph.draft.state(&name)),
                "GroupNode" => Node::Group(Vec::new()),
                _ => return Err(unknown(element)),
            };
            if let (&Node::State(state), true) = (&node, element.flag("Initial", false)?) {
                graph.draft.builder.set_initial(state);
            }
            if let (Node::State(state), Some(extended)) = (&node, &mut graph.extended) {
                extended.states.push(name.to_string());
                extended.initial.extend(element.flag("Initial", false)?.then_some(state.index()));
            }
            if graph.positions.insert(&name, graph.nodes.len()).is_some() {
                return Err(element.error("another node has the same name"));
            }
            graph.nodes.push(node);
        }
        // A group may name nodes that come later, and passes its propositions on to them.
        for (position, element) in elements.clone().enumerate() {
            for member in element.all("NodeRef") {
                self.visit(member)?;
                match (graph.node(member, "Name")?, &mut graph.nodes[position]) {
                    (member, Node::Group(members)) => members.push(member),
                    _ => return Err(unknown(member)),
                }
            }
        }
        for (position, element) in elements.enumerate() {
            for list in element.children().filter(|child| child.name() != "NodeRef") {
                self.propositions(scope, graph, position, list)?;
            }
        }
        Ok(())
    }

    fn propositions(
        &mut self,
        scope: &mut Scope,
        graph: &mut Graph,
        node: usize,
        list: Element<'m>,
    ) -> Result<(), Error> {
        for (_, event) in self.labels(scope, list)? {
            let states = self.states(graph, node, list, |_| true)?;
            let (name, kind) = self.events.get_index(event).expect("labels give known events");
            match kind {
                Kind::Accepting => {
                    graph.has_marking = true;
                    states.into_iter().for_each(|state| graph.draft.builder.set_marked(state));
                }
                Kind::Forbidden => graph.forbidden.extend(states),
                Kind::Event { .. } => {
                    return Err(list.error(format!("`{name}` is an event, not a proposition")));
                }
                _ => {
                    let message =
                        format!("the proposition `{name}` is ignored; only `:accepting` marks");
                    if self.ignored.insert(event) {
                        self.warn(list, &message)?;
                    }
                }
            }
        }
        Ok(())
    }
}
