//! Rules in Rust, using only `core`.

use fleetsup_runtime::program::{Formula, Name};

use super::formula::{Printer, Syntax};
use super::plan::{Plan, Unit};
use crate::SourceFile;
use crate::program::Program;

pub(super) fn module(names: &Program, plan: &Plan) -> SourceFile {
    let mut module = crate::rust::module(names);
    if !plan.passed.is_empty() {
        let about = "What each agent holds for itself. Only the fields of its own group count.";
        module.contents += &structure(plan, "Agent", about, &plan.passed, "");
    }
    module.contents.extend(plan.units.iter().map(|unit| controller(names, plan, unit)));
    module
}

fn structure(plan: &Plan, name: &str, about: &str, integers: &[usize], methods: &str) -> String {
    let (mut fields, mut initial) = (String::new(), String::new());
    for &at in integers {
        fields += &format!(
            "    /// {}.\n    pub {}: i{},\n",
            plan.describe(at),
            plan.integer(at),
            plan.bits
        );
        initial +=
            &format!("            {}: {},\n", plan.integer(at), plan.program.integers[at].initial);
    }
    format!(
        "
/// {about}
#[derive(Clone, Debug, PartialEq, Eq)]
#[allow(dead_code)]
pub struct {name} {{
{fields}}}

#[allow(dead_code, unreachable_patterns, unused_parens, unused_variables, clippy::all)]
impl {name} {{
    /// The initial state.
    pub const fn new() -> Self {{
        Self {{
{initial}        }}
    }}
{methods}}}

impl Default for {name} {{
    fn default() -> Self {{
        Self::new()
    }}
}}
"
    )
}

fn controller(names: &Program, plan: &Plan, unit: &Unit) -> String {
    let of = format!("i{}", plan.bits);
    let printer = Printer {
        syntax: Syntax::Rust,
        of: &of,
        name: &|name| plan.spell(name, "self.", "acting."),
    };
    let bind = |name: String, value: &Formula| {
        format!("        let {name}: {of} = {};\n", printer.number(value))
    };
    let define = |formulas: &mut dyn Iterator<Item = &Formula>| -> String {
        plan.needed(formulas).iter().map(|(at, value)| bind(plan.definition(*at), value)).collect()
    };
    let [reads, writes, acting] = match plan.passed.is_empty() {
        true => [""; 3],
        false => [", acting: &Agent", ", acting: &mut Agent", "acting"],
    };
    let (mut functions, mut asks, mut follows, mut decides) =
        (String::new(), String::new(), String::new(), String::new());
    for step in &unit.steps {
        let (id, variant) =
            (names.events[step.number].id.snake(), names.events[step.number].id.camel());
        decides.extend(step.is_decided.then(|| format!("\n/// - [`Event::{variant}`]")));
        if !step.conditions.is_empty() {
            let mut body = define(&mut step.conditions.iter().map(|one| &one.0));
            for (holds, why) in &step.conditions {
                body += &format!(
                    "        if !({}) {{ return false; }} // {why}\n",
                    printer.truth(holds)
                );
            }
            functions += &format!(
                "\n    fn may_{id}(&self{reads}) -> bool {{\n{body}        true\n    }}\n"
            );
            asks += &format!("            Event::{variant} => self.may_{id}({acting}),\n");
        }
        if !step.updates.is_empty() {
            let mut body = define(&mut step.updates.iter().map(|one| &one.1));
            body.extend(step.updates.iter().map(|(at, value)| bind(plan.integer(*at), value)));
            for &(at, _) in &step.updates {
                body += &format!(
                    "        {} = {};\n",
                    (printer.name)(Name::Integer(at)),
                    plan.integer(at)
                );
            }
            functions += &format!("\n    fn on_{id}(&mut self{writes}) {{\n{body}    }}\n");
            follows += &format!("            Event::{variant} => self.on_{id}({acting}),\n");
        }
    }
    let acting = if acting.is_empty() { "" } else { ", acting" };
    let methods = format!(
        "
    /// Whether `event` may happen now.
    pub fn is_allowed(&self, event: Event{reads}) -> bool {{
        match event {{
{asks}            _ => true,
        }}
    }}

    /// Follows an event that any agent has taken.
    pub fn observe(&mut self, event: Event{writes}) -> Result<(), NotAllowed> {{
        if !self.is_allowed(event{acting}) {{
            return Err(NotAllowed(event));
        }}
        match event {{
{follows}            _ => {{}}
        }}
        Ok(())
    }}
{functions}"
    );
    let ask = if decides.is_empty() { "" } else { "\n///\n/// Ask it before taking:" };
    let about = format!("{}{ask}{decides}", unit.description);
    structure(plan, &format!("{}Controller", unit.id.camel()), &about, &unit.fields, &methods)
}
