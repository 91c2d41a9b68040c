//! `fleetsup convert`

use std::path::PathBuf;

use fleetsup::io::{Component, Format, write_document};

use crate::context::Context;
use crate::reply::{Failure, Reply};
use crate::task::format;

const EXAMPLES: &str = "\
Examples:
  fleetsup convert machine.gen machine.ADS
  fleetsup convert machine.gen machine.DES --format pitct";

/// Write a file in another format, and say what that loses
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The file to read; its format is recognized by content
    file: PathBuf,
    /// The file to write
    outfile: PathBuf,
    /// The format to write [default: by the extension of OUTFILE]
    #[arg(long, value_parser = format(), ignore_case = true)]
    format: Option<Format>,
}

impl Args {
    pub(crate) fn run(&self, context: &mut Context) -> Result<Reply, Failure> {
        let format = self.format.or_else(|| Format::from_path(&self.outfile)).ok_or_else(|| {
            let outfile = self.outfile.display();
            Failure::input(format!(
                "the extension of {outfile} names no format; give one with --format"
            ))
        })?;
        let document = context.read(&self.file)?;
        let mut reply = Reply::new();
        reply.set("format", format.name());
        let (outfile, budget) = (self.outfile.clone(), context.budget().clone());
        reply.wrote(&context.within_limits("writing", move || {
            // A snapshot is deterministic, which alone can make more states than were read.
            let grows = |one: &&Component| format == Format::Txt && !one.counts().deterministic;
            for component in document.components().iter().filter(grows) {
                component.generator().canonical(&budget)?;
            }
            Ok::<_, Failure>(write_document(outfile, &document, format)?)
        })?);
        Ok(reply)
    }
}
