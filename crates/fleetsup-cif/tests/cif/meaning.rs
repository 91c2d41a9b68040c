//! Small models whose closed loops can be counted by hand.

use fleetsup_cif::Options;

use crate::support::{behaviour, closed_loop, read};

/// Each with the number of its states.
pub(crate) const MODELS: &[(usize, &str)] = &[
    (6, "plant def Lamp(alg bool lit): controllable flip; location on: initial lit; marked; edge flip goto off;
           location off: initial not lit; marked; edge flip goto on; end
         a: Lamp(true); b: Lamp(false); group g: c: Lamp(false); end
         group def Apart(Lamp one; location other): requirement not (one.on and other); end r: Apart(a, g.c.on);"),
    (5, "@doc(\"(\") plant $end: controllable up; disc int[-3..3] x = -3; location: initial; marked; urgent;
           edge up now do if x < 0: x := min(x * -1, 2) else x := x - 1 end; end print \"a;\";"),
    (3, "enum Side = L, M, R; plant p: controllable go; disc Side s; alg Side next; equation next =
           switch s: case L: M case M: R case R: L end; location: initial; marked; edge go do s := next; end"),
    (3, "uncontrollable int[0..2] pass; plant s: location a: initial; edge pass!1 goto b; edge pass!2 goto b;
           location b: marked; end plant r: disc int[0..2] got; location: initial; marked; edge pass? do got := ?; end"),
    (4, "input bool door; plant p: controllable run; location idle: initial; marked; edge run goto busy;
           location busy: marked; end requirement door disables p.run;"),
    (3, "plant p: controllable tick; disc int[0..2] n; location: initial; marked; edge tick do n := n + 1; end
         requirement seen: monitor; location no: initial; marked; edge p.tick when p.n = 1 goto yes; location yes: marked; end"),
    (1, "plant p: controllable go; uncontrollable slip; disc int[0..1] n; location a: initial; marked; edge go goto b;
           location b: marked; edge slip do n := n + 1; end"),
    (4, "func int steps(int n): int count = 0; while count * count < n: count := count + 1; end return count; end
         plant p: disc int[0..9] x in any; location: initial steps(x) = 3, x != 7; marked; end"),
    (2, "const list int T = [4, 0, 4]; const dict(string: real) D = {\"k\": 1.5}; type Pair = tuple(int lo, hi);
         const Pair P = (0, floor(D[\"k\"]) + 1); plant p: disc int[P[lo]..P[hi]] i in any; disc bool a, b = true;
           controllable c; location: initial T[i] in {4, 5} - {5}; marked; edge c when false do (a, b) := (b, a); end"),
];

#[test]
fn models_have_their_states_and_keep_them_when_written() {
    for (states, text) in MODELS {
        let system = read(text).unwrap_or_else(|error| panic!("{error:?} in {text}"));
        assert_eq!(closed_loop(&system).steps.len(), *states, "{text}");
        let again = read(&fleetsup_cif::write(&system, None).unwrap()).unwrap();
        assert_eq!(behaviour(&again), behaviour(&system), "{text}");
    }
}

#[test]
fn constants_are_set_by_instance_or_definition() {
    let text = "plant def D(): const int[1..9] N = 1; disc int[0..N] x in any; location: initial; marked; end
                a: D(); b: D();";
    let states = |set: &[(&str, i64)]| {
        let mut options = Options::default();
        options.constants.extend(set.iter().map(|&(name, value)| (name.to_owned(), value)));
        let system = fleetsup_cif::read("", text, &options, |_, _| Ok(None));
        system.map(|it| closed_loop(&it).steps.len()).map_err(|error| error.to_string())
    };
    assert_eq!(states(&[("D.N", 2), ("b.N", 4)]), Ok(15));
    assert_eq!(states(&[("N", 2)]).unwrap_err(), "the model has no constant `N`");
    assert!(states(&[("a.N", 0)]).unwrap_err().contains("outside 1..9"));
}

#[test]
fn a_fault_names_the_imported_file() {
    let import = |_, _: &str| Ok(Some("namespace n; marked gone;".to_owned()));
    let error = fleetsup_cif::read("", "import \"a\";", &Options::default(), import).unwrap_err();
    assert_eq!((error.file(), error.offset()), (1, Some(20)));
}
