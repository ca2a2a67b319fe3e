//! Reading an active tag.

use super::error::WorkError;
use crate::jdtav::TagImage;
use crate::reader::Tag;
use crate::reader::transfer::{ProgressSink, Transfer};
use crate::shared_error::Logged;
use crate::station::connection::Connection;

/// How much of a tag to read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extent {
    /// Enough to tell whose shipment it holds.
    Summary,
    BytesInUse,
    Everything,
}

/// Reads a tag's memory.
pub fn read(
    connection: &mut Connection,
    tag: &Tag,
    extent: Extent,
    sink: &mut dyn ProgressSink,
) -> Result<TagImage, WorkError> {
    let mut read = || {
        let mut transfer = Transfer::begin(connection.reader.as_mut(), tag, sink)?;
        match extent {
            Extent::Summary => {}
            Extent::BytesInUse => transfer.read_bytes_in_use()?,
            Extent::Everything => transfer.read_everything()?,
        }
        Ok(transfer.into_seen())
    };
    let tag = tag.id;
    read()
        .inspect(|_| tracing::debug!(%tag, action = ?extent, "Read"))
        .inspect_err(|error: &WorkError| tracing::warn!(%tag, error = error.logged(), "Not read"))
}
