//! Compiles Structured Text with matiec, and runs the C that it makes.

use std::path::{Path, PathBuf};
use std::process::Command;

use roxmltree::Node;

use crate::run;

pub(crate) fn tool(variable: &str) -> PathBuf {
    std::env::var_os(variable).unwrap_or_else(|| panic!("{variable} is not set")).into()
}

/// Translates `text` to C in `folder`.
pub(crate) fn compile(folder: &Path, text: &str) {
    let matiec = tool("FLEETSUP_MATIEC");
    std::fs::write(folder.join("all.st"), text).unwrap();
    run(Command::new(matiec.join("iec2c"))
        .current_dir(folder)
        .arg("-I")
        .arg(matiec.join("lib"))
        .arg("all.st"));
}

/// A configuration that runs `programs` in order. `Wrong` is for them to say what failed.
pub(crate) fn configuration(globals: &str, programs: &[&str]) -> String {
    let programs: String =
        programs.iter().map(|p| format!("PROGRAM I_{p} WITH Cycle : {p};\n")).collect();
    format!(
        "CONFIGURATION Config\nVAR_GLOBAL Wrong : DINT := -1;\n{globals}END_VAR\nRESOURCE Cpu ON PLC
        TASK Cycle(INTERVAL := T#20ms, PRIORITY := 1);\n{programs}END_RESOURCE\nEND_CONFIGURATION\n"
    )
}

/// The value of `Wrong` after `cycles` cycles of `text`.
pub(crate) fn execute(text: &str, cycles: usize) -> i64 {
    let folder = tempfile::tempdir().unwrap();
    compile(folder.path(), text);
    let main = format!(
        r#"#include <stdio.h>
        #include "Config.c"
        TIME __CURRENT_TIME;
        BOOL __DEBUG;
        int main(void) {{
            config_init__();
            for (unsigned long tick = 0; tick < {cycles}; tick++) config_run__(tick);
            printf("%ld", (long)*__GET_GLOBAL_WRONG());
        }}"#
    );
    std::fs::write(folder.path().join("main.c"), main).unwrap();
    let mut cc = Command::new("cc");
    cc.current_dir(&folder).args(["-w", "main.c", "Cpu.c", "-lm", "-I"]);
    run(cc.arg(tool("FLEETSUP_MATIEC").join("lib/C")));
    run(&mut Command::new(folder.path().join("a.out"))).parse().unwrap()
}

/// A program that runs `steps` once. It leaves in `Wrong` the number of the first whose condition
/// fails afterwards, or 0.
pub(crate) fn checker(variables: &str, steps: &[(String, String)]) -> String {
    let step = |(number, (calls, holds)): (usize, &(String, String))| {
        format!("{calls}\nIF Wrong = 0 AND NOT ({holds}) THEN Wrong := {}; END_IF;\n", number + 1)
    };
    let steps: String = steps.iter().enumerate().map(step).collect();
    format!(
        "PROGRAM Check VAR_EXTERNAL Wrong : DINT; END_VAR VAR {variables} END_VAR\nWrong := 0;\n{steps}END_PROGRAM\n"
    ) + &configuration("", &["Check"])
}

/// Runs a PLCopen project, with the program `body` after its scan in each cycle. That sees the
/// project's globals, `Wrong`, and the number of the cycle in `Tick`.
pub(crate) fn execute_project(xml: &str, body: &str, cycles: usize) -> i64 {
    let document = roxmltree::Document::parse(xml).unwrap();
    let flags = |named: Node| {
        let length = all(named, "dimension").next().unwrap().attribute("upper").unwrap();
        format!(
            "TYPE {} : ARRAY[1..{length}] OF BOOL; END_TYPE\n",
            named.attribute("name").unwrap()
        )
    };
    let types = all(document.root(), "dataType").map(flags);
    let units: String = types.chain(all(document.root(), "pou").map(unit)).collect();
    let scan = all(document.root(), "pouInstance").next().unwrap().attribute("typeName").unwrap();
    let list = |name| declarations(all(document.root(), name).next().unwrap());
    let floor = format!(
        "PROGRAM Shop VAR_EXTERNAL Wrong : DINT; {} END_VAR VAR Tick, J : DINT; END_VAR
        Tick := Tick + 1;\n{body}\nEND_PROGRAM\n",
        list("externalVars")
    );
    execute(&(units + &floor + &configuration(&list("globalVars"), &[scan, "Shop"])), cycles)
}

fn all<'a>(node: Node<'a, 'a>, name: &'a str) -> impl Iterator<Item = Node<'a, 'a>> {
    node.descendants().filter(move |node| node.has_tag_name(name))
}

/// What an IDE makes of a unit.
fn unit(pou: Node) -> String {
    let (word, result) = match pou.attribute("pouType").unwrap() {
        "function" => ("FUNCTION", ": DINT"),
        "functionBlock" => ("FUNCTION_BLOCK", ""),
        _ => ("PROGRAM", ""),
    };
    let mut text = format!("{word} {} {result}\n", pou.attribute("name").unwrap());
    for (name, section) in [
        ("inputVars", "_INPUT"),
        ("outputVars", "_OUTPUT"),
        ("externalVars", "_EXTERNAL"),
        ("localVars", ""),
    ] {
        text.extend(
            all(pou, name).map(|list| format!("VAR{section}\n{}END_VAR\n", declarations(list))),
        );
    }
    let body = all(pou, "ST").next().unwrap().first_element_child().unwrap();
    format!("{text}{}END_{word}\n", body.text().unwrap())
}

fn declarations(list: Node) -> String {
    let declare = |variable: Node| {
        let attribute =
            |element, name| all(variable, element).next().and_then(|node| node.attribute(name));
        let of = all(variable, "type").next().unwrap().descendants().next_back().unwrap();
        let mut of = of.attribute("name").unwrap_or(of.tag_name().name()).to_owned();
        let mut initial = attribute("simpleValue", "value").map(str::to_owned);
        if let Some(length) = attribute("dimension", "upper") {
            of = format!("ARRAY[1..{length}] OF {of}");
            initial = initial.map(|value| {
                format!("[{}({value})]", attribute("value", "repetitionValue").unwrap())
            });
        }
        let initial = initial.map_or_else(String::new, |value| format!(" := {value}"));
        format!("{} : {of}{initial};\n", variable.attribute("name").unwrap())
    };
    all(list, "variable").map(declare).collect()
}

pub(crate) fn validate(xml: &str) {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, xml).unwrap();
    let mut xmllint = Command::new("xmllint");
    xmllint.args(["--noout", "--schema"]).arg(tool("FLEETSUP_PLCOPEN_XSD")).arg(file.path());
    let output = xmllint.output().expect("xmllint runs");
    assert!(output.status.success(), "{:.4000}", String::from_utf8_lossy(&output.stderr));
}
