//! Agents against a real `nats-server` on loopback.

#[allow(dead_code, reason = "the network's tests use the rest")]
mod common;

use std::sync::atomic::Ordering;
use std::time::Duration;

use common::{Proxy, Server, broker_at, presses, presses_under};
use fleetsup_automata::Generator;
use fleetsup_nats::{Agent, Error, Stream, fingerprint};
use fleetsup_runtime::{Deployment, Reason};
use serde_json::{Value, json};

const NOW: Duration = Duration::ZERO;
const LONG: Duration = Duration::from_secs(60);

async fn open<'a>(server: &Server, deployment: &'a Deployment) -> Stream<'a> {
    Stream::open(&server.broker(), "shop", deployment, 1).await.unwrap()
}

async fn trace(stream: &Stream<'_>) -> Vec<String> {
    let mut trace = Vec::new();
    let audit = stream.audit(|entry| trace.push(entry.to_string())).await.unwrap();
    assert!(audit.fault().is_none(), "{:?}", audit.fault());
    trace
}

fn reason<T>(outcome: Result<T, Error>) -> Option<Reason> {
    match outcome {
        Ok(_) => None,
        Err(Error::Refused(refusal)) => Some(refusal.reason()),
        Err(other) => panic!("{other}"),
    }
}

fn lax() -> Deployment {
    presses_under(Generator::from_table("press", "0", &[], &[], &[("0", "press.start", "0")]))
}

#[test]
fn the_fingerprint_follows_behaviour_and_not_numbering() {
    let moves = [("b", "press.finish", "a"), ("a", "press.start", "b")];
    let renumbered = presses_under(Generator::from_table("press", "a", &[], &[], &moves));
    let shifted = presses_under(Generator::from_table("press", "b", &[], &[], &moves));
    assert_eq!(fingerprint(&renumbered), fingerprint(&presses()));
    assert_ne!(fingerprint(&shifted), fingerprint(&presses()));
}

#[tokio::test]
#[ignore = "needs nats-server"]
async fn of_two_agents_that_see_start_allowed_one_takes_it() {
    let (server, shop) = (Server::new(&[]), presses());
    let (stream, again) = tokio::join!(open(&server, &shop), open(&server, &shop));
    let mut first = Agent::attach(&stream, "press[1]").await.unwrap();
    let mut second = Agent::attach(&again, "press[2]").await.unwrap();
    for _ in 0..50 {
        tokio::try_join!(first.catch_up(), second.catch_up()).unwrap();
        assert_eq!((first.allowed(), second.allowed()), (vec!["start"], vec!["start"]));
        let (one, other) = tokio::join!(first.take("start", NOW), second.take("start", NOW));
        let winner = match (reason(one), reason(other)) {
            (None, Some(Reason::HeldBack)) => &mut first,
            (Some(Reason::HeldBack), None) => &mut second,
            both => panic!("{both:?}"),
        };
        winner.take("finish", NOW).await.unwrap();
    }
    first.take("start", NOW).await.unwrap();
    tokio::try_join!(second.take("start", LONG), first.take("finish", NOW)).unwrap();
    assert_eq!(trace(&stream).await.len(), 103);
}

#[tokio::test]
#[ignore = "needs nats-server"]
async fn a_lost_acknowledgement_counts_once() {
    // A stamp can follow itself, so only the protocol keeps it from being counted twice.
    let stamp = Generator::from_table("", "0", &["0"], &["stamp"], &[("0", "stamp", "0")]);
    let groups = vec![fleetsup_relabel::Group::new("press", 1, &stamp)];
    let model = fleetsup_relabel::Model::new("", groups, vec![], &Default::default(), vec![]);
    let proved = [("press".to_owned(), fleetsup_relabel::Sizes::new(1, None))];
    let (fleet, proved) = (model.unwrap().fleet().unwrap(), proved.into_iter().collect());
    let shop = Deployment::new(fleet, vec![], proved, &Default::default()).unwrap();

    let server = Server::new(&[]);
    let (direct, proxy) = (open(&server, &shop).await, Proxy::new(&server).await);
    let stream = Stream::connect(&broker_at(proxy.port), "shop", &shop).await.unwrap();
    let mut agent = Agent::attach(&stream, "press[1]").await.unwrap();
    for taken in 1..=2 {
        proxy.to_lose.store(1, Ordering::SeqCst);
        agent.take("stamp", NOW).await.unwrap();
        assert_eq!((proxy.to_lose.load(Ordering::SeqCst), agent.taken()), (0, taken));
    }
    assert_eq!(trace(&direct).await, ["press[1].stamp"; 2]);
}

#[tokio::test]
#[ignore = "needs nats-server"]
async fn a_restarted_agent_resumes_and_displaces_its_predecessor() {
    let (server, shop) = (Server::new(&[]), presses());
    let stream = open(&server, &shop).await;
    let mut old = Agent::attach(&stream, "press[1]").await.unwrap();
    old.take("start", NOW).await.unwrap();

    let mut new = Agent::attach(&stream, "press[1]").await.unwrap();
    assert_eq!((new.state().as_deref(), new.taken()), (Some("busy"), 1));
    assert!(matches!(old.take("finish", NOW).await, Err(Error::Displaced(_))));
    assert!(!new.take_numbered("start", 1, NOW).await.unwrap());
    assert!(matches!(new.take_numbered("finish", 1, NOW).await, Err(Error::OutOfTurn { .. })));
    assert!(new.take_numbered("finish", 2, NOW).await.unwrap());
    assert_eq!(trace(&stream).await, ["press[1].start", "press[1].finish"]);
}

#[tokio::test]
#[ignore = "needs nats-server"]
async fn agents_outlast_the_broker_but_not_the_loss_of_its_store() {
    let (mut server, shop) = (Server::new(&[]), presses());
    let mut agent = Agent::attach(&open(&server, &shop).await, "press[1]").await.unwrap();
    agent.take("start", NOW).await.unwrap();
    server.kill();
    server.start();
    agent.take("finish", NOW).await.unwrap();

    server.kill();
    std::fs::remove_dir_all(server.store()).unwrap();
    server.start();
    let missing = Stream::connect(&server.broker(), "shop", &shop).await;
    assert!(matches!(missing, Err(Error::NotOpen(_))));
    let reopened = open(&server, &shop).await;
    assert!(matches!(agent.take("start", NOW).await, Err(Error::Corrupt { .. })));
    assert!(trace(&reopened).await.is_empty());

    // Now the new history is as long as the one that the agent remembers.
    let mut other = Agent::attach(&reopened, "press[2]").await.unwrap();
    Agent::attach(&reopened, "press[3]").await.unwrap();
    other.take("start", NOW).await.unwrap();
    assert_eq!(other.sequence(), agent.sequence());
    assert!(matches!(agent.take("start", NOW).await, Err(Error::Corrupt { .. })));
}

#[tokio::test]
#[ignore = "needs nats-server"]
async fn patience_ends() {
    let (mut server, shop) = (Server::new(&[]), presses());
    open(&server, &shop).await;
    let mut broker = server.broker();
    broker.patience = Duration::from_secs(3);
    let stream = Stream::connect(&broker, "shop", &shop).await.unwrap();
    let mut agent = Agent::attach(&stream, "press[1]").await.unwrap();
    server.kill();
    assert!(matches!(agent.take("start", NOW).await, Err(Error::Unavailable(_))));
}

#[tokio::test]
#[ignore = "needs nats-server"]
async fn other_controllers_are_refused() {
    let (server, shop, other) = (Server::new(&[]), presses(), lax());
    open(&server, &shop).await;
    let broker = server.broker();
    assert!(matches!(Stream::connect(&broker, "shop", &other).await, Err(Error::Mismatch { .. })));
    assert!(matches!(Stream::open(&broker, "shop", &other, 1).await, Err(Error::Mismatch { .. })));
    assert!(matches!(Stream::open(&broker, "a.b", &other, 1).await, Err(Error::Setup(_))));
}

#[tokio::test]
#[ignore = "needs nats-server"]
async fn a_violation_is_refused_and_the_audit_finds_a_doubled_record() {
    let (server, wrong, shop) = (Server::new(&[]), lax(), presses());
    let fault =
        async |stream: &Stream<'_>| stream.audit(drop).await.unwrap().fault().unwrap().to_string();
    let stream = Stream::open(&server.broker(), "wrong", &wrong, 1).await.unwrap();
    for (name, refusal) in [("press[1]", None), ("press[2]", Some(Reason::Violation))] {
        let mut agent = Agent::attach(&stream, name).await.unwrap();
        assert_eq!(reason(agent.take("start", NOW).await), refusal);
    }

    let stream = open(&server, &shop).await;
    let mut agent = Agent::attach(&stream, "press[1]").await.unwrap();
    agent.take("start", NOW).await.unwrap();
    let raw =
        async_nats::jetstream::new(async_nats::connect(&server.broker().servers).await.unwrap());
    let last = raw.get_stream("shop").await.unwrap().get_raw_message(3).await.unwrap();
    let mut double: Value = serde_json::from_slice(&last.payload).unwrap();
    // A copy, as after a lost acknowledgement, is void. A second request for the event is wrong.
    raw.publish("fleetsup.shop", last.payload).await.unwrap().await.unwrap();
    assert_eq!(trace(&stream).await, ["press[1].start"]);
    double["basis"]["turn"] = 99.into();
    raw.publish("fleetsup.shop", double.to_string().into()).await.unwrap().await.unwrap();
    assert!(fault(&stream).await.ends_with("it is event 1 of `press[1]`, which has taken 1"));
    for _ in 0..2 {
        assert!(matches!(agent.take("finish", NOW).await, Err(Error::Corrupt { sequence: 5, .. })));
    }
}

#[tokio::test]
#[ignore = "needs nats-server"]
async fn an_operator_clears_a_dead_agent_and_the_fleet_changes_within_the_proof() {
    let (server, shop) = (Server::new(&[]), presses());
    let stream = open(&server, &shop).await;
    assert!(matches!(Agent::attach(&stream, "press[7]").await, Err(Error::Absent(_))));
    let mut dead = Agent::join(&stream, "press[7]").await.unwrap();
    assert_eq!(reason(Agent::join(&stream, "press[8]").await), Some(Reason::Uncovered));
    dead.take("start", NOW).await.unwrap();
    assert_eq!(reason(dead.leave().await), Some(Reason::Impossible));

    assert_eq!(reason(stream.clear("press[7]", &["finsh"], true).await), Some(Reason::Unknown));
    dead.catch_up().await.expect("a mistake displaces nobody");
    stream.clear("press[7]", &["finish"], true).await.unwrap();
    assert!(matches!(dead.take("finish", NOW).await, Err(Error::Displaced(_))));

    Agent::attach(&stream, "press[1]").await.unwrap().leave().await.unwrap();
    let mut second = Agent::attach(&stream, "press[2]").await.unwrap();
    assert_eq!(reason(second.leave().await), Some(Reason::Uncovered));
    second.take("start", NOW).await.unwrap();
    assert_eq!(trace(&stream).await[2..5], ["press[7].finish", "leave press[7]", "leave press[1]"]);
}

#[tokio::test]
#[ignore = "needs nats-server"]
async fn every_line_gets_one_reply() {
    let (server, shop) = (Server::new(&[]), presses());
    let mut agent = Agent::attach(&open(&server, &shop).await, "press[1]").await.unwrap();
    let long = "x".repeat(200_000);
    let script = [
        (r#"{"op": "take", "event": "start"}"#, json!(["ok", null, "busy"])),
        (r#"{"op": "take", "event": "start", "number": 1}"#, json!(["ok", null, "busy"])),
        (
            r#"{"op": "take", "event": "start", "wait": 0.01}"#,
            json!(["refused", "impossible", "busy"]),
        ),
        (r#"{"op": "take", "event": "finish", "wait": -1}"#, json!(["error", "request", "busy"])),
        (r#"{"op": "take", "event": "finish", "numbr": 2}"#, json!(["error", "request", "busy"])),
        (
            r#"{"op": "take", "event": "finish", "number": 9}"#,
            json!(["error", "out_of_turn", "busy"]),
        ),
        (r#"{"op": "take", "event": "stop"}"#, json!(["error", "unknown", "busy"])),
        (&long, json!(["error", "request", "busy"])),
        ("\n{\"op\": \"status\"}", json!(["ok", null, "busy"])),
        (r#"{"op": "take", "event": "finish"}"#, json!(["ok", null, "idle"])),
        (r#"{"op": "leave"}"#, json!(["ok", null, null])),
    ];
    let input: String = script.iter().map(|(line, _)| format!("{line}\n")).collect();
    let mut output = Vec::new();
    agent.serve(std::io::Cursor::new(input), &mut output).await.unwrap();

    let replies = serde_json::Deserializer::from_slice(&output).into_iter();
    let replies: Vec<Value> = replies.map(Result::unwrap).collect();
    assert_eq!(replies.len(), script.len() + 1);
    assert_eq!(
        (&replies[0]["allowed"], &replies[2]["repeated"]),
        (&json!(["start"]), &json!(true))
    );
    for (reply, (_, expected)) in replies[1..].iter().zip(&script) {
        assert_eq!(&json!([reply["status"], reply["reason"], reply["state"]]), expected);
    }
}

#[tokio::test]
#[ignore = "needs nats-server"]
async fn the_broker_gets_the_password_or_token() {
    let shop = presses();
    let server = Server::new(&["--user", "line", "--pass", "secret"]);
    let mut broker = server.broker();
    assert!(matches!(Stream::open(&broker, "shop", &shop, 1).await, Err(Error::Setup(_))));
    broker.user = Some(("line".to_owned(), "secret".to_owned()));
    Stream::open(&broker, "shop", &shop, 1).await.unwrap();
    broker.tls = true;
    assert!(matches!(Stream::connect(&broker, "shop", &shop).await, Err(Error::Setup(_))));

    let server = Server::new(&["--auth", "secret"]);
    let mut broker = server.broker();
    broker.token = Some("secret".to_owned());
    Stream::open(&broker, "shop", &shop, 1).await.unwrap();
}

#[tokio::test]
#[ignore = "needs nats-server and openssl"]
async fn the_documented_permissions_are_enough_and_each_is_needed_under_tls() {
    let directory = tempfile::tempdir().unwrap();
    let (certificate, key) = (directory.path().join("cert.pem"), directory.path().join("key.pem"));
    let (cert_path, key_path) = (certificate.to_str().unwrap(), key.to_str().unwrap());
    let request = "req -x509 -newkey rsa:2048 -nodes -days 2 -subj /CN=test \
                   -addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=critical,CA:FALSE";
    let mut openssl = std::process::Command::new("openssl");
    openssl.args(request.split_whitespace()).args(["-out", cert_path, "-keyout", key_path]);
    assert!(openssl.output().expect("openssl runs").status.success());

    let manual = std::fs::read_to_string("../../docs/distributed.md").unwrap();
    let block = manual.split("```").find(|block| block.contains("AGENT = {")).unwrap();
    let permissions = block.strip_prefix("text").unwrap();
    let agent = permissions.lines().take_while(|line| !line.contains("OPENER"));
    let needed: Vec<&str> = agent.flat_map(|line| line.split('"').skip(1).step_by(2)).collect();
    assert_eq!(needed.len(), 6);
    let (shop, agent) = (presses(), &permissions[..permissions.find("OPENER").unwrap()]);
    let user = |name: &str, rights: &str| {
        format!("{{ user: {name}, password: secret, permissions: {rights} }}\n")
    };
    let mut users = user("opener", "$OPENER") + &user("agent", "$AGENT");
    for (at, subject) in needed.iter().enumerate() {
        users += &user(
            &format!("lacks{at}"),
            agent.replace(subject, "other").replace("AGENT =", "").trim(),
        );
    }
    let server = Server::configured(&format!(
        "jetstream {{ store_dir: STORE }}\n{permissions}\nauthorization {{ users: [{users}] }}
         tls {{ cert_file: {cert_path:?}, key_file: {key_path:?}, ca_file: {cert_path:?}, verify: true }}"
    ));
    let as_user = |name: &str| {
        let mut broker = server.broker();
        broker.user = Some((name.to_owned(), "secret".to_owned()));
        (broker.tls_ca, broker.tls_identity) =
            (Some(certificate.clone()), Some((certificate.clone(), key.clone())));
        broker
    };
    Stream::open(&as_user("opener"), "fleetsup", &shop, 1).await.unwrap();
    // The broker asks for flow control only in a long replay.
    let work = async |user: &str, cycles| {
        let stream = Stream::connect(&as_user(user), "fleetsup", &shop).await?;
        let mut agent = Agent::attach(&stream, "press[1]").await?;
        for event in ["start", "finish"].repeat(cycles) {
            agent.take(event, NOW).await?;
        }
        Ok::<_, Error>(stream.audit(drop).await?.fault().is_none())
    };
    assert!(work("agent", 4000).await.unwrap());
    for (at, subject) in needed.iter().enumerate() {
        let error = work(&format!("lacks{at}"), 1).await.unwrap_err().to_string();
        assert!(
            error.contains("Permissions Violation")
                && error.contains(subject.trim_end_matches('>')),
            "{error}"
        );
    }

    let mut broker = as_user("agent");
    broker.tls_ca = None;
    assert!(
        Stream::connect(&broker, "fleetsup", &shop).await.is_err(),
        "the server is not trusted"
    );
    (broker.tls_ca, broker.tls_identity) = (Some(certificate.clone()), None);
    assert!(
        Stream::connect(&broker, "fleetsup", &shop).await.is_err(),
        "the client is not trusted"
    );
}
