//! The arguments that name one file, to be taken as it stands.

use std::path::PathBuf;

use fleetsup::io::{Document, LoadOptions};

use crate::context::Context;
use crate::input::constant;
use crate::reply::Failure;

#[derive(clap::Args)]
pub(crate) struct FileArgs {
    /// The file to read; its format is recognized by content
    pub(crate) file: PathBuf,
    /// The value of a constant, in place of the model's; may be repeated
    #[arg(long, value_name = "NAME=VALUE", value_parser = constant)]
    set: Vec<(String, i64)>,
}

impl FileArgs {
    pub(crate) fn read(&self, context: &mut Context) -> Result<Document, Failure> {
        let mut options = LoadOptions::default();
        options.constants.clone_from(&self.set);
        context.read_with(&self.file, options)
    }
}
