//! Reading and writing files, through the public API.

#![cfg(all(feature = "encodings", feature = "msgpack", feature = "xml"))]

mod conversions;
mod corpus;
mod encodings;
mod faudes;
mod fsm;
mod language;
mod language_written;
mod loading;
mod manual;
mod misreads;
mod model;
mod module;
mod problems;
mod read_only;
mod round_trip;
mod rules;
mod support;
mod tct;
mod wmod;
mod xml;
