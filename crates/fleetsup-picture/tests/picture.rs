//! Pictures say what the generator says, keep names as text, and never overlap.

use std::collections::BTreeSet;
use std::process::Command;

use fleetsup_automata::{Alphabet, Builder, Generator, LimitError};
use fleetsup_picture::{MOST_ARROWS, MOST_EVENTS, MOST_STATES, dot, svg};
use roxmltree::{Document, Node};

const EVENTS: [&str; 8] =
    ["input.start", "input.finish", "go", "tester.reject", "x", "mill.pass@rough", "WWW", "111"];

const HOSTILE: &str = "</text><script>alert(\"&amp;\")</script>]]>\\N\0\n\u{202e}\u{ffff}é";
const SHOWN: &str = r#"</text><script>alert("&amp;")</script>]]>\N\u{0}\n\u{202e}\u{ffff}é"#;

fn random(seed: u64, states: usize, transitions: usize) -> Generator {
    let mut rng = fastrand::Rng::with_seed(seed);
    let mut builder = Builder::new("random");
    let prefix = ["", "s", "working-"][rng.usize(..3)];
    let states: Vec<_> = (0..states).map(|i| builder.state(&format!("{prefix}{i}"))).collect();
    builder.set_initial(states[0]);
    states.iter().filter(|_| rng.bool()).for_each(|&state| builder.set_marked(state));
    for _ in 0..transitions {
        let at = rng.usize(..EVENTS.len());
        let event = builder.alphabet_mut().insert(EVENTS[at], at.is_multiple_of(2));
        let [source, target] = [(); 2].map(|()| states[rng.usize(..states.len())]);
        builder.add_transition(source, event, target);
    }
    builder.build()
}

fn samples() -> impl Iterator<Item = Generator> {
    let small = (0..48).map(|seed| random(seed, 1 + seed as usize % 8, seed as usize / 2));
    small.chain([random(100, 12, 24), random(101, 32, 96), random(102, 6, 120)])
}

fn groups<'a>(document: &'a Document, class: &str) -> Vec<Node<'a, 'a>> {
    document.descendants().filter(|node| node.attribute("class") == Some(class)).collect()
}

fn texts<'a>(node: Node<'a, 'a>) -> impl Iterator<Item = Node<'a, 'a>> {
    node.descendants().filter(|node| node.has_tag_name("text"))
}

fn words(picture: &str) -> Vec<String> {
    let document = Document::parse(picture).unwrap();
    texts(document.root()).map(|text| text.text().unwrap_or("").to_owned()).collect()
}

fn number(node: Node, attribute: &str) -> usize {
    node.attribute(attribute).unwrap().parse().unwrap()
}

/// Reads source, event, controllability and target off the labels and the legend.
fn transitions_shown(picture: &str) -> BTreeSet<(usize, String, bool, usize)> {
    let (document, words) = (Document::parse(picture).unwrap(), words(picture));
    let mut shown = BTreeSet::new();
    for label in groups(&document, "label") {
        let (source, target) = (number(label, "data-source"), number(label, "data-target"));
        for line in texts(label) {
            for item in line.text().unwrap().split(", ") {
                let key = words.iter().find_map(|entry| entry.strip_prefix(&format!("{item}: ")));
                let events = key.filter(|_| !EVENTS.contains(&item)).unwrap_or(item).split(", ");
                let controllable = !line.has_attribute("font-style");
                shown.extend(events.map(|event| (source, event.to_owned(), controllable, target)));
            }
        }
    }
    shown
}

#[test]
fn the_generator_can_be_read_back_from_its_picture() {
    for generator in samples() {
        let (picture, alphabet) = (svg(&generator).unwrap(), generator.alphabet());
        let expected = generator.transitions().map(|(s, e, t)| {
            (s.index(), alphabet.name(e).to_owned(), alphabet.is_controllable(e), t.index())
        });
        assert_eq!(transitions_shown(&picture), expected.collect());

        let document = Document::parse(&picture).unwrap();
        let outlines = |node: Node| node.children().filter(|n| n.has_tag_name("rect")).count();
        let nodes = groups(&document, "state").into_iter();
        let shown = nodes.map(|node| (number(node, "data-state"), outlines(node) == 2));
        assert!(shown.eq(generator.states().map(|s| (s.index(), generator.is_marked(s)))));
    }
}

#[test]
fn a_second_drawing_changes_no_byte() {
    let generator = random(7, 9, 20);
    assert_eq!(svg(&generator), svg(&generator));
}

#[test]
fn agents_share_a_label() {
    let events = ["m[1].go", "m[3].go", "m[2].go", "m[7].go", "m[1].stop", "m[2].stop", "m[01].go"];
    let rows = events.map(|event| ("a", event, "b"));
    let picture = svg(&Generator::from_table("", "a", &[], &events, &rows)).unwrap();
    assert_eq!(words(&picture), ["m[1–3,7].go", "m[1,2].stop", "m[01].go", "a", "b"]);
}

#[test]
fn empty_generators_and_blocked_events_are_noted() {
    let mut alphabet = Alphabet::new();
    alphabet.insert("start", true);
    let empty = Generator::empty("none", alphabet);
    assert_eq!(words(&svg(&empty).unwrap()), ["No states.", "Blocked in every state: start"]);
    assert!(dot(&empty).contains("label=<Blocked in every state: start>"));
    assert_eq!(words(&svg(&Generator::from_table("", "only", &[], &[], &[])).unwrap()), ["only"]);
}

fn hostile() -> Generator {
    Generator::from_table(HOSTILE, HOSTILE, &[""], &["<i>"], &[(HOSTILE, HOSTILE, "")])
}

#[test]
fn names_stay_text() {
    let picture = svg(&hostile()).unwrap();
    let document = Document::parse(&picture).unwrap();
    let tags: BTreeSet<_> =
        document.descendants().filter(Node::is_element).map(|n| n.tag_name().name()).collect();
    assert_eq!(tags, BTreeSet::from(["g", "path", "polygon", "rect", "svg", "text", "title"]));
    assert_eq!(words(&picture).concat().matches(SHOWN).count(), 2);
}

#[test]
fn dot_follows_the_same_conventions() {
    let rows = [("idle", "start", "busy"), ("busy", "accept", "idle"), ("busy", "reject", "idle")];
    let text = dot(&Generator::from_table("a \"b\"\\", "idle", &["idle"], &["start"], &rows));
    assert!(text.starts_with(r#"digraph "a \"b\"\\" {"#));
    for part in [
        "s0 [label=<idle>, peripheries=2];",
        "s1 [label=<busy>];",
        "i0 -> s0;",
        "s0 -> s1 [label=<start>];",
        "s1 -> s0 [label=<<i>accept, reject</i>>, style=dashed",
    ] {
        assert!(text.contains(part), "{part} is missing from {text}");
    }
    assert!(!dot(&hostile()).contains("label=<</text>"));
}

#[test]
fn large_generators_are_refused() {
    let limit = |generator: Generator| match svg(&generator) {
        Err(LimitError::Count(limit, _)) => limit,
        other => panic!("expected a refusal, got {other:?}"),
    };
    assert_eq!(limit(random(0, MOST_STATES + 1, 0)), MOST_STATES);
    assert_eq!(limit(random(0, 50, 2000)), MOST_ARROWS);
    let mut alphabet = Alphabet::new();
    (0..=MOST_EVENTS).for_each(|event| _ = alphabet.insert(&event.to_string(), true));
    assert_eq!(limit(Generator::empty("wide", alphabet)), MOST_EVENTS);
}

/// Lists the pictures in which, as the browser sets them, things collide or leave the frame.
const MEASURE: &str = r#"<script>
const apart = (a, b) => a.right <= b.left + 1 || b.right <= a.left + 1
    || a.bottom <= b.top + 1 || b.bottom <= a.top + 1;
const pictures = [...document.querySelectorAll("svg")];
const bad = pictures.flatMap((svg, at) => {
    const frame = svg.getBoundingClientRect();
    const boxes = [...svg.querySelectorAll(":scope > g, :scope > text")]
        .map(part => part.getBoundingClientRect());
    const fits = (a, i) => boxes.slice(0, i).every(b => apart(a, b)) && a.left >= frame.left
        && a.right <= frame.right && a.top >= frame.top && a.bottom <= frame.bottom;
    return boxes.every(fits) ? [] : [at];
});
document.body.textContent = `${pictures.length} pictures, faulty: [${bad}]`;
</script>"#;

#[test]
#[ignore = "needs chromium"]
fn nothing_overlaps_in_a_browser() {
    let largest = [hostile(), random(1, MOST_STATES, MOST_ARROWS), random(2, 16, 500)];
    let pictures: Vec<String> = samples().chain(largest).map(|g| svg(&g).unwrap()).collect();
    let folder = tempfile::tempdir().unwrap();
    let page = folder.path().join("pictures.html");
    std::fs::write(&page, format!("<meta charset=utf-8>{}{MEASURE}", pictures.concat())).unwrap();
    let is_root = Command::new("id").arg("-u").output().is_ok_and(|id| id.stdout == b"0\n");
    let output = Command::new("chromium")
        .args(["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--dump-dom"])
        .args(["--disable-background-networking", "--disable-component-update", "--disable-sync"])
        .args(is_root.then_some("--no-sandbox"))
        .arg(format!("--user-data-dir={}", folder.path().join("profile").display()))
        .arg(&page)
        .output()
        .expect("chromium is on PATH");
    let dom = String::from_utf8_lossy(&output.stdout);
    assert!(dom.contains(&format!("{} pictures, faulty: []", pictures.len())), "{dom:.500}");
}
