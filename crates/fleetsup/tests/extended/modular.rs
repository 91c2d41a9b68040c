//! The modular method on models with counters and variables.

use fleetsup::automata::Budget;
use fleetsup::{Controllers, Error, Options};

use crate::judge::judge;
use crate::load;
use crate::random::Model;

#[test]
fn the_claims_on_a_set_of_supervisors_hold() {
    let (mut options, mut seen) = (Options::default(), [0; 3]);
    (options.reduce, options.budget) = (true, Budget::default().with_states(5000));
    for seed in 0..60 {
        let model = Model::new(seed);
        let Some(verdict) = judge(&model) else { continue };
        println!("seed {seed}: {}", model.file());
        let project = load(&model.file());
        let result = match project.modular(&options) {
            // Without the other plants, those of one specification may have far more states.
            Err(Error::Limit(_)) => continue,
            result => result.unwrap(),
        };
        let Ok(check) = result.check() else {
            assert!(
                !verdict.kept[0] || result.notes().concat().contains("another method"),
                "{seed}"
            );
            seen[0] += 1;
            continue;
        };
        seen[1 + usize::from(check.holds())] += 1;
        // The witness is a run of real agents.
        check.witness().into_iter().flatten().fold(0, |at, name| {
            verdict.steps[at].iter().find(|step| step.name == *name).unwrap().target.unwrap()
        });
        let full = result.modules().iter().map(|it| it.supervisor().clone()).collect();
        let reduced = result.modules().iter().flat_map(|it| it.reduced().cloned()).collect();
        for set in [full, reduced] as [Vec<_>; 2] {
            let (found, _) =
                project.verify(Controllers::Supervisors(&set), &Options::default()).unwrap();
            let failed = found.checks().iter().filter(|it| !it.holds()).map(|it| it.name());
            let allowed: &[&str] = match (check.holds(), result.is_maximal()) {
                (false, _) => &["nonblocking"],
                (true, false) => &["maximal"],
                (true, true) => &[],
            };
            assert_eq!(found.is_correct(), check.holds(), "{seed}: {found:?}");
            assert!({ failed }.all(|name| allowed.contains(&name)), "{seed}: {found:?}");
        }
    }
    assert!(seen.iter().all(|&cases| cases > 0) && seen[2] > 15, "{seen:?}");
}
