//! Identifiers whose serial numbers come from the register.

use super::Books;
use crate::paperwork::consignment::Consignment;
use crate::passive::level::Level;
use crate::passive::series::Series;
use crate::passive::{Epc, EpcError, PrefixIndex};
use crate::register::{RegisterError, SerialError};
use crate::spreadsheet::Sheet;

/// In one batch.
pub const MOST_IDENTIFIERS: usize = 100_000;

#[derive(Debug, thiserror::Error)]
pub enum NumberingError {
    #[error(transparent)]
    Series(#[from] EpcError),
    #[error(transparent)]
    Serial(#[from] SerialError),
}

impl Books {
    /// One new identifier for each of `wanted`, which have one owner. A series with a fault costs no numbers.
    pub fn issue(&self, wanted: &[&Series], index: &PrefixIndex) -> Result<Vec<Epc>, NumberingError> {
        let mut largest = u64::MAX;
        for run in wanted.chunk_by(|one, next| one == next) {
            largest = largest.min(run[0].largest_serial(index)?);
        }
        let mut epcs = Vec::with_capacity(wanted.len());
        while let rest @ [first, ..] = &wanted[epcs.len()..] {
            for serial in self.register.issue_serials(&first.owner.parse()?, rest.len() as u32, largest)? {
                let epc = wanted[epcs.len()].with_serial(&serial.to_string(), index)?;
                // Someone may have typed this number, and written it, before its turn came.
                if !self.has_written(&epc, false).map_err(SerialError::from)? {
                    epcs.push(epc);
                }
            }
        }
        Ok(epcs)
    }

    /// Numbers the packs that have no identifier, in their order, and says how many those were. None is renumbered.
    pub fn number_packs(&self, consignment: &mut Consignment) -> Result<usize, NumberingError> {
        let (packs, series) =
            (Vec::from_iter(consignment.unnumbered()), Level::ALL.map(|level| consignment.series(level)));
        let wanted: Vec<_> = packs.iter().map(|&pack| &series[consignment.packs[pack].level as usize]).collect();
        for (&pack, epc) in packs.iter().zip(self.issue(&wanted, &PrefixIndex::default())?) {
            consignment.packs[pack].tag = epc.to_hex();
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
