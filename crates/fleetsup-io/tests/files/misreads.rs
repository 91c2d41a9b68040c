//! Files as people save them give their meaning, a warning or a refusal, and never something else.

use fleetsup_automata::Generator;
use fleetsup_io::{
    FileStems, LoadOptions, Problem, Role, load_parts, read, read_bytes_with, read_text, write_all,
};

use crate::support::{Folder, events, formats, lines, machine, only, parsed, refused, says};

fn problem(text: &str) -> Problem {
    parsed(text).into_problem(&LoadOptions::default()).unwrap()
}

/// An automaton of Supremica that goes from `a` to `b` on `event`.
fn step(name: &str, kind: &str, event: &str, b: &str) -> String {
    format!(
        r#"<Automaton name="{name}" type="{kind}"><Events><Event id="{event}"/></Events>
        <States><State id="a" initial="true" accepting="true"/><State id="b" {b}/></States>
        <Transitions><Transition source="a" event="{event}" dest="b"/></Transitions></Automaton>"#
    )
}

fn project(automata: &[String]) -> String {
    format!("<Automata>{}</Automata>", automata.concat())
}

fn ads(transitions: &str) -> String {
    format!("M\nState size:\n2\nMarker states:\n0\nVocal states:\nTransitions:\n{transitions}\n")
}

#[test]
fn a_controller_keeps_its_name_in_every_format() {
    let names = ["big press", "big_press", "Big press", "пресс", "con", "a.b", "-"];
    let controllers = names.map(|name| machine(name, "start", "finish"));
    for format in formats().filter(|format| format.name() != "cif") {
        let (folder, mut stems) = (Folder::new(), FileStems::new());
        let mut path = |name| folder.path(stems.unique(name)).with_extension(format.extension());
        let files: Vec<_> = controllers.iter().map(|one| (path(one.name()), one)).collect();
        write_all(&files, Role::Supervisor, format).unwrap();
        for (path, controller) in &files {
            let back = read(path).unwrap().into_generator().unwrap();
            assert_eq!(back.name(), controller.name(), "{format}");
        }
    }
}

#[test]
fn an_event_called_after_another_group_is_no_silent_handshake() {
    let group = |name: &str, event: &str| {
        format!(
            r#"Group(name: "{name}", agents: 1, initial: "0", marked: ["0"],
                     transitions: [("0", "{event}", "0")])"#
        )
    };
    for event in ["arm.give", "arm[1].give"] {
        let text = format!("Model(groups: [{}, {}])", group("mill", event), group("arm", "give"));
        says(lines(problem(&text).warnings()), &[event, "no handshake"]);
    }
}

#[test]
fn a_problem_remembers_forbidden_states() {
    let spec = step("s", "Spec", "go", r#"forbidden="true""#);
    let model = problem(&project(&[step("p", "Plant", "go", ""), spec])).into_model();
    let spec = &model.specs()[0];
    assert_eq!(spec.states().map(|s| spec.is_forbidden(s)).collect::<Vec<_>>(), [false, true]);
}

#[test]
fn supremica_projects_keep_their_meaning() {
    let plant = || step("p", "Plant", "go", "");
    let free = problem(&project(&[plant(), step("s", "Spec", "permit", "")]));
    assert_eq!(events(&free.model().plants()[1]), "permit!");

    let untyped = problem(&project(&[plant(), step("u", "Undefined", "go", "")]));
    says(lines(untyped.warnings()), &["`u` has no type"]);

    let text = project(&[plant().replace("<Event id", r#"<Event prioritized="false" id"#)]);
    says(parsed(text).into_problem(&LoadOptions::default()).unwrap_err(), &["prioritized"]);

    let [one, two] = ["s1", "s2"].map(|name| step(name, "Supervisor", "go", ""));
    let supervisors = parsed(project(&[plant(), one, two])).into_supervisors().unwrap();
    assert_eq!(supervisors.iter().map(Generator::name).collect::<Vec<_>>(), ["s1", "s2"]);
}

#[test]
fn automata_without_roles_in_one_file_are_pointed_out() {
    let one = |name| {
        format!(
            "<Generator name='{name}'><A> go +C+ </A><T> a go a </T><I> a </I><M> a </M></Generator>"
        )
    };
    let vector = format!("<Vector>{}{}</Vector>", one("saw"), one("rule"));
    says(
        lines(problem(&vector).warnings()),
        &["`saw`, `rule` have no type and are taken as plants"],
    );
    assert_eq!(lines(problem(&one("saw")).warnings()), "");
}

#[test]
fn a_sign_in_an_alphabet_is_pointed_out() {
    for (alphabet, sign) in
        [("go , +C+", ","), ("go +C", "+C"), ("go + C+", "+"), ("go // +C+", "//")]
    {
        let document = parsed(format!("<Generator><A> {alphabet} </A><T> a go a </T></Generator>"));
        says(lines(document.warnings()), &[&format!("`{sign}` is read as an event")]);
    }
    assert!(parsed("<Generator><A> + </A><T> a + a </T></Generator>").warnings().is_empty());
}

#[test]
fn names_that_only_look_alike_are_pointed_out_in_any_model() {
    for other in ["go-on ", "go-on\u{a0}", "go\u{200b}-on", "go\u{2013}on", "\u{ff47}o-on"] {
        let plant = |event| {
            format!(
                r#"(name: "{event}", initial: "a", marked: ["a"], transitions: [("a", "{event}", "a")])"#
            )
        };
        for more in ["", r#"variables: [(name: "x", range: (0, 1), initial: 0)]"#] {
            let text = format!("Model(plants: [{}, {}], {more})", plant("go-on"), plant(other));
            let options = LoadOptions::default();
            let model = read_bytes_with("m", text, &options).unwrap().into_model(&options).unwrap();
            says(lines(model.warnings()), &["is spelled both as \"go-on\" and as"]);
        }
    }
}

#[test]
fn two_spellings_of_one_letter_are_pointed_out() {
    let text = project(&[step("p", "Plant", "\u{e9}", ""), step("q", "Plant", "e\u{301}", "")]);
    says(lines(problem(&text).warnings()), &["\\u{e9}", "e\\u{301}"]);
}

#[test]
fn an_event_that_a_tct_specification_lacks_is_named_or_disabled() {
    let folder = Folder::new();
    let plants = [folder.put("p.ADS", ads("0 1 1\n1 0 0\n0 3 0"))];
    let specs = [folder.put("s.ADS", ads("0 1 1\n1 0 0"))];
    let mut options = LoadOptions::default();
    says(lines(load_parts(&plants, &specs, &options).unwrap().warnings()), &["lacks `3`"]);
    options.disable_absent = true;
    let model = load_parts(&plants, &specs, &options).unwrap().into_model();
    assert_eq!(events(&model.specs()[0]), "0, 1!, 3!");
    assert_eq!(model.specs()[0].num_transitions(), 2);
}

#[test]
fn name_tables_come_from_spreadsheets() {
    let folder = Folder::new();
    let path = folder.put("m.ADS", ads("0 1 1\n1 0 0"));
    folder.put("m.ADS.events.tsv", b"\"1\"\t\"say \"\"go\"\"\"\r\n0\t\"arr\xeat\"\r\n");
    let document = read(path).unwrap();
    assert_eq!(events(document.components()[0].generator()), "arrêt, say \"go\"!");
    says(lines(document.warnings()), &["events.tsv", "windows-1252"]);
}

#[test]
fn a_name_table_is_the_same_however_it_was_saved() {
    let folder = Folder::new();
    let path = folder.put("m.ADS", ads("0 1 1\n1 0 0"));
    let header = "# The events of the TCT file beside this one. Odd is controllable.";
    for table in [
        "\"size\"\t\"2\"\t\"2\"\n\"1\"\t\"go(1,2)\"\n\"0\"\t\"stop\"\n",
        &format!("{header}\t\t\r\nsize\t2\t2\r\n0\tstop\t\r\n1\t\"go(1,2)\"\t\r\n"),
        "Events\n\nnumber\tname\n1.0\t\tgo(1,2)\n0.0\t\tstop\n",
        "size;2;2\n1;go(1,2);\n;;\n0;stop;\n",
        "1,\"go(1,2)\"\n0,stop\n",
        "1   go(1,2)\n0   stop",
    ] {
        folder.put("m.ADS.events.tsv", table);
        let document = read(&path).unwrap();
        assert_eq!(events(document.components()[0].generator()), "go(1,2)!, stop", "{table}");
        assert_eq!(lines(document.warnings()), "");
    }
    for (table, unnamed) in [("", "`0`, `1`"), ("#REF!\tgo\n0\tstop", "`1`")] {
        folder.put("m.ADS.events.tsv", table);
        says(lines(read(&path).unwrap().warnings()), &[&format!("has no name for {unnamed}")]);
    }
}

#[test]
fn any_text_is_decoded_unless_it_mixes_encodings() {
    let folder = Folder::new();
    assert_eq!(read_text(folder.put("t", b"\xff\xfeg\0o\0\r\0")).unwrap(), ("go\n".into(), None));
    for mixed in [&b"t\xfcr t\xc3\xbcr"[..], b"t\xc3\xbcr t\xfcr"] {
        says(read_text(folder.put("t", mixed)).unwrap_err(), &["0xfc is not UTF-8"]);
    }
}

#[test]
fn libfaudes_files_that_would_be_misread_are_refused() {
    says(refused("<Generator><Alphabet> a # +C+ </Alphabet><T/></Generator>"), &["1:25", "`#`"]);
    let text = "<Project><VariablePool><Generator><T/></Generator></VariablePool></Project>";
    says(refused(text), &["DESTool"]);
}

#[test]
fn each_flag_of_desuma_is_optional() {
    let text = "1\n\ns 1 3\na s\nb s uc\nc s uo\n\nEVENTS\nd\ne uc\n";
    assert_eq!(only(text), "s>* | a!, b, c!?, d!, e | s a s, s b s, s c s");
}

#[test]
fn nadzoru_1_is_data() {
    let text = r#"return { -- saved by hand
        states = {{name = 'off', initial = true, x = -1.5}, {["name"] = "on", marked = true}},
        events = {[7] = {name = "push", controllable = true, observable = true}},
        transitions = {{source = 1, event = 7, target = 2};}}"#;
    assert_eq!(only(text), "off>, on* | push! | off push on");
    says(refused(text.replace("'off'", "f()")), &["2:27", "expected a table"]);
    says(refused(text.replace("target = 2", "target = 3")), &["target 3"]);
    (0..text.len()).for_each(|end| assert!(!refused(&text[..end]).diagnostics().is_empty()));
    assert!(refused("{a=".repeat(1000)).is_limit());
}
