//! Logging in with an NKey seed and with a credentials file.

#[allow(dead_code, reason = "the other tests use the rest")]
mod common;

use std::path::PathBuf;
use std::time::Duration;

use common::{Server, presses};
use data_encoding::BASE64URL_NOPAD;
use fleetsup_nats::{Agent, Broker, Error, Stream};
use nkeys::KeyPair;
use serde_json::{Value, json};

/// Saves `text` as Notepad does.
fn save(folder: &tempfile::TempDir, name: &str, text: &str) -> Option<PathBuf> {
    let path = folder.path().join(name);
    std::fs::write(&path, format!("\u{feff}{}", text.replace('\n', "\r\n"))).unwrap();
    Some(path)
}

async fn run(broker: &Broker) -> Result<(), Error> {
    let shop = presses();
    let stream = Stream::open(broker, "shop", &shop, 1).await?;
    Agent::attach(&stream, "press[1]").await?.take("start", Duration::ZERO).await
}

async fn assert_refused(broker: &Broker, words: &str) {
    let outcome = run(broker).await;
    assert!(matches!(&outcome, Err(Error::Setup(why)) if why.contains(words)), "{outcome:?}");
}

#[tokio::test]
#[ignore = "needs nats-server"]
async fn an_nkey_seed_logs_in() {
    let (user, folder) = (KeyPair::new_user(), tempfile::tempdir().unwrap());
    let server = Server::configured(&format!(
        "jetstream {{ store_dir: STORE }}\nauthorization {{ users: [{{nkey: {}}}] }}",
        user.public_key()
    ));
    let mut broker = server.broker();
    broker.nkey = save(&folder, "stranger", &KeyPair::new_user().seed().unwrap());
    assert_refused(&broker, "authorization violation").await;
    broker.nkey = save(&folder, "notes.txt", "no seed\n");
    assert_refused(&broker, "notes.txt").await;
    broker.nkey = save(&folder, "user", &(user.seed().unwrap() + "\n"));
    run(&broker).await.unwrap();
}

/// The token in which `issuer` vouches for `subject`.
fn token(issuer: &KeyPair, subject: &KeyPair, mut claims: Value) -> String {
    claims["version"] = 2.into();
    let body =
        json!({"iss": issuer.public_key(), "sub": subject.public_key(), "iat": 1, "nats": claims});
    let parts = [json!({"typ": "JWT", "alg": "ed25519-nkey"}), body];
    let signed = parts.map(|part| BASE64URL_NOPAD.encode(part.to_string().as_bytes())).join(".");
    format!("{signed}.{}", BASE64URL_NOPAD.encode(&issuer.sign(signed.as_bytes()).unwrap()))
}

#[tokio::test]
#[ignore = "needs nats-server"]
async fn a_credentials_file_logs_in() {
    let (operator, system, shop) =
        (KeyPair::new_operator(), KeyPair::new_account(), KeyPair::new_account());
    let limits = json!({
        "conn": -1, "subs": -1, "data": -1, "payload": -1,
        "disk_storage": -1, "mem_storage": -1, "streams": -1, "consumer": -1,
    });
    let server = Server::configured(&format!(
        "jetstream {{ store_dir: STORE }}\noperator: {:?}\nsystem_account: {}\n\
         resolver: MEMORY\nresolver_preload: {{ {1}: {:?}, {}: {:?} }}",
        token(&operator, &operator, json!({"type": "operator"})),
        system.public_key(),
        token(&operator, &system, json!({"type": "account"})),
        shop.public_key(),
        token(&operator, &shop, json!({"type": "account", "limits": limits})),
    ));
    let credentials = |account: &KeyPair| {
        let (user, claims) =
            (KeyPair::new_user(), json!({"type": "user", "subs": -1, "data": -1, "payload": -1}));
        let block =
            |what, text| format!("-----BEGIN {what}-----\n{text}\n------END {what}------\n");
        block("NATS USER JWT", token(account, &user, claims))
            + &block("USER NKEY SEED", user.seed().unwrap())
    };
    let (mut broker, folder) = (server.broker(), tempfile::tempdir().unwrap());
    broker.credentials = save(&folder, "stranger", &credentials(&KeyPair::new_account()));
    assert_refused(&broker, "authorization violation").await;
    broker.credentials = save(&folder, "notes.txt", "no token\n");
    assert_refused(&broker, "notes.txt").await;
    broker.credentials = save(&folder, "user", &credentials(&shop));
    run(&broker).await.unwrap();
}
