//! The edges of a component, between nodes or groups of nodes.

use std::rc::Rc;

use fleetsup_automata::{EventId, StateId};
use rustc_hash::FxHashSet;

use super::graph::{Graph, Node};
use super::variables::Block;
use super::{Expander, Scope};
use crate::Error;
use crate::xml::Element;

/// In a module with variables, an edge's event as the module knows it, and its guards and actions.
type Guarded<'m> = Option<(usize, Rc<Block<'m>>)>;

impl<'m> Expander<'m> {
    /// The states of `node`, without those that are reached only through members that it does not `enter`.
    pub(super) fn states(
        &mut self,
        graph: &Graph,
        node: usize,
        at: Element,
        mut enter: impl FnMut(usize) -> bool,
    ) -> Result<Vec<StateId>, Error> {
        if let Node::State(state) = graph.nodes[node] {
            return Ok(vec![state]);
        }
        let (mut states, mut open, mut seen) = (Vec::new(), vec![node], FxHashSet::default());
        while let Some(node) = open.pop() {
            match &graph.nodes[node] {
                Node::State(state) => states.push(*state),
                Node::Group(members) => {
                    self.spend(at, members.len())?;
                    open.extend(
                        members.iter().filter(|&&member| seen.insert(member) && enter(member)),
                    );
                }
            }
        }
        Ok(states)
    }

    pub(super) fn edges(
        &mut self,
        scope: &mut Scope,
        graph: &mut Graph<'m>,
        elements: impl Iterator<Item = Element<'m>>,
    ) -> Result<(), Error> {
        let has_groups = graph.nodes.len() > graph.draft.builder.num_states();
        // With groups, what an edge means depends on the others.
        let mut later = Vec::new();
        for edge in elements {
            self.visit(edge)?;
            let (source, target) = (graph.node(edge, "Source")?, graph.node(edge, "Target")?);
            if edge.all("LabelBlock").all(|block| block.children().next().is_none()) {
                self.warn(edge, "this edge has no event and is ignored")?;
            }
            let guarded = graph.extended.is_some().then(|| self.block(scope, edge).map(Rc::new));
            let guarded = guarded.transpose()?;
            for block in edge.children().filter(|child| child.name() != "GuardActionBlock") {
                for (_, position) in self.labels(scope, block)? {
                    let event = self.event(graph, position, edge)?;
                    let event =
                        event.ok_or_else(|| edge.error("a proposition cannot label an edge"))?;
                    if has_groups || guarded.is_some() {
                        later.push((
                            edge,
                            source,
                            event,
                            target,
                            guarded.clone().map(|it| (position, it)),
                        ));
                    } else {
                        let [source, target] = [source, target].map(StateId::new);
                        graph.draft.builder.add_transition(source, event, target);
                    }
                }
            }
        }
        self.group_edges(graph, &later)
    }

    /// An edge from a group leaves each member that has no edge of its own for the event.
    fn group_edges(
        &mut self,
        graph: &mut Graph<'m>,
        edges: &[(Element, usize, EventId, usize, Guarded<'m>)],
    ) -> Result<(), Error> {
        let own: FxHashSet<_> =
            edges.iter().map(|&(_, source, event, ..)| (source, event)).collect();
        for &(edge, source, event, target, ref guarded) in edges {
            let mut is_overridden = false;
            let sources = self.states(graph, source, edge, |member| {
                is_overridden |= own.contains(&(member, event));
                !own.contains(&(member, event))
            })?;
            if is_overridden {
                let name = graph.draft.builder.alphabet().name(event);
                let message = format!(
                    "members of this group have their own edge for `{name}`, which prevails"
                );
                self.warn(edge, &message)?;
            }
            let targets = self.states(graph, target, edge, |_| true)?;
            self.spend(edge, sources.len().saturating_mul(targets.len()).saturating_mul(2))?;
            for &source in &sources {
                if let (Some(extended), Some((position, block))) = (&mut graph.extended, guarded) {
                    let edge =
                        |to: &StateId| (source.index(), *position, to.index(), block.clone());
                    extended.edges.extend(targets.iter().map(edge));
                    continue;
                }
                targets
                    .iter()
                    .for_each(|&to| graph.draft.builder.add_transition(source, event, to));
            }
        }
        Ok(())
    }
}
