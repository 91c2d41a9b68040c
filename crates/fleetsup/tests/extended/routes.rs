//! Every verb of the library against the judge.

use std::collections::BTreeSet;

use fleetsup::automata::{Budget, Builder};
use fleetsup::model::Model as Loaded;
use fleetsup::synthesis::{Outcome, Ruling};
use fleetsup::{Controllers, Method, Options, Project, RuleOptions, Supervision};

use crate::closed_loop::{assert_supremal, last_step};
use crate::judge::{Verdict, judge};
use crate::random::Model;
use crate::{load, seeds, with_method};

fn check_tables(project: &Project, verdict: &Verdict) {
    for method in [Method::Monolithic, Method::Exact] {
        let options = with_method(method);
        let result = project.synthesize(&options).unwrap();
        let Some(solution) = result.solution() else {
            assert!(!verdict.kept[0], "{method}");
            let Outcome::Empty(why) = result.outcome() else { panic!("{method} refused") };
            let last = why.checks()[0].witness().and_then(|witness| last_step(verdict, witness));
            assert!(last.is_none_or(|step| !step.is_controllable));
            continue;
        };
        let supervisor = solution.supervisor();
        let traces = assert_supremal(verdict, &[supervisor], !result.folded().is_empty());
        let verify = |given: Controllers<'_>| project.verify(given, &options).unwrap().0;
        assert_eq!(
            verify(Controllers::Supervisors(std::slice::from_ref(supervisor))).is_maximal(),
            Some(true)
        );
        if method == Method::Monolithic {
            assert_eq!(supervisor.num_states(), traces.len());
        } else {
            let local = Vec::from_iter(result.local().iter().map(|one| one.generator().clone()));
            assert_supremal(verdict, &Vec::from_iter(&local), !result.folded().is_empty());
            assert_eq!(verify(Controllers::Local(&local)).is_maximal(), Some(true));
        }
        let (at, trace) = &traces[traces.len() / 2];
        for step in verdict.steps[*at].iter().take(3) {
            let answer = project.explain(&Supervision::Table, trace, &step.name, &options);
            let answer = answer.unwrap().1.unwrap();
            let is_safe = step.target.is_some_and(|to| verdict.kept[to]);
            assert_eq!(
                answer.ruling(),
                if is_safe { Ruling::Allowed } else { Ruling::Unsafe },
                "{answer:?}"
            );
            let last = answer.witness().and_then(|witness| last_step(verdict, witness));
            assert_eq!(last.is_none(), is_safe);
        }
    }
}

/// A supervisor that allows everything is right only where nothing is lost.
fn check_idle_supervisor(project: &Project, verdict: &Verdict) {
    let mut idle = Builder::new("idle");
    let state = idle.add_state();
    idle.set_initial(state);
    idle.set_marked(state);
    let (found, _) =
        project.verify(Controllers::Supervisors(&[idle.build()]), &Options::default()).unwrap();
    let is_harmless = verdict.kept.iter().all(|&kept| kept)
        && verdict.steps.iter().flatten().all(|step| step.target.is_some());
    assert_eq!(found.is_correct(), is_harmless);
}

/// Returns on how many other fleets a claim of maximality was compared.
fn check_claims(project: &Project, model: &Model, verdict: &Verdict) -> usize {
    let mut options = with_method(Method::Auto);
    options.search.states = Some(1000);
    let result = project.synthesize(&options).unwrap();
    assert_eq!(result.solution().is_some(), verdict.kept[0]);
    let Some(solution) = result.solution().filter(|_| !model.names_an_agent()) else { return 0 };
    let mut compared = 0;
    for (group, agents) in
        (0..model.groups.len()).flat_map(|group| (1..=3).map(move |n| (group, n)))
    {
        let mut other = model.clone();
        other.groups[group].agents = agents;
        let sizes = Vec::from_iter(
            other.groups.iter().enumerate().map(|(at, one)| (format!("g{at}"), one.agents as u32)),
        );
        let is_in = |claim: &fleetsup::relabel::Coverage| {
            sizes.iter().all(|(name, n)| claim.get(name).unwrap().contains(*n))
        };
        let is_other = agents != model.groups[group].agents;
        assert!(is_other || is_in(solution.correct_for()));
        if solution.maximal_for().is_some_and(is_in) {
            let Some(verdict) = judge(&other) else { continue };
            assert_supremal(&verdict, &[solution.supervisor()], !result.folded().is_empty());
            compared += usize::from(is_other);
        } else if is_in(solution.correct_for()) {
            options.agents.clone_from(&sizes);
            let given = Controllers::Supervisors(std::slice::from_ref(solution.supervisor()));
            assert!(project.verify(given, &options).unwrap().0.is_correct());
        }
    }
    compared
}

#[test]
fn random_models_agree_with_the_judge_by_every_route() {
    let (mut solved, mut claims) = (0, 0);
    for seed in seeds(80) {
        let model = Model::new(seed);
        let Some(verdict) = judge(&model) else { continue };
        println!("seed {seed}: {}", model.file());
        let project = load(&model.file());
        check_tables(&project, &verdict);
        check_idle_supervisor(&project, &verdict);
        claims += check_claims(&project, &model, &verdict);
        solved += usize::from(verdict.kept[0]);

        let Loaded::System(system) = project.model() else { panic!("it has a counter") };
        let automata = system.to_automata(&Budget::default()).unwrap();
        let result = fleetsup::synthesize(&automata, &with_method(Method::Monolithic)).unwrap();
        match result.solution() {
            Some(solution) => drop(assert_supremal(
                &verdict,
                &[solution.supervisor()],
                !result.folded().is_empty(),
            )),
            None => assert!(!verdict.kept[0]),
        }
    }
    assert!(solved > 30 && claims > 15, "{solved} solved, {claims} claims");
}

#[test]
fn rules_keep_the_states_that_the_judge_keeps() {
    let mut wanted = RuleOptions::default();
    wanted.count = true;
    for seed in seeds(80) {
        let model = Model::new(seed);
        let Some(verdict) = judge(&model) else { continue };
        let (project, options) = (load(&model.file()), Options::default());
        let found = project.rules(&options, &wanted).unwrap();
        assert_eq!(found.rules().is_some(), verdict.kept[0], "seed {seed}");
        let Some(rules) = found.rules() else { continue };
        let (mut seen, mut stack) = (BTreeSet::from([0]), vec![0]);
        while let Some(at) = stack.pop() {
            let targets = verdict.steps[at].iter().filter_map(|step| step.target);
            stack.extend(targets.filter(|&to| verdict.kept[to] && seen.insert(to)));
        }
        assert_eq!(found.states(), Some(&seen.len().into()), "seed {seed}");
        let checked = project.verify_rules(rules, &options).unwrap();
        assert!(checked.correct() && checked.maximal(), "seed {seed}");
    }
}
