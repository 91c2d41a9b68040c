//! What can be asked of the broker about one stream.

use std::time::Duration;

use async_nats::jetstream::consumer::{AckPolicy, DeliverPolicy, push};
use async_nats::jetstream::stream::{ConsumerErrorKind, RawMessageErrorKind};
use async_nats::jetstream::{self, ErrorCode};
use async_nats::{HeaderMap, header};
use serde::Deserialize;
use serde_json::Value;
use tokio::time::Instant;

use crate::api::{Api, REQUEST_TIMEOUT, Setback};
use crate::settings::{self, Info};
use crate::{Broker, Error};

/// A consumer that misses two of these is taken for lost, as after a restart of the broker.
const HEARTBEAT: Duration = Duration::from_secs(1);
/// The broker forgets a consumer that nobody has listened to for this long.
const CONSUMER_LINGER: Duration = Duration::from_secs(3);

#[derive(Deserialize)]
struct Acknowledgement {
    seq: u64,
}

#[derive(Clone, Debug)]
pub(crate) struct Link {
    pub(crate) api: Api,
    context: jetstream::Context,
    pub(crate) name: String,
    subject: String,
}

impl Link {
    /// Connects, and tells what the stream is like, if it exists.
    pub(crate) async fn new(broker: &Broker, name: &str) -> Result<(Self, Option<Info>), Error> {
        check_name(name, "a stream")?;
        broker.domain.iter().try_for_each(|domain| check_name(domain, "a JetStream domain"))?;
        let api = Api::connect(broker).await?;
        let mut context = jetstream::with_prefix(api.client.clone(), &api.prefix);
        context.set_timeout(REQUEST_TIMEOUT);
        let link =
            Self { api, context, name: name.to_owned(), subject: format!("fleetsup.{name}") };
        // Later, nothing may respond for a moment while a server restarts.
        let absent = || match &broker.domain {
            Some(domain) => format!("no JetStream responds for the domain `{domain}`"),
            None => "the broker runs without JetStream; start it with --jetstream".to_owned(),
        };
        let first = || async {
            link.try_info().await.map_err(|setback| match setback {
                Setback::NoResponders => Setback::Final(Error::Setup(absent())),
                other => other,
            })
        };
        let info = link.api.persist("describe the stream", first).await?;
        Ok((link, info))
    }

    async fn manage(&self, action: &str, body: Option<&Value>) -> Result<Info, Setback> {
        let subject = format!("{}.STREAM.{action}.{}", self.api.prefix, self.name);
        let payload = body.map_or_else(Vec::new, |body| body.to_string().into_bytes());
        self.api.request(subject, None, payload).await
    }

    async fn try_info(&self) -> Result<Option<Info>, Setback> {
        match self.manage("INFO", None).await {
            Err(setback) if setback.code() == Some(ErrorCode::STREAM_NOT_FOUND) => Ok(None),
            Ok(info) if info.config.get("subjects") != Some(&[self.subject.as_str()].into()) => {
                let message = format!("stream `{}` is not one of fleetsup's", self.name);
                Err(Setback::Final(Error::Setup(message)))
            }
            outcome => outcome.map(Some),
        }
    }

    pub(crate) async fn info(&self) -> Result<Option<Info>, Error> {
        self.api.persist("describe the stream", || self.try_info()).await
    }

    /// Creates the stream, with room for `consumers` if the account allows that many.
    pub(crate) async fn create(&self, replicas: usize, consumers: u64) -> Result<Info, Error> {
        let is_elsewhere = self.is_stored_anywhere().await?;
        if let Some(info) = self.info().await? {
            return Ok(info);
        }
        if is_elsewhere {
            return Err(Error::Setup(format!(
                "a stream of another name or JetStream domain already stores `{}`; name its \
                 domain, or open a stream of another name",
                self.subject
            )));
        }
        let plain = settings::new(&self.name, &self.subject, replicas);
        let mut roomy = plain.clone();
        roomy["max_consumers"] = consumers.into();
        let create = || async {
            match self.manage("CREATE", Some(&roomy)).await {
                Err(setback) if setback.code() == Some(ErrorCode::MAXIMUM_CONSUMERS_LIMIT) => {
                    self.manage("CREATE", Some(&plain)).await
                }
                outcome => outcome,
            }
        };
        self.api.persist(&format!("create stream `{}`", self.name), create).await
    }

    /// Asks on the subject itself, which leaf nodes pass on, with a condition that cannot hold.
    async fn is_stored_anywhere(&self) -> Result<bool, Error> {
        match self.try_publish(Vec::new(), Some(i64::MAX as u64)).await {
            Err(Setback::Final(error)) => Err(error),
            Err(Setback::NoResponders | Setback::Silence(_)) => Ok(false),
            _ => Ok(true),
        }
    }

    /// Raises `setting` to `least`, if it is lower.
    pub(crate) async fn raise(
        &self,
        info: &mut Info,
        setting: &str,
        least: u64,
    ) -> Result<(), Error> {
        let now = info.number(setting);
        if now < least {
            let mut config = Value::Object(info.config.clone());
            config[setting] = least.into();
            let what = format!("raise `{setting}` of stream `{}` from {now} to {least}", self.name);
            *info = self.api.persist(&what, || self.manage("UPDATE", Some(&config))).await?;
        }
        Ok(())
    }

    /// The record at `sequence`, if the stream has it.
    pub(crate) async fn record(&self, sequence: u64) -> Result<Option<Vec<u8>>, Error> {
        let get = || async {
            let stream = self.context.get_stream_no_info(&self.name).await.map_err(silence)?;
            match stream.get_raw_message(sequence).await {
                Ok(message) => Ok(Some(message.payload.into())),
                Err(error) => match error.kind() {
                    RawMessageErrorKind::NoMessageFound => Ok(None),
                    RawMessageErrorKind::JetStream(answer) => Err(Setback::Answer(answer)),
                    _ => Err(silence(error)),
                },
            }
        };
        self.api.persist("read a record", || self.api.unless_refused(get())).await
    }

    /// Every record from `start_sequence` on, as it comes.
    pub(crate) async fn subscribe(&self, start_sequence: u64) -> Result<push::Messages, Error> {
        let start = Instant::now();
        let subscribe = || async {
            let config = push::Config {
                deliver_subject: self.api.client.new_inbox(),
                deliver_policy: DeliverPolicy::ByStartSequence { start_sequence },
                ack_policy: AckPolicy::None,
                flow_control: true,
                idle_heartbeat: HEARTBEAT,
                inactive_threshold: CONSUMER_LINGER,
                memory_storage: true,
                num_replicas: 1,
                ..push::Config::default()
            };
            let error = match self.context.create_consumer_on_stream(config, &self.name).await {
                Ok(consumer) => return consumer.messages().await.map_err(silence),
                Err(error) => error,
            };
            let ConsumerErrorKind::JetStream(answer) = error.kind() else {
                return Err(silence(error));
            };
            Err(match answer.error_code() {
                // The consumer of a process that has ended, or this one's last, may be about to go.
                ErrorCode::MAXIMUM_CONSUMERS_LIMIT => {
                    match start.elapsed() + REQUEST_TIMEOUT
                        < self.api.patience.min(3 * CONSUMER_LINGER)
                    {
                        true => silence(answer),
                        false => Setback::Final(Error::Setup(format!(
                            "the broker refuses to add a consumer, of which each process needs one: \
                             {answer}; raise `max_consumers` of the stream or of the account"
                        ))),
                    }
                }
                // A server that is away has not been noticed yet.
                ErrorCode::CLUSTER_NO_PEERS => silence(answer),
                _ => Setback::Answer(answer),
            })
        };
        self.api.persist("add a consumer", || self.api.unless_refused(subscribe())).await
    }

    async fn try_publish(&self, payload: Vec<u8>, after: Option<u64>) -> Result<u64, Setback> {
        let headers = after.map(|sequence| {
            let mut headers = HeaderMap::new();
            headers.insert(header::NATS_EXPECTED_LAST_SEQUENCE, sequence.to_string());
            // Older servers take a last sequence of 0 for no condition.
            headers.insert(header::NATS_EXPECTED_LAST_SUBJECT_SEQUENCE, sequence.to_string());
            headers
        });
        let stored = self.api.request(self.subject.clone(), headers, payload).await;
        stored.map(|Acknowledgement { seq }| seq)
    }

    /// One attempt to append `payload`, which tells its sequence.
    pub(crate) async fn append(&self, payload: &[u8]) -> Result<u64, Error> {
        let stored = self.try_publish(payload.to_vec(), None).await;
        stored.map_err(|setback| setback.into_error("store a record"))
    }

    /// Offers `payload` as the record after the sequence `last`, until the broker has one there.
    pub(crate) async fn offer(&self, payload: &[u8], last: u64) -> Result<(), Error> {
        let taken =
            [ErrorCode::STREAM_WRONG_LAST_SEQUENCE, ErrorCode::STREAM_WRONG_LAST_SEQUENCE_CONSTANT];
        let offer = || async {
            match self.try_publish(payload.to_vec(), Some(last)).await {
                Err(setback) if setback.code().is_some_and(|code| taken.contains(&code)) => Ok(()),
                outcome => outcome.map(drop),
            }
        };
        self.api.persist("store a record", offer).await
    }
}

fn check_name(name: &str, what: &str) -> Result<(), Error> {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || c == '-' || c == '_';
    if (1..=128).contains(&name.len()) && name.chars().all(is_plain) {
        return Ok(());
    }
    let advice = "use 1 to 128 ASCII letters, digits, `-` and `_`";
    Err(Error::Setup(format!("`{name}` cannot name {what}: {advice}")))
}

fn silence(cause: impl ToString) -> Setback {
    Setback::Silence(cause.to_string())
}
