//! Identifiers whose serial numbers come from the register.

use super::Books;
use crate::passive::series::Series;
use crate::passive::{Epc, EpcError, PrefixIndex};
use crate::register::SerialError;
use crate::spreadsheet::Sheet;

/// In one batch.
pub const MOST_IDENTIFIERS: u32 = 100_000;

#[derive(Debug, thiserror::Error)]
pub enum NumberingError {
    #[error(transparent)]
    Series(#[from] EpcError),
    #[error(transparent)]
    Serial(#[from] SerialError),
}

impl Books {
    /// The next `count` identifiers of `series`. A series with a fault costs no numbers.
    pub fn issue(&self, series: &Series, count: u32, index: &PrefixIndex) -> Result<Vec<Epc>, NumberingError> {
        let largest = series.largest_serial(index)?;
        let serials = self.register.issue_serials(&series.owner.parse()?, count, largest)?;
        Ok(serials.map(|serial| series.with_serial(&serial.to_string(), index)).collect::<Result<_, _>>()?)
    }
}

/// Identifiers as a tag vendor wants them.
pub fn identifiers_sheet(epcs: &[Epc]) -> Sheet {
    let row = |epc: &Epc| {
        let (scheme, element_string) = (epc.scheme.name.to_owned(), epc.element_string().unwrap_or_default());
        vec![epc.to_hex(), scheme, epc.in_series().1, epc.tag_uri(), epc.pure_uri(), element_string]
    };
    let headings = vec!["EPC (hex)", "Construct", "Serial", "Tag URI", "Pure identity", "Element string"];
    Sheet { headings, rows: epcs.iter().map(row).collect() }
}
