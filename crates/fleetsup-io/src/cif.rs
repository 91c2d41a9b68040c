//! CIF, the language of Eclipse ESCET.

use std::sync::Arc;

use crate::options::Reading;
use crate::source::Source;
use crate::{Document, Error};

pub(crate) fn read(source: &Arc<Source>, _: Reading) -> Result<Document, Error> {
    Err(Error::in_file(source.path(), "this is a model in CIF, which fleetsup does not read"))
}
