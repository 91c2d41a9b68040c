//! From files to a problem: the faults that users of other tools have met.

use fleetsup_automata::Generator;
use fleetsup_io::{Error, Format, LoadOptions, Problem, Role, load_parts, write};

use crate::support::{Folder, events, formats, lines, machine, says};

fn generator(alphabet: &str, transitions: &str) -> String {
    format!(
        "<Generator name='G'><A>{alphabet}</A>\n<T>{transitions}</T><I>p</I><M>p</M></Generator>"
    )
}

fn load(plants: &[&str], specs: &[&str], options: &LoadOptions) -> Result<Problem, Error> {
    let folder = Folder::new();
    let files = |kind: &str, texts: &[&str]| -> Vec<_> {
        (1..).zip(texts).map(|(n, text)| folder.put(&format!("{kind}{n}.gen"), text)).collect()
    };
    load_parts(&files("plant", plants), &files("spec", specs), options)
}

#[test]
fn any_mix_of_formats_forms_one_problem() {
    let folder = Folder::new();
    let mut spec = Generator::from_table("E", "0", &["0"], &["start"], &[("0", "finish", "0")]);
    spec.alphabet_mut().insert("start", true);
    for (plant_format, spec_format) in formats().zip(formats().skip(5).chain(formats())) {
        let [plant_path, spec_path] = ["plant", "spec"].map(|name| [folder.path(name)]);
        write(&plant_path[0], &machine("G", "start", "finish"), Role::Plant, plant_format).unwrap();
        write(&spec_path[0], &spec, Role::Spec, spec_format).unwrap();
        let problem = load_parts(&plant_path, &spec_path, &LoadOptions::default()).unwrap();
        let (plant, spec) = (&problem.model().plants()[0], &problem.model().specs()[0]);
        assert_eq!([events(plant), events(spec)], ["finish, start!"; 2], "{spec_format}");
        assert_eq!((spec.num_states(), spec.num_transitions()), (1, 1), "{spec_format}");
    }
}

#[test]
fn the_smallest_automata_load_in_every_format() {
    let folder = Folder::new();
    let smallest = [
        Generator::empty("none", Default::default()),
        Generator::from_table("one", "p", &["p"], &[], &[]),
        Generator::from_table("isolated", "p", &["p", "q"], &[], &[]),
    ];
    for (generator, format) in smallest.iter().flat_map(|g| formats().map(move |f| (g, f))) {
        write(folder.path("g"), generator, Role::Plant, format).unwrap();
        let problem = load_parts(&[folder.path("g")], &[], &LoadOptions::default()).unwrap();
        assert_eq!(problem.model().plants()[0].num_states(), generator.num_states(), "{format}");
        assert_eq!(
            lines(problem.warnings()).contains("no initial state"),
            generator.name() == "none"
        );
    }
}

#[test]
fn an_event_that_no_plant_has_is_named_with_the_nearest() {
    let (plant, spec) = (generator("start +C+ finish", "p start p"), generator("", "p finsh p"));
    let error = load(&[&plant], &[&spec], &LoadOptions::default()).unwrap_err();
    says(error, &["spec1.gen:2:6", "`finsh`", "did you mean `finish`?"]);
}

#[test]
fn disagreement_on_controllability_names_both_files() {
    let (yes, no) = (generator("a +C+ b", "p a p"), generator("a b +C+", "p a p"));
    let error = load(&[&yes], &[&no], &LoadOptions::default()).unwrap_err();
    assert_eq!(error.diagnostics().len(), 2);
    says(
        error.diagnostics()[0].message(),
        &["`a` is controllable in plant", "plant1.gen", "spec1.gen"],
    );
    let error = load(&[&yes, &no], &[], &LoadOptions::default()).unwrap_err();
    says(error.diagnostics()[0].message(), &["plant1.gen", "plant2.gen"]);
}

#[test]
fn missing_flags_come_from_the_plants_or_the_user() {
    let (flagged, bare) = (generator("a +C+ b", "p a p"), generator("a b", "p a p"));
    let mut options = LoadOptions::default();
    let problem = load(&[&flagged], &[&bare], &options).unwrap();
    assert_eq!(
        (events(&problem.model().specs()[0]).as_str(), problem.warnings()),
        ("a!, b", &[][..])
    );
    says(
        lines(load(&[&bare], &[], &options).unwrap().warnings()),
        &["plant1.gen", "the option `controllable`"],
    );
    options.controllable = vec!["b".to_owned()];
    assert_eq!(events(&load(&[&bare], &[&bare], &options).unwrap().model().specs()[0]), "a, b!");
    options.controllable = vec!["bb".to_owned()];
    says(load(&[&bare], &[], &options).unwrap_err(), &["did you mean `b`?"]);
}

#[test]
fn unobservable_events_are_refused_unless_waived() {
    let (plant, mut options) = (generator("a +Co+", "p a p"), LoadOptions::default());
    says(load(&[&plant], &[], &options).unwrap_err(), &["(`a`)", "the option `all_observable`"]);
    options.all_observable = true;
    assert_eq!(events(&load(&[&plant], &[], &options).unwrap().model().plants()[0]), "a!");
}

#[test]
fn nondeterminism_is_refused_with_its_state_and_event() {
    let error = load(&[&generator("a +C+", "p a p p a q")], &[], &LoadOptions::default());
    says(error.unwrap_err(), &["plant1.gen", "in state `p`, event `a`"]);
}

#[test]
fn components_of_one_name_are_both_kept() {
    let (a, b) = (generator("a +C+", "p a p"), generator("b +C+", "p b p"));
    let model = load(&[&a, &b], &[&a, &b], &LoadOptions::default()).unwrap().into_model();
    for parts in [model.plants(), model.specs()] {
        assert_eq!(parts.iter().map(events).collect::<Vec<_>>(), ["a!", "b!"]);
    }
}

#[test]
fn every_unreadable_file_is_reported() {
    let folder = Folder::new();
    let files = [folder.path("missing.gen"), folder.put("broken.gen", "<Generator>")];
    write(folder.path("good"), &machine("G", "a", "b"), Role::Plant, Format::Gen).unwrap();
    let error = load_parts(&[folder.path("good")], &files, &LoadOptions::default()).unwrap_err();
    says(error, &["missing.gen: cannot read", "broken.gen:1:12"]);
}
