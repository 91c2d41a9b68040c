//! Random runs, replay and their figures.

mod common;

use common::{automaton, deploy, fleet, machines, transfer_line};
use fleetsup_automata::Generator;
use fleetsup_relabel::{Group, Model, Relabeling};
use fleetsup_simulate::{Change, ClosedLoop, Deployment, Ending, Entry, Reason, Simulation};

fn play(run: &mut ClosedLoop<'_>, deployment: &Deployment, trace: &str) -> Result<(), Reason> {
    let mut entries = trace.split(", ").map(|text| Entry::parse(text, deployment));
    entries.try_for_each(|entry| run.apply(&entry)).map_err(|refusal| refusal.reason())
}

#[test]
fn a_recorded_run_replays_to_the_same_figures() {
    let line = transfer_line(3, 2, 1);
    let changes = [Change::leave("first", 4, 501), Change::join("first", 2, 100)];
    let record = |seed| {
        let (mut simulation, mut trace) = (Simulation::new(&line, seed), Vec::new());
        simulation.schedule(&changes).unwrap();
        assert_eq!(simulation.run_recording(2000, |entry| trace.push(entry)), Ending::Completed);
        assert_eq!((simulation.changes().len(), simulation.pending()), (2, None));
        (trace, simulation.statistics())
    };
    let (trace, statistics) = record(1);
    assert_eq!(record(1).0, trace);
    assert_ne!(record(2).0, trace);
    assert_eq!((trace.len(), statistics.groups[0].agents), (2006, 1));

    let mut again = Simulation::new(&line, 0);
    trace.iter().for_each(|e| again.replay(&Entry::parse(&e.to_string(), &line)).unwrap());
    assert_eq!(again.statistics(), statistics);
}

#[test]
fn figures_follow_their_definitions() {
    let rule = automaton("m", &[("0", "m.start", "1"), ("1", "m.finish", "0")]);
    let shop = deploy(fleet(vec![machines("m", 4)], vec![], vec![rule.clone()]), vec![rule], 1);
    let mut simulation = Simulation::new(&shop, 0);
    simulation.run(10);
    let figures = simulation.statistics();
    let events: Vec<_> =
        figures.events.iter().map(|e| (e.taken, e.held_back, e.throughput)).collect();
    assert_eq!(events, [(5, 5, 0.5), (5, 0, 0.5)]);
    let group = &figures.groups[0];
    assert_eq!((group.mean_busy, group.most_busy, group.utilization), (0.5, 1, 0.125));
}

#[test]
fn wrong_controllers_are_caught() {
    let ending = |controller: &[_], spec: &[_]| {
        let fleet = fleet(vec![machines("m", 2)], vec![], vec![automaton("rule", spec)]);
        Simulation::new(&deploy(fleet, vec![automaton("m", controller)], 1), 0).run(1000)
    };
    let message = |ending| match ending {
        Ending::Violation(_, refusal) => refusal.to_string(),
        other => panic!("{other:?}"),
    };
    let (free, once) = ([("0", "m.start", "0")], [("0", "m.start", "1")]);
    let exclusive = [("0", "m.start", "1"), ("1", "m.finish", "0")];
    assert!(message(ending(&free, &exclusive)).contains("violates specification `rule`"));
    assert!(message(ending(&[("0", "m.finish", "1")], &free)).contains("cannot follow"));
    assert_eq!(ending(&once, &once), Ending::Deadlock);
    assert_eq!(ending(&once, &free), Ending::Finished);
}

#[test]
fn an_agent_that_is_stranded_is_a_violation_though_others_go_on() {
    let agent = automaton("", &[("idle", "start", "idle"), ("idle", "overflow", "violated")]);
    let shop = deploy(fleet(vec![Group::new("m", 1000, &agent)], vec![], vec![]), vec![], 1);
    let Ending::Violation(_, refusal) = Simulation::new(&shop, 0).run(100) else { panic!() };
    assert!(refusal.to_string().contains("leads to state `violated`"), "{refusal}");
}

#[test]
fn refusals_say_what_kind_they_are() {
    let line = transfer_line(2, 1, 1);
    for (trace, reason) in [
        ("first[1].strat", Reason::Unknown),
        ("first.start", Reason::Unknown),
        ("join first[0]", Reason::Unknown),
        ("first[3].start", Reason::Impossible),
        ("first[1].finish", Reason::Impossible),
        ("join first[2]", Reason::Impossible),
        ("leave first[2], first[2].start", Reason::Impossible),
        ("first[1].start, leave first[1]", Reason::Impossible),
        ("first[1].start, first[2].start", Reason::HeldBack),
        ("leave second[1]", Reason::Uncovered),
    ] {
        assert_eq!(play(&mut ClosedLoop::new(&line), &line, trace), Err(reason), "{trace}");
    }
    let refusal = Simulation::new(&line, 0).schedule(&[Change::leave("first", 2, 9)]).unwrap_err();
    assert!(refusal.to_string().ends_with("proved correct only for 1 or more"), "{refusal}");
}

#[test]
fn an_agent_stays_while_the_way_back_needs_it() {
    // One machine works alone, for ever. But once two have worked together, two must do so again.
    let rule = automaton(
        "m",
        &[
            ("0", "m.start", "1"),
            ("1", "m.finish", "0"),
            ("1", "m.start", "2"),
            ("2", "m.finish", "3"),
            ("3", "m.finish", "4"),
            ("4", "m.start", "5"),
            ("5", "m.finish", "4"),
            ("5", "m.start", "6"),
            ("6", "m.finish", "7"),
            ("7", "m.finish", "0"),
        ],
    );
    let shop = deploy(fleet(vec![machines("m", 2)], vec![], vec![rule.clone()]), vec![rule], 1);
    let (mut run, pair) =
        (ClosedLoop::new(&shop), "m[1].start, m[2].start, m[1].finish, m[2].finish");
    play(&mut run, &shop, pair).unwrap();
    assert_eq!(play(&mut run, &shop, "leave m[2]"), Err(Reason::Unproved));
    play(&mut run, &shop, pair).unwrap();
    play(&mut run, &shop, "leave m[2], m[1].start").unwrap();
}

#[test]
fn a_single_plant_must_take_a_shared_event_too() {
    let feeder = automaton("feeder", &[("full", "m.start", "empty"), ("empty", "refill", "full")]);
    let shop = deploy(fleet(vec![machines("m", 2)], vec![feeder], vec![]), vec![], 1);
    let mut run = ClosedLoop::new(&shop);
    assert_eq!(play(&mut run, &shop, "m[1].start, m[2].start"), Err(Reason::Impossible));
    assert_eq!(run.busy(), ["m[1]", "feeder"]);
    assert_eq!((run.allowed("feeder"), run.allowed("m[2]")), (vec!["refill"], vec![]));
    assert_eq!(play(&mut run, &shop, "refill, m[2].start, leave feeder"), Err(Reason::Uncovered));
}

#[test]
fn newcomers_get_names_of_their_own() {
    let halves = fleet(vec![machines("m", 4).with_subgroups(2)], vec![], vec![]).refine().unwrap();
    let shop = deploy(halves, vec![], 1);
    let mut run = ClosedLoop::new(&shop);
    play(&mut run, &shop, "join m-1[3], m-1[3].start, m[3].start, leave m[4]").unwrap();
    assert_eq!(run.busy(), ["m-1[3]", "m[3]"]);
    assert!(run.sizes().eq([("m-1", 3), ("m-2", 1)]));

    let plant = |name, a, b| {
        Generator::from_table(name, "0", &["0"], &[a], &[("0", a, "1"), ("1", b, "0")])
    };
    let pairs = [("11", "m.start"), ("12", "m.finish"), ("21", "m.start"), ("22", "m.finish")];
    let relabeling: Relabeling = pairs.into_iter().collect();
    let plants = vec![plant("A", "11", "12"), plant("B", "21", "22")];
    let model = Model::new("", vec![], plants, &relabeling, vec![]).unwrap();
    let shop = deploy(model.fleet().unwrap(), vec![], 1);
    let mut run = ClosedLoop::new(&shop);
    play(&mut run, &shop, "21, join m[3], m[3].start, leave A").unwrap();
    assert_eq!(run.busy(), ["B", "m[3]"]);
    assert_eq!(run.event_of("B", "finish"), Ok(Entry::Event("22".to_owned())));
    assert!(run.event_of("B", "22").unwrap_err().to_string().ends_with("did you mean `finish`?"));
}

#[test]
fn billions_of_resting_agents_cost_nothing() {
    let line = transfer_line(1, 4_000_000_000, 1);
    let mut simulation = Simulation::new(&line, 0);
    let changes =
        [Change::leave("second", 3_999_999_999, 7), Change::join("first", u32::MAX - 1, 9)];
    simulation.schedule(&changes).unwrap();
    assert_eq!(simulation.run(100), Ending::Completed);
    assert!(simulation.closed_loop().sizes().map(|(_, size)| size).eq([u32::MAX, 1, 1]));
}

#[test]
fn what_an_agents_own_specification_forbids_is_held_back() {
    let once = automaton("once", &[("new", "start", "used"), ("used", "finish", "new")]);
    let agent = automaton("", &[("on", "start", "on"), ("on", "finish", "on")]);
    let group = Group::new("m", 2, &agent).with_specs(vec![once]);
    let shop = deploy(fleet(vec![group], vec![], vec![]), vec![], 1);
    let mut run = ClosedLoop::new(&shop);
    assert_eq!(play(&mut run, &shop, "m[1].start, m[2].start, m[1].start"), Err(Reason::HeldBack));
    let refusal = run.take_event("m[1].start").unwrap_err();
    assert_eq!(refusal.to_string(), "specification `once` forbids `m[1].start`");
}

#[test]
fn an_alarm_is_unsafe_to_report_late() {
    let budget = fleetsup_automata::Budget::default();
    assert_eq!(transfer_line(9, 9, 9).late_reports(&budget).unwrap(), Default::default());
    let sensor = automaton("sensor", &[("calm", "alarm", "calm")]);
    let rule = automaton("m", &[("0", "m.start", "0"), ("0", "alarm", "1"), ("1", "alarm", "1")]);
    let shop = deploy(fleet(vec![machines("m", 2)], vec![sensor], vec![]), vec![rule], 1);
    let said = shop.late_reports(&budget).unwrap().sentences();
    assert_eq!(said, ["`alarm` is unsafe to report late: it withdraws `m.start`, as in alarm"]);
}
