//! Slow links, long runs, failing clusters and brokers that refuse, all on loopback.

#[allow(dead_code, reason = "the protocol's tests use the rest")]
mod common;

use std::cell::Cell;
use std::time::Duration;

use common::server::free_port;
use common::{Server, broker_at, presses, slow_link};
use fleetsup_nats::{Agent, Broker, Error, Stream};
use serde_json::{Value, json};
use tokio::time::{sleep, timeout};

const NOW: Duration = Duration::ZERO;
const LONG: Duration = Duration::from_secs(60);

async fn cycle(agent: &mut Agent<'_>) -> Result<(), Error> {
    agent.take("start", LONG).await?;
    agent.take("finish", NOW).await
}

async fn events(stream: &Stream<'_>) -> u64 {
    let audit = stream.audit(drop).await.unwrap();
    assert!(audit.fault().is_none(), "{:?}", audit.fault());
    audit.taken().map(|(_, taken)| taken).sum()
}

#[track_caller]
fn assert_refused<T>(outcome: Result<T, Error>, words: &str) {
    match outcome.map(drop) {
        Err(Error::Setup(message)) if message.contains(words) => {}
        other => panic!("expected `{words}`: {other:?}"),
    }
}

#[tokio::test]
#[ignore = "needs nats-server"]
async fn a_slow_link_gets_the_one_place_that_a_near_agent_always_wants() {
    let (server, shop) = (Server::new(&[]), presses());
    let stream = Stream::open(&server.broker(), "shop", &shop, 1).await.unwrap();
    let far = broker_at(slow_link(&server, Duration::from_millis(50)).await);
    let far = Stream::connect(&far, "shop", &shop).await.unwrap();
    let mut slow = Agent::attach(&far, "press[2]").await.unwrap();
    let (mut fast, is_done) = (Agent::attach(&stream, "press[1]").await.unwrap(), Cell::new(false));
    let hog = async {
        while !is_done.get() {
            fast.take("start", LONG).await.unwrap();
            sleep(Duration::from_millis(10)).await;
            fast.take("finish", NOW).await.unwrap();
        }
    };
    let turns = async {
        for _ in 0..5 {
            cycle(&mut slow).await.unwrap();
        }
        is_done.set(true);
    };
    tokio::join!(hog, turns);
    assert!(fast.taken() >= 8);
    assert_eq!(events(&stream).await, fast.taken() + 10);
}

#[tokio::test]
#[ignore = "needs nats-server"]
async fn an_agent_that_dies_in_the_queue_takes_nothing_along() {
    let (server, shop) = (Server::new(&[]), presses());
    let stream = Stream::open(&server.broker(), "shop", &shop, 1).await.unwrap();
    let far = broker_at(slow_link(&server, Duration::from_millis(200)).await);
    let far = Stream::connect(&far, "shop", &shop).await.unwrap();
    let mut dying = Agent::attach(&far, "press[2]").await.unwrap();
    let mut near = Agent::attach(&stream, "press[1]").await.unwrap();
    let waits = timeout(Duration::from_secs(1), dying.take("start", LONG));
    let (won, lost) = tokio::join!(near.take("start", NOW), waits);
    assert!(won.is_ok() && lost.is_err());
    drop(dying);
    near.take("finish", NOW).await.unwrap();
    near.take("start", NOW).await.unwrap();
    assert_eq!(events(&stream).await, 3);
}

#[tokio::test]
#[ignore = "needs nats-server"]
async fn a_start_reads_from_a_snapshot_and_the_audit_checks_it() {
    let (server, shop) = (Server::new(&[]), presses());
    let stream = Stream::open(&server.broker(), "shop", &shop, 1).await.unwrap();
    Agent::join(&stream, "press[9]").await.unwrap();
    Agent::attach(&stream, "press[2]").await.unwrap().leave().await.unwrap();
    // Each process starts from the snapshot of the one before, in both states of the press.
    for round in 0..4 {
        let mut agent = Agent::attach(&stream, "press[9]").await.unwrap();
        for number in round * 551..(round + 1) * 551 {
            let event = ["start", "finish"][number as usize % 2];
            assert!(agent.take_numbered(event, number + 1, NOW).await.unwrap());
        }
    }
    assert_eq!((events(&stream).await, stream.audit(drop).await.unwrap().snapshots()), (2204, 4));

    // A copy with a wrong first snapshot: only a reader that begins before it can notice.
    let raw =
        async_nats::jetstream::new(async_nats::connect(&server.broker().servers).await.unwrap());
    let (original, mut damaged) = (raw.get_stream("shop").await.unwrap(), None);
    server.set_stream("CREATE", "copy", json!({}));
    for sequence in 1..=original.cached_info().state.last_sequence {
        let payload = original.get_raw_message(sequence).await.unwrap().payload;
        let mut record: Value = serde_json::from_slice(&payload).unwrap();
        if record["kind"] == "snapshot" && damaged.is_none() {
            (record["state"]["accounts"]["press[9]"]["taken"], damaged) =
                (0.into(), Some(sequence));
        }
        raw.publish("fleetsup.copy", record.to_string().into()).await.unwrap().await.unwrap();
    }
    let copy = Stream::connect(&server.broker(), "copy", &shop).await.unwrap();
    assert_eq!(Agent::attach(&copy, "press[9]").await.unwrap().taken(), 2204);
    assert!(matches!(Agent::attach(&copy, "press[2]").await, Err(Error::Absent(_))));
    let audit = copy.audit(drop).await.unwrap();
    assert!(
        matches!(audit.fault(), Some(Error::Corrupt { sequence, .. }) if Some(*sequence) == damaged)
    );
}

#[tokio::test]
#[ignore = "needs nats-server"]
async fn agents_outlast_a_leader_that_is_killed_or_paused() {
    let routes = [(); 3].map(|()| free_port());
    let all = routes.map(|port| format!("\"nats://127.0.0.1:{port}\"")).join(",");
    let mut servers = [0, 1, 2].map(|at| {
        let cluster = format!("name: c, listen: \"127.0.0.1:{}\", routes: [{all}]", routes[at]);
        Server::configured(&format!(
            "server_name: n{at}\njetstream {{ store_dir: STORE }}\ncluster {{ {cluster} }}"
        ))
    });
    let urls = servers.each_ref().map(|server| server.broker().servers.remove(0));
    let beginning_at = |at: usize| {
        let mut broker = Broker::default();
        broker.servers = urls.to_vec();
        broker.servers.rotate_left(at);
        broker
    };
    let shop = presses();
    let mut attempts = 0..60;
    // The servers join the cluster one by one.
    let stream = loop {
        let open = async |replicas| Stream::open(&beginning_at(0), "shop", &shop, replicas).await;
        match open(1).await.and(open(3).await) {
            Ok(stream) => break stream,
            Err(error) => assert!(attempts.next().is_some(), "{error}"),
        }
        sleep(Duration::from_secs(1)).await;
    };
    assert_eq!(stream.replicas(), 3);
    for is_paused in [false, true] {
        let leader = loop {
            let cluster = &servers[0].request("$JS.API.STREAM.INFO.shop", "")["cluster"];
            let is_current = |at: usize| cluster["replicas"][at]["current"] == true;
            if let Some(name) =
                cluster["leader"].as_str().filter(|_| is_current(0) && is_current(1))
            {
                break name[1..].parse::<usize>().unwrap();
            }
            assert!(attempts.next().is_some(), "{cluster}");
            sleep(Duration::from_secs(1)).await;
        };
        let at_leader = Stream::connect(&beginning_at(leader), "shop", &shop).await.unwrap();
        let beside = Stream::connect(&beginning_at((leader + 1) % 3), "shop", &shop).await.unwrap();
        let mut first = Agent::attach(&at_leader, "press[1]").await.unwrap();
        let mut second = Agent::attach(&beside, "press[2]").await.unwrap();
        let work = async |agent: &mut Agent<'_>| {
            for _ in 0..50 {
                cycle(agent).await.unwrap();
            }
        };
        let fail = async {
            sleep(Duration::from_millis(20)).await;
            if is_paused { servers[leader].signal("STOP") } else { servers[leader].kill() }
        };
        tokio::join!(work(&mut first), work(&mut second), fail);
        cycle(&mut first).await.unwrap();
        if is_paused { servers[leader].signal("CONT") } else { servers[leader].start() }
    }
    assert_eq!(events(&stream).await, 404);
}

#[tokio::test]
#[ignore = "needs nats-server"]
async fn settings_that_lose_records_are_refused_by_name() {
    let (server, shop) = (Server::new(&[]), presses());
    let open =
        async |name: &str, replicas| Stream::open(&server.broker(), name, &shop, replicas).await;
    let lossy = json!({
        "max_msgs": 4, "max_bytes": 9000, "max_age": 1_000_000_000, "max_msgs_per_subject": 4,
        "storage": "memory", "retention": "workqueue", "allow_msg_ttl": true, "no_ack": true,
        "allow_rollup_hdrs": true, "first_seq": 7, "persist_mode": "async",
    });
    for (setting, value) in lossy.as_object().unwrap() {
        server.set_stream("CREATE", setting, json!({setting: value}));
        assert_refused(open(setting, 1).await, &format!("`{setting}: {value}`"));
    }

    server.set_stream("CREATE", "shop", json!({"max_msgs": 3, "discard": "new"}));
    let stream = open("shop", 1).await.unwrap();
    assert_refused(open("shop", 3).await, "from 1 to 3: replicas > 1 not supported");
    let mut agent = Agent::attach(&stream, "press[1]").await.unwrap();
    assert_refused(cycle(&mut agent).await, "maximum messages exceeded");
    server.set_stream("UPDATE", "shop", json!({"max_msgs": 2}));
    assert_refused(Agent::attach(&stream, "press[1]").await, "`max_msgs: 2`");
    let lost = Stream::connect(&server.broker(), "shop", &shop).await;
    assert!(matches!(lost, Err(Error::Corrupt { sequence: 1, .. })));
}

#[tokio::test]
#[ignore = "needs nats-server"]
async fn limits_leave_room_for_the_fleet_or_are_named() {
    let shop = presses();
    let server = Server::configured("");
    assert_refused(Stream::open(&server.broker(), "shop", &shop, 1).await, "JetStream");

    let limits = "max_file_store: 20KB, limits { default_max_consumers: 2 }";
    let server = Server::configured(&format!("jetstream {{ store_dir: STORE, {limits} }}"));
    let mut broker = server.broker();
    broker.patience = Duration::from_secs(3);
    let stream = Stream::open(&broker, "shop", &shop, 1).await.unwrap();
    let mut agents = Vec::new();
    for name in ["press[1]", "press[2]", "press[3]"] {
        agents.push(Agent::attach(&stream, name).await.unwrap());
    }
    server.set_stream(
        "UPDATE",
        "shop",
        json!({"max_consumers": 3, "deny_delete": true, "deny_purge": true}),
    );
    assert_refused(Agent::join(&stream, "press[4]").await, "maximum consumers limit");
    let fill = async {
        for _ in 0..400 {
            cycle(&mut agents[0]).await?;
        }
        Ok(())
    };
    assert_refused(fill.await, "resources");
}

#[tokio::test]
#[ignore = "needs nats-server"]
async fn an_agent_on_a_leaf_node_names_the_domain_of_the_hub() {
    let (port, shop) = (free_port(), presses());
    let node = |domain, leaf: String| {
        Server::configured(&format!(
            "server_name: {domain}\njetstream {{ store_dir: STORE, domain: {domain} }}\nleafnodes {{ {leaf} }}"
        ))
    };
    let hub = node("hub", format!("listen: \"127.0.0.1:{port}\""));
    let cell = node("cell", format!("remotes: [{{ url: \"nats://127.0.0.1:{port}\" }}]"));
    let stream = Stream::open(&hub.broker(), "shop", &shop, 1).await.unwrap();
    assert!((0..10).any(|_| cell.request("$JS.hub.API.INFO", "").is_object()));
    let mut broker = cell.broker();
    assert_refused(Stream::open(&broker, "shop", &shop, 1).await, "already stores");
    broker.domain = Some("hbu".to_owned());
    assert_refused(Stream::connect(&broker, "shop", &shop).await, "`hbu`");
    broker.domain = Some("hub".to_owned());
    let remote = Stream::connect(&broker, "shop", &shop).await.unwrap();
    cycle(&mut Agent::attach(&remote, "press[1]").await.unwrap()).await.unwrap();
    assert_eq!(events(&stream).await, 2);
}
