//! Supremica's modules.

use fleetsup_io::{LoadOptions, Role, read};

use crate::module::*;
use crate::support::{Folder, all_spelled, lines, only, parsed, refused, says, spelled};

fn constant(name: &str, scope: &str, value: &str) -> String {
    let value = format!("<ConstantAliasExpression>{value}</ConstantAliasExpression>");
    format!("<ConstantAlias Name='{name}' Scope='{scope}'>{value}</ConstantAlias>")
}

fn node(name: &str, propositions: &str) -> String {
    let initial = name == "p";
    format!(
        "<SimpleNode Name='{name}' Initial='{initial}'><EventList>{propositions}</EventList></SimpleNode>"
    )
}

fn group(name: &str, inside: &str, members: &[&str]) -> String {
    let members: String = members.iter().map(|name| format!("<NodeRef Name='{name}'/>")).collect();
    format!("<GroupNode Name='{name}'>{inside}{members}<BoxGeometry/></GroupNode>")
}

/// A module with the events `a` and `b` and one plant.
fn simple(blocked: &str, nodes: &[String], edges: &[String]) -> String {
    let events = event("a", "") + "<EventDecl Kind='UNCONTROLLABLE' Observable='false' Name='b'/>";
    module("", &events, "", &plant(&id("G"), blocked, &nodes.concat(), &edges.concat()))
}

#[test]
fn all_states_are_marked_unless_accepting_occurs() {
    let (edges, accepting) = ([edge("p", &id("a"), "q")], id(":accepting"));
    let plain = [node("p", ""), node("q", "")];
    assert_eq!(only(simple("", &plain, &edges)), "p>*, q* | a! | p a q");
    assert_eq!(parsed(simple("", &plain, &edges)).components()[0].counts().marked, 0);
    assert_eq!(only(simple(&accepting, &plain, &edges)), "p>, q | a! | p a q");
    let one = [node("p", ""), node("q", &accepting)];
    assert_eq!(only(simple(&id("b"), &one, &edges)), "p>, q* | a!, b? | p a q");
}

#[test]
fn forbidden_states_become_unmarked_dead_ends() {
    let nodes = [node("p", ""), node("q", &id(":forbidden"))];
    let text = simple("", &nodes, &[edge("p", &id("a"), "q"), edge("q", &id("a"), "p")]);
    assert_eq!(parsed(&*text).components()[0].counts().transitions, 2);
    let problem = parsed(text).into_problem(&LoadOptions::default()).unwrap();
    assert_eq!(spelled(&problem.model().plants()[0]), "p>*, q | a! | p a q");
}

#[test]
fn an_edge_from_a_group_leaves_each_member_without_its_own() {
    let accepting = format!("<EventList>{}</EventList>", id(":accepting"));
    let nodes = [
        group("outer", "", &["inner", "r", "outer"]),
        group("inner", &accepting, &["p", "q"]),
        node("p", ""),
        node("q", ""),
        node("r", ""),
    ];
    let edges =
        [edge("outer", &id("a"), "p"), edge("q", &id("a"), "r"), edge("r", &id("b"), "inner")];
    let document = parsed(simple("", &nodes, &edges));
    let expected = "G: p>*, q*, r | a!, b? | p a p, q a r, r a p, r b p, r b q";
    assert_eq!(all_spelled(&document), [expected]);
    says(lines(document.warnings()), &["their own edge for `a`"]);
}

#[test]
fn expressions_are_evaluated() {
    let call = |name: &str, arguments: &[i64]| {
        let arguments: String = arguments.iter().map(|&argument| int(argument)).collect();
        format!(
            "<FunctionCallExpression FunctionName='\\{name}'>{arguments}</FunctionCallExpression>"
        )
    };
    let unary =
        |operator| format!("<UnaryExpression Operator='{operator}'>{}</UnaryExpression>", id("n"));
    let operators = [("+", 9), ("-", 5), ("*", 14), ("/", 3), ("%", 1), ("==", 0), ("!=", 1)];
    let comparisons = [("&lt;", 0), ("&lt;=", 0), (">", 1), (">=", 1), ("&amp;", 1), ("|", 1)];
    let binaries = operators.into_iter().chain(comparisons);
    let binaries = binaries.map(|(operator, value)| (binary(&id("n"), operator, &int(2)), value));
    let others = [
        (unary("-"), -7),
        (unary("!"), 0),
        (call("min", &[4, 2, 3]), 2),
        (call("max", &[4, 2, 3]), 4),
        (call("ite", &[0, 2, 3]), 3),
    ];
    let with = |expression: &str| {
        let component = looping(&indexed("G", expression), &id("a"));
        module(&constant("n", "LOCAL", &int(7)), &event("a", ""), "", &component)
    };
    for (expression, value) in binaries.chain(others) {
        assert_eq!(parsed(with(&expression)).components()[0].name(), format!("G[{value}]"));
    }
    says(refused(with(&binary(&int(1), "/", &int(0)))), &["divides by zero"]);
    says(refused(with(&binary(&int(i64::MAX), "+", &int(1)))), &["overflows"]);
    says(refused(with(&id("m"))), &["`m` is not a constant"]);
}

#[test]
fn loops_nest_and_have_guards() {
    let pair = looping(&indexed("G", &(id("i") + &id("j"))), &indexed("a", &id("j")));
    let later = binary(&binary(&id("i"), "+", &int(1)), "..", &int(3));
    let inner = foreach("j", &(later + &binary(&id("j"), "!=", &int(2))), &pair);
    let text = module("", &event("a", &range(1, 3)), "", &foreach("i", &range(1, 3), &inner));
    let expected = ["G[1][3]: s>* | a[3]! | s a[3] s", "G[2][3]: s>* | a[3]! | s a[3] s"];
    assert_eq!(all_spelled(&parsed(text)), expected);
}

#[test]
fn labels_may_be_arrays_aliases_loops_and_conditionals() {
    let sides = format!("<EnumSetExpression>{}{}</EnumSetExpression>", id("l"), id("r"));
    let events =
        event("a", &(range(1, 2) + &sides)) + &event("b", "") + &event("none", &range(1, 0));
    let row = indexed("a", &int(2));
    let aliases = format!(
        "<EventAlias Name='mix'><EventListExpression>{}{row}</EventListExpression></EventAlias>\
         <ForeachEventAlias Name='i'>{}<EventAliasList><EventAlias>{}{}</EventAlias>\
         </EventAliasList></ForeachEventAlias>",
        id("b"),
        range(1, 2),
        indexed("left", &id("i")),
        indexed("a", &(id("i") + &id("l"))),
    );
    let each = format!(
        "<ForeachEvent Name='x'>{sides}<EventList>{}</EventList></ForeachEvent>",
        indexed("a", &(int(1) + &id("x")))
    );
    let when = |truth| {
        format!(
            "<ConditionalEvent>{}<EventList>{}</EventList></ConditionalEvent>",
            int(truth),
            id("b")
        )
    };
    for (label, expected) in [
        (id("a"), "a[1][l]!, a[1][r]!, a[2][l]!, a[2][r]!"),
        (row.clone(), "a[2][l]!, a[2][r]!"),
        (id("none"), ""),
        (id("left"), "a[1][l]!, a[2][l]!"),
        (indexed("left", &int(2)), "a[2][l]!"),
        (each, "a[1][l]!, a[1][r]!"),
        (when(1), "b!"),
        (when(0), ""),
        (id("mix"), "a[2][l]!, a[2][r]!, b!"),
    ] {
        let document = parsed(module("", &events, &aliases, &looping(&id("G"), &label)));
        assert_eq!(
            crate::support::events(&document.into_generator().unwrap()),
            expected,
            "{label}"
        );
    }
}

#[test]
fn instances_bind_parameters_and_prefix_the_rest() {
    let folder = Folder::new();
    let parameter = format!(
        "<EventDecl Kind='CONTROLLABLE' Scope='REQUIRED_PARAMETER' Name='in'>\
         <RangeList>{}</RangeList></EventDecl>",
        range(1, 2)
    );
    let labels = indexed("in", &id("k")) + &id("own");
    let constants = constant("k", "OPTIONAL_PARAMETER", &int(1));
    let events = parameter + &event("own", "");
    folder.put("part.wmod", module(&constants, &events, "", &looping(&id("G"), &labels)));
    let top = |instances: &str| {
        read(folder.put("top.wmod", module("", &event("a", &range(1, 2)), "", instances)))
    };
    let both = instance(&indexed("R", &int(1)), "part", &[("in", &id("a"))])
        + &instance(&id("S"), "part", &[("in", &id("a")), ("k", &int(2))]);
    let expected = [
        "R[1].G: s>* | R[1].own!, a[1]! | s R[1].own s, s a[1] s",
        "S.G: s>* | S.own!, a[2]! | s S.own s, s a[2] s",
    ];
    assert_eq!(all_spelled(&top(&both).unwrap()), expected);

    let fault = |bindings: &[(&str, &str)]| top(&instance(&id("R"), "part", bindings)).unwrap_err();
    says(fault(&[]), &["does not bind the parameter `in`"]);
    says(fault(&[("in", &id("a")), ("own", &id("a"))]), &["no parameter `own`"]);
    says(fault(&[("in", &id("z"))]), &["`z` is not declared"]);
    says(top(&instance(&id("R"), "gone", &[])).unwrap_err(), &["needs the file `gone.wmod`"]);
}

#[test]
fn instances_load_only_from_beside_their_module() {
    let folder = Folder::new();
    let outside = folder.put("part.wmod", module("", "", "", ""));
    let absolute = outside.with_extension("");
    let top = |name: &str| module("", "", "", &instance(&id("R"), name, &[]));
    let refusal = |name: &str| read(folder.put("inner/top.wmod", top(name))).unwrap_err();
    for name in ["../part", "..\\part", absolute.to_str().unwrap()] {
        says(refusal(name), &["only from beside"]);
    }
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink(&outside, folder.path("inner/link.wmod")).unwrap();
        says(refusal("link"), &["only from beside"]);
    }
    says(refused(top("part")), &["read from a file"]);
}

#[test]
fn an_empty_block_of_guards_leaves_an_automaton_plain() {
    let block = "<GuardActionBlock><Guards/></GuardActionBlock></Edge>";
    let tank = looping(&id("tank"), &id("a")).replace("</Edge>", block);
    assert_eq!(only(module("", &event("a", ""), "", &tank)), "s>* | a! | s a s");
}

#[test]
fn nothing_unknown_is_skipped() {
    says(refused(module("", "", "", "<Timer Name='t'/>")), &["`<Timer>`"]);
    says(refused("<Module><ParameterList/></Module>"), &["`<ParameterList>`"]);
    says(
        refused(simple("", &[node("p", "")], &[edge("p", &id("a"), "x")])),
        &["no node is called `x`"],
    );
    says(refused(simple("", &[node("p", ""), node("p", "")], &[])), &["same name"]);
    says(refused(simple("", &[node("p", &id("a"))], &[])), &["`a` is an event"]);
    let colored = parsed(simple("", &[node("p", &id("red"))], &[edge("p", "", "p")]));
    says(lines(colored.warnings()), &["proposition `red` is ignored", "has no event"]);
}

#[test]
fn components_can_be_picked_and_a_sketch_left_out() {
    let of_kind = |kind, name| looping(&id(name), &id("a")).replace("PLANT", kind);
    let components = [
        of_kind("PLANT", "G"),
        of_kind("SPEC", "E"),
        of_kind("SUPERVISOR", "S"),
        of_kind("PLANT", "G||E"),
        looping(&id("sketch"), &id("z")),
    ];
    let document = parsed(module("", &event("a", ""), "", &components.concat()));
    let pick = |names: &[&str]| {
        let mut options = LoadOptions::default();
        options.components = names.iter().map(|name| name.to_string()).collect();
        document.clone().into_problem(&options)
    };
    says(pick(&[]).unwrap_err(), &["`sketch` uses events that are not declared: `z`"]);
    says(pick(&["G", "skech"]).unwrap_err(), &["did you mean `sketch`?"]);
    let problem = pick(&["G", "S"]).unwrap();
    assert_eq!(problem.used(), [("G".to_owned(), Role::Plant), ("S".to_owned(), Role::Spec)]);
    assert_eq!(problem.left_out().len(), 3);

    let tidy = parsed(module("", &event("a", ""), "", &components[..4].concat()));
    let problem = tidy.into_problem(&LoadOptions::default()).unwrap();
    assert_eq!(problem.left_out(), [("S".to_owned(), Role::Supervisor)]);
    says(lines(problem.warnings()), &["`G||E` looks like a saved product"]);
}
