//! The runtime's program as the data that `loop.js` steps through. Values are text, to keep 64 bits.

use fleetsup_expression::{Expr, Operator};
use fleetsup_runtime::program::{
    Cause, Column, Condition, Formula, Integer, Kind, Move, Name, Program,
};
use serde_json::{Value, json};

use crate::html::visible;

/// `says` gives the words for a condition that fails.
pub(crate) fn data(program: &Program, says: impl Fn(&Condition) -> String) -> Value {
    let integer = |one: &Integer| {
        json!({
            "name": visible(&one.name), "kind": format!("{:?}", one.kind), "agent": one.agent,
            "least": one.least.to_string(), "greatest": one.greatest.to_string(),
            "initial": one.initial.to_string(),
            "labels": Vec::from_iter(one.labels.iter().map(|label| visible(label))),
        })
    };
    let step = |step: &Move| {
        let event = &program.events[step.event];
        let condition = |one: &Condition| {
            json!({
                "verdict": format!("{:?}", one.verdict), "holds": formula(&one.holds),
                "says": visible(&says(one)), "source": source(program, one),
                "isRule": one.cause == Cause::Rule,
            })
        };
        json!({
            "label": visible(&step.label), "name": visible(&(event.name.clone() + &step.branch)),
            "event": step.event, "controllable": event.controllable,
            "groups": event.groups, "plant": event.plants.first(),
            "conditions": Vec::from_iter(step.conditions.iter().map(condition)),
            "updates": Vec::from_iter(step.updates.iter().map(|(at, new)| json!([at, formula(new)]))),
        })
    };
    let column = |Column { row, cells, .. }: &Column| {
        json!([row, Vec::from_iter(cells.iter().enumerate().filter(|(_, next)| **next >= 0))])
    };
    let groups = program.groups.iter().map(
        |group| json!({"name": visible(&group.name), "size": group.agents, "own": group.integers}),
    );
    let plants = program.plants.iter().zip(&program.plant_integers);
    let definitions = program.definitions.iter();
    json!({
        "integers": Vec::from_iter(program.integers.iter().map(integer)),
        "definitions": Vec::from_iter(definitions.map(|d| json!([visible(&d.name), formula(&d.value)]))),
        "columns": Vec::from_iter(program.columns.iter().map(column)),
        "groups": Vec::from_iter(groups),
        "plants": Vec::from_iter(plants.map(|(name, own)| json!({"name": visible(name), "own": own}))),
        "moves": Vec::from_iter(program.moves.iter().map(step)),
    })
}

/// Without `<`, nothing in it can end the element that holds it.
pub(crate) fn embedded(data: &Value) -> String {
    data.to_string().replace('<', "\\u003c")
}

/// The group whose agent `condition` wants in one particular location.
fn source(program: &Program, condition: &Condition) -> Option<usize> {
    let Expr::Binary(Operator::Equal, pair) = &condition.holds else { return None };
    let [Expr::Name(Name::Integer(at)), Expr::Int(_)] = **pair else { return None };
    let Integer { kind, agent, .. } = program.integers[at];
    agent.filter(|_| kind == Kind::Location && condition.cause == Cause::Agent)
}

/// The operator, then the operands.
fn formula(of: &Formula) -> Value {
    let operator = match of {
        Expr::Int(value) => return json!(["number", value.to_string()]),
        Expr::Bool(value) => return json!(["truth", value]),
        Expr::Name(Name::Integer(at)) => return json!(["integer", at]),
        Expr::Name(Name::Definition(at)) => return json!(["definition", at]),
        Expr::Name(Name::Cell(at)) => return json!(["cell", at]),
        Expr::Not(_) => "not",
        Expr::Negate(_) => "-",
        Expr::And(_) => "and",
        Expr::Or(_) => "or",
        Expr::Sum(_) => "+",
        Expr::If(_) => "if",
        Expr::Binary(operator, _) => operator.symbol(),
        _ => "unknown",
    };
    Value::Array([operator.into()].into_iter().chain(of.operands().iter().map(formula)).collect())
}
