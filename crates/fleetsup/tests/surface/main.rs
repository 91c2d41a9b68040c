//! The public surface of release f2a862a, crate by crate. The check is that this compiles.
//!
//! Each function is called with its released signature, each field and variant is matched, and each
//! type is held to its traits. The files were made from the release's rustdoc JSON, so a line that
//! fails means that the library must change, never the line.

#![allow(dead_code, deprecated, unused_imports, clippy::all)]

#[rustfmt::skip]
mod automata;
#[rustfmt::skip]
mod codegen;
#[rustfmt::skip]
mod facade;
#[rustfmt::skip]
mod io;
#[rustfmt::skip]
mod localize;
#[rustfmt::skip]
mod nats;
#[rustfmt::skip]
mod relabel;
#[rustfmt::skip]
mod report;
#[rustfmt::skip]
mod runtime;
#[rustfmt::skip]
mod simulate;
#[rustfmt::skip]
mod synthesis;
