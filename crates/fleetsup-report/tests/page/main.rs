//! What the page holds, read as text. `browser` tests what it does.

mod browser;
mod chromium;
mod rules;
mod shop;

use fleetsup_automata::{Builder, Generator};
use fleetsup_relabel::{Coverage, Model, Relabeling, Sizes};
use fleetsup_report::{MOST_DRAWN_STATES, MOST_SIMULATED, MOST_TABLE_ENTRIES, Report};

use shop::{HOSTILE, Shop};

fn between<'a>(page: &'a str, start: &str, end: &str) -> &'a str {
    page.split_once(start).unwrap().1.split_once(end).unwrap().0
}

/// A cycle that counts the mills' loads and forbids nothing.
fn ring(states: usize) -> Generator {
    let mut builder = Builder::new("ring");
    let event = builder.alphabet_mut().insert("mill.load", true);
    let states: Vec<_> = (0..states).map(|_| builder.add_state()).collect();
    builder.set_initial(states[0]);
    for (at, &state) in states.iter().enumerate() {
        builder.add_transition(state, event, states[(at + 1) % states.len()]);
    }
    builder.build()
}

#[test]
fn a_million_agents_make_no_larger_page() {
    let [hundred, million] = [100, 1_000_000].map(|agents| Shop::new("", agents).report().html());
    assert!(million.len() < hundred.len() + 100 && million.len() < 100_000);
    assert!(million.contains("<td>1,000,000</td><td>1 or more</td><td>no claim</td>"));
}

#[test]
fn names_stay_text() {
    let shop = Shop::new(HOSTILE, 2);
    let witness = [HOSTILE.to_owned()];
    let report = shop.report().with_method(HOSTILE).with_summary(HOSTILE).with_note(HOSTILE);
    let page = report.with_check(HOSTILE, false, Some(&witness), HOSTILE).html();
    assert_eq!(page.matches("<script").count(), 2);
    for raw in ["<img", "<!--", "\u{202e}", "\0"] {
        assert!(!page.contains(raw), "{raw:?}");
    }
}

#[test]
fn the_page_refers_to_nothing_outside() {
    let page = Shop::new("", 2).report().html().replace("xmlns=\"http://www.w3.org/2000/svg\"", "");
    for reference in ["://", "src=", "href=", "url(", "@import"] {
        assert!(!page.contains(reference), "{reference}");
    }
}

#[test]
fn each_controller_lists_the_foreign_events_that_it_follows() {
    let page = Shop::new("", 2).report().html();
    let rows = between(between(&page, "id=\"listening\"", "</section>"), "<tbody>\n", "</tbody>");
    let plain: String =
        rows.split('<').map(|part| part.split_once('>').map_or("", |p| p.1)).collect();
    let expected = [
        "millmill.loadfrom packer: packer.start",
        "packerpacker.startfrom mill: mill.pass@fine",
        "cranemill.load lowernothing",
    ];
    assert_eq!(plain.lines().collect::<Vec<_>>(), expected);
}

#[test]
fn large_automata_fall_back_step_by_step() {
    let (shop, coverage) = (Shop::new("", 2), Coverage::default());
    let shows = |states, local: &[Generator]| {
        let supervisor = ring(states);
        let report = Report::solved(&shop.fleet, &supervisor, &coverage);
        let page = local.iter().fold(report, Report::with_local).html();
        let card = between(&page, "<h3>Supervisor</h3>", "</figure>");
        let form = ["<svg", "<table", "Too large"].into_iter().find(|form| card.contains(form));
        (form.unwrap(), page.contains("id=\"undo\""), page.contains("\"kind\":\"supervisor\""))
    };
    assert_eq!(shows(MOST_DRAWN_STATES, &[]), ("<svg", true, true));
    assert_eq!(shows(MOST_DRAWN_STATES + 1, &[]), ("<table", true, true));
    assert_eq!(shows(MOST_TABLE_ENTRIES, &[]), ("Too large", true, true));
    assert_eq!(shows(MOST_SIMULATED, &shop.local), ("Too large", true, false));
    assert_eq!(shows(MOST_SIMULATED, &[]), ("Too large", false, false));
}

#[test]
fn a_model_that_tells_agents_apart_still_gets_its_page() {
    let groups = Shop::new("", 2).fleet.groups().to_vec();
    let spec = Generator::from_table("favourite", "0", &[], &[], &[("0", "mill[1].load", "1")]);
    let model = Model::new("m", groups, vec![], &Relabeling::default(), vec![spec]).unwrap();
    let witness = ["mill[1].load".to_owned()];
    let page = Report::unsolved(&model)
        .with_check("fair", false, Some(&witness), "")
        .with_summary("`favourite` is unfair")
        .html();
    assert!(page.contains("No supervisor") && page.contains("<code>favourite</code> is unfair."));
    assert!(page.contains("<li><code>mill[1].load</code></li>"));
    assert_eq!((page.matches("<svg").count(), page.matches("<script").count()), (3, 0));
}

#[test]
fn only_a_supervisor_that_is_maximal_for_its_fleet_is_green() {
    let up_to_two: Coverage = Shop::new("", 2)
        .fleet
        .groups()
        .iter()
        .map(|g| (g.name().to_owned(), Sizes::new(1, Some(2))))
        .collect();
    let tone = |report: Report| between(&report.html(), "class=\"verdict ", "\"").to_owned();
    let (two, three) = (Shop::new("", 2), Shop::new("", 3));
    assert_eq!(tone(two.report()), "mild");
    assert_eq!(tone(two.report().with_maximal_for(Some(&up_to_two))), "good");
    assert_eq!(tone(three.report().with_maximal_for(Some(&up_to_two))), "mild");
    assert_eq!(tone(three.report().with_optional_check("maximal", true, None, "")), "good");
    assert_eq!(tone(three.report().with_optional_check("maximal", false, None, "")), "mild");
}
