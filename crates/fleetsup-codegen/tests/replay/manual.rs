//! The manual's Structured Text, for the README's model. The command's tests run the other snippets.

use fleetsup_codegen::{Language, Options, SourceFile, generate_rules};
use fleetsup_model::written::{Counter, Group, Model};

use crate::iec;
use crate::systems::{deploy, machine};

#[test]
#[ignore = "needs FLEETSUP_MATIEC"]
fn matiec_runs_the_structured_text_snippet() {
    let buffer = Counter::new("buffer", 2).change("press.finish", 1).change("oven.start", -1);
    let [press, oven] = ["press", "oven"].map(|name| Group::new(machine(name), 5));
    let rule = ("press.start".to_owned(), "press.busy + buffer < 2".to_owned());
    let line = deploy(Model::new("line").group(press).group(oven).counter(buffer), &[rule]);
    let files = generate_rules(line.program(), Language::StructuredText, &Options::default());
    let blocks: String = files.unwrap().iter().map(SourceFile::contents).collect();

    let page = std::fs::read_to_string("../../docs/code-generation.md").unwrap();
    let program = page.split("```").find_map(|block| block.strip_prefix("iecst\n")).unwrap();
    let program = program.replace("END_VAR", "END_VAR VAR_EXTERNAL Wrong : DINT; END_VAR");
    let program = program.replace("END_PROGRAM", "Wrong := Press.v_press_busy; END_PROGRAM");
    assert_eq!(iec::execute(&(blocks + &program + &iec::configuration("", &["Main"])), 3), 2);
}
