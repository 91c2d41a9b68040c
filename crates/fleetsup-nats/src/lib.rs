//! Runs local controllers across machines, with NATS JetStream putting the events in one order.
//!
//! Two agents that both see `start` allowed must not both take it. So an [`Agent`] publishes a
//! request to one [`Stream`], and every process judges it by the controllers, in the state that the
//! records before it lead to. All reach the same verdict, and nobody has to win a race to be heard.
//!
//! An acknowledgement may be lost, so an agent learns the outcome from the stream. Sending a
//! request again is harmless after any delay, because only its first copy counts.
//!
//! This crate knows nothing of synthesis or model files. It runs on Tokio.
//!
//! This program needs `nats-server --jetstream --addr 127.0.0.1` to be running.
//!
//! ```no_run
//! use std::time::Duration;
//!
//! use fleetsup_automata::{Budget, Generator};
//! use fleetsup_nats::{Agent, Broker, Stream};
//! use fleetsup_relabel::{Group, Model, Relabeling, Sizes};
//! use fleetsup_runtime::Deployment;
//!
//! #[tokio::main(flavor = "current_thread")]
//! async fn main() -> Result<(), Box<dyn std::error::Error>> {
//!     let cycle = |name, start, finish| {
//!         let moves = [("0", start, "1"), ("1", finish, "0")];
//!         Generator::from_table(name, "0", &["0"], &[start], &moves)
//!     };
//!     let groups = vec![Group::new("press", 2, &cycle("machine", "start", "finish"))];
//!     let one_at_a_time = vec![cycle("press", "press.start", "press.finish")];
//!     let model = Model::new("shop", groups, vec![], &Relabeling::default(), one_at_a_time.clone());
//!     let proved = [("press".to_owned(), Sizes::new(1, None))].into_iter().collect();
//!     let shop = Deployment::new(model.unwrap().fleet()?, one_at_a_time, proved, &Budget::default())?;
//!
//!     // Once for a run; each machine then calls `Stream::connect`.
//!     let stream = Stream::open(&Broker::default(), "shop", &shop, 1).await?;
//!     let mut press = Agent::attach(&stream, "press[2]").await?;
//!     press.take("start", Duration::from_secs(60)).await?;
//!     // The machine works.
//!     press.take("finish", Duration::ZERO).await?;
//!     assert!(stream.audit(drop).await?.fault().is_none());
//!     Ok(())
//! }
//! ```

mod agent;
mod api;
mod broker;
mod error;
mod feed;
mod fingerprint;
mod follower;
mod ledger;
mod lines;
mod link;
mod operator;
mod queue;
mod record;
mod settings;
mod snapshot;
mod stream;

pub use agent::Agent;
pub use broker::Broker;
pub use error::Error;
pub use fingerprint::fingerprint;
pub use operator::Audit;
pub use stream::Stream;
