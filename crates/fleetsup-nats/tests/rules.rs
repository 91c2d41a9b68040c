//! Agents under rules, against a real `nats-server` on loopback.

#[allow(dead_code, reason = "the other tests use the rest")]
mod common;

use std::time::Duration;

use fleetsup_model::Rules;
use fleetsup_model::written::{Automaton, Group, Model};
use fleetsup_nats::{Agent, Error, Stream};
use fleetsup_relabel::Sizes;
use fleetsup_runtime::Deployment;

const NOW: Duration = Duration::ZERO;

#[tokio::test]
#[ignore = "needs nats-server"]
async fn handshakes_name_their_partners_across_snapshots() {
    let group = |name| {
        let agent = Automaton::new(name, "apart").marked(["apart"]).controllable(["meet"]);
        Group::new(
            agent.transition("apart", "meet", "joined").transition("joined", "part", "apart"),
            300,
        )
    };
    let model = Model::new("dock").group(group("a")).group(group("b"));
    let model =
        model.handshake("meet", ["a.meet", "b.meet"]).handshake("part", ["a.part", "b.part"]);
    let (system, mut rules) = (model.lower().unwrap().0, Rules::default());
    rules
        .rules
        .insert(system.events.id("meet").unwrap(), system.parse("a.joined < 1", &[]).unwrap());
    let sizes = ["a", "b"].map(|name| (name.to_owned(), Sizes::new(1, None))).into_iter().collect();
    let dock = Deployment::from_rules(&system, &rules, sizes, &Default::default()).unwrap();

    let server = common::Server::new(&[]);
    let stream = Stream::open(&server.broker(), "dock", &dock, 1).await.unwrap();
    let (mut a, partner) = (Agent::attach(&stream, "a[7]").await.unwrap(), ["b[250]".to_owned()]);
    for (number, event) in (1..=601).zip(["meet", "part"].into_iter().cycle()) {
        a.take_with(event, &partner, number, NOW).await.unwrap();
    }
    assert!(matches!(a.take("part", NOW).await, Err(Error::NoPartners(_))));
    assert_eq!(Agent::attach(&stream, "b[250]").await.unwrap().state().unwrap(), "joined");
    let mut other = Agent::attach(&stream, "b[2]").await.unwrap();
    assert!(matches!(other.take("meet", NOW).await, Err(Error::Refused(_))));
    a.take_with("part", &partner, 602, NOW).await.unwrap();
    other.take("meet", NOW).await.unwrap();
    assert!(matches!(other.partners(), [one] if one.starts_with("a[")));
    let audit = stream.audit(drop).await.unwrap();
    assert!(audit.fault().is_none() && audit.snapshots() == 1, "{:?}", audit.fault());
}
