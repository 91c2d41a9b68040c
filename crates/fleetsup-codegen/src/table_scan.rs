//! The scan of a PLC project whose controllers are tables.

use fleetsup_relabel::Fleet;
use fleetsup_runtime::Moves;

use crate::names::{Identifier, identifiers};
use crate::pou::{Section, Variable, when};
use crate::program::Program;
use crate::scan::{Attempt, Group, Scan, signal};
use crate::st::function_name;

/// A scan that runs every controller of `program`, and a template for each agent.
pub(crate) fn scan(program: &Program, fleet: &Fleet) -> Scan {
    let ids = identifiers(fleet.groups().iter().map(|group| group.name()), "");
    let group = |(group, id): (&fleetsup_relabel::Group, &Identifier)| Group {
        id: id.snake().to_owned(),
        agents: group.agents(),
    };
    let mut scan =
        Scan { groups: fleet.groups().iter().zip(&ids).map(group).collect(), ..Scan::default() };
    let mut states = Vec::new();
    for controller in &program.controllers {
        let group =
            fleet.groups().iter().position(|group| Some(group.name()) == controller.follows);
        let (id, group) = (controller.id.snake(), group.map(|at| &scan.groups[at]));
        let state = Variable::new(Section::Local, format!("State_{id}"), "DINT");
        scan.variables.extend([
            state.starting(controller.initial.index() as i64).times(group.map(|g| g.agents.max(1))),
            Variable::new(Section::Local, format!("Next_{id}"), "DINT"),
        ]);
        states.push(format!(
            "State_{id}{}",
            group.map_or_else(String::new, |g| format!("[Acting_{}]", g.id))
        ));
    }
    let moves = Moves::new(fleet);
    for (number, step) in moves.ids().enumerate() {
        let (label, of_group) = (moves.label(step), moves.of_group(step));
        let (mut ask, mut allowed, mut tell) =
            (String::new(), vec!["TRUE".to_owned()], String::new());
        let concerned =
            program.controllers.iter().zip(&states).filter(|(c, _)| c.column_of[number].is_some());
        for (controller, state) in concerned {
            let (id, next) = (controller.id.snake(), function_name(program, controller));
            ask += &format!("Next_{id} := {next}(State := {state}, Event := {number});\n");
            allowed.push(format!("Next_{id} >= 0"));
            tell += &format!("{state} := Next_{id};\n");
        }
        // The scan must not grant what a controller that it lacks would hold back.
        let is_decided = moves.owners(step).iter().all(|owner| {
            let others = |name: &str| {
                fleet.groups().iter().any(|g| g.name() == name)
                    || fleet.plants().iter().any(|p| p.name() == name)
            };
            let mut names = program
                .controllers
                .iter()
                .filter(|c| c.follows.is_none())
                .map(|c| c.generator.name());
            names.any(|name| name == owner || !others(name))
        });
        let event = of_group
            .map_or(label, |(at, own)| fleet.groups()[at].template().alphabet().name(own.event()));
        scan.attempts.push(Attempt {
            signal: signal(event, label),
            is_granted: moves.is_controllable(step) && is_decided,
            groups: of_group.map(|(at, _)| at).into_iter().collect(),
            statements: ask
                + &when(
                    &allowed[usize::from(allowed.len() > 1)..].join(" AND "),
                    &(tell + "Taken := TRUE;"),
                ),
        });
    }
    scan
}
