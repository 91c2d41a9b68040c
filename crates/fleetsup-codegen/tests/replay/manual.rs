//! The snippets of the manual, against controllers with the small factory's names.

use std::process::Command;

use fleetsup_automata::Generator;
use fleetsup_codegen::{Language, SourceFile};
use fleetsup_relabel::Group;

use crate::cases::{Case, fleet};
use crate::{c, iec, run, save};

fn snippet(language: &str) -> String {
    let page = std::fs::read_to_string("../../docs/code-generation.md").unwrap();
    let block =
        page.split("```").find_map(|block| block.strip_prefix(language)?.strip_prefix('\n'));
    block.unwrap().to_owned()
}

fn files(language: Language) -> Vec<SourceFile> {
    let cycle = |name, start, finish| {
        Generator::from_table(name, "0", &["0"], &[start], &[("0", start, "1"), ("1", finish, "0")])
    };
    let groups = ["input", "output"].map(|name| Group::new(name, 2, &cycle("", "start", "finish")));
    let controllers = ["input", "output"].map(|name| cycle(name, "input.start", "output.start"));
    Case { fleet: fleet("small-factory", groups.into(), vec![]), controllers: controllers.into() }
        .files(language)
}

#[test]
fn the_rust_snippet_runs() {
    let (folder, calls) = (tempfile::tempdir().unwrap(), snippet("rust"));
    let module = files(Language::Rust)[0].contents().to_owned();
    let main = format!(
        "{module}fn main() -> Result<(), NotAllowed> {{ {calls} print!(\"{{}}\", output.state()); Ok(()) }}"
    );
    std::fs::write(folder.path().join("main.rs"), main).unwrap();
    run(Command::new("rustc").current_dir(&folder).args(["--edition=2021", "main.rs"]));
    assert_eq!(run(&mut Command::new(folder.path().join("main"))), "1");
}

#[test]
#[ignore = "needs cc"]
fn the_c_snippet_runs() {
    let (folder, calls) = (tempfile::tempdir().unwrap(), snippet("c"));
    save(folder.path(), &files(Language::C));
    let includes = "#include \"small_factory_input.h\"\n#include \"small_factory_output.h\"\n";
    let main = format!("{includes}int main(void) {{\n{calls}return output.state != 1; }}\n");
    std::fs::write(folder.path().join("main.c"), main).unwrap();
    let sources = ["main.c", "small_factory_input.c", "small_factory_output.c"];
    run(Command::new("cc").current_dir(&folder).args(c::FLAGS).args(sources));
    run(&mut Command::new(folder.path().join("a.out")));
}

#[test]
#[ignore = "needs FLEETSUP_MATIEC"]
fn matiec_runs_the_structured_text_snippet() {
    let blocks: String = files(Language::StructuredText).iter().map(SourceFile::contents).collect();
    let line = snippet("iecst").replace("END_VAR", "END_VAR VAR_EXTERNAL Wrong : DINT; END_VAR");
    let line = line.replace("END_PROGRAM", "Wrong := OutputControl.State; END_PROGRAM");
    assert_eq!(iec::execute(&(blocks + &line + &iec::configuration("", &["Line"])), 3), 1);
}
