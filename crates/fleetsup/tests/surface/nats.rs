use std::panic::{RefUnwindSafe, UnwindSafe};

use fleetsup_nats::*;

async fn agent_attach<'a>(stream: &Stream<'a>, name: &str) -> Result<Agent<'a>, Error> { Agent::attach(stream, name).await }
async fn agent_join<'a>(stream: &Stream<'a>, name: &str) -> Result<Agent<'a>, Error> { Agent::join(stream, name).await }
fn agent_name<'s, 'a>(this: &'s Agent<'a>) -> &'s str { Agent::name(this) }
fn agent_state<'a>(this: &Agent<'a>) -> Option<String> { Agent::state(this) }
fn agent_taken<'a>(this: &Agent<'a>) -> u64 { Agent::taken(this) }
fn agent_sequence<'a>(this: &Agent<'a>) -> u64 { Agent::sequence(this) }
fn agent_allowed<'s, 'a>(this: &'s Agent<'a>) -> Vec<&'s str> { Agent::allowed(this) }
async fn agent_catch_up<'a>(this: &mut Agent<'a>) -> Result<(), Error> { Agent::catch_up(this).await }
async fn agent_take<'a>(this: &mut Agent<'a>, event: &str, wait: std::time::Duration) -> Result<(), Error> { Agent::take(this, event, wait).await }
async fn agent_take_numbered<'a>(this: &mut Agent<'a>, event: &str, number: u64, wait: std::time::Duration) -> Result<bool, Error> { Agent::take_numbered(this, event, number, wait).await }
async fn agent_leave<'a>(this: &mut Agent<'a>) -> Result<(), Error> { Agent::leave(this).await }
async fn agent_serve(this: &mut Agent<'_>, input: impl std::io::Read + Send + 'static, output: impl std::io::Write) -> Result<(), Error> { Agent::serve(this, input, output).await }
fn traits_of_agent() where Agent<'static>: Send + Sync + std::marker::Unpin + std::fmt::Debug {}

fn parts_of_broker(this: Broker) { match this {
    Broker { servers, credentials, nkey, user, token, tls, tls_first, tls_ca, tls_identity, patience, .. } => { let _: Vec<String> = servers; let _: Option<std::path::PathBuf> = credentials; let _: Option<std::path::PathBuf> = nkey; let _: Option<(String, String)> = user; let _: Option<String> = token; let _: bool = tls; let _: bool = tls_first; let _: Option<std::path::PathBuf> = tls_ca; let _: Option<(std::path::PathBuf, std::path::PathBuf)> = tls_identity; let _: std::time::Duration = patience; }
} }
fn traits_of_broker() where Broker: Send + Sync + std::marker::Unpin + UnwindSafe + RefUnwindSafe + Clone + Default + std::fmt::Debug {}

fn parts_of_error(this: Error) { match this {
    Error::Refused { 0: f0,  } => { let _: fleetsup_simulate::Refusal = f0; }
    Error::OutOfTurn { given, taken, .. } => { let _: u64 = given; let _: u64 = taken; }
    Error::Absent { 0: f0,  } => { let _: String = f0; }
    Error::Displaced { 0: f0,  } => { let _: String = f0; }
    Error::Setup { 0: f0,  } => { let _: String = f0; }
    Error::Unavailable { 0: f0,  } => { let _: String = f0; }
    Error::NotOpen { 0: f0,  } => { let _: String = f0; }
    Error::Mismatch { model, theirs, ours, .. } => { let _: String = model; let _: String = theirs; let _: String = ours; }
    Error::Corrupt { sequence, cause, .. } => { let _: u64 = sequence; let _: String = cause; }
    Error::Io { 0: f0,  } => { let _: std::io::Error = f0; }
    _ => {}
} }
fn traits_of_error() where Error: Send + Sync + std::marker::Unpin + std::fmt::Debug + std::error::Error + std::fmt::Display + From<fleetsup_simulate::Refusal> + From<std::io::Error> {}

fn call_fingerprint(deployment: &fleetsup_simulate::Deployment) -> String { fingerprint(deployment) }

fn audit_fault<'s, 'a>(this: &'s Audit<'a>) -> Option<&'s Error> { Audit::fault(this) }
fn audit_records<'a>(this: &Audit<'a>) -> u64 { Audit::records(this) }
fn audit_taken<'s, 'a>(this: &'s Audit<'a>) -> impl Iterator<Item = (&'s str, u64)> { Audit::taken(this) }
fn audit_closed_loop<'s, 'a>(this: &'s Audit<'a>) -> &'s fleetsup_simulate::ClosedLoop<'a> { Audit::closed_loop(this) }
fn traits_of_audit() where Audit<'static>: Send + Sync + std::marker::Unpin + std::fmt::Debug {}

async fn stream_audit<'a>(this: &Stream<'a>, trace: impl FnMut(fleetsup_simulate::Entry)) -> Result<Audit<'a>, Error> { Stream::audit(this, trace).await }
async fn stream_clear<'a>(this: &Stream<'a>, agent: &str, events: &[impl AsRef<str>], leave: bool) -> Result<Agent<'a>, Error> { Stream::clear(this, agent, events, leave).await }
async fn stream_open<'a>(broker: &Broker, name: &str, deployment: &'a fleetsup_simulate::Deployment, replicas: usize) -> Result<Stream<'a>, Error> { Stream::open(broker, name, deployment, replicas).await }
async fn stream_connect<'a>(broker: &Broker, name: &str, deployment: &'a fleetsup_simulate::Deployment) -> Result<Stream<'a>, Error> { Stream::connect(broker, name, deployment).await }
fn traits_of_stream() where Stream<'static>: Send + Sync + std::marker::Unpin + Clone + std::fmt::Debug {}
