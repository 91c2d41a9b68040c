//! A proxy in front of the broker, and a small deployment.

pub(crate) mod server;

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use fleetsup_automata::{Budget, Generator};
use fleetsup_nats::Broker;
use fleetsup_relabel::{Group, Model, Relabeling, Sizes};
use fleetsup_runtime::Deployment;
pub(crate) use server::Server;
use tokio::io::{AsyncReadExt, AsyncWriteExt};

pub(crate) fn cycle(name: &str, start: &str, finish: &str) -> Generator {
    Generator::from_table(
        name,
        "idle",
        &["idle"],
        &[start],
        &[("idle", start, "busy"), ("busy", finish, "idle")],
    )
}

/// Three presses, of which one may work at a time. `controller` is said to be right for 2 to 4.
pub(crate) fn presses_under(controller: Generator) -> Deployment {
    let groups = vec![Group::new("press", 3, &cycle("", "start", "finish"))];
    let specs = vec![cycle("one-at-a-time", "press.start", "press.finish")];
    let model = Model::new("shop", groups, vec![], &Relabeling::default(), specs).unwrap();
    let proved = [("press".to_owned(), Sizes::new(2, Some(4)))].into_iter().collect();
    Deployment::new(model.fleet().unwrap(), vec![controller], proved, &Budget::default()).unwrap()
}

pub(crate) fn presses() -> Deployment {
    presses_under(cycle("press", "press.start", "press.finish"))
}

pub(crate) fn broker_at(port: u16) -> Broker {
    let mut broker = Broker::default();
    broker.servers = vec![format!("nats://127.0.0.1:{port}")];
    broker
}

impl Server {
    pub(crate) fn broker(&self) -> Broker {
        broker_at(self.port)
    }
}

/// Forwards connections to a [`Server`], and can cut one in place of passing on an acknowledgement.
pub(crate) struct Proxy {
    pub(crate) port: u16,
    /// How many more acknowledgements of accepted records are to be lost.
    pub(crate) to_lose: Arc<AtomicUsize>,
}

impl Proxy {
    pub(crate) async fn new(server: &Server) -> Self {
        let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
        let proxy = Self { port: listener.local_addr().unwrap().port(), to_lose: Arc::default() };
        let (target, to_lose) = (server.port, Arc::clone(&proxy.to_lose));
        tokio::spawn(async move {
            while let Ok((client, _)) = listener.accept().await {
                tokio::spawn(forward(client, target, Arc::clone(&to_lose)));
            }
        });
        proxy
    }
}

async fn forward(mut client: tokio::net::TcpStream, target: u16, to_lose: Arc<AtomicUsize>) {
    let mut server = tokio::net::TcpStream::connect(("127.0.0.1", target)).await.unwrap();
    let ((mut from_client, mut to_client), (mut from_server, mut to_server)) =
        (client.split(), server.split());
    let back = async {
        let mut buffer = vec![0; 1 << 16];
        while let Ok(length @ 1..) = from_server.read(&mut buffer).await {
            let text = String::from_utf8_lossy(&buffer[..length]);
            let lose =
                || to_lose.try_update(Ordering::SeqCst, Ordering::SeqCst, |n| n.checked_sub(1));
            let is_lost =
                text.contains("{\"stream\":") && !text.contains("\"error\"") && lose().is_ok();
            if is_lost || to_client.write_all(&buffer[..length]).await.is_err() {
                break;
            }
        }
    };
    tokio::select! {
        _ = tokio::io::copy(&mut from_client, &mut to_server) => {}
        () = back => {}
    }
}

/// A port that leads to `server`, `delay` late each way.
pub(crate) async fn slow_link(server: &Server, delay: Duration) -> u16 {
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
    let (port, target) = (listener.local_addr().unwrap().port(), server.port);
    tokio::spawn(async move {
        while let Ok((client, _)) = listener.accept().await {
            let server = tokio::net::TcpStream::connect(("127.0.0.1", target)).await.unwrap();
            let (client, server) = (client.into_split(), server.into_split());
            for (mut from, mut to) in [(client.0, server.1), (server.0, client.1)] {
                tokio::spawn(async move {
                    let mut buffer = vec![0; 1 << 16];
                    while let Ok(length @ 1..) = from.read(&mut buffer).await {
                        tokio::time::sleep(delay).await;
                        _ = to.write_all(&buffer[..length]).await;
                    }
                });
            }
        }
    });
    port
}
