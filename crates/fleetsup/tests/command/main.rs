//! The command, run as a user would.

mod cif;
mod desk;
mod errors;
mod groups;
mod language;
mod manual;
mod modular;
mod paper;
mod synth;
mod verdicts;
mod verify;
