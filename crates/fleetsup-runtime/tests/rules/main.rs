//! The closed loop under rules, against `System::steps` over separate agents.

mod systems;

use std::collections::BTreeSet;

use fleetsup_automata::{Budget, EventId};
use fleetsup_model::written::{Automaton, Counter, Group, Model, Variable};
use fleetsup_model::{Role, Rules, System};
use fleetsup_relabel::Sizes;
use fleetsup_runtime::{ClosedLoop, Deployment, Entry, MoveId, Reason};

fn deploy(system: &System, rules: &Rules) -> Option<Deployment> {
    let sizes = system.groups.iter().map(|group| (group.name.clone(), Sizes::new(1, None)));
    Deployment::from_rules(system, rules, sizes.collect(), &Budget::default()).ok()
}

/// A random deployment, with its meaning and initial state; `None` if that breaks an invariant.
fn case(rng: &mut fastrand::Rng) -> Option<(Deployment, System, Vec<i64>)> {
    let (system, rules, ruled) = systems::random(rng);
    let meaning = ruled.separate(&Budget::default()).unwrap();
    let start: Vec<i64> = meaning.variables.iter().map(|one| one.initial.unwrap()).collect();
    let is_sound = [Role::Plant, Role::Spec].map(|role| meaning.broken_invariant(role, &start));
    let deployment = deploy(&system, &rules);
    assert_eq!(deployment.is_some(), is_sound == [Ok(None), Ok(None)]);
    Some((deployment?, meaning, start))
}

/// The states that `event` may lead to; or, if there are none, why.
fn outcomes(meaning: &System, state: &[i64], event: EventId) -> Result<Vec<Vec<i64>>, Reason> {
    let steps = meaning.steps(state, event).unwrap();
    if steps.is_empty() {
        return Err(Reason::Impossible);
    } else if meaning.events.is_controllable(event) && steps.iter().any(Result::is_err) {
        return Err(Reason::HeldBack);
    }
    let is_safe = |next: &Vec<i64>| meaning.broken_invariant(Role::Spec, next) == Ok(None);
    let safe: Vec<_> = steps.into_iter().flatten().filter(is_safe).collect();
    if safe.is_empty() { Err(Reason::Violation) } else { Ok(safe) }
}

#[test]
fn events_are_taken_exactly_as_the_system_says() {
    let mut seen = [0; 4];
    for seed in 0..100 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let Some((deployment, meaning, mut state)) = case(&mut rng) else { continue };
        let (mut run, program) = (ClosedLoop::new(&deployment), deployment.program());
        let place =
            |name: &str| meaning.variables.iter().position(|one| one.name() == name).unwrap();
        let shared = |state: &[i64]| systems::SHARED.map(|name| state[place(name)]).to_vec();
        let values =
            |run: &ClosedLoop<'_>| run.values().take(3).map(|one| one.1).collect::<Vec<_>>();
        for _ in 0..60 {
            let mut fresh = run.clone();
            fresh.restore(&run.snapshot()).unwrap();
            let moves = (0..program.moves.len() as u32).map(MoveId::new);
            assert!(moves.clone().all(|step| run.hindered(step) == fresh.hindered(step)), "{seed}");
            for step in moves.filter(|&step| run.hindered(step).is_none()) {
                if let Ok(entry) = run.clone().take_move(step, |all| rng.u32(..all)) {
                    assert_eq!(fresh.check(&entry()), Ok(()), "{seed}");
                }
            }
            let event = EventId::new(rng.usize(..meaning.events.len()));
            let name = meaning.events.name(event);
            let branches: BTreeSet<_> = program.moves.iter().map(|step| &step.branch).collect();
            let (mut taken, mut worst) = (Vec::new(), Reason::Impossible);
            for branch in branches {
                let mut next = run.clone();
                match next.take_event(&format!("{name}{branch}")).map_err(|why| why.reason()) {
                    Ok(step) => {
                        assert_eq!(run.hindered(step), None, "{seed}");
                        taken.push(next);
                    }
                    Err(Reason::Impossible | Reason::Unknown) => {}
                    Err(reason) => worst = reason,
                }
            }
            let expected = outcomes(&meaning, &state, event);
            let ours = Some(taken.iter().map(values).collect::<BTreeSet<_>>());
            let theirs = expected.clone().map(|all| all.iter().map(|next| shared(next)).collect());
            assert_eq!(
                ours.filter(|all| !all.is_empty()).ok_or(worst),
                theirs,
                "{seed}: {name}\n{program}"
            );
            seen[expected.as_ref().map_or_else(|&reason| reason as usize, |_| 0)] += 1;
            if let Ok(all) = expected {
                run = taken.swap_remove(rng.usize(..taken.len()));
                state = all.into_iter().find(|next| shared(next) == values(&run)).unwrap();
            }
        }
    }
    assert!(seen.iter().all(|&count| count > 30), "{seen:?}");
}

#[test]
fn late_reports_agree_with_brute_force() {
    let mut verdicts = [0; 2];
    for seed in 0..60 {
        let Some((deployment, meaning, start)) = case(&mut fastrand::Rng::with_seed(seed)) else {
            continue;
        };
        let named = |event| Entry::Event(meaning.events.name(event).to_owned());
        let agents = |event| {
            let all = deployment.agents_of(&named(event)).into_iter();
            all.filter(|name| name.ends_with(']')).collect::<BTreeSet<_>>()
        };
        let agents: Vec<_> = meaning.events.ids().map(agents).collect();
        let (mut open, mut found, mut late) = (vec![start], BTreeSet::new(), BTreeSet::new());
        while let Some(state) = open.pop().filter(|_| found.len() < 1500) {
            if !found.insert(state.clone()) {
                continue;
            }
            let all =
                meaning.events.ids().filter_map(|e| Some((e, outcomes(&meaning, &state, e).ok()?)));
            let all: Vec<_> = all.collect();
            for (event, next) in
                all.iter().flat_map(|(e, all)| all.iter().map(move |next| (*e, next)))
            {
                let is_withdrawn = |&(other, _): &(EventId, _)| {
                    let (acting, asking) = (&agents[event.index()], &agents[other.index()]);
                    (asking.is_empty() || !asking.is_subset(acting))
                        && outcomes(&meaning, next, other) == Err(Reason::HeldBack)
                };
                if !meaning.events.is_controllable(event) && all.iter().any(is_withdrawn) {
                    let name = meaning.events.name(event).split('(').next().unwrap();
                    late.insert(name.replace("[1]", "").replace("[2]", ""));
                }
                open.push(next.clone());
            }
        }
        if found.len() >= 1500 {
            continue;
        }
        let answer = deployment.late_reports(&Budget::default()).unwrap();
        let ours: BTreeSet<_> = answer.withdrawals.iter().map(|one| one.event.clone()).collect();
        assert_eq!((&ours, answer.undecided.len()), (&late, 0), "{seed}");
        for one in answer.withdrawals {
            let mut run = ClosedLoop::new(&deployment);
            one.trace.iter().for_each(|event| _ = run.take_event(event).unwrap());
        }
        verdicts[usize::from(late.is_empty())] += 1;
    }
    assert!(verdicts.iter().all(|&count| count > 1), "{verdicts:?}");
}

fn line(rule: &str) -> Deployment {
    let machine = |name| {
        let machine = Automaton::new(name, "idle").marked(["idle"]).controllable(["start"]);
        Group::new(
            machine.transition("idle", "start", "busy").transition("busy", "finish", "idle"),
            3,
        )
    };
    let buffer = Counter::new("buffer", 100).change("m.finish", 1).change("n.start", -1);
    let (system, _) =
        Model::new("line").group(machine("m")).group(machine("n")).counter(buffer).lower().unwrap();
    let mut rules = Rules::default();
    rules.rules.insert(system.events.id("m.start").unwrap(), system.parse(rule, &[]).unwrap());
    deploy(&system, &rules).unwrap()
}

#[test]
fn a_local_controller_keeps_only_what_it_reads() {
    let line = line("m.busy + buffer < 100");
    let program = line.program();
    let local = program.local(Some("m")).unwrap();
    let kept = local.keeps.iter().map(|&at| &program.integers[at]);
    let kept: BTreeSet<_> = kept.map(|one| (one.name.as_str(), one.greatest)).collect();
    assert_eq!(kept, [("buffer", 100), ("m", 1), ("m.busy", 100)].into());
    assert!(local.listens_to.iter().map(|&at| &program.events[at].name).eq(["n.start"]));
    assert!(line.late_reports(&Budget::default()).unwrap().sentences().is_empty());
}

#[test]
fn where_a_rule_counts_resting_agents_joining_needs_a_search() {
    let line = line("m.idle == 3");
    let mut run = ClosedLoop::new(&line);
    let mut play = |text| run.apply(&Entry::parse(text, &line)).map_err(|why| why.reason());
    assert_eq!((play("join m[4]"), play("m[1].start")), (Ok(()), Err(Reason::HeldBack)));
    assert_eq!((play("leave m[2]"), play("m[1].start")), (Ok(()), Ok(())));
    assert_eq!((play("join m[5]"), play("join n[4]")), (Err(Reason::Unproved), Ok(())));
}

#[test]
fn an_agents_own_variable_can_withdraw_a_handshake_from_its_partner() {
    let side = |name| {
        let side = Automaton::new(name, "idle").marked(["idle"]).controllable(["meet"]);
        side.transition("idle", "meet", "idle")
    };
    let drone = Group::new(side("drone").guarded("idle", "drain", "idle", "", "battery := 0"), 1);
    let model = Model::new("depot")
        .group(drone.variable(Variable::range("battery", 0, 1, 1)))
        .group(Group::new(side("packer"), 1))
        .handshake("handover", ["drone.meet", "packer.meet"])
        .needs("handover", "acting(drone, battery) == 1");
    let depot = deploy(&model.lower().unwrap().0, &Rules::default()).unwrap();
    let found = depot.late_reports(&Budget::default()).unwrap().withdrawals;
    assert_eq!((&*found[0].event, &*found[0].withdrawn), ("drone.drain", "handover"));
}

#[test]
fn late_reports_are_looked_for_from_every_initial_state() {
    let alarm = Automaton::new("alarm", "off").marked(["off", "on"]);
    let machine = Automaton::new("m", "idle").marked(["idle"]).controllable(["go"]);
    let model = Model::new("cell")
        .variable(Variable::range("armed", 0, 1, 0))
        .plant(alarm.guarded("off", "ring", "on", "armed == 1", ""))
        .group(Group::new(machine.transition("idle", "go", "idle"), 2));
    let mut parts = model.lower().unwrap().0.into_parts();
    parts.variables.iter_mut().find(|one| one.name() == "armed").unwrap().initial = None;
    let (system, mut rules) = (System::new(parts).unwrap(), Rules::default());
    rules.rules.insert(system.events.id("m.go").unwrap(), system.parse("alarm.off", &[]).unwrap());
    let cell = deploy(&system, &rules).unwrap();

    let found = cell.late_reports(&Budget::default()).unwrap();
    assert_eq!(found.withdrawals[0].trace, ["initial armed=1", "ring"]);
    let mut run = ClosedLoop::new(&cell);
    found.withdrawals[0]
        .trace
        .iter()
        .for_each(|text| run.apply(&Entry::parse(text, &cell)).unwrap());
    let mut copy = ClosedLoop::new(&cell);
    copy.restore(&run.snapshot()).unwrap();
    let refusal = copy.take_event("m[1].go").unwrap_err().to_string();
    assert_eq!(refusal, "the rule `alarm.off` holds back `m[1].go` while `alarm` is in state `on`");
}
