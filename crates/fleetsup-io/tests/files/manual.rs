//! The examples of the page on model files.

use fleetsup_io::{LoadOptions, snapshot};

use crate::support::parsed;

#[test]
fn the_examples_of_the_manual_are_right() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/model-format.md");
    let page = std::fs::read_to_string(path).unwrap().replace("\r\n", "\n");
    let blocks =
        page.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap().1);
    let [groups, depot, one_by_one, supervisor, text] =
        blocks.collect::<Vec<_>>().try_into().unwrap();
    assert_eq!(crate::language::system(depot).groups.len(), 2);
    for (model, agents) in [(groups, 3), (one_by_one, 2)] {
        let problem = parsed(model).into_problem(&LoadOptions::default()).unwrap();
        assert_eq!(problem.model().groups()[0].agents(), agents);
    }
    assert_eq!(snapshot(&parsed(supervisor).into_generator().unwrap()).unwrap(), text);
}
