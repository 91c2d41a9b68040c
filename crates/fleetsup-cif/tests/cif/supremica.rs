//! Supremica's modules with variables: their closed loops, also once they are converted to CIF.

use std::path::Path;

use fleetsup_automata::Budget;
use fleetsup_io::{Document, Error, Format, LoadOptions};
use fleetsup_model::{Model, System};

use crate::support::{behaviour, closed_loop, read};

/// The states and transitions of the closed loop.
fn size(document: &Document) -> (usize, usize) {
    let system = document.system().unwrap();
    let converted = read(&fleetsup_cif::write(system, None).unwrap()).unwrap();
    let [own, converted, written] =
        [system, &converted, &as_module(system).unwrap()].map(|system| {
            let steps = closed_loop(system).steps;
            (steps.len(), steps.values().map(Vec::len).sum())
        });
    assert_eq!([own, own], [converted, written]);
    own
}

/// `system` written as a module and read again. The names are legal, and of the unconfirmed rules
/// only those on initial and accepting values are needed.
pub(crate) fn as_module(system: &System) -> Result<System, String> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("m.wmod");
    let written = fleetsup_io::write_system(&path, system, Format::Wmod, &Budget::default());
    written.map_err(|error| error.to_string())?;
    let text = std::fs::read_to_string(&path).unwrap();
    for name in text.split(" Name=\"").skip(2).map(|rest| rest.split('"').next().unwrap()) {
        let is_legal = name.chars().all(|c| c.is_ascii_alphanumeric() || "_:".contains(c));
        assert!(is_legal && name.starts_with(|c: char| !c.is_ascii_digit()), "{name}");
    }
    let document = fleetsup_io::read_with(&path, &LoadOptions::default())
        .unwrap_or_else(|error| panic!("{error}\n{text}"));
    let is_expected = |it: &str| {
        ["initial values", "is accepting", "may have several"].iter().any(|rule| it.contains(rule))
    };
    let unexpected = document.warnings().iter().map(|it| it.message()).find(|it| !is_expected(it));
    assert_eq!(unexpected, None, "{text}");
    match document
        .into_model(&LoadOptions::default())
        .map_err(|error| error.to_string())?
        .into_model()
    {
        Model::System(system) => Ok(system),
        _ => Err("no variables".to_owned()),
    }
}

#[test]
fn random_systems_keep_their_closed_loop_as_modules() {
    let mut lively = 0;
    for seed in 0..1200 {
        let Some(system) = crate::round_trip::system(&mut fastrand::Rng::with_seed(seed)) else {
            continue;
        };
        match as_module(&system) {
            Ok(again) => {
                let expected = behaviour(&system);
                assert_eq!(behaviour(&again), expected, "{seed}");
                lively += usize::from(expected.0 > 3);
            }
            Err(why) => assert!(
                why.contains("several targets") || why.contains("depend on each other"),
                "{seed}: {why}"
            ),
        }
    }
    assert!(lively > 40, "{lively}");
}

/// Expressions in postfix notation, as XML.
fn xml(postfix: &str) -> String {
    let mut stack: Vec<String> = Vec::new();
    for word in postfix.split_whitespace() {
        let (tag, key, operands) = match word {
            "'" | "!" => ("UnaryExpression", "Operator", 1),
            _ if word.parse::<i64>().is_ok() => ("IntConstant", "Value", 0),
            _ if word.starts_with(char::is_alphabetic) => ("SimpleIdentifier", "Name", 0),
            _ => ("BinaryExpression", "Operator", 2),
        };
        let inner = stack.split_off(stack.len().saturating_sub(operands)).concat();
        stack.push(format!("<{tag} {key}=\"{word}\">{inner}</{tag}>"));
    }
    stack.concat()
}

/// A module with `x` in `0..3`, `hue`, and an automaton of one loop for each of `loops`: its kind,
/// event, guards and actions.
fn module(loops: &[[&str; 4]]) -> Result<Document, Error> {
    let variable = |name, range: String, initial| {
        let initial = format!("<VariableInitial>{}</VariableInitial>", xml(initial));
        format!(
            "<VariableComponent Name='{name}'><VariableRange>{range}</VariableRange>{initial}</VariableComponent>"
        )
    };
    let mut text = "<Module><EventDeclList><EventDecl Kind='CONTROLLABLE' Name='c'/>\
        <EventDecl Kind='UNCONTROLLABLE' Name='u'/></EventDeclList><ComponentList>"
        .to_owned();
    for (at, [kind, event, guards, actions]) in loops.iter().enumerate() {
        let [event, guards, actions] = [event, guards, actions].map(|postfix| xml(postfix));
        text += &format!(
            "<SimpleComponent Kind='{kind}' Name='A{at}'><Graph><NodeList><SimpleNode Name='s' \
             Initial='true'/></NodeList><EdgeList><Edge Source='s' Target='s'><LabelBlock>{event}\
             </LabelBlock><GuardActionBlock><Guards>{guards}</Guards><Actions>{actions}</Actions>\
             </GuardActionBlock></Edge></EdgeList></Graph></SimpleComponent>"
        );
    }
    text += &variable("x", xml("0 3 .."), "x 0 ==");
    text += &variable(
        "hue",
        format!("<EnumSetExpression>{}</EnumSetExpression>", xml("red blue")),
        "hue red ==",
    );
    text += "</ComponentList></Module>";
    fleetsup_io::read_bytes_with("m.wmod", text, &LoadOptions::default())
}

#[test]
fn guards_and_actions_have_their_meaning_and_warn_of_unconfirmed_rules() {
    let check = |loops: &[[&str; 4]], expected, warning: &str| {
        let document = module(loops).unwrap();
        let warnings: String = document.warnings().iter().map(|it| it.message()).collect();
        assert_eq!(size(&document), expected, "{loops:?}");
        assert!(
            warnings.contains(warning) && warnings.is_empty() == warning.is_empty(),
            "{warnings}"
        );
    };
    let up = ["PLANT", "c", "", "x 1 +="];
    check(&[up], (4, 3), "");
    check(&[up, up], (4, 3), "must agree");
    check(&[up, ["SPEC", "c", "x ' 3 !=", ""]], (3, 2), "");
    check(&[["PLANT", "u", "", "x 2 +="]], (2, 1), "leave a range");
    let set = |value| ["PLANT", "c", "", value];
    check(&[set("x 3 x - ="), set("x 3 x - =")], (2, 2), "");
    check(&[set("x 1 ="), set("x 2 =")], (1, 0), "must agree");
    check(&[["PLANT", "u", "x 3 ==", "x 2 +="]], (1, 0), "");
    check(&[up, ["SPEC", "u", "", ""]], (4, 7), "");
    check(&[up, ["SPEC", "u", "x 2 <", ""]], (2, 3), "no plant has `u`");
    check(&[["PLANT", "u", "x ' x >", ""]], (4, 6), "");
    check(&[["PLANT", "c", "x ' x > x 2 ==", ""]], (1, 0), "");
    check(&[["PLANT", "c", "hue blue != A0 s ==", "hue blue ="]], (2, 1), "");
    check(&[up, ["PLANT", "u", "", ""], ["SPEC", "u", "x 2 !=", ""]], (2, 3), "");
}

#[test]
fn faults_are_named() {
    for (only, message) in [
        (["SPEC", "u", "", "x 1 ="], "changes a variable on the uncontrollable `u`"),
        (["PLANT", "c", "x ' x >", ""], "`c` has several targets"),
        (["PLANT", "c", "y", ""], "`y` is not declared"),
        (["PLANT", "c", "", "hue 1 ="], "enumeration"),
        (["PLANT", "c", "", "A0 s ="], "`A0` is not a variable"),
    ] {
        assert!(module(&[only]).unwrap_err().to_string().contains(message), "{only:?}");
    }
}

#[test]
fn random_guards_and_actions_never_panic() {
    let words = [
        "x",
        "x",
        "hue",
        "red",
        "A0",
        "s",
        "1",
        "-9223372036854775808",
        "'",
        "!",
        "==",
        "+",
        "%",
        "=",
        "+=",
    ];
    let (mut rng, mut accepted) = (fastrand::Rng::with_seed(2), 0);
    for _ in 0..2000 {
        let [a, b] = [(); 2].map(|()| {
            (0..rng.usize(..5))
                .map(|_| words[rng.usize(..words.len())])
                .collect::<Vec<_>>()
                .join(" ")
        });
        accepted += usize::from(module(&[["PLANT", "c", &a, ""], ["SPEC", "c", "", &b]]).is_ok());
    }
    assert!(accepted > 60, "{accepted}");
}

#[test]
#[ignore = "needs FLEETSUP_CORPUS"]
fn corpus_modules_have_the_counts_of_the_index() {
    let corpus = std::env::var_os("FLEETSUP_CORPUS").expect("FLEETSUP_CORPUS is set");
    let folder = Path::new(&corpus).join("../wmod-variables");
    for line in std::fs::read_to_string(folder.join("index.tsv")).unwrap().lines().skip(1) {
        let (cells, mut options) = (Vec::from_iter(line.split('\t')), LoadOptions::default());
        let set = cells[3].split_once('=');
        options
            .constants
            .extend(set.map(|(name, value)| (name.to_owned(), value.parse().unwrap())));
        let document = fleetsup_io::read_with(folder.join(cells[0]), &options).expect(line);
        assert_eq!(
            size(&document),
            (cells[5].parse().unwrap(), cells[6].parse().unwrap()),
            "{line}"
        );
    }
}
