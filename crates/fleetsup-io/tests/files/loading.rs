//! Loading any model, with constants.

use fleetsup_io::{LoadOptions, load_model};
use fleetsup_model::Model;

use crate::support::{Folder, says};

const PLANT: &str = r#"Automaton(initial: "0", marked: ["0"], transitions: [("0", "a", "0")])"#;

#[test]
fn automata_load_as_automata() {
    let folder = Folder::new();
    let problem = load_model(folder.put("p.ron", PLANT), &LoadOptions::default()).unwrap();
    assert!(matches!(problem.model(), Model::Automata(model) if model.plants().len() == 1));
}

#[test]
fn a_constant_that_the_file_lacks_is_refused() {
    let (folder, mut options) = (Folder::new(), LoadOptions::default());
    options.constants.push(("pads".to_owned(), 3));
    let error = load_model(folder.put("p.ron", PLANT), &options).unwrap_err();
    says(error, &["no constant `pads`", "it has none"]);
}
