//! The whole model: first all that can be named, then all that names it.

use std::collections::BTreeMap;

use fleetsup_expression::{Expr, Operator};
use fleetsup_model::{Component, Edge, Kind, Parts, Role, Variable, VariableId};

use super::lowering::Lowering;
use crate::error::{Error, Result};
use crate::evaluate::{Context, Evaluator, Value};
use crate::files::Files;
use crate::limits::Steps;
use crate::scope::{Datum, Member, ScopeId, Scopes, Source};
use crate::syntax::tree::{Start, Storage};

pub(crate) fn lower<'a>(
    files: &'a Files,
    scopes: &'a Scopes<'a>,
    steps: Steps,
    constants: &'a BTreeMap<String, i64>,
) -> Result<Parts> {
    let evaluator = Evaluator::new(scopes, steps, constants);
    let events = vec![None; scopes.events.len()];
    let (channels, needs, labels) = Default::default();
    let mut lowering = Lowering { files, scopes, evaluator, events, channels, needs, labels };
    let members = scopes.members();
    for &(scope, member) in &members {
        lowering.declare(scope, member)?;
    }
    for &(_, member) in &members {
        if let Member::Datum(id) = member {
            lowering.evaluator.datum(id).map_err(|error| error.at(scopes.data[id].name.place))?;
        }
    }
    if let Some(name) = lowering.evaluator.unused_override() {
        return Err(Error::new(format!("the model has no constant `{name}`")));
    }
    for &(scope, member) in &members {
        match member {
            Member::Scope(inner) => lowering.automaton(inner)?,
            Member::Datum(id) => lowering.start(id)?,
            Member::Condition(item) => lowering.condition(scope, item)?,
            Member::Event(_) | Member::Link(..) => {}
        }
    }
    lowering.connect_channels()?;
    let is_plant = |body: &crate::syntax::tree::Body| body.role == Some(Role::Plant);
    if !scopes.all.iter().any(|scope| scope.automaton.is_some_and(|(_, body)| is_plant(body))) {
        return Err(Error::new("the model has no `plant` automaton"));
    }
    lowering.drop_idle_needs();
    Ok(lowering.evaluator.parts)
}

impl<'a> Lowering<'a> {
    fn declare(&mut self, scope: ScopeId, member: Member<'a>) -> Result<()> {
        let (scopes, evaluator) = (self.scopes, &mut self.evaluator);
        match member {
            Member::Scope(inner) => {
                let (path, automaton) = (&scopes.all[inner].path, scopes.all[inner].automaton);
                if let Some((home, definition)) = scopes.all[inner].instance_of {
                    let definition = scopes.path(home, &definition.name.text).join(".");
                    evaluator.parts.instances.push((path.join("."), definition));
                }
                let locations = automaton.iter().flat_map(|(_, body)| &body.locations);
                let names = locations.filter_map(|location| location.name.as_ref());
                let labels: Vec<String> = names.map(|name| name.text.to_string()).collect();
                if !labels.is_empty() {
                    let path = path.iter().map(|&part| part.to_owned()).collect();
                    let mut variable =
                        Variable::new(path, Kind::Location, 0, labels.len() as i64 - 1);
                    variable.labels = labels;
                    evaluator.locations[inner] = Some(evaluator.parts.add_variable(variable));
                }
            }
            Member::Datum(id) => {
                let kind = match scopes.data[id].source {
                    Source::Declared(Storage::Discrete, _) => Kind::Variable,
                    Source::Declared(Storage::Input, _) => Kind::Input,
                    _ => return Ok(()),
                };
                let path = scopes.path(scope, &scopes.data[id].name.text);
                let variable = evaluator.parts.add_variable(Variable::new(path, kind, 0, 0));
                evaluator.variables[id] = Some(variable);
            }
            Member::Event(id) => {
                let event = scopes.events[id];
                let name = scopes.path(scope, &event.name.text).join(".");
                self.events[id] =
                    event.controllable.map(|it| evaluator.parts.events.insert(&name, it));
            }
            Member::Link(argument, instance, parameter) => {
                scopes.check_argument(scope, argument, instance, parameter)?;
            }
            Member::Condition(_) => {}
        }
        Ok(())
    }

    /// The initial values of a variable, or the changes of an input.
    fn start(&mut self, id: usize) -> Result<()> {
        let Datum { scope, name, data_type, source } = self.scopes.data[id];
        let (Some(variable), Source::Declared(storage, start)) =
            (self.evaluator.variables[id], source)
        else {
            return Ok(());
        };
        let written = match (storage, start) {
            (Storage::Input, Start::Default) => {
                return self.input(variable).map_err(|error| error.at(name.place));
            }
            (Storage::Input, _) => return Err(name.place.error("an input starts at any value")),
            (_, Start::Is(value)) => std::slice::from_ref(value),
            (_, Start::OneOf(values)) => values,
            (_, Start::Default | Start::Any) => return Ok(()),
        };
        let (data_type, mut values) = (self.evaluator.data_type(scope, data_type)?, Vec::new());
        for one in written {
            let value = self.evaluator.value(Context::of(scope), one)?;
            values.push(data_type.admit(value, true).map_err(|error| error.at(one.place))?);
        }
        if let [Value::Scalar(only)] = &values[..]
            && let Some(value) = only.constant()
        {
            self.evaluator.parts.variables[variable.index()].initial = Some(value);
        } else {
            let condition = self.evaluator.datum(id)?.is_in(&values)?;
            self.evaluator.parts.initial.push(condition.formula);
        }
        Ok(())
    }

    fn input(&mut self, id: VariableId) -> Result<()> {
        let Evaluator { parts, steps, .. } = &mut self.evaluator;
        let (name, range) = (parts.variable(id).name(), parts.variable(id));
        let (least, greatest) = (range.least, range.greatest);
        steps.take((greatest.abs_diff(least) as usize).saturating_mul(16))?;
        let event = parts.events.insert(&format!("{name}.changes"), false);
        let mut component = Component::new(&name, Role::Plant);
        component.alphabet.push(event);
        for value in least..=greatest {
            let mut edge = Edge::new(event, None);
            edge.guard = Expr::binary(Operator::Unequal, id.value(), Expr::Int(value));
            edge.updates.push((id, Expr::Int(value)));
            component.edges.push(edge);
        }
        self.evaluator.parts.components.push(component);
        Ok(())
    }
}
