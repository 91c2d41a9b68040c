//! Every answer on seeded random models, against brute force.

use fleetsup::automata::Budget;
use fleetsup::expression::{Expr, Operator};
use fleetsup::io::{read_rules_bytes, rules_to_json};
use fleetsup::model::{Counted, Formula, Model, Rules, System, Term, VariableId};
use fleetsup::relabel::Coverage;
use fleetsup::{Derivation, Options, Project, Property, RuleOptions};
use rayon::prelude::*;

use crate::{brute, models};

/// What brute force says of `rules`.
fn failure(system: &System, rules: &Rules) -> Option<(&'static str, usize)> {
    let counted = Counted::new(system, &Budget::default()).unwrap();
    brute::failure(counted.system(), &counted.lower_rules(rules).unwrap())
}

fn assert_verdict(project: &Project, options: &Options, rules: &Rules, case: &str) {
    let system = &project.rule_system(options).unwrap();
    let verdict = project.verify_rules(rules, options).unwrap();
    let found = verdict.counterexample().map(|found| match found.property() {
        Property::Nonblocking => ("blocking", found.trace().len()),
        Property::Maximal => ("not maximal", found.trace().len()),
        _ => ("unsafe", found.trace().len()),
    });
    assert_eq!(found, failure(system, rules), "{case}\n{}", rules_to_json(system, rules));
}

/// A bound on a shared variable, or on how many agents have some value, as a person might add it.
fn bound(rng: &mut fastrand::Rng, system: &System) -> Formula {
    let id = VariableId::new(rng.usize(..system.variables.len()));
    let number = match system.variable(id).group {
        Some(group) => {
            let value = Expr::Int(rng.i64(0..2));
            let has_value = Expr::binary(Operator::Equal, Expr::Name(Term::Each(id)), value);
            Expr::Name(Term::Sum(group, Box::new(has_value)))
        }
        None => id.value(),
    };
    let operator = if rng.u8(..4) == 0 { Operator::AtLeast } else { Operator::Less };
    Expr::binary(operator, number, Expr::Int(rng.i64(1..4)))
}

/// Checks the rules of `project`, its counts, and the verdicts on damaged rules.
pub(crate) fn assert_exact(project: &Project, seed: u64, case: &str) -> Derivation {
    let mut wanted = RuleOptions::default();
    wanted.count = true;
    let result = project
        .rules(&Options::default(), &wanted)
        .unwrap_or_else(|error| panic!("{error}: {case}"));
    let (system, budget) = (result.system(), Budget::default());
    let apart = brute::supremal(&system.separate(&budget).unwrap());
    assert_eq!(result.states().cloned(), apart.map(|best| best.graph.len().into()), "{case}");
    let mut rules = Rules::default();
    if let Some(own) = result.rules() {
        let text = rules_to_json(system, own).to_string();
        rules = read_rules_bytes("rules.json", text.as_str(), system)
            .unwrap_or_else(|error| panic!("{error}: {case}"));
        assert_eq!(failure(system, &rules), None, "{case}\n{text}");
        if system.groups.len() == result.groups().len() {
            let best = brute::supremal(Counted::new(system, &budget).unwrap().system()).unwrap();
            assert_eq!(result.counted_states(), Some(&best.graph.len().into()), "{case}");
        }
    } else {
        let trace = result.counterexample().unwrap().trace();
        let is_known = |event: &String| {
            system.events.id(event).is_some() || system.find_agent_event(event).is_some()
        };
        assert!(trace.iter().all(is_known), "{trace:?}: {case}");
    }
    assert_verdict(project, &Options::default(), &rules, case);
    let rng = &mut fastrand::Rng::with_seed(seed);
    let controllable: Vec<_> =
        system.events.ids().filter(|&id| system.events.is_controllable(id)).collect();
    for _ in 0..controllable.len().min(3) {
        let (event, mut damaged) = (controllable[rng.usize(..controllable.len())], rules.clone());
        let shift = if rng.bool() { 1 } else { -1 };
        let off_by_one = |part: &Formula| match part {
            Expr::Binary(operator @ Operator::Less, pair) => {
                let bound = Expr::Sum(vec![pair[1].clone(), Expr::Int(shift)]);
                Some(Expr::binary(*operator, pair[0].clone(), bound))
            }
            Expr::Name(_) => Some(part.clone()),
            _ => None,
        };
        let rule = match rules.rules.get(&event) {
            rule if rng.u8(..3) == 0 => {
                Expr::all(rule.cloned().into_iter().chain([bound(rng, system)]))
            }
            Some(rule) if rng.bool() => rule.rewrite(&mut { off_by_one }),
            rule => Expr::Bool(rule.is_some()),
        };
        damaged.rules.insert(event, rule);
        assert_verdict(project, &Options::default(), &damaged, case);
    }
    result
}

/// Checks the rules on each claimed fleet with groups of up to 4 agents, and with one of 9.
pub(crate) fn assert_claims(project: &Project, result: &Derivation, case: &str) {
    let (Some(claim), Some(rules)) = (result.maximal_for(), result.rules()) else { return };
    let mut fleets = vec![Vec::new()];
    for group in result.groups() {
        let claimed = claim.get(&group.name).unwrap();
        assert!(claimed.contains(group.agents), "{case}");
        let sizes = [1, 2, 3, 4, 9].into_iter().filter(|&size| claimed.contains(size));
        let extend = |fleet: &Vec<(String, u32)>| {
            Vec::from_iter(
                sizes.clone().map(|size| [&fleet[..], &[(group.name.clone(), size)]].concat()),
            )
        };
        fleets = fleets.iter().flat_map(extend).collect();
    }
    fleets.retain(|fleet| fleet.iter().map(|one| one.1).product::<u32>() <= 18);
    for fleet in
        fleets.into_iter().filter(|_| result.system().groups.len() == result.groups().len())
    {
        let mut options = Options::default();
        options.agents = fleet;
        let system = project.rule_system(&options).unwrap();
        assert_eq!(failure(&system, rules), None, "{:?} {case}", options.agents);
    }
}

/// Large fleets are judged in other ways than small ones. Where the requirements keep brute force
/// within reach, those verdicts are compared too.
fn assert_large_verdicts(project: &Project, result: &Derivation, seed: u64, case: &str) {
    let (Some(rules), [group]) = (result.rules(), &result.system().groups[..]) else { return };
    let mut options = Options::default();
    options.agents = vec![(group.name.clone(), 101)];
    let (Ok(system), rng) = (project.rule_system(&options), &mut fastrand::Rng::with_seed(seed))
    else {
        return;
    };
    let counted = Counted::new(&system, &Budget::default()).unwrap();
    let mut stricter = rules.clone();
    if let Some(event) = system.events.ids().find(|&id| system.events.is_controllable(id)) {
        let own = stricter.rules.remove(&event);
        stricter.rules.insert(event, Expr::all(own.into_iter().chain([bound(rng, &system)])));
    }
    if brute::has_at_most(counted.system(), 1500) {
        [rules, &stricter].iter().for_each(|one| assert_verdict(project, &options, one, case));
    }
}

/// For each model with a supervisor and groups of version 1: whether `rules`, and whether `auto`, is
/// proved maximal for every fleet from some size up.
fn trial(seeds: std::ops::Range<u64>) -> Vec<[bool; 2]> {
    let one = |seed| {
        let model = models::random(seed);
        let (project, case) = (models::load(&model), format!("seed {seed}: {model}"));
        let result = assert_exact(&project, seed, &case);
        assert_claims(&project, &result, &case);
        assert_large_verdicts(&project, &result, seed, &case);
        let is_open = |claim: Option<&Coverage>| {
            claim.is_some_and(|claim| {
                result
                    .groups()
                    .iter()
                    .all(|group| claim.get(&group.name).unwrap().greatest().is_none())
            })
        };
        let is_compared = seed % 3 == 0 && matches!(project.model(), Model::Automata(_));
        (is_compared && result.rules().is_some()).then(|| {
            let mut options = Options::default();
            (options.local, options.search.states) = (Some(false), Some(20_000));
            let table = project.synthesize(&options).unwrap();
            let claims =
                [result.maximal_for(), table.solution().unwrap().maximal_for()].map(is_open);
            assert!(claims[0] || !claims[1], "`auto` proves more: {case}");
            claims
        })
    };
    seeds.into_par_iter().filter_map(one).collect()
}

#[test]
fn random_models_agree_with_brute_force() {
    assert!(trial(0..150).contains(&[true, false]), "rules should count where a table cannot");
}

#[test]
#[ignore = "long; prints how often each method speaks for every fleet, of FLEETSUP_MODELS models"]
fn many_random_models_agree_with_brute_force() {
    let more = std::env::var("FLEETSUP_MODELS").map_or(200, |number| number.parse().unwrap());
    let claims = trial(150..150 + more);
    let [rules, auto] = [0, 1].map(|method| claims.iter().filter(|claim| claim[method]).count());
    println!("maximal for every fleet, of {} models: rules {rules}, auto {auto}", claims.len());
    assert!(rules > auto);
}
