//! Where the broker is, and how to log in.

use std::fmt;
use std::future::ready;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use async_nats::{Client, ConnectOptions, Event, ReconnectToServer, Server, ServerAddr};

use crate::Error;

/// The client gives up a server at the third of these without a word from it.
const PING: Duration = Duration::from_secs(1);

/// How to reach a NATS server with JetStream. The default is `nats://127.0.0.1:4222`, without
/// credentials.
#[derive(Clone)]
#[non_exhaustive]
pub struct Broker {
    /// The server's URL, or those of a cluster, which are tried in order. A `tls://` URL requires
    /// TLS.
    pub servers: Vec<String>,
    /// The JetStream domain that holds the stream, if not that of the server.
    pub domain: Option<String>,
    /// A `.creds` file, which holds a user's JWT and seed.
    pub credentials: Option<PathBuf>,
    /// A file that holds an NKey seed.
    pub nkey: Option<PathBuf>,
    /// A user's name and password.
    pub user: Option<(String, String)>,
    /// An authentication token.
    pub token: Option<String>,
    /// Whether to refuse a connection without TLS. Any other TLS option implies it.
    pub tls: bool,
    /// Whether the TLS handshake comes before the server's greeting.
    pub tls_first: bool,
    /// A PEM file of the authorities to trust, in place of the system's.
    pub tls_ca: Option<PathBuf>,
    /// The PEM files of a client certificate and of its key.
    pub tls_identity: Option<(PathBuf, PathBuf)>,
    /// For how long a request is retried once the connection is made; 60 seconds by default.
    pub patience: Duration,
}

impl Default for Broker {
    fn default() -> Self {
        Self {
            servers: vec!["nats://127.0.0.1:4222".to_owned()],
            domain: None,
            credentials: None,
            nkey: None,
            user: None,
            token: None,
            tls: false,
            tls_first: false,
            tls_ca: None,
            tls_identity: None,
            patience: Duration::from_secs(60),
        }
    }
}

/// Leaves out everything that may hold a secret.
impl fmt::Debug for Broker {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Broker").field("patience", &self.patience).finish_non_exhaustive()
    }
}

impl Broker {
    /// Tries each server once. `listener` hears what happens to the connection from then on.
    pub(crate) async fn connect(
        &self,
        listener: impl Fn(Event) + Clone + Send + Sync + 'static,
    ) -> Result<Client, Error> {
        let (addresses, rotation) = (self.addresses()?, Rotation::default());
        let mut failures = Vec::new();
        for server in &self.servers {
            let (listener, rotation) = (listener.clone(), rotation.clone());
            let options = self
                .with_login(self.with_tls(ConnectOptions::new(), &addresses)?)?
                .name("fleetsup")
                .ping_interval(PING)
                .reconnect_to_server_callback(move |pool, _| ready(rotation.next(&pool)))
                .event_callback(move |event| {
                    listener(event);
                    ready(())
                });
            match options.connect(&addresses).await {
                Ok(client) => return Ok(client),
                Err(error) => failures.push(format!("{server}: {error}")),
            }
        }
        Err(Error::Setup(format!("cannot connect to {}", failures.join("; nor to "))))
    }

    fn addresses(&self) -> Result<Vec<ServerAddr>, Error> {
        let parse = |url: &String| {
            // The client would ignore them, and messages would show them.
            if url.contains('@') {
                let message = "give the user and password as options, not in the server's URL";
                return Err(Error::Setup(message.to_owned()));
            }
            url.parse().map_err(|error| Error::Setup(format!("`{url}`: {error}")))
        };
        if self.servers.is_empty() {
            return Err(Error::Setup("no server is given".to_owned()));
        }
        self.servers.iter().map(parse).collect()
    }

    fn with_login(&self, mut options: ConnectOptions) -> Result<ConnectOptions, Error> {
        if let Some(path) = &self.credentials {
            options = options.credentials(&read(path)?).map_err(|error| unusable(path, &error))?;
        }
        if let Some(path) = &self.nkey {
            // The client's own error would not name the file.
            let is_seed = |word: &&str| word.len() == 58 && word.starts_with("SU");
            let seed = read(path)?.split_whitespace().find(is_seed).map(str::to_owned);
            let none = || Error::Setup(format!("{} holds no user's NKey seed", path.display()));
            options = options.nkey(seed.ok_or_else(none)?);
        }
        if let Some((user, password)) = self.user.clone() {
            options = options.user_and_password(user, password);
        }
        if let Some(token) = self.token.clone() {
            options = options.token(token);
        }
        Ok(options)
    }

    fn with_tls(
        &self,
        mut options: ConnectOptions,
        addresses: &[ServerAddr],
    ) -> Result<ConnectOptions, Error> {
        // The client's own errors do not say which file is missing.
        let readable = |path: &PathBuf| read(path).map(|_| path.clone());
        let has_files = self.tls_ca.is_some() || self.tls_identity.is_some();
        let by_url = addresses.iter().any(ServerAddr::tls_required);
        options = options.require_tls(self.tls || has_files || by_url);
        if let Some(path) = &self.tls_ca {
            options = options.add_root_certificates(readable(path)?);
        }
        if let Some((certificate, key)) = &self.tls_identity {
            options = options.add_client_certificate(readable(certificate)?, readable(key)?);
        }
        Ok(if self.tls_first { options.tls_first() } else { options })
    }
}

/// The server that was tried last. Left to itself, the client may turn straight back to one that
/// has just fallen silent.
#[derive(Clone, Default)]
struct Rotation(Arc<Mutex<Option<ServerAddr>>>);

impl Rotation {
    fn next(&self, pool: &[Server]) -> Option<ReconnectToServer> {
        let mut last = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let at = pool.iter().rposition(|server| Some(&server.addr) == last.as_ref());
        let next = at.and_then(|at| pool.get(at + 1)).or(pool.first())?;
        Some(ReconnectToServer { addr: last.insert(next.addr.clone()).clone(), delay: None })
    }
}

fn read(path: &Path) -> Result<String, Error> {
    let text = std::fs::read_to_string(path).map_err(|error| unusable(path, &error))?;
    Ok(text.trim_start_matches('\u{feff}').replace("\r\n", "\n"))
}

fn unusable(path: &Path, error: &std::io::Error) -> Error {
    Error::Setup(format!("cannot read {}: {error}", path.display()))
}
