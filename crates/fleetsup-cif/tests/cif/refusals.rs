//! What is refused, where, and at which limits.

use crate::support::read;

#[test]
fn faults_are_named_at_their_place() {
    // The fault is after `§`.
    for (text, message) in [
        ("plant p: §cont t der 1; location; end", "without time"),
        ("plant p: location: edge §tau; end", "`tau`"),
        ("plant p: disc int §x; location; end", "int[0..9]"),
        ("automaton §p: location; end", "`plant` or a `requirement`"),
        ("event §e; plant p: location: edge e; end", "`controllable`"),
        ("plant p: controllable c; location: edge c goto §q; end", "no location `q`"),
        (
            "plant p: controllable c; disc bool b; location: edge c do b := true, §b := b; end",
            "twice",
        ),
        ("alg bool a = b; alg bool b = §a;", "by itself"),
        ("input int[0..3] i; const int N = §i;", "cannot read a variable"),
        ("input int[0..3] i; marked §not i = 1;", "binds tighter"),
        ("input int[0..3] i; marked §[true, false][i];", "no index 2"),
        ("input int[0..3] i; marked §switch i: case 0: true end;", "misses a case"),
        ("const int N = 1 §div 0;", "division by zero"),
        ("group g: end group §g: end", "already names"),
        ("import §\"gone.cif\";", "no such file"),
        ("§/* open", "not closed"),
    ] {
        let error = read(&text.replace('§', "")).unwrap_err();
        assert!(error.message().contains(message) && !error.is_limit(), "{text}: {error}");
        assert_eq!(error.offset(), text.find('§'), "{text}: {error}");
    }
}

#[test]
fn what_explodes_meets_a_limit() {
    let doubling = |n| format!("group def D{n}(): a: D{0}(); b: D{0}(); end ", n + 1);
    for text in [
        format!("marked {}true;", "(".repeat(10_000)),
        "group g: ".repeat(10_000),
        format!("input int[0..1] i; marked i{} = 0;", " * i".repeat(10_000)),
        (0..10_000).map(|n| format!("alg bool a{n} = a{};", n + 1)).collect(),
        (0..60).map(doubling).collect::<String>() + "group def D60(): end top: D0();",
        "group def D(): inner: D(); end top: D();".to_owned(),
        "func int f(int n): return f(n); end const int N = f(0);".to_owned(),
        "func int f(): while true: continue; end return 0; end const int N = f();".to_owned(),
        "input int[0..2000000000] i;".to_owned(),
    ] {
        let error = read(&text).unwrap_err();
        assert!(error.is_limit(), "{}: {error}", &text[..25]);
    }
}
