//! Structured Text is parsed and analysed by `iecst`, and its syntax tree is evaluated here.
//! `blark`, a stricter parser, reads it too.

use std::collections::{BTreeMap, BTreeSet};
use std::process::Command;

use fleetsup_codegen::Language;
use iecst::{
    BinaryOp, CaseBranch, CaseValue, DiagnosticKind, Expr, ExprKind, Pou, Severity, Stmt, StmtKind,
    UnaryOp,
};

use crate::{cases, run, save};

/// The variables of one call or instance, by their names in lower case. A `BOOL` is 0 or 1.
struct Frame<'a> {
    variables: BTreeMap<String, i64>,
    /// The one function that the code may call.
    function: &'a Pou,
}

impl<'a> Frame<'a> {
    fn new(unit: &Pou, function: &'a Pou) -> Self {
        let variables = BTreeMap::from([(unit.name.to_lowercase(), 0)]);
        let mut frame = Self { variables, function };
        for variable in unit.var_blocks.iter().flat_map(|block| &block.vars) {
            let value = variable.initial.as_ref().map_or(0, |initial| frame.value(initial));
            let earlier = frame.variables.insert(variable.name.to_lowercase(), value);
            assert!(earlier.is_none(), "{} is declared twice", variable.name);
        }
        frame
    }

    fn get(&self, name: &str) -> i64 {
        self.variables[&name.to_lowercase()]
    }

    fn set(&mut self, name: &str, value: i64) {
        *self.variables.get_mut(&name.to_lowercase()).expect("it is declared") = value;
    }

    fn value(&self, expression: &Expr) -> i64 {
        match &expression.kind {
            ExprKind::IntLiteral(number) => *number,
            ExprKind::BoolLiteral(truth) => i64::from(*truth),
            ExprKind::Ident(name) => self.get(name),
            ExprKind::UnaryOp { op: UnaryOp::Neg, expr } => -self.value(expr),
            ExprKind::UnaryOp { op: UnaryOp::Not, expr } => 1 - self.value(expr),
            ExprKind::BinaryOp { left, op: BinaryOp::And, right } => {
                self.value(left) & self.value(right)
            }
            ExprKind::BinaryOp { left, op: BinaryOp::Ne, right } => {
                i64::from(self.value(left) != self.value(right))
            }
            ExprKind::BinaryOp { left, op: BinaryOp::Ge, right } => {
                i64::from(self.value(left) >= self.value(right))
            }
            ExprKind::FunctionCall { name, args } if *name == self.function.name => {
                let mut call = Self::new(self.function, self.function);
                for arg in args {
                    call.set(arg.name.as_ref().unwrap(), self.value(arg.value.as_ref().unwrap()));
                }
                call.execute(&self.function.body);
                call.get(name)
            }
            other => panic!("unexpected expression {other:?}"),
        }
    }

    fn execute(&mut self, statements: &[Stmt]) {
        for statement in statements {
            match &statement.kind {
                StmtKind::Empty => {}
                StmtKind::Assignment {
                    target: Expr { kind: ExprKind::Ident(name), .. },
                    value,
                } => {
                    self.set(name, self.value(value));
                }
                StmtKind::If { condition, then_body, elsif_branches, else_body } => {
                    assert!(elsif_branches.is_empty());
                    let otherwise = else_body.as_deref().unwrap_or_default();
                    self.execute(if self.value(condition) == 1 { then_body } else { otherwise });
                }
                StmtKind::Case { expr, cases, else_body: None } => {
                    let selector = self.value(expr);
                    if let Some(case) = cases.iter().find(|case| self.selects(case, selector)) {
                        self.execute(&case.body);
                    }
                }
                other => panic!("unexpected statement {other:?}"),
            }
        }
    }

    fn selects(&self, case: &CaseBranch, selector: i64) -> bool {
        case.values.iter().any(|label| match label {
            CaseValue::Single(value) => self.value(value) == selector,
            CaseValue::Range { from, to } => {
                (self.value(from)..=self.value(to)).contains(&selector)
            }
        })
    }
}

/// The parser takes quadratic time, so a long `CASE` over states is fed to it one state at a time.
fn parse_function(text: &str) -> Pou {
    if text.len() < 30_000 {
        return iecst::parse_pou(text).unwrap();
    }
    let (head, rest) = text.split_once("CASE State OF\n").unwrap();
    let (rows, tail) = rest.split_once("\nEND_CASE;").unwrap();
    let mut function = iecst::parse_pou(&format!("{head}CASE State OF END_CASE;{tail}")).unwrap();
    let last_case =
        function.body.iter_mut().rev().find_map(|statement| match &mut statement.kind {
            StmtKind::Case { cases, .. } => Some(cases),
            _ => None,
        });
    let branches = |row| match iecst::parse_statement(&format!("CASE State OF {row} END_CASE;")) {
        Ok(Stmt { kind: StmtKind::Case { cases, .. }, .. }) => cases,
        other => panic!("{row}: {other:?}"),
    };
    last_case.unwrap().extend(rows.split_inclusive("END_CASE;").flat_map(branches));
    function
}

/// The function and the function block of one file. Each is analysed alone, without the other.
fn parse(text: &str) -> [Pou; 2] {
    let (function, block) = text.split_at(text.find("\nEND_FUNCTION\n").unwrap() + 14);
    let units = [parse_function(function), iecst::parse_pou(block).unwrap()];
    for fault in units.iter().flat_map(iecst::analyze_pou) {
        let is_the_function = matches!(
            &fault.kind, DiagnosticKind::UndefinedIdentifier { name } if *name == units[0].name
        );
        assert!(fault.severity != Severity::Error || is_the_function, "{fault:?}");
    }
    units
}

/// The name of each event's constant without its prefix, by number.
fn constants(text: &str, model: &str) -> Vec<String> {
    let unit = iecst::parse_pou(text).unwrap();
    let frame = Frame::new(&unit, &unit);
    assert_eq!(frame.get(&format!("NO_EVENT_{model}")), -1);
    let name = |(number, constant): (i64, &iecst::VarDecl)| {
        assert_eq!(frame.get(&constant.name), number);
        constant.name.strip_prefix(&format!("EV_{model}_")).unwrap().to_owned()
    };
    (0..).zip(&unit.var_blocks[0].vars[1..]).map(name).collect()
}

#[test]
fn structured_text_agrees_with_the_runtime() {
    replay(cases::small());
}

#[test]
#[ignore = "needs ten seconds"]
fn large_structured_text_agrees_with_the_runtime() {
    replay(cases::all());
}

fn replay(cases: Vec<cases::Case>) {
    let (mut names, mut permissions) = (BTreeSet::new(), 0);
    for case in cases {
        let files = case.files(Language::StructuredText);
        let model = files[0].name().strip_suffix("_events.st").unwrap();
        let events = constants(files[0].contents(), model);
        assert_eq!(events.len(), case.tables().moves().ids().len());
        for (file, trace) in files[1..].iter().zip(case.traces()) {
            let [function, block] = parse(file.contents());
            assert!(names.insert(function.name.to_lowercase()));
            assert!(names.insert(block.name.to_lowercase()));
            let mut instance = Frame::new(&block, &function);
            instance.execute(&block.body);
            let initial = instance.get("State");
            for step in &trace {
                assert_eq!(instance.get("State"), step.state as i64);
                assert_eq!(instance.get("Marked") == 1, step.marked);
                for (event, &allowed) in events.iter().zip(&step.allowed) {
                    if let Some(&output) = instance.variables.get(&format!("allow_{event}")) {
                        assert_eq!(output == 1, allowed);
                        permissions += 1;
                    }
                }
                instance.set("Event", step.event as i64);
                instance.execute(&block.body);
                assert_eq!(instance.get("Refused") == 0, step.allowed[step.event]);
            }
            instance.set("Event", -1);
            instance.set("Restart", 1);
            instance.execute(&block.body);
            assert_eq!((instance.get("State"), instance.get("Refused")), (initial, 0));
        }
    }
    assert!(permissions > 1000);
}

#[test]
fn a_block_has_an_output_for_each_event_that_it_decides() {
    let files = cases::mill().files(Language::StructuredText);
    let outputs = |at: usize| {
        let [_, block] = parse(files[at].contents());
        let names = block.var_blocks.into_iter().flat_map(|block| block.vars).map(|var| var.name);
        names.filter(|name| name.starts_with("Allow_")).collect::<Vec<_>>()
    };
    assert_eq!(outputs(1), ["Allow_mill_load"]);
    assert_eq!(outputs(2), ["Allow_mill_load", "Allow_lower"]);
}

#[test]
#[ignore = "needs FLEETSUP_PYTHON with blark"]
fn blark_parses_the_structured_text() {
    const SCRIPT: &str = "
import pathlib, blark
files = sorted(pathlib.Path().glob('*.st'))
for file in files:
    result = blark.parse_source_code(file.read_text(encoding='utf-8'))
    assert result.exception is None, (file, result.exception)
print(len(files))";
    let folder = tempfile::tempdir().unwrap();
    let cases = cases::small();
    // Its parser is slow, and the later controllers of a case differ only in their names.
    let some = |case: &cases::Case| case.files(Language::StructuredText).into_iter().enumerate();
    let files =
        cases.iter().flat_map(some).filter(|(at, file)| *at < 7 && file.contents().len() < 20_000);
    let files: Vec<_> = files.map(|(_, file)| file).collect();
    save(folder.path(), &files);
    let python = std::env::var_os("FLEETSUP_PYTHON").expect("FLEETSUP_PYTHON is set");
    let parsed = run(Command::new(python).current_dir(folder.path()).args(["-c", SCRIPT]));
    assert_eq!(parsed.trim(), files.len().to_string());
}
