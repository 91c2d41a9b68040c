//! The program organization units of IEC 61131-3, apart from how a file spells them.

/// A function that returns a `DINT`, a function block or a program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Function,
    Block,
    Program,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Section {
    Input,
    Output,
    /// Declared by the configuration. Its arrays are of `BOOL`.
    Global,
    Local,
}

#[derive(Clone, Debug)]
pub(crate) struct Variable {
    pub(crate) section: Section,
    pub(crate) name: String,
    /// An elementary type, or a function block.
    pub(crate) of: String,
    /// For an array, whose first element has number 1.
    pub(crate) length: Option<u32>,
    /// Of each element, for an array.
    pub(crate) initial: Option<i64>,
    pub(crate) comment: String,
}

impl Variable {
    pub(crate) fn new(section: Section, name: impl Into<String>, of: &str) -> Self {
        let (name, of) = (name.into(), of.to_owned());
        Self { section, name, of, length: None, initial: None, comment: String::new() }
    }

    pub(crate) fn starting(self, value: i64) -> Self {
        Self { initial: Some(value), ..self }
    }

    pub(crate) fn times(self, length: Option<u32>) -> Self {
        Self { length, ..self }
    }

    pub(crate) fn noted(self, comment: impl Into<String>) -> Self {
        Self { comment: comment.into(), ..self }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Pou {
    pub(crate) kind: Kind,
    pub(crate) name: String,
    pub(crate) comment: String,
    pub(crate) variables: Vec<Variable>,
    /// Statements in Structured Text.
    pub(crate) body: String,
}

impl Pou {
    pub(crate) fn section(&self, section: Section) -> impl Iterator<Item = &Variable> {
        self.variables.iter().filter(move |variable| variable.section == section)
    }
}

/// A `CASE` statement, or nothing if there are no cases, since the language wants one at least.
pub(crate) fn case(indent: &str, selector: &str, cases: &str) -> String {
    match cases {
        "" => String::new(),
        _ => format!("{indent}CASE {selector} OF\n{cases}{indent}END_CASE;\n"),
    }
}

/// `lines`, each four spaces further in.
pub(crate) fn indented(lines: &str) -> String {
    lines.lines().map(|line| format!("    {line}\n")).collect()
}

/// `statements` under `condition`.
pub(crate) fn when(condition: &str, statements: &str) -> String {
    format!("IF {condition} THEN\n{}END_IF;\n", indented(statements))
}

/// What every controller's block has.
pub(crate) fn controls(subject: &str) -> Vec<Variable> {
    vec![
        Variable::new(Section::Input, "Event", "DINT")
            .starting(-1)
            .noted(format!("what {subject} has just done")),
        Variable::new(Section::Input, "Restart", "BOOL")
            .noted("on a rising edge, go to the initial state before following Event"),
        Variable::new(Section::Output, "Refused", "BOOL")
            .noted("Event was not allowed, and nothing has changed"),
        Variable::new(Section::Local, "Restarted", "BOOL"),
    ]
}

/// A block keeps an input that a call leaves out, so `Restart` acts only when it rises.
pub(crate) fn restart(statements: &str) -> String {
    let reset = if statements.is_empty() {
        String::new()
    } else {
        when("Restart AND NOT Restarted", statements)
    };
    reset + "Restarted := Restart;\n"
}
