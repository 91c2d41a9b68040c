//! The module of a system: its variables, and automata with guards and actions.

use std::cell::Cell;
use std::collections::BTreeSet;
use std::io::{self, Write};
use std::path::Path;

use fleetsup_automata::EventId;
use fleetsup_expression::Expr;
use fleetsup_model::{Component, Edge, Formula, Role, System, VariableId};

use super::adapt::{Outlook, adapt};
use super::expression::{Printer, Xml, identifier};
use super::names::Names;
use super::reduce::{Predicates, expand_definitions};
use super::tags::{close_module, identifiers, open_module, within};
use crate::diagnostic::listed;
use crate::output::Notes;
use crate::wmod::ACCEPTING;
use crate::wmod::search::{Question, answer};
use crate::{Diagnostic, Error};

/// Up to this many values of a variable are tried, to find that it has only one at the start.
const TRIED: u64 = 4096;

/// The text of a module with the closed loop of `system`, which has no groups.
///
/// # Errors
/// What a module cannot hold, or a limit; both are said of `path`.
pub(crate) fn system_text(
    system: &System,
    path: &Path,
    notes: &mut Notes,
) -> Result<Vec<u8>, Error> {
    let refusal = |why: String| Error::in_file(path, why);
    let controllable = system.events.ids().filter(|&event| system.events.is_controllable(event));
    let has_choice = |&event: &EventId| system.takers(event).any(|(_, edges)| edges.count() > 1);
    let doubtful = Vec::from_iter(controllable.filter(has_choice));
    let answers =
        answer(system, &Vec::from_iter(doubtful.iter().map(|&it| Question::Branches(it))));
    if let Some(at) = answers.iter().position(|it| *it == Some(true)) {
        let name = system.events.name(doubtful[at]);
        return Err(refusal(format!(
            "the controllable `{name}` has several targets, which in a module means another thing"
        )));
    }
    let mut parts = system.clone().into_parts();
    expand_definitions(&mut parts).map_err(|most| {
        let why = format!("its definitions expand past the limit of {most} operations");
        Error::limit(Diagnostic::error(why).in_file(path))
    })?;
    let predicates = Predicates::take(&mut parts).map_err(|names| {
        refusal(format!(
            "the initial values of {} depend on each other, which a module cannot say",
            listed(names.iter())
        ))
    })?;
    let outlooks = adapt(&mut parts, predicates.flag);
    let names = Names::new(&parts);
    if system.events.names().zip(&names.events).any(|(old, new)| old != new) {
        notes.add("names are written as Supremica's editor allows, with `:` for a dot and `_` for other signs");
    }
    if parts.events.len() > system.events.len() {
        notes.add("each invariant gets an uncontrollable event, which is possible where it is broken and never allowed");
    }
    let (primed, fault, mut out) = (BTreeSet::new(), Cell::new(None), Vec::new());
    let writer = Writer {
        printer: Printer { parts: &parts, names: &names, primed: &primed, fault: &fault },
        predicates,
    };
    writer.module(&mut out, &outlooks).map_err(|error| refusal(error.to_string()))?;
    fault.get().map_or(Ok(out), |fault| Err(refusal(fault.to_owned())))
}

struct Writer<'a> {
    printer: Printer<'a>,
    predicates: Predicates,
}

impl Writer<'_> {
    fn module(&self, out: &mut Vec<u8>, outlooks: &[Outlook]) -> io::Result<()> {
        let Printer { parts, names, .. } = self.printer;
        open_module(out, &parts.name, &parts.events, &names.events, false)?;
        let locations: BTreeSet<_> = parts.components.iter().flat_map(|it| it.location).collect();
        let mut plain =
            (0..parts.variables.len()).map(VariableId::new).filter(|id| !locations.contains(id));
        plain.try_for_each(|id| self.variable(out, id))?;
        for (component, name) in parts.components.iter().zip(&names.components) {
            self.automaton(out, component, name)?;
        }
        if !outlooks.is_empty() {
            self.outlooks(out, outlooks)?;
        }
        close_module(out)
    }

    /// Whether `value` of the variable `id` is initial, and whether it is marked.
    fn flags(&self, id: VariableId, value: i64) -> (bool, bool) {
        let holds = |all: Option<&Vec<Formula>>| {
            all.into_iter().flatten().all(|it| it.evaluate(&mut |_| Ok(value)) != Ok(0))
        };
        let may_start = self.printer.parts.variable(id).initial.is_none_or(|it| it == value);
        (
            may_start && holds(self.predicates.initial.get(&id)),
            holds(self.predicates.marked.get(&id)),
        )
    }

    fn variable(&self, out: &mut Vec<u8>, id: VariableId) -> io::Result<()> {
        let (printer, variable) = (&self.printer, self.printer.parts.variable(id));
        let (least, greatest) = (variable.least, variable.greatest);
        let range = match &printer.names.values[id.index()][..] {
            [] => printer.operation("..", &[least, greatest].map(|end| printer.integer(end))).0,
            all => format!(
                "<EnumSetExpression>{}</EnumSetExpression>",
                String::from_iter(all.iter().map(|it| identifier(it).0))
            ),
        };
        let only = variable.initial.or_else(|| {
            (greatest.abs_diff(least) < TRIED).then_some(())?;
            let mut starts = (least..=greatest).filter(|&value| self.flags(id, value).0);
            starts.next().filter(|_| starts.next().is_none())
        });
        let conditions = self.predicates.initial.get(&id).into_iter().flatten().cloned();
        let initial =
            printer.condition(&only.map_or_else(|| Expr::all(conditions), |it| id.is(it))).0;
        writeln!(out, "<VariableComponent Name=\"{}\">", printer.names.variables[id.index()])?;
        writeln!(
            out,
            "<VariableRange>{range}</VariableRange>\n<VariableInitial>{initial}</VariableInitial>"
        )?;
        if let Some(all) = self.predicates.marked.get(&id) {
            let (label, condition) =
                (identifier(ACCEPTING).0, printer.condition(&Expr::all(all.clone())).0);
            writeln!(out, "<VariableMarking>{label}{condition}</VariableMarking>")?;
        }
        writeln!(out, "</VariableComponent>")
    }

    fn automaton(&self, out: &mut Vec<u8>, component: &Component, name: &str) -> io::Result<()> {
        let Printer { parts, names, .. } = self.printer;
        let (nodes, least): (Vec<_>, _) = match component.location {
            Some(id) => {
                let (values, least) = (names.values[id.index()].iter(), parts.variable(id).least);
                (
                    values
                        .zip(least..)
                        .map(|(name, value)| (&**name, self.flags(id, value)))
                        .collect(),
                    least,
                )
            }
            None => (vec![LONE], 0),
        };
        let mut edges = Vec::new();
        for edge in component.edges.iter().filter(|edge| edge.guard != Expr::Bool(false)) {
            let ends = edge.locations.map(|(from, to)| [from, to].map(|it| (it - least) as usize));
            let ends =
                ends.map_or_else(|| (0..nodes.len()).map(|at| [at, at]).collect(), |it| vec![it]);
            edges.extend(ends.into_iter().map(|ends| (ends, edge.event, self.block(edge))));
        }
        self.graph(out, (name, component.role), &component.alphabet, &nodes, &edges)
    }

    fn block(&self, edge: &Edge) -> String {
        let printer = &self.printer;
        let action = |(id, value): &(VariableId, Formula)| {
            let value = printer.value(*id, value).expect("a computed value goes to an integer");
            printer.operation("=", &[printer.variable(*id), value])
        };
        let guard = (edge.guard != Expr::Bool(true)).then(|| printer.condition(&edge.guard));
        block(guard, edge.updates.iter().map(action).collect())
    }

    fn outlooks(&self, out: &mut Vec<u8>, all: &[Outlook]) -> io::Result<()> {
        let edge = |it: &Outlook| {
            let mut guard = Printer { primed: &it.primed, ..self.printer }.condition(&it.condition);
            if it.unless != Expr::Bool(false) {
                guard = self.printer.operation("|", &[self.printer.condition(&it.unless), guard]);
            }
            ([0, 0], it.event, block(Some(guard), Vec::new()))
        };
        // No other name starts with a colon.
        self.graph(
            out,
            (":possible", Role::Plant),
            &[],
            &[LONE],
            &Vec::from_iter(all.iter().map(edge)),
        )
    }

    fn graph(
        &self,
        out: &mut Vec<u8>,
        (name, role): (&str, Role),
        alphabet: &[EventId],
        nodes: &[Node<'_>],
        edges: &[([usize; 2], EventId, String)],
    ) -> io::Result<()> {
        let events = &self.printer.names.events;
        let starts: BTreeSet<_> =
            edges.iter().map(|([from, _], event, _)| (*event, *from)).collect();
        let is_plain =
            starts.len() == edges.len() && nodes.iter().filter(|(_, it)| it.0).count() < 2;
        let kind = if role == Role::Plant { "PLANT" } else { "SPEC" };
        let branching = if is_plain { "" } else { " Deterministic=\"false\"" };
        writeln!(out, "<SimpleComponent Kind=\"{kind}\" Name=\"{name}\">\n<Graph{branching}>")?;
        let is_blocked =
            |&&event: &&EventId| starts.range((event, 0)..=(event, usize::MAX)).next().is_none();
        let mut blocked: Vec<&str> =
            alphabet.iter().filter(is_blocked).map(|it| &*events[it.index()]).collect();
        // Otherwise every state would count as marked.
        blocked.extend(nodes.iter().all(|(_, it)| !it.1).then_some(ACCEPTING));
        identifiers(out, "LabelBlock", &blocked)?;
        within(out, "NodeList", nodes.len(), |out| {
            nodes.iter().try_for_each(|&(name, (is_initial, is_marked))| {
                let initial = if is_initial { " Initial=\"true\"" } else { "" };
                write!(out, "<SimpleNode Name=\"{name}\"{initial}>")?;
                identifiers(out, "EventList", &[ACCEPTING][..is_marked.into()])?;
                writeln!(out, "</SimpleNode>")
            })
        })?;
        within(out, "EdgeList", edges.len(), |out| {
            edges.iter().try_for_each(|(ends, event, block)| {
                let ([from, to], label) = (ends.map(|at| nodes[at].0), identifier(&events[event.index()]).0);
                writeln!(out, "<Edge Source=\"{from}\" Target=\"{to}\"><LabelBlock>{label}</LabelBlock>{block}</Edge>")
            })
        })?;
        writeln!(out, "</Graph>\n</SimpleComponent>")
    }
}

/// A name, whether it is initial, and whether it is marked.
type Node<'a> = (&'a str, (bool, bool));

/// The state of an automaton that needs only one. No other name starts with a colon.
const LONE: Node<'_> = (":any", (true, true));

fn block(guard: Option<Xml>, actions: Vec<Xml>) -> String {
    let list = |tag: &str, inner: String| {
        if inner.is_empty() { inner } else { format!("<{tag}>{inner}</{tag}>") }
    };
    let guards = list("Guards", guard.into_iter().map(|it| it.0).collect());
    list(
        "GuardActionBlock",
        guards + &list("Actions", actions.into_iter().map(|it| it.0).collect()),
    )
}
