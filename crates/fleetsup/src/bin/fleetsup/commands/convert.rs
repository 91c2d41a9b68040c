//! `fleetsup convert`

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use fleetsup::io::{Format, write_document_within};

use crate::context::Context;
use crate::file::FileArgs;
use crate::reply::{Failure, Reply};

const EXAMPLES: &str = "\
Examples:
  fleetsup convert machine.gen machine.ADS
  fleetsup convert machine.gen machine.DES --format pitct";

/// Write a file in another format, and say what that loses
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    #[command(flatten)]
    input: FileArgs,
    /// The file to write
    outfile: PathBuf,
    /// The format to write [default: by the extension of OUTFILE]
    #[arg(long, value_parser = format(), ignore_case = true)]
    format: Option<Format>,
    /// Let OUTFILE be the file that is read, whose comments and layout are then lost
    #[arg(long)]
    pub(crate) in_place: bool,
}

fn format() -> impl TypedValueParser<Value = Format> {
    let names = Format::ALL.iter().chain(&[Format::Cif]).map(|format| format.name());
    PossibleValuesParser::new(names).try_map(|name| name.parse::<Format>())
}

impl Args {
    pub(crate) fn run(&self, context: &mut Context) -> Result<Reply, Failure> {
        let format = self.format.or_else(|| Format::from_path(&self.outfile)).ok_or_else(|| {
            let outfile = self.outfile.display();
            Failure::input(format!(
                "the extension of {outfile} names no format; give one with --format"
            ))
        })?;
        let document = self.input.read(context)?;
        let mut reply = Reply::new();
        reply.set("format", format.name());
        let (outfile, budget) = (self.outfile.clone(), context.budget().clone());
        reply.wrote(&context.within_limits("writing", move || {
            write_document_within(outfile, &document, format, &budget)
        })?);
        Ok(reply)
    }
}
