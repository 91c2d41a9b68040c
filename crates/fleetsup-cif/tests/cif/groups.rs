//! Instances become groups just where they are interchangeable.

use fastrand::Rng;
use fleetsup_automata::Budget;
use fleetsup_model::{GroupId, System};

use crate::support::{closed_loop, read};

const PLANT: &str = "
    plant def Machine(uncontrollable done): controllable start; uncontrollable jam; disc bool worn;
      alg bool free = idle and not worn; controllable mend;
      location idle: initial; marked; edge start goto busy; edge mend when worn do worn := false;
      location busy: edge done goto idle; edge jam when not worn do worn := true; end
    requirement def Rested(Machine m): location fit: initial; marked; edge m.start goto tired; edge m.mend;
      location tired: marked; edge m.mend goto fit; end
    plant lamp: controllable flip; location off: initial; marked; edge flip goto on; location on: edge flip goto off; end";

/// In each, `§` stands for each machine, `¶` for each other one, and `[… ; sign]` is a chain over
/// machines, where `£` stands for all and `¤` for all but `§`.
const DEMANDS: [&str; 14] = [
    "requirement [if m£.busy: 1 else 0 end ; +] <= 2;",
    "alg int load = 1 + [if m£.busy: 1 else 0 end ; +]; requirement lamp.flip needs load < 3;",
    "requirement m§.start needs [if m£.worn: 2 else 0 end ; +] < 3;",
    "requirement m§.start needs [m¤.free ; and];",
    "requirement m§.mend needs [m¤.idle ; or];",
    "requirement m§.start needs not m¶.worn;",
    "requirement not (m§.busy and m¶.busy);",
    "requirement m§.worn => not m¶.busy or lamp.on;",
    "plant m§.jam needs lamp.on;",
    "plant lamp.off or not m§.worn;",
    "requirement lamp.flip needs [m£.idle ; or];",
    "r§: Rested(m§);",
    "marked not m§.worn;",
    "requirement store: controllable take; disc int[0..2] n; location: initial; marked;
       edge [done£ ; ,] do n := n + 1; edge take do n := n - 1; end",
];

fn text(demands: &[&str], machines: usize) -> String {
    let mut text = PLANT.to_owned();
    for demand in ["uncontrollable done§; m§: Machine(done§);"].iter().chain(demands) {
        let copies = |sign| if demand.contains(sign) { 1..=machines } else { 0..=0 };
        for (own, other) in copies('§').flat_map(|own| copies('¶').map(move |other| (own, other)))
        {
            let mut line = demand.replace('§', &own.to_string()).replace('¶', &other.to_string());
            if let Some((body, rest)) = line.split_once(" ; ") {
                let ((head, item), (sign, tail)) =
                    (body.rsplit_once('[').unwrap(), rest.split_once(']').unwrap());
                let each = (1..=machines).filter(|&it| it != own || item.contains('£'));
                let items =
                    Vec::from_iter(each.map(|it| item.replace(['£', '¤'], &it.to_string())));
                line = format!("{head}{}{tail}", items.join(&format!(" {sign} ")));
            }
            text.extend(["\n", if own == other && own > 0 { "" } else { &line }]);
        }
    }
    text
}

fn size(system: &System) -> (usize, usize) {
    let steps = closed_loop(&system.separate(&Budget::default()).unwrap()).steps;
    (steps.len(), steps.values().map(Vec::len).sum())
}

fn members(text: &str) -> Vec<String> {
    let written = read(text).unwrap();
    let Some(gathered) = written.gather(&[]) else { return Vec::new() };
    assert_eq!(size(gathered.system()), size(&written), "{text}");
    let groups = gathered.system().groups.iter().enumerate();
    groups
        .map(|(at, it)| format!("{}: {}", it.name, gathered.members(GroupId::new(at)).join(" ")))
        .collect()
}

#[test]
fn a_resized_group_is_the_model_written_for_that_size() {
    let mut rng = Rng::with_seed(1);
    let pairs = std::iter::repeat_with(|| rng.choose_multiple(DEMANDS, 2)).take(12);
    for demands in DEMANDS.iter().map(|it| vec![*it]).chain(pairs) {
        // Of two machines, "some other" reads as "all others".
        let from = if demands.contains(&DEMANDS[4]) { 3..=3 } else { 2..=3 };
        let written = [2, 3].map(|machines| read(&text(&demands, machines)).unwrap());
        let expected = written.each_ref().map(size);
        for from in from {
            let gathered =
                written[from - 2].gather(&[]).unwrap_or_else(|| panic!("{from}: {demands:?}"));
            let resized = [2, 3].map(|to| {
                size(&gathered.system().resized(&[("Machine".into(), to)], &[]).unwrap())
            });
            assert_eq!(resized, expected, "{from}: {demands:?}");
        }
    }
}

#[test]
fn an_instance_that_is_used_otherwise_stays_apart() {
    let with = |demand| members(&text(&[demand], 3));
    assert_eq!(with(""), ["Machine: m1 m2 m3"]);
    assert_eq!(with("requirement m2.start needs lamp.on;"), ["Machine: m1 m3"]);
    assert_eq!(with("requirement lamp.flip needs m1.free;"), ["Machine: m2 m3"]);
    assert_eq!(with("r: Rested(m3);"), ["Machine: m1 m2"]);
    for none in [
        "requirement m1.start needs m2.idle; requirement m2.start needs m3.idle; requirement m3.start needs m1.idle;",
        "requirement not (m1.busy and m2.worn); initial not m3.worn;",
        "requirement turns: location a: initial; marked; edge m1.start goto b; location b: edge m2.start goto c;
           location c: edge m3.start goto a; end",
    ] {
        assert_eq!(with(none), [""; 0], "{none}");
    }
}

#[test]
fn damaged_symmetry_never_changes_the_closed_loop() {
    let (mut rng, mut gathered) = (Rng::with_seed(2), 0);
    let swaps = [
        ("m1", "m2"),
        ("m2", "m1"),
        ("busy", "idle"),
        (" and", " or"),
        ("not ", ""),
        ("2 else", "1 else"),
    ];
    for _ in 0..300 {
        let mut text = text(&rng.choose_multiple(DEMANDS, 2), 2);
        let (old, new) = swaps[rng.usize(..swaps.len())];
        let places = text.match_indices(old).map(|it| it.0).filter(|&at| at > PLANT.len());
        let Some(at) = rng.choice(Vec::from_iter(places)) else { continue };
        text.replace_range(at..at + old.len(), new);
        gathered += read(&text).map_or(0, |_| members(&text).len());
    }
    assert!(gathered > 5, "{gathered}");
}

#[test]
fn groups_are_called_after_their_definition_or_their_instances() {
    let text = "plant def Arm(): controllable go; location a: initial; marked; edge go goto b; location b: edge go goto a; end
                group def Cell(): left: Arm(); right: Arm(); requirement left.a or right.a; end
                c1: Cell(); c2: Cell(); in1: Arm(); in2: Arm(); out_a: Arm(); out_b: Arm();
                requirement {out_a.go, out_b.go} needs in1.b or in2.b;";
    assert_eq!(members(text), ["Cell: c1 c2", "in: in1 in2", "out: out_a out_b"]);
}
