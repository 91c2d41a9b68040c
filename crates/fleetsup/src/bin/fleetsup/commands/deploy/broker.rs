//! The arguments that lead to a stream, and the answers to what goes wrong there.

use std::path::PathBuf;
use std::time::Duration;

use fleetsup::simulate::Reason;
use fleetsup_nats::{Broker, Error};

use crate::context::Context;
use crate::reply::{Failure, Reply, Status, complain};
use crate::text::printable;

#[derive(clap::Args)]
#[command(next_help_heading = "Broker")]
pub(crate) struct Connection {
    /// The NATS server; repeat it for a cluster. A token is taken from NATS_TOKEN
    #[arg(long, value_name = "URL", default_values_t = Broker::default().servers)]
    server: Vec<String>,
    /// The stream that orders the events
    #[arg(long, value_name = "NAME", default_value = "fleetsup")]
    pub(crate) stream: String,
    /// The JetStream domain that holds the stream, if not that of the server
    #[arg(long, value_name = "NAME")]
    domain: Option<String>,
    /// A credentials file
    #[arg(long, value_name = "FILE")]
    creds: Option<PathBuf>,
    /// A file with an NKey seed
    #[arg(long, value_name = "FILE")]
    nkey: Option<PathBuf>,
    /// The user, whose password is taken from NATS_PASSWORD
    #[arg(long, value_name = "NAME")]
    user: Option<String>,
    /// Refuse a connection without TLS
    #[arg(long)]
    tls: bool,
    /// Shake hands for TLS before the server's greeting
    #[arg(long)]
    tls_first: bool,
    /// The authorities to trust, in place of the system's
    #[arg(long, value_name = "FILE")]
    tls_ca: Option<PathBuf>,
    /// A client certificate
    #[arg(long, value_name = "FILE", requires = "tls_key")]
    tls_cert: Option<PathBuf>,
    /// The key of that certificate
    #[arg(long, value_name = "FILE", requires = "tls_cert")]
    tls_key: Option<PathBuf>,
    /// How long to wait for a broker that has gone away
    #[arg(long, value_name = "SECONDS")]
    #[arg(default_value_t = Broker::default().patience.as_secs() as u32)]
    patience: u32,
}

impl Connection {
    /// Runs `work` to its end. If it fails, `reply` becomes the negative answer.
    pub(crate) fn run<T>(
        &self,
        context: &Context,
        reply: &mut Reply,
        work: impl AsyncFnOnce(&Broker) -> Result<T, Error>,
    ) -> Result<Option<T>, Failure> {
        context.budget().enter("talking to the broker");
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build();
        let error = match runtime.map_err(Failure::input)?.block_on(work(&self.broker()?)) {
            Ok(outcome) => return Ok(Some(outcome)),
            Err(error) => error,
        };
        let status = match &error {
            Error::Refused(why) if why.reason() == Reason::Unknown => {
                return Err(Failure::input(error));
            }
            Error::Setup(_) | Error::Io(_) => return Err(Failure::input(error)),
            Error::NotOpen(_) => {
                return Err(Failure::input(format!(
                    "{error}; `fleetsup stream open` does that. If it is open in another JetStream \
                     domain, name that with --domain"
                )));
            }
            Error::Unavailable(_) | Error::Starved => Status::Limit,
            _ => Status::Refused,
        };
        let message = match error {
            Error::Starved => format!("{error}; `fleetsup stream open --upgrade` ends that"),
            _ => error.to_string(),
        };
        // An agent's standard output belongs to the program behind it.
        complain(&format!("error: {}\n", printable(&message)));
        reply.deny(status, message);
        Ok(None)
    }

    fn broker(&self) -> Result<Broker, Failure> {
        // Other users of the machine can read a command line, so secrets stay off it.
        let secret = |name| std::env::var(name).ok().filter(|value| !value.is_empty());
        let mut broker = Broker::default();
        if let Some(user) = &self.user {
            let missing = || Failure::input("--user needs a password in NATS_PASSWORD");
            broker.user = Some((user.clone(), secret("NATS_PASSWORD").ok_or_else(missing)?));
        }
        broker.token = secret("NATS_TOKEN");
        broker.servers.clone_from(&self.server);
        broker.domain.clone_from(&self.domain);
        broker.credentials.clone_from(&self.creds);
        broker.nkey.clone_from(&self.nkey);
        (broker.tls, broker.tls_first) = (self.tls, self.tls_first);
        broker.tls_ca.clone_from(&self.tls_ca);
        broker.tls_identity = self.tls_cert.clone().zip(self.tls_key.clone());
        broker.patience = Duration::from_secs(self.patience.into());
        Ok(broker)
    }
}
