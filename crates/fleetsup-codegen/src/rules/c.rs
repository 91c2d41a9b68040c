//! Rules in C99. The functions of the events are static, so that an object file names few symbols.

use super::formula::{Printer, Syntax};
use super::plan::{Plan, Step, Unit};
use crate::SourceFile;
use crate::c::{Header, constant, events, file};
use crate::program::Program;

pub(super) fn files(names: &Program, plan: &Plan) -> Vec<SourceFile> {
    let mut files = vec![file(names, "events", "h", events(names) + &agent(names, plan))];
    for unit in &plan.units {
        files.push(header(names, plan, unit));
        files.push(file(names, unit.id.snake(), "c", source(names, plan, unit)));
    }
    files
}

fn fields(plan: &Plan, integers: &[usize]) -> String {
    let field = |&at: &usize| {
        format!("    int{}_t {}; /* {} */\n", plan.bits, plan.integer(at), plan.describe(at))
    };
    // C has no structure without members.
    if integers.is_empty() {
        "    char unused;\n".to_owned()
    } else {
        integers.iter().map(field).collect()
    }
}

fn initial(plan: &Plan, integers: &[usize]) -> String {
    let set = |&at: &usize| {
        format!("    self->{} = {};\n", plan.integer(at), plan.program.integers[at].initial)
    };
    if integers.is_empty() {
        "    self->unused = 0;\n".to_owned()
    } else {
        integers.iter().map(set).collect()
    }
}

fn agent(names: &Program, plan: &Plan) -> String {
    if plan.passed.is_empty() {
        return String::new();
    }
    let (model, fields, initial) =
        (names.id.snake(), fields(plan, &plan.passed), initial(plan, &plan.passed));
    format!(
        "
#include <stdint.h>

/* What each agent holds for itself. Only the members of its own group count. */
typedef struct {{
{fields}}} {model}_agent;

static inline void {model}_start_agent({model}_agent *self)
{{
{initial}}}
"
    )
}

/// The last parameter of the functions that ask, and of those that follow.
fn parameters(names: &Program, plan: &Plan) -> [String; 2] {
    let acting = |access| format!(", {access}{}_agent *acting", names.id.snake());
    if plan.passed.is_empty() { Default::default() } else { ["const ", ""].map(acting) }
}

fn header(names: &Program, plan: &Plan, unit: &Unit) -> SourceFile {
    let header = Header {
        id: unit.id.snake(),
        description: &unit.description,
        decides: unit.steps.iter().filter(|step| step.is_decided).map(|step| step.number).collect(),
        fields: fields(plan, &unit.fields),
        subject: "any agent",
        parameters: parameters(names, plan),
        more: String::new(),
    };
    header.file(names)
}

fn source(names: &Program, plan: &Plan, unit: &Unit) -> String {
    let (model, of) = (names.id.snake(), format!("int{}_t", plan.bits));
    let (own, [reads, writes]) = (format!("{model}_{}", unit.id.snake()), parameters(names, plan));
    let acting = if plan.passed.is_empty() { "" } else { ", acting" };
    let printer = Printer {
        syntax: Syntax::C,
        of: &of,
        name: &|name| plan.spell(name, "self->", "acting->"),
    };
    let (mut functions, mut asks, mut follows) = (String::new(), String::new(), String::new());
    for step in &unit.steps {
        let event = &names.events[step.number];
        let (id, constant) = (event.id.snake(), constant(names, event));
        if !step.conditions.is_empty() {
            let body = used(test(plan, &printer, step), acting);
            functions += &format!(
                "\nstatic bool may_{id}(const {own}_controller *self{reads})\n{{\n{body}}}\n"
            );
            asks += &format!("    case {constant}: return may_{id}(self{acting});\n");
        }
        if !step.updates.is_empty() {
            let body = used(update(plan, &printer, step), acting);
            functions +=
                &format!("\nstatic void on_{id}({own}_controller *self{writes})\n{{\n{body}}}\n");
            follows += &format!("    case {constant}: on_{id}(self{acting}); break;\n");
        }
    }
    let helpers = [
        ("number(", "bool holds", "holds ? 1 : 0"),
        ("min_of(", "T a, T b", "a < b ? a : b"),
        ("max_of(", "T a, T b", "a > b ? a : b"),
    ];
    let helpers = helpers.iter().filter(|helper| functions.contains(helper.0));
    let helpers = helpers.map(|(name, given, value)| {
        format!("\nstatic inline T {name}{given})\n{{\n    return (T)({value});\n}}\n")
    });
    let helpers = helpers.collect::<String>().replace('T', &of);
    let (initial, count) = (initial(plan, &unit.fields), names.events.len());
    let is_event =
        if count == 0 { "false".to_owned() } else { format!("(unsigned)event < {count}u") };
    let asks = used(
        format!("    switch (event) {{\n{asks}    default: return {is_event};\n    }}\n"),
        acting,
    );
    format!(
        r#"#include "{own}.h"
{helpers}{functions}
void {own}_init({own}_controller *self)
{{
{initial}}}

bool {own}_is_allowed(const {own}_controller *self, {model}_event event{reads})
{{
{asks}}}

bool {own}_observe({own}_controller *self, {model}_event event{writes})
{{
    if (!{own}_is_allowed(self, event{acting})) {{
        return false;
    }}
    switch (event) {{
{follows}    default: break;
    }}
    return true;
}}
"#
    )
}

/// `body`, after a mention of each parameter that it lacks.
fn used(body: String, acting: &str) -> String {
    let code: String = body.lines().filter_map(|line| line.split("/*").next()).collect();
    let lacks = |uses: [&str; 2]| !uses.iter().any(|word| code.contains(word));
    let own = if lacks(["self->", "(self"]) { "    (void)self;\n" } else { "" };
    let agent = if !acting.is_empty() && lacks(["acting->", " acting)"]) {
        "    (void)acting;\n"
    } else {
        ""
    };
    format!("{own}{agent}{body}")
}

fn declare(printer: &Printer, name: &str, value: &fleetsup_runtime::program::Formula) -> String {
    format!("    const {0} {name} = ({0})({1});\n", printer.of, printer.number(value))
}

fn test(plan: &Plan, printer: &Printer, step: &Step) -> String {
    let needed = plan.needed(step.conditions.iter().map(|one| &one.0));
    let definitions =
        needed.iter().map(|(at, value)| declare(printer, &plan.definition(*at), value));
    let tests = step.conditions.iter().map(|(holds, why)| {
        format!("    if (!({})) return false; /* {why} */\n", printer.truth(holds))
    });
    definitions.chain(tests).collect::<String>() + "    return true;\n"
}

fn update(plan: &Plan, printer: &Printer, step: &Step) -> String {
    let needed = plan.needed(step.updates.iter().map(|one| &one.1));
    let mut text: String =
        needed.iter().map(|(at, value)| declare(printer, &plan.definition(*at), value)).collect();
    text.extend(step.updates.iter().map(|(at, value)| declare(printer, &plan.integer(*at), value)));
    for &(at, _) in &step.updates {
        let place = (printer.name)(fleetsup_runtime::program::Name::Integer(at));
        text += &format!("    {place} = {};\n", plan.integer(at));
    }
    text
}
