//! Writes a project in PLCopen XML 2.01, with one task that runs the last unit.

use std::collections::BTreeSet;

use crate::SourceFile;
use crate::pou::{Kind, Pou, Section, Variable, indented};
use crate::program::Program;

pub(crate) fn project(program: &Program, units: &[Pou], scan: &Pou) -> SourceFile {
    let (model, banner) = (program.id.snake(), escaped(&program.banner.join("\n")));
    let units: String = units.iter().chain([scan]).map(unit).collect();
    // Some compilers take a global array and its uses for one type only if that has a name.
    let lengths: BTreeSet<u32> =
        scan.section(Section::Global).filter_map(|one| one.length).collect();
    let flags = |&n: &u32| {
        format!(
            "<dataType name=\"FLAGS_{n}\"><baseType>{}</baseType></dataType>\n",
            array(n, "<BOOL/>")
        )
    };
    let types: String = lengths.iter().map(flags).collect();
    let (globals, scan) = (list("globalVars", scan, Section::Global, true), &scan.name);
    let scales = ["fbd", "ld", "sfc"].map(|of| format!(r#"<{of}><scaling x="1" y="1"/></{of}>"#));
    let scales = scales.concat();
    // The schema demands a date. A fixed one keeps the output the same on every run.
    let contents = format!(
        r#"<?xml version="1.0" encoding="utf-8"?>
<project xmlns="http://www.plcopen.org/xml/tc6_0201" xmlns:xhtml="http://www.w3.org/1999/xhtml">
<fileHeader companyName="fleetsup" productName="fleetsup" productVersion="1" creationDateTime="1970-01-01T00:00:00"/>
<contentHeader name="{model}">
    <Comment>{banner}</Comment>
    <coordinateInfo>{scales}</coordinateInfo>
</contentHeader>
<types>
<dataTypes>
{types}</dataTypes>
<pous>
{units}</pous>
</types>
<instances>
<configurations>
<configuration name="Config">
<resource name="Cpu">
    <task name="Cycle" priority="1" interval="T#20ms">
        <pouInstance name="Scan" typeName="{scan}"/>
    </task>
</resource>
{globals}</configuration>
</configurations>
</instances>
</project>
"#
    );
    SourceFile { name: format!("{model}.xml"), contents }
}

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

fn formatted(element: &str, text: &str) -> String {
    match text {
        "" => String::new(),
        _ => format!("<{element}><xhtml:p>{}</xhtml:p></{element}>", escaped(text)),
    }
}

fn unit(unit: &Pou) -> String {
    let (kind, result) = match unit.kind {
        Kind::Function => ("function", "<returnType><DINT/></returnType>\n"),
        Kind::Block => ("functionBlock", ""),
        Kind::Program => ("program", ""),
    };
    let lists = [
        list("inputVars", unit, Section::Input, true),
        list("outputVars", unit, Section::Output, true),
        list("externalVars", unit, Section::Global, false),
        list("localVars", unit, Section::Local, true),
    ];
    let (name, interface) = (&unit.name, indented(&(result.to_owned() + &lists.concat())));
    let (body, comment) = (formatted("ST", &unit.body), formatted("documentation", &unit.comment));
    format!(
        "<pou name=\"{name}\" pouType=\"{kind}\">\n<interface>\n{interface}</interface>\n\
         <body>{body}</body>\n{comment}\n</pou>\n"
    )
}

fn list(element: &str, unit: &Pou, section: Section, initializes: bool) -> String {
    match unit.section(section).map(|one| variable(one, initializes)).collect::<String>() {
        none if none.is_empty() => none,
        some => format!("<{element}>\n{some}</{element}>\n"),
    }
}

fn array(length: u32, of: &str) -> String {
    format!(r#"<array><dimension lower="1" upper="{length}"/><baseType>{of}</baseType></array>"#)
}

fn variable(
    Variable { section, name, of, length, initial, comment, .. }: &Variable,
    initializes: bool,
) -> String {
    let mut of = match of.as_str() {
        "BOOL" | "DINT" | "LINT" => format!("<{of}/>"),
        block => format!(r#"<derived name="{block}"/>"#),
    };
    let initial = initial.filter(|_| initializes);
    let mut value = initial.map(|value| format!(r#"<simpleValue value="{value}"/>"#));
    if let Some(n) = length {
        of = match section {
            Section::Global => format!(r#"<derived name="FLAGS_{n}"/>"#),
            _ => array(*n, &of),
        };
        value = value.map(|one| {
            format!(r#"<arrayValue><value repetitionValue="{n}">{one}</value></arrayValue>"#)
        });
    }
    let value =
        value.map_or_else(String::new, |value| format!("<initialValue>{value}</initialValue>"));
    let comment = formatted("documentation", comment);
    format!("    <variable name=\"{name}\"><type>{of}</type>{value}{comment}</variable>\n")
}
