//! The runtime's program as the data that `rules.js` interprets. Numbers are text, to keep 64 bits.

use fleetsup_expression::Expr;
use fleetsup_runtime::program::{Condition, Formula, Integer, Move, Name, Program};
use serde_json::{Value, json};

use crate::html::visible;

/// A page steps through a program of at most this many bytes.
const MOST_BYTES: usize = 8 << 20;

/// JSON without `<`, so that nothing in it can end its element; `None` if it is too large.
pub(crate) fn data(program: &Program) -> Option<String> {
    let integer = |one: &Integer| {
        json!({
            "name": visible(&one.name), "kind": format!("{:?}", one.kind), "agent": one.agent,
            "least": one.least.to_string(), "greatest": one.greatest.to_string(),
            "initial": one.initial.to_string(),
            "labels": one.labels.iter().map(|label| visible(label)).collect::<Vec<_>>(),
        })
    };
    let condition = |one: &Condition| {
        let mut names = Vec::new();
        // The page fills each gap with a name, and again with its value.
        let gapped = one.holds.substitute(&mut |name| {
            names.push(formula(&Expr::Name(*name)));
            Expr::Name('?')
        });
        json!({
            "verdict": format!("{:?}", one.verdict), "cause": format!("{:?}", one.cause),
            "name": visible(&one.name), "holds": formula(&one.holds),
            "text": gapped.to_string().split('?').collect::<Vec<_>>(), "names": names,
        })
    };
    let step = |one: &Move| {
        let event = &program.events[one.event];
        let updates: Vec<_> =
            one.updates.iter().map(|(at, new)| json!([at, formula(new)])).collect();
        json!({
            "label": visible(&one.label), "name": visible(&(event.name.clone() + &one.branch)),
            "controllable": event.controllable, "groups": event.groups, "plant": event.plants.first(),
            "conditions": one.conditions.iter().map(condition).collect::<Vec<_>>(), "updates": updates,
        })
    };
    let groups = program.groups.iter().map(|g| json!([visible(&g.name), g.agents, g.integers]));
    let definitions =
        program.definitions.iter().map(|one| json!([visible(&one.name), formula(&one.value)]));
    let all = json!({
        "integers": program.integers.iter().map(integer).collect::<Vec<_>>(),
        "definitions": definitions.collect::<Vec<_>>(),
        "groups": groups.collect::<Vec<_>>(),
        "plants": program.plants.iter().map(|name| visible(name)).collect::<Vec<_>>(),
        "moves": program.moves.iter().map(step).collect::<Vec<_>>(),
    });
    Some(all.to_string().replace('<', "\\u003c")).filter(|text| text.len() <= MOST_BYTES)
}

/// The operator, then the operands.
fn formula(of: &Formula) -> Value {
    let operator = match of {
        Expr::Int(value) => return json!(["number", value.to_string()]),
        Expr::Bool(value) => return json!(["number", u8::from(*value)]),
        Expr::Name(Name::Integer(at)) => return json!(["integer", at]),
        Expr::Name(Name::Definition(at)) => return json!(["definition", at]),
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
