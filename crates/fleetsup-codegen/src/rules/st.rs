//! Rules in Structured Text: a function block for each controller, and the scan that runs one.

use std::collections::BTreeSet;

use fleetsup_expression::Expr;
use fleetsup_runtime::program::{Formula, Kind, Name};

use super::formula::{Printer, Syntax};
use super::plan::{Plan, Step, Unit};
use crate::names::{commented, identifiers};
use crate::pou::{Pou, Section, Variable, case, controls, indented, restart, when};
use crate::program::Program;
use crate::scan::{Attempt, Group, Scan};
use crate::st::{controller_block, permission};

fn type_of(plan: &Plan) -> &'static str {
    if plan.bits > 32 { "LINT" } else { "DINT" }
}

pub(super) fn block(names: &Program, plan: &Plan, unit: &Unit) -> Pou {
    let of = type_of(plan);
    // The agent's integers are worked on in the outputs, which start as copies of the inputs.
    let printer = Printer { syntax: Syntax::St, of, name: &|name| plan.spell(name, "", "After_") };
    let assign = |name: String, value: &Formula| format!("{name} := {};\n", printer.number(value));
    let define = |definitions: &[(usize, Formula)]| -> String {
        definitions.iter().map(|(at, value)| assign(plan.definition(*at), value)).collect()
    };
    let test =
        |step: &Step| printer.truth(&Expr::all(step.conditions.iter().map(|one| one.0.clone())));
    let (mut variables, mut reset, mut copy) =
        (controls("any agent"), String::new(), String::new());
    for &at in unit.fields.iter().chain(&plan.passed) {
        let (name, initial) = (plan.integer(at), plan.program.integers[at].initial);
        let declare = |section, name: &str| Variable::new(section, name, of).starting(initial);
        if plan.passed.contains(&at) {
            variables.push(
                declare(Section::Input, &name)
                    .noted(format!("of the acting agent: {}", plan.describe(at))),
            );
            variables.push(
                declare(Section::Output, &format!("After_{name}")).noted("the same after Event"),
            );
            copy += &format!("After_{name} := {name};\n");
        } else {
            variables.push(declare(Section::Output, &name).noted(plan.describe(at)));
            reset += &format!("{name} := {initial};\n");
        }
    }
    let (mut cases, mut permissions, mut locals) = (String::new(), String::new(), BTreeSet::new());
    for step in &unit.steps {
        let new = |at: usize| format!("New_{}", plan.integer(at));
        let mut updates: String =
            step.updates.iter().map(|(at, value)| assign(new(*at), value)).collect();
        updates.extend(
            step.updates
                .iter()
                .map(|u| format!("{} := {};\n", (printer.name)(Name::Integer(u.0)), new(u.0))),
        );
        let updates = if updates.is_empty() { updates } else { when("NOT Refused", &updates) };
        let statements =
            format!("{}Refused := NOT ({});\n{updates}", define(&step.definitions), test(step));
        let label = commented(&names.events[step.number].label);
        cases += &indented(&format!("{}: (* {label} *)\n{}", step.number, indented(&statements)));
        locals.extend(step.updates.iter().map(|one| new(one.0)));
        locals.extend(step.definitions.iter().map(|one| plan.definition(one.0)));
        if step.is_decided {
            let output = permission(names, step.number);
            permissions += &format!("{} := {};\n", output.name, test(step));
            variables.push(output);
        }
    }
    variables.extend(locals.into_iter().map(|name| Variable::new(Section::Local, name, of)));
    let decided =
        unit.steps.iter().filter(|step| step.is_decided).flat_map(|step| &step.conditions);
    let (shared, count) = (define(&plan.needed(decided.map(|one| &one.0))), names.events.len());
    let (restart, cases) = (restart(&reset), case("", "Event", &cases));
    let body = format!(
        "{restart}{copy}\nRefused := Event < -1 OR Event >= {count};\n{cases}\n{shared}{permissions}"
    );
    controller_block(names, unit.id.snake(), &unit.description, variables, body)
}

/// A scan that holds every agent's integers and runs `supervisor`, the block of the first unit.
pub(super) fn scan(plan: &Plan, supervisor: &Pou) -> Scan {
    let (program, of) = (plan.program, type_of(plan));
    let ids = identifiers(program.groups.iter().map(|group| &*group.name), "");
    let groups = program.groups.iter().zip(&ids);
    let groups =
        groups.map(|(group, id)| Group { id: id.snake().to_owned(), agents: group.agents });
    let mut scan = Scan { groups: groups.collect(), ..Scan::default() };
    scan.variables.push(Variable::new(Section::Local, "Control", &supervisor.name));
    let declare = |section, name: String, at: usize| {
        Variable::new(section, name, of)
            .starting(program.integers[at].initial)
            .noted(plan.describe(at))
    };
    for group in &program.groups {
        let array = |&at: &usize| {
            declare(Section::Local, plan.integer(at), at).times(Some(group.agents.max(1)))
        };
        scan.variables.extend(group.integers.iter().map(array));
    }
    let mut inputs = plan.units[0].fields.clone();
    inputs.retain(|&at| program.integers[at].kind == Kind::Input);
    for &at in &inputs {
        scan.variables.push(declare(Section::Global, format!("Input_{}", plan.integer(at)), at));
        scan.lags.push(format!("Input_{0} <> Control.{0}", plan.integer(at)));
    }
    for (number, step) in program.moves.iter().enumerate() {
        let event = &program.events[step.event];
        let (mut arguments, mut keep) = (String::new(), String::new());
        for &group in &event.groups {
            for name in program.groups[group].integers.iter().map(|&at| plan.integer(at)) {
                let element = format!("{name}[Acting_{}]", ids[group].snake());
                arguments += &format!(", {name} := {element}");
                keep += &format!("{element} := Control.After_{name};\n");
            }
        }
        let statements = format!("Control(Event := {number}{arguments});\n")
            + &when("NOT Control.Refused", &(keep + "Taken := TRUE;"));
        match step.updates.iter().find(|(at, _)| program.integers[*at].kind == Kind::Input) {
            Some((at, Expr::Int(value))) if inputs.contains(at) => {
                let condition =
                    format!("Input_{0} = {value} AND Control.{0} <> {value}", plan.integer(*at));
                scan.changes.push((condition, statements));
            }
            Some((_, Expr::Int(_))) => {}
            _ => scan.attempts.push(Attempt {
                signal: format!("{}{}", event.name, step.branch),
                is_granted: event.controllable,
                groups: event.groups.clone(),
                statements,
            }),
        }
    }
    scan
}
