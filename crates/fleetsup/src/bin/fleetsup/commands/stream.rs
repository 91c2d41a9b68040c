//! `fleetsup stream`

use std::path::PathBuf;

use fleetsup::Recording;
use fleetsup::io::write_bytes;
use fleetsup_nats::{Audit, Stream, fingerprint};
use fleetsup_runtime::{ClosedLoop, LateReports};
use serde_json::{Map, Value, json};

use super::deploy::broker::Connection;
use super::deploy::{Deployed, Source, refuse, stored};
use crate::context::Context;
use crate::reply::{Failure, Reply};
use crate::text::{counted, row, table};

const OPEN: &str = "fleetsup stream open factory.ron --save controllers.json";
const AUDIT: &str = "fleetsup stream audit factory.ron --controllers controllers.json";
const CLEAR: &str = "\
fleetsup stream clear factory.ron --controllers controllers.json --name 'input[2]' --event finish";

const OUTDATED: &str = "The stream has format 1, so a slow link may starve and each start replays \
                        all of it. Once no older fleetsup runs on it, use --upgrade.";

/// Open, audit or repair the NATS JetStream stream that orders the events of agents
#[derive(clap::Args)]
#[command(after_help = format!("Examples:\n  {OPEN}\n  {AUDIT}\n  {CLEAR}"))]
pub(crate) struct Args {
    #[command(subcommand)]
    action: Action,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Begin a run, with everything in its initial state; a stream that is open keeps its records
    #[command(after_help = format!("Example:\n  {OPEN}"))]
    Open(Opening),
    /// Replay the whole stream against the model, and list the agents that are busy
    #[command(after_help = format!("Example:\n  {AUDIT}"))]
    Audit(Auditing),
    /// Take over an agent that has died, and publish what it could not
    #[command(after_help = format!("Example:\n  {CLEAR}"))]
    Clear(Clearing),
}

#[derive(clap::Args)]
struct Opening {
    #[command(flatten)]
    source: Source,
    /// Write the controllers, for the option --controllers of agents and operators
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    save: Option<PathBuf>,
    /// How many servers of a cluster keep the stream
    #[arg(long, value_name = "N", default_value_t = 1, help_heading = "Broker")]
    #[arg(value_parser = clap::value_parser!(u8).range(1..=5))]
    replicas: u8,
    /// Let a stream of format 1 go on in the present one; agents that know only format 1 then end
    #[arg(long, help_heading = "Broker")]
    upgrade: bool,
    #[command(flatten)]
    connection: Connection,
}

#[derive(clap::Args)]
struct Auditing {
    #[command(flatten)]
    source: Source,
    /// Write the events as a trace, for `simulate --trace`
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    record: Option<PathBuf>,
    #[command(flatten)]
    connection: Connection,
}

#[derive(clap::Args)]
struct Clearing {
    #[command(flatten)]
    source: Source,
    /// The agent, such as 'input[2]', or a single plant
    #[arg(long)]
    name: String,
    /// An event that has happened, or that you have brought about; may be repeated
    #[arg(long, required_unless_present = "leave")]
    event: Vec<String>,
    /// Then take the agent out of the fleet
    #[arg(long)]
    leave: bool,
    #[command(flatten)]
    connection: Connection,
}

impl Args {
    pub(crate) fn run(&self, context: &mut Context) -> Result<Reply, Failure> {
        let (Action::Open(Opening { source, connection, .. })
        | Action::Audit(Auditing { source, connection, .. })
        | Action::Clear(Clearing { source, connection, .. })) = &self.action;
        let mut reply = Reply::new();
        let Some(deployed) = source.load(context, &mut reply)? else { return Ok(reply) };
        reply.set("stream", connection.stream.as_str());
        reply.set("fingerprint", fingerprint(&deployed.deployment));
        match &self.action {
            Action::Open(args) => args.run(&deployed, context, &mut reply),
            Action::Audit(args) => args.run(&deployed, context, &mut reply),
            Action::Clear(args) => args.run(&deployed, context, &mut reply),
        }?;
        Ok(reply)
    }
}

impl Opening {
    fn run(
        &self,
        deployed: &Deployed,
        context: &Context,
        reply: &mut Reply,
    ) -> Result<(), Failure> {
        let (name, deployment) = (&self.connection.stream, &deployed.deployment);
        let file = self.save.as_ref().map(|file| stored::text(deployed).map(|text| (file, text)));
        let file = file.transpose()?;
        late_reports(&deployment.late_reports(context.budget())?, reply);
        let opened = self.connection.run(context, reply, async |broker| {
            let stream = Stream::open(broker, name, deployment, self.replicas.into()).await?;
            if self.upgrade {
                stream.upgrade().await?;
            }
            Ok((stream.replicas(), stream.is_outdated().await?))
        })?;
        // Not before: if the stream is for other controllers, the file may be the only copy of those.
        if let Some((replicas, is_outdated)) = opened {
            reply.say(format!("Stream `{name}` is open, on {}.", counted(replicas, "server")));
            reply.set("replicas", replicas);
            reply.note(is_outdated.then(|| OUTDATED.to_owned()).as_slice());
            reply.wrote(&write_bytes(file.as_slice())?);
        }
        Ok(())
    }
}

fn late_reports(found: &LateReports, reply: &mut Reply) {
    let withdrawals = found.withdrawals.iter();
    let withdrawals = withdrawals
        .map(|one| json!({"event": one.event, "withdraws": one.withdrawn, "trace": one.trace}));
    reply.set(
        "late_reports",
        json!({"unsafe": Vec::from_iter(withdrawals), "undecided": found.undecided}),
    );
    reply.note(&found.sentences());
}

impl Auditing {
    fn run(
        &self,
        deployed: &Deployed,
        context: &Context,
        reply: &mut Reply,
    ) -> Result<(), Failure> {
        let mut recording = self.record.as_ref().map(|_| Recording::default());
        let audit = self.connection.run(context, reply, async |broker| {
            let stream =
                Stream::connect(broker, &self.connection.stream, &deployed.deployment).await?;
            stream.audit(|entry| recording.iter_mut().for_each(|all| all.push(&entry))).await
        })?;
        let Some(audit) = audit else { return Ok(()) };
        findings(&audit, reply);
        if let Some((file, recording)) = self.record.as_ref().zip(recording) {
            reply.wrote(&recording.save(file)?);
        }
        Ok(())
    }
}

fn findings(audit: &Audit<'_>, reply: &mut Reply) {
    let run = audit.closed_loop();
    let events: u64 = audit.taken().map(|(_, taken)| taken).sum();
    let as_entry = |(name, count): (&str, u64)| (name.to_owned(), Value::from(count));
    let sizes = run.sizes().map(|(group, size)| (group, size.into()));
    reply.set("records", audit.records());
    reply.set("snapshots", audit.snapshots());
    reply.set("events", events);
    reply.set("taken", audit.taken().map(as_entry).collect::<Map<_, _>>());
    reply.set("sizes", sizes.map(as_entry).collect::<Map<_, _>>());
    busy(run, reply);
    match audit.fault() {
        Some(fault) => refuse(reply, &fault.to_string()),
        None => reply.say(format!(
            "{} in {}. No specification was violated, and nothing was lost or doubled.",
            counted(events as usize, "event"),
            counted(audit.records() as usize, "record"),
        )),
    }
}

fn busy(run: &ClosedLoop<'_>, reply: &mut Reply) {
    let (mut agents, mut rows) = (Map::new(), vec![row!["busy", "state", "can take"]]);
    for agent in run.busy() {
        let (state, allowed) = (run.state(&agent).unwrap_or_default(), run.allowed(&agent));
        rows.push(row![agent, state, allowed.join(", ")]);
        agents.insert(agent, json!({"state": state, "allowed": allowed}));
    }
    reply.say(if agents.is_empty() { "No agent is busy.".to_owned() } else { table(&rows) });
    reply.set("busy", agents);
}

impl Clearing {
    fn run(
        &self,
        deployed: &Deployed,
        context: &Context,
        reply: &mut Reply,
    ) -> Result<(), Failure> {
        let name = &self.name;
        let state = self.connection.run(context, reply, async |broker| {
            let stream =
                Stream::connect(broker, &self.connection.stream, &deployed.deployment).await?;
            Ok(stream.clear(name, &self.event, self.leave).await?.state())
        })?;
        let Some(state) = state else { return Ok(()) };
        reply.say(match &state {
            Some(state) => format!("`{name}` is now in state `{state}`."),
            None => format!("`{name}` has left the fleet."),
        });
        reply.set("agent", name.as_str());
        reply.set("state", state);
        Ok(())
    }
}
