//! Printing and parsing.

use fastrand::Rng;
use fleetsup_expression::{Expr, MAX_LENGTH, MAX_NESTING, Name, Operator, Over};
use fleetsup_expression::{parse, parse_updates};

fn name(rng: &mut Rng) -> Name {
    let parts = ["a", "b_2", "3", "3x", "not", "notary", "min", "a b", "`", "", "a.b", "größe"];
    Name::new((0..rng.usize(1..3)).map(|_| parts[rng.usize(..parts.len())].into()).collect())
}

fn tree(rng: &mut Rng, depth: u32) -> Expr<Name> {
    use Operator::*;
    let operators =
        [Equal, Unequal, Less, AtMost, Greater, AtLeast, Times, Divide, Remainder, Min, Max];
    let below = |rng: &mut Rng| tree(rng, depth - 1);
    let several = |rng: &mut Rng| (0..rng.u8(2..4)).map(|_| below(rng)).collect();
    match rng.u8(..if depth == 0 { 3 } else { 13 }) {
        0 => Expr::Int([0, 7, -7, i64::MIN, i64::MAX][rng.usize(..5)]),
        1 => Expr::Bool(rng.bool()),
        2 => Expr::Name(name(rng)),
        3 => Expr::Not(Box::new(below(rng))),
        4 => Expr::Negate(Box::new(below(rng))),
        5 => Expr::And(several(rng)),
        6 => Expr::Or(several(rng)),
        7 => Expr::Sum(several(rng)),
        8 => Expr::If(Box::new([below(rng), below(rng), below(rng)])),
        9 => {
            let over = [Over::Count, Over::Sum, Over::Acting][rng.usize(..3)];
            Expr::Name(name(rng).over(over, below(rng)))
        }
        _ => Expr::binary(operators[rng.usize(..operators.len())], below(rng), below(rng)),
    }
}

#[test]
fn what_is_printed_parses_to_the_same_tree() {
    for seed in 0..5000 {
        let tree = tree(&mut Rng::with_seed(seed), 4);
        assert_eq!(parse(&tree.to_string()).as_ref(), Ok(&tree), "{tree}");
    }
}

#[test]
fn damaged_text_is_refused_in_place_or_read_stably() {
    let noise: Vec<char> = "()`.,-+*=<! 9aé:".chars().collect();
    for seed in 0..20_000 {
        let rng = &mut Rng::with_seed(seed);
        let mut text: Vec<char> = tree(rng, 2).to_string().chars().collect();
        for _ in 0..rng.u8(1..3) {
            let at = rng.usize(..=text.len());
            let end = text.len().min(at + rng.usize(..3));
            text.splice(at..end, rng.bool().then(|| noise[rng.usize(..noise.len())]));
        }
        let text: String = text.into_iter().collect();
        match parse(&text) {
            Ok(tree) => assert_eq!(parse(&tree.to_string()), Ok(tree), "{text}"),
            Err(error) => assert!(text.get(error.span()).is_some(), "{text}"),
        }
    }
}

#[test]
fn operators_bind_as_documented() {
    let cases = [
        ("1 + 2 * 3", 7),
        ("10 - 2 - 3", 5),
        ("-7 / 2", -3),
        ("-7 % 2", -1),
        ("12 / 2 * 3", 18),
        ("not 1 == 2", 1),
        ("1 or 0 and 0", 1),
        ("not 0 and 0", 0),
        ("(2 and 3) + true", 2),
        ("if(0, 1 / 0, max(2, min(5, 3)))", 3),
        ("- -(2)", 2),
    ];
    for (text, value) in cases {
        assert_eq!(parse(text).unwrap().evaluate(&mut |_| unreachable!()), Ok(value), "{text}");
    }
}

#[test]
fn short_chains_keep_their_value() {
    let five = || vec![Expr::<Name>::Int(5)];
    let chains = [Expr::And, Expr::Or, Expr::Sum].map(|join| [join(Vec::new()), join(five())]);
    for chain in chains.as_flattened() {
        let value = |tree: &Expr<Name>| tree.evaluate(&mut |_| unreachable!());
        assert_eq!(value(&parse(&chain.to_string()).unwrap()), value(chain));
    }
}

#[test]
fn faults_have_a_place_and_a_cause() {
    let cases = [
        ("a && b", 2, "write `and`"),
        ("a = 1", 2, "`==`"),
        ("1 < a < 3", 6, "do not chain"),
        ("a + ", 4, "the text ends"),
        ("a + and", 4, "found `and`"),
        ("abs(a)", 0, "no function"),
        ("min(a)", 5, "expected `,`"),
        ("a.`b", 2, "not closed"),
        ("1 + 9223372036854775808", 4, "64 bits"),
    ];
    for (text, at, cause) in cases {
        let error = parse(text).unwrap_err();
        assert_eq!(error.span().start, at, "{text}");
        assert!(error.to_string().contains(cause), "{text}: {error}");
    }
}

#[test]
fn updates_are_a_list() {
    let updates = parse_updates(" x := min(x, 1), y.z:=0 ").unwrap();
    let texts: Vec<_> = updates.iter().map(|(name, value)| format!("{name} {value}")).collect();
    assert_eq!(texts, ["x min(x, 1)", "y.z 0"]);
    assert_eq!(parse_updates(" "), Ok(Vec::new()));
    assert_eq!(parse_updates("x = 1").unwrap_err().to_string(), "expected `:=`, found `=`");
}

#[test]
fn nesting_and_length_are_limited() {
    for (open, close) in [("(", ")"), ("not ", ""), ("-", ""), ("sum(g, ", ")"), ("", " * x")] {
        let nested = |levels| parse(&format!("{}x{}", open.repeat(levels), close.repeat(levels)));
        let deepest = nested(MAX_NESTING).unwrap();
        assert_eq!(parse(&deepest.to_string()), Ok(deepest));
        assert!(nested(100_000).unwrap_err().to_string().contains("nesting"));
    }
    let products = format!("{}x{}", "(".repeat(50), format!("{})", "*x".repeat(50)).repeat(50));
    assert!(parse(&products).is_err());
    assert!(parse(&format!("{}x", "x + ".repeat(50_000))).is_ok());
    assert!(parse(&format!("x{}", " ".repeat(MAX_LENGTH))).is_err());
}
