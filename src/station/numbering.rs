//! Identifiers whose serial numbers come from the register.

use super::Books;
use crate::paperwork::consignment::Consignment;
use crate::passive::level::Level;
use crate::passive::series::Series;
use crate::passive::{Epc, EpcError, PrefixIndex};
use crate::register::{RegisterError, SerialError};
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

    /// Numbers the packs that have no identifier, in their order, and says how many those were. None is renumbered.
    pub fn number_packs(&self, consignment: &mut Consignment) -> Result<usize, NumberingError> {
        let (packs, index) = (Vec::from_iter(consignment.unnumbered()), PrefixIndex::default());
        let series = Level::ALL.map(|level| consignment.series(level));
        let mut largest = u64::MAX;
        for &pack in &packs {
            largest = largest.min(series[consignment.packs[pack].level as usize].largest_serial(&index)?);
        }
        if !packs.is_empty() {
            let serials = self.register.issue_serials(&series[0].owner.parse()?, packs.len() as u32, largest)?;
            for (&pack, serial) in packs.iter().zip(serials) {
                let pack = &mut consignment.packs[pack];
                pack.tag = series[pack.level as usize].with_serial(&serial.to_string(), &index)?.to_hex();
            }
        }
        Ok(packs.len())
    }

    /// Whether a tag is recorded as carrying `epc`.
    pub fn has_written(&self, epc: &Epc, is_simulated: bool) -> Result<bool, RegisterError> {
        Ok(!self.register.carriers(&epc.pure_uri(), is_simulated)?.is_empty())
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
