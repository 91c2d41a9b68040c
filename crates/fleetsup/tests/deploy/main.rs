//! The commands that put controllers to work, run as a user runs them.

#[path = "../../../fleetsup-report/tests/page/chromium.rs"]
mod chromium;
mod crashes;
#[path = "../command/desk.rs"]
#[allow(dead_code, reason = "the other commands' tests use the rest")]
mod desk;
mod generate;
mod network;
mod pages;
mod rules;
#[path = "../../../fleetsup-nats/tests/common/server.rs"]
mod server;
mod shell;
mod simulate;
