//! Writes IEC 61131-3 Structured Text.
//!
//! Vendors differ on enumerations, constant arrays and named case labels, so the code keeps to
//! `DINT`, `BOOL`, `IF` and `CASE` over literals. Each kind of name has a prefix of its own.

use fleetsup_automata::StateId;

use crate::SourceFile;
use crate::names::commented;
use crate::pou::{Kind, Pou, Section, Variable, case, controls, restart};
use crate::program::{Controller, Program};

const EVENTS: &str =
    "What agents do. In a name, `@` is followed by the state that the agent leaves.";

pub(crate) fn files(program: &Program, has_globals: bool) -> Vec<SourceFile> {
    let controllers = program.controllers.iter().map(|controller| {
        let units = [function(program, controller), block(program, controller)];
        file(program, controller.id.snake(), &units.map(|unit| text(&unit)).concat())
    });
    let events = events(program);
    let events = match has_globals {
        true => {
            format!("\n(* {EVENTS} *)\n{}", list("VAR_GLOBAL CONSTANT", &events, Section::Output))
        }
        false => text(&events),
    };
    std::iter::once(file(program, "events", &events)).chain(controllers).collect()
}

/// Every unit that the files hold.
pub(crate) fn units(program: &Program) -> Vec<Pou> {
    let controllers =
        program.controllers.iter().flat_map(|c| [function(program, c), block(program, c)]);
    std::iter::once(events(program)).chain(controllers).collect()
}

pub(crate) fn file(program: &Program, stem: &str, units: &str) -> SourceFile {
    let comment = |line: &String| format!("   {line}").trim_end().to_owned() + "\n";
    let banner: String = program.banner.iter().map(comment).collect();
    SourceFile {
        name: format!("{}_{stem}.st", program.id.snake()),
        contents: format!("(*\n{banner}*)\n{units}"),
    }
}

/// The declarations of `section`, if it has any.
fn list(word: &str, unit: &Pou, section: Section) -> String {
    let declare = |Variable { name, of, initial, comment, .. }: &Variable| {
        let initial = initial.map_or_else(String::new, |value| format!(" := {value}"));
        let comment = if comment.is_empty() { String::new() } else { format!(" (* {comment} *)") };
        format!("    {name} : {of}{initial};{comment}\n")
    };
    match unit.section(section).map(declare).collect::<String>() {
        none if none.is_empty() => none,
        some => format!("{word}\n{some}END_VAR\n"),
    }
}

pub(crate) fn text(unit: &Pou) -> String {
    let sections =
        [("VAR_INPUT", Section::Input), ("VAR_OUTPUT", Section::Output), ("VAR", Section::Local)];
    let lists = sections.map(|(word, section)| list(word, unit, section)).concat();
    let (word, result) = match unit.kind {
        Kind::Function => ("FUNCTION", " : DINT"),
        Kind::Block => ("FUNCTION_BLOCK", ""),
        Kind::Program => ("PROGRAM", ""),
    };
    let Pou { name, comment, body, .. } = unit;
    format!("\n(* {comment} *)\n{word} {name}{result}\n{lists}\n{body}END_{word}\n")
}

/// The standard has global constants only inside a configuration, which is the user's to write.
pub(crate) fn events(program: &Program) -> Pou {
    let model = program.id.snake();
    let output = |name, number| Variable::new(Section::Output, name, "DINT").starting(number);
    let mut variables = vec![output(format!("NO_EVENT_{model}"), -1)];
    variables.extend((0..).zip(&program.events).map(|(number, event)| {
        output(format!("EV_{model}_{}", event.id.snake()), number).noted(event.description())
    }));
    let comment =
        format!("{EVENTS}\n   Declare an instance and read its outputs; it need not be called.");
    let body = format!("NO_EVENT_{model} := -1;\n");
    Pou { kind: Kind::Block, name: format!("EVENTS_{model}"), comment, variables, body }
}

pub(crate) fn function_name(program: &Program, controller: &Controller) -> String {
    format!("F_{}_{}_next", program.id.snake(), controller.id.snake())
}

/// Ascending numbers as the labels of one case, ten to a line.
fn labels(numbers: &[usize]) -> String {
    let spell = |run: &[usize]| match run {
        [first, .., last] => format!("{first}..{last}"),
        _ => run[0].to_string(),
    };
    let runs: Vec<String> = numbers.chunk_by(|a, b| a + 1 == *b).map(spell).collect();
    runs.chunks(10).map(|line| line.join(", ")).collect::<Vec<_>>().join(",\n    ")
}

fn row(program: &Program, controller: &Controller, state: StateId) -> String {
    let mut cases = String::new();
    for (number, (event, column)) in program.events.iter().zip(&controller.column_of).enumerate() {
        let target = column.and_then(|at| controller.generator.step(state, controller.columns[at]));
        if let Some(target) = target.map(StateId::index) {
            let name = commented(&event.label);
            cases += &format!("            {number}: Successor := {target}; (* {name} *)\n");
        }
    }
    if cases.is_empty() {
        return cases;
    }
    let (number, name) = (state.index(), controller.state_comment(state));
    format!("    {number}: (* state {name} *)\n{}", case("        ", "Event", &cases))
}

fn function(program: &Program, controller: &Controller) -> Pou {
    let mut ignored = String::new();
    for (number, event) in program.events.iter().enumerate() {
        if controller.column_of[number].is_none() {
            let name = commented(&event.label);
            ignored += &format!("    {number}: Successor := State; (* {name} is ignored *)\n");
        }
    }
    let rows: String = controller.generator.states().map(|s| row(program, controller, s)).collect();
    let (ignored, rows) = (case("", "Event", &ignored), case("", "State", &rows));
    let name = function_name(program, controller);
    let sections =
        [(Section::Input, "State"), (Section::Input, "Event"), (Section::Local, "Successor")];
    Pou {
        kind: Kind::Function,
        comment: "The state after Event, or -1 if Event is not allowed in State.".to_owned(),
        variables: sections.map(|(section, name)| Variable::new(section, name, "DINT")).into(),
        body: format!("Successor := -1;\n{ignored}{rows}{name} := Successor;\n"),
        name,
    }
}

fn block(program: &Program, controller: &Controller) -> Pou {
    let (generator, next) = (controller.generator, function_name(program, controller));
    let initial = controller.initial.index() as i64;
    let (mut variables, mut permissions) = (controls(controller.subject()), String::new());
    variables.extend([
        Variable::new(Section::Output, "State", "DINT").starting(initial),
        Variable::new(Section::Output, "Marked", "BOOL"),
        Variable::new(Section::Local, "Successor", "DINT"),
    ]);
    for &number in &controller.decides {
        let output = permission(program, number);
        permissions +=
            &format!("{} := {next}(State := State, Event := {number}) >= 0;\n", output.name);
        variables.push(output);
    }
    let marked: Vec<usize> =
        generator.states().filter(|&s| generator.is_marked(s)).map(StateId::index).collect();
    let marked = match marked[..] {
        [] => String::new(),
        _ => case("", "State", &format!("    {}: Marked := TRUE;\n", labels(&marked))),
    };
    let restart = restart(&format!("State := {initial};"));
    let body = format!(
        "{restart}
Refused := FALSE;
IF Event <> -1 THEN
    Successor := {next}(State := State, Event := Event);
    IF Successor >= 0 THEN
        State := Successor;
    ELSE
        Refused := TRUE;
    END_IF;
END_IF;

Marked := FALSE;
{marked}{permissions}"
    );
    controller_block(program, controller.id.snake(), &controller.description(), variables, body)
}

pub(crate) fn permission(program: &Program, number: usize) -> Variable {
    let event = &program.events[number];
    Variable::new(Section::Output, format!("Allow_{}", event.id.snake()), "BOOL")
        .noted(format!("whether `{}` may happen now", commented(&event.label)))
}

pub(crate) fn controller_block(
    program: &Program,
    id: &str,
    description: &str,
    variables: Vec<Variable>,
    body: String,
) -> Pou {
    let comment = format!(
        "{description}\n   Each call follows Event once, so pass -1 when nothing has happened."
    );
    Pou {
        kind: Kind::Block,
        name: format!("FB_{}_{id}", program.id.snake()),
        comment,
        variables,
        body,
    }
}
