//! Sizes computed by brute force for the paper's examples, and for models that refute its theorem.

mod support;

use fleetsup_automata::{Budget, Generator};
use fleetsup_relabel::{Coverage, Fleet, Group};
use fleetsup_synthesis::{
    Check, Outcome, Ruling, Search, Solution, auto, conditions, exact, monolithic, paper, verify,
};
use support::{automaton, buffer, fleet, machine, size, solved};

fn factory(capacity: usize) -> Fleet {
    let spec = buffer("buffer", capacity, &["input.finish"], &["output.start"]);
    fleet(vec![machine("input", 3), machine("output", 2)], vec![], vec![spec])
}

fn transfer_line(capacity: usize) -> Fleet {
    let tester = automaton("", "start", "idle start busy, busy accept idle, busy reject idle");
    let specs = vec![
        buffer("B1", capacity, &["first.finish", "tester.reject"], &["second.start"]),
        buffer("B2", 1, &["second.finish"], &["tester.start"]),
    ];
    fleet(
        vec![machine("first", 2), machine("second", 3), Group::new("tester", 1, &tester)],
        vec![],
        specs,
    )
}

fn mutual_exclusion() -> Fleet {
    let spec =
        automaton("mutex", "", "free a.start A, A a.finish free, free b.start B, B b.finish free");
    fleet(vec![machine("a", 2), machine("b", 2)], vec![], vec![spec])
}

fn two_pass() -> Fleet {
    let mill = automaton(
        "",
        "load pass",
        "idle load rough, rough pass fine, fine pass idle, fine scrap idle",
    );
    let spec = automaton("rule", "", "0 mill.load 1, 1 packer.start 0");
    fleet(
        vec![Group::new("mill", 3, &mill).with_parallel(Some(2)), machine("packer", 1)],
        vec![],
        vec![spec],
    )
}

fn calibration() -> Fleet {
    let moves = [("new", "calibrate", "ready"), ("ready", "read", "ready")];
    let sensor = Generator::from_table("", "new", &["ready"], &["calibrate", "read"], &moves);
    let spec = automaton("rule", "", "0 sensor.read 1, 1 logger.start 0");
    fleet(vec![Group::new("sensor", 2, &sensor), machine("logger", 1)], vec![], vec![spec])
}

fn pair_lift() -> Fleet {
    let robot = automaton("", "grip release", "idle grip holding, holding release idle");
    let spec = automaton(
        "rule",
        "",
        "0 robot.grip 1, 1 robot.grip 2, 2 cart.start 3, 3 robot.release 4, 4 robot.release 0",
    );
    fleet(
        vec![Group::new("robot", 4, &robot).with_parallel(Some(2)), machine("cart", 1)],
        vec![],
        vec![spec],
    )
}

fn one_resource(users: u32) -> Fleet {
    let user =
        automaton("", "enter", "idle request waiting, waiting enter using, using leave idle");
    fleet(
        vec![Group::new("user", users, &user)],
        vec![],
        vec![automaton("rule", "", "free user.enter taken, taken user.leave free")],
    )
}

/// The fleet with these sizes, and these k if any are given.
fn with(base: &Fleet, agents: &[u32], parallel: &[u32]) -> Fleet {
    let mut fleet = base.clone();
    base.groups()
        .iter()
        .zip(agents)
        .for_each(|(group, &n)| fleet.set_agents(group.name(), n).unwrap());
    base.groups()
        .iter()
        .zip(parallel)
        .for_each(|(group, &k)| fleet.set_parallel(group.name(), Some(k)).unwrap());
    fleet
}

fn by_paper(base: &Fleet, agents: &[u32], parallel: &[u32]) -> Solution {
    solved(paper(&with(base, agents, parallel), &Budget::default()).unwrap())
}

fn rsup(base: &Fleet, k: &[u32]) -> (usize, usize) {
    size(by_paper(base, k, k).supervisor())
}

fn sup(base: &Fleet, agents: &[u32]) -> (usize, usize) {
    size(solved(monolithic(&with(base, agents, &[]), &Budget::default()).unwrap()).supervisor())
}

fn by_auto(fleet: &Fleet) -> Solution {
    solved(auto(fleet, &Search::default(), &Budget::default()).unwrap())
}

fn words(coverage: Option<&Coverage>) -> String {
    coverage.map_or("none".to_owned(), |c| {
        c.iter().map(|(_, sizes)| sizes.to_string()).collect::<Vec<_>>().join(", ")
    })
}

fn failures(checks: &[Check]) -> Vec<(&str, String)> {
    checks
        .iter()
        .filter(|check| !check.holds())
        .map(|c| (c.name(), c.witness().unwrap_or_default().join(" ")))
        .collect()
}

fn refusal(fleet: &Fleet) -> (String, String) {
    let Outcome::Refused(why) = paper(fleet, &Budget::default()).unwrap() else {
        panic!("not refused")
    };
    let (name, witness) = failures(why.checks()).remove(0);
    (format!("{name}: {witness}"), why.message().to_owned())
}

#[test]
fn small_factory() {
    let model = factory(2);
    assert_eq!(
        [[1, 1], [2, 1], [2, 2], [3, 3]].map(|k| rsup(&model, &k)),
        [(10, 16), (12, 21), (18, 36), (24, 51)]
    );
    assert_eq!(
        [[1, 1], [2, 2], [3, 2], [3, 3]].map(|n| sup(&model, &n)),
        [(10, 16), (32, 96), (48, 164), (96, 396)]
    );
    let huge = by_paper(&model, &[1_000_000, 1_000_000], &[2, 1]);
    assert_eq!(
        (size(huge.supervisor()), words(Some(huge.correct_for()))),
        ((12, 21), "2 or more, 1 or more".to_owned())
    );
}

#[test]
fn the_threshold_of_k_is_not_the_buffer_size() {
    let is_maximal = |model: &Fleet, agents: &[u32], k: &[u32]| {
        by_paper(model, agents, k).least_restrictive().unwrap().holds()
    };
    assert!(is_maximal(&factory(2), &[2, 2], &[2, 2]));
    assert!(!is_maximal(&factory(2), &[3, 3], &[2, 2]));

    let mut refined = factory(2);
    ["input", "output"].iter().for_each(|group| refined.set_subgroups(group, 2).unwrap());
    assert_eq!(size(by_paper(&refined, &[3, 2], &[]).supervisor()), (32, 96));
    assert!(is_maximal(&refined, &[2, 2], &[]));
    assert!(!is_maximal(&refined, &[3, 2], &[]));
}

#[test]
fn transfer_lines() {
    let (small, large) = (transfer_line(1), transfer_line(3));
    assert_eq!([rsup(&small, &[1, 1, 1]), rsup(&small, &[2, 3, 1])], [(6, 7), (6, 7)]);
    assert_eq!([sup(&small, &[2, 3, 1]), sup(&small, &[3, 3, 2])], [(9, 13), (11, 18)]);
    assert_eq!(
        [rsup(&large, &[1, 1, 1]), rsup(&large, &[2, 3, 1]), sup(&large, &[1, 1, 1])],
        [(28, 65), (33, 80), (28, 65)]
    );
}

#[test]
fn mutual_exclusion_sizes() {
    let model = mutual_exclusion();
    assert_eq!(
        [rsup(&model, &[1, 1]), sup(&model, &[2, 2]), sup(&model, &[3, 2])],
        [(3, 4), (5, 8), (6, 10)]
    );
}

#[test]
fn an_event_that_leaves_two_states_breaks_the_theorem() {
    let model = two_pass();
    let checked = conditions(&model, &Budget::default()).unwrap();
    assert!(checked.checks().iter().any(|check| check.name() == "two-agent test" && check.holds()));
    let two = by_paper(&model, &[2, 1], &[]);
    assert_eq!(
        (size(two.supervisor()), words(Some(two.correct_for()))),
        ((24, 58), "exactly 2, exactly 1".to_owned())
    );
    let (fault, message) = refusal(&model);
    assert!(
        fault.starts_with("controllable: mill[1].load") && fault.ends_with("].scrap"),
        "{fault}"
    );
    assert_eq!(fault.split(' ').count(), 1 + 9);
    assert!(message.contains("`mill.pass` leaves more than one state"), "{message}");
    assert_eq!(sup(&model, &[3, 1]), (108, 459));
}

#[test]
fn an_unmarked_initial_state_breaks_the_theorem() {
    let model = calibration();
    assert_eq!([rsup(&model, &[1, 1]), sup(&model, &[2, 1])], [(5, 6), (13, 27)]);
    let (fault, message) = refusal(&model);
    assert_eq!(fault, "nonblocking: ");
    assert!(message.contains("`new` of `sensor` is not marked"), "{message}");
    assert_eq!(words(by_auto(&model).maximal_for()), "1 or more, 1 or more");
}

#[test]
fn a_fleet_below_k_may_block() {
    let model = pair_lift();
    let solution = by_paper(&model, &[], &[]);
    assert_eq!((size(solution.supervisor()), sup(&model, &[4, 1])), ((10, 14), (42, 91)));
    assert_eq!(words(Some(solution.correct_for())), "2 or more, 1 or more");
    assert_eq!(words(by_auto(&model).maximal_for()), "2 or more, 1 or more");

    let alone = with(&model, &[1], &[]);
    assert_eq!(refusal(&alone).0, "nonblocking: robot[1].grip");
    let verdict = verify(&alone, &[solution.supervisor().clone()], &Budget::default()).unwrap();
    assert_eq!(failures(verdict.checks()), [("nonblocking", "robot[1].grip".to_owned())]);
    assert_eq!(by_auto(&alone).supervisor().num_states(), 1);
}

#[test]
fn the_papers_own_failing_example() {
    let machine = automaton("", "1", "idle 0 busy, busy 1 idle");
    let checked =
        conditions(&fleet(vec![Group::new("m", 2, &machine)], vec![], vec![]), &Budget::default())
            .unwrap();
    assert_eq!(failures(checked.checks())[0], ("two-agent test", "m[1].0 m[2].0".to_owned()));
}

#[test]
fn with_all_agents_in_parallel_an_uncontrollable_start_is_fine() {
    let model = one_resource(3);
    assert!(refusal(&model).1.contains("the uncontrollable `user.request`"));
    assert!(by_paper(&model, &[], &[3]).least_restrictive().unwrap().holds());
    let checked = conditions(&model, &Budget::default()).unwrap();
    assert!(
        checked
            .remarks()
            .iter()
            .any(|remark| remark.name() == "controllable specification" && remark.holds())
    );
}

#[test]
fn counting_grows_with_the_counts_reached() {
    assert_eq!(sup(&one_resource(3), &[]), (20, 48));
    let states = |fleet: &Fleet| {
        solved(exact(fleet, &Budget::default().with_states(250_000)).unwrap())
            .supervisor()
            .num_states()
    };
    assert_eq!([3, 100_000].map(|users| states(&one_resource(users))), [7, 200_001]);
    assert_eq!(states(&with(&factory(2), &[10_000, 10_000], &[])), 6 * 10_001);
    assert_eq!(states(&with(&transfer_line(3), &[1_000_000; 3], &[])), 40);
}

#[test]
fn maximal_for_every_fleet() {
    let cases = [
        (factory(2), (6, 15)),
        (factory(3), (10, 28)),
        (transfer_line(1), (6, 7)),
        (transfer_line(3), (40, 102)),
        (mutual_exclusion(), (3, 4)),
        (one_resource(3), (2, 4)),
    ];
    for (model, expected) in cases {
        let (few, many) =
            (by_auto(&with(&model, &[1, 2, 1], &[])), by_auto(&with(&model, &[1_000_000; 3], &[])));
        assert_eq!(size(few.supervisor()), expected);
        assert_eq!(few.supervisor(), many.supervisor());
        assert!(
            few.maximal_for().unwrap().iter().all(|(_, sizes)| sizes.to_string() == "1 or more")
        );
    }
}

#[test]
fn a_large_buffer_is_found_by_doubling() {
    let solution = by_auto(&factory(300));
    assert_eq!(
        (solution.supervisor().num_states(), solution.parallel("input")),
        (301 * 302 / 2, Some(300))
    );
    assert_eq!(words(solution.maximal_for()), "1 or more, 1 or more");
}

/// Any number may be inside, and the door may close only on an empty room.
fn endless_count(agents: u32) -> Fleet {
    let spec = automaton(
        "door",
        "",
        "open a.start open, open a.finish open, open door.start shut, shut door.finish open",
    );
    fleet(vec![machine("a", agents), machine("door", 1)], vec![], vec![spec])
}

#[test]
fn a_count_without_end_gets_a_bound() {
    let many = by_auto(&endless_count(1_000_000));
    let k = many.parallel("a").unwrap();
    assert_eq!(words(Some(many.correct_for())), "1 or more, 1 or more");
    assert_eq!(words(many.maximal_for()), format!("1 to {k}, 1 or more"));
    assert!(many.notes()[0].contains("since the search ended before"));
    assert_eq!(by_auto(&with(&endless_count(1_000_000), &[], &[100])).parallel("a"), Some(100));
}

#[test]
fn explanations_name_the_rule_or_the_bound() {
    let ask = |solution: &Solution, trace: &str, event| {
        let trace: Vec<String> = trace.split_whitespace().map(str::to_owned).collect();
        solution.explain(&trace, event, &Budget::default())
    };
    let best = by_auto(&factory(2));
    let third = ask(&best, "input[1].start input.start", "input[3].start").unwrap();
    assert_eq!((third.ruling(), third.specs()), (Ruling::Unsafe, &["buffer".to_owned()][..]));
    assert_eq!(
        third.witness().unwrap()[3..],
        ["input[1].finish", "input[2].finish", "input[3].finish"]
    );
    assert_eq!(ask(&best, "", "output[2].start").unwrap().witness().unwrap(), ["output[2].start"]);
    assert_eq!(ask(&best, "", "input[2].start").unwrap().ruling(), Ruling::Allowed);
    assert_eq!(ask(&best, "", "input[2].finish").unwrap().ruling(), Ruling::Impossible);
    assert!(
        ask(&best, "output.start", "input.start")
            .unwrap_err()
            .to_string()
            .contains("`output.start` is disabled")
    );
    assert!(
        ask(&best, "", "input.strat")
            .unwrap_err()
            .to_string()
            .contains("did you mean `input.start`")
    );
    let bounded = by_auto(&with(&factory(2), &[], &[1]));
    assert_eq!(
        ask(&bounded, "input[1].start", "input[2].start").unwrap().ruling(),
        Ruling::Bounded
    );
}

#[test]
fn an_empty_supervisor_names_the_specification_at_fault() {
    let eager = Group::new("m", 2, &automaton("", "stop", "idle go busy, busy stop idle"));
    let harmless = automaton("harmless", "", "0 m.stop 0");
    let once = automaton("once", "", "0 m.go 1, 1 m.stop 0");
    let stuck = automaton("stuck", "", "0 m.go 1, 1 m.go 1");
    for (spec, expected) in
        [(once, ("controllable", "m[1].go m[2].go")), (stuck, ("nonblocking", "m[1].go"))]
    {
        let name = spec.name().to_owned();
        let model =
            with(&fleet(vec![eager.clone()], vec![], vec![harmless.clone(), spec]), &[], &[2]);
        let budget = Budget::default();
        for outcome in [
            auto(&model, &Search::default(), &budget),
            exact(&model, &budget),
            paper(&model, &budget),
            monolithic(&model, &budget),
        ] {
            let Outcome::Empty(why) = outcome.unwrap() else { panic!("not empty") };
            assert_eq!(why.specs(), std::slice::from_ref(&name));
            assert_eq!(failures(why.checks()), [(expected.0, expected.1.to_owned())]);
        }
    }
}
