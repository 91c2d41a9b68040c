//! Channels, which join one sender and one receiver.
//!
//! Where only one automaton sends, only one receives, and the sender's location fixes the value,
//! the channel is an ordinary event of both. Any other gets a component of its own, with an edge
//! for each pair of a sending and a receiving edge.

use fleetsup_automata::EventId;
use fleetsup_expression::Expr;
use fleetsup_model::{Component, Edge, Role};

use super::lowering::{Lowering, Port};
use crate::error::Result;
use crate::evaluate::{Context, DataType, Scalar, Value};
use crate::syntax::tree::Usage;

struct Sender<'a> {
    port: Port<'a>,
    edge: Edge,
    value: Option<Value<'a>>,
}

impl<'a> Lowering<'a> {
    pub(super) fn connect_channels(&mut self) -> Result<()> {
        for (position, ports) in std::mem::take(&mut self.channels) {
            let place = self.scopes.events[position].name.place;
            self.connect(position, ports).map_err(|error| error.at(place))?;
        }
        Ok(())
    }

    fn connect(&mut self, position: usize, ports: Vec<Port<'a>>) -> Result<()> {
        let declared = self.scopes.events[position];
        let (Some(event), Some(written)) = (self.events[position], declared.channel) else {
            return Ok(());
        };
        let data_type = self.evaluator.data_type(declared.scope, written)?;
        let (receivers, sending): (Vec<_>, Vec<_>) =
            ports.into_iter().partition(|port| matches!(port.usage, Usage::Receive));
        let senders = sending.iter().map(|&port| self.sender(port, event, &data_type));
        let senders = senders.collect::<Result<Vec<_>>>()?;

        let alone = |ports: &[Port<'_>]| ports.chunk_by(|a, b| a.scope == b.scope).count() == 1;
        let is_fixed = matches!(data_type, DataType::Void)
            || matches!(data_type, DataType::Scalar(..))
                && sending.windows(2).all(|pair| pair[0].source != pair[1].source);
        if alone(&sending) && alone(&receivers) && is_fixed {
            return self.synchronize(event, senders, &receivers);
        }
        let name = format!("{} channel", self.evaluator.parts.events.name(event));
        let mut channel = Component::new(&name, Role::Plant);
        channel.alphabet.push(event);
        for sender in &senders {
            for &receiver in &receivers {
                // Lowering the sender again counts its size against the limit.
                let sent = self.edge(sender.port, event, None)?;
                let taken = self.edge(receiver, event, sender.value.as_ref())?;
                self.evaluator.steps.take(16)?;
                channel.edges.push(self.join(event, [(sender.port, sent), (receiver, taken)]));
            }
        }
        self.evaluator.parts.components.push(channel);
        Ok(())
    }

    fn sender(&mut self, port: Port<'a>, event: EventId, of: &DataType<'a>) -> Result<Sender<'a>> {
        let value = match (port.usage, of) {
            (Usage::Send(Some(written)), _) => {
                let value = self.evaluator.value(Context::of(port.scope), written)?;
                Some(of.admit(value, true).map_err(|error| error.at(written.place))?)
            }
            (_, DataType::Void) => None,
            _ => return Err(port.name.place.error(format!("`{}!` needs a value", port.name.text))),
        };
        Ok(Sender { port, edge: self.edge(port, event, None)?, value })
    }

    fn synchronize(
        &mut self,
        event: EventId,
        senders: Vec<Sender<'a>>,
        receivers: &[Port<'a>],
    ) -> Result<()> {
        let mut cases = Vec::new();
        for Sender { port, edge, value } in senders {
            let there = Scalar::condition(self.evaluator.is_at(port.scope, port.source));
            cases.extend(value.map(|value| (there, value)));
            self.attach(port, edge);
        }
        let value = cases.pop().map(|(_, last)| Value::select(cases, last)).transpose()?;
        for &port in receivers {
            let edge = self.edge(port, event, value.as_ref())?;
            self.attach(port, edge);
        }
        Ok(())
    }

    fn attach(&mut self, port: Port<'a>, edge: Edge) {
        let component = &mut self.evaluator.parts.components[port.component];
        if let Err(at) = component.alphabet.binary_search(&edge.event) {
            component.alphabet.insert(at, edge.event);
        }
        component.edges.push(edge);
    }

    /// One edge that does what both do, to their locations too.
    fn join(&self, event: EventId, ends: [(Port<'a>, Edge); 2]) -> Edge {
        let (mut joint, mut guards) = (Edge::new(event, None), Vec::new());
        for (port, edge) in ends {
            guards.extend([self.evaluator.is_at(port.scope, port.source), edge.guard]);
            if let (Some(id), Some((from, to))) =
                (self.evaluator.locations[port.scope], edge.locations)
                && from != to
            {
                joint.updates.push((id, Expr::Int(to)));
            }
            joint.updates.extend(edge.updates);
        }
        joint.guard = Scalar::join(false, guards.into_iter().map(Scalar::condition)).formula;
        joint
    }
}
