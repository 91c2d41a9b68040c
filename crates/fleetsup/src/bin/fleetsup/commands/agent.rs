//! `fleetsup agent`

use std::io::{stdin, stdout};

use fleetsup_nats::{Agent, Stream};

use super::deploy::broker::Connection;
use super::deploy::{Deployed, Source};
use crate::context::Context;
use crate::reply::{Failure, Reply};

const EXAMPLES: &str = r#"Requests, one on each line of standard input:
  {"op": "take", "event": "start", "wait": 5}   act on a controllable event only after "ok"
  {"op": "take", "event": "finish"}             report an uncontrollable one at once
  {"op": "status"}
  {"op": "leave"}

Examples:
  fleetsup stream open factory.ron --save controllers.json
  fleetsup agent factory.ron --controllers controllers.json --name 'input[1]'
  fleetsup agent factory.ron --controllers controllers.json --name 'input[9]' --join"#;

/// Run one agent's controller on a stream, for a program that talks to it in JSON lines
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    #[command(flatten)]
    source: Source,
    /// The agent, such as 'input[1]', or a single plant
    #[arg(long)]
    name: String,
    /// Join the fleet, unless the agent is in it
    #[arg(long)]
    join: bool,
    #[command(flatten)]
    connection: Connection,
}

impl Args {
    pub(crate) fn run(&self, context: &mut Context) -> Result<Reply, Failure> {
        let mut about = Reply::new();
        let Some(Deployed { deployment, .. }) = self.source.load(context, &mut about)? else {
            return Ok(about);
        };
        context.stop_watching();
        let mut reply = Reply::new();
        reply.set("agent", self.name.as_str());
        let taken = self.connection.run(context, &mut reply, async |broker| {
            let stream = Stream::connect(broker, &self.connection.stream, &deployment).await?;
            let mut agent = match self.join {
                true => Agent::join(&stream, &self.name).await?,
                false => Agent::attach(&stream, &self.name).await?,
            };
            agent.serve(stdin(), stdout()).await?;
            Ok(agent.taken())
        })?;
        reply.set("taken", taken);
        Ok(reply)
    }
}
