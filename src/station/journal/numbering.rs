//! Identifiers whose serial numbers come from the register.

use std::collections::HashSet;
use std::path::Path;

use strum::VariantArray;

use super::record::{Journal, JournalError};
use crate::disk::{self, FileError, Replacement};
use crate::file_lock::FileLock;
use crate::paperwork::consignment::{Consignment, ShipmentId};
use crate::passive::level::Level;
use crate::passive::series::Series;
use crate::passive::{Epc, EpcError, PrefixIndex};
use crate::register::{Issued, Issuer, RegisterError, SerialError};
use crate::spreadsheet::Spreadsheet;
use crate::station::depot::{ReserveError, Topic};
use crate::station::storage::drafts::DocumentContent;
use crate::station::storage::files;

/// In one batch.
pub const MAX_IDENTIFIERS: usize = 100_000;

/// Why no identifiers or serial numbers were issued.
#[derive(Debug, thiserror::Error)]
pub enum NumberingError {
    #[error(transparent)]
    Series(#[from] EpcError),
    #[error(transparent)]
    Serial(#[from] SerialError),
    #[error(transparent)]
    Reserve(#[from] Box<ReserveError>),
    #[error(transparent)]
    Journal(#[from] JournalError),
    #[error(transparent)]
    File(#[from] FileError),
    #[error("Cancelled. Nothing was changed.")]
    Cancelled,
}

impl Journal {
    /// One new identifier for each of `wanted`, which have one owner. A series with a fault costs
    /// no numbers.
    pub fn issue(
        &self,
        wanted: &[&Series],
        index: &PrefixIndex,
    ) -> Result<Vec<Epc>, NumberingError> {
        let mut largest = u64::MAX;
        for run in wanted.chunk_by(|one, next| one == next) {
            largest = largest.min(run[0].largest_serial(index)?);
        }
        let Some(first) = wanted.first() else {
            return Ok(Vec::new());
        };
        let issued = self.issue_serials(&first.owner.parse()?, wanted.len() as u32, largest)?;
        let epc =
            |(series, serial): (&&Series, u64)| Ok(series.with_serial(&serial.to_string(), index)?);
        wanted.iter().zip(issued.numbers()).map(epc).collect()
    }

    /// Bare serial numbers. They are in the register and in its counters before anyone sees them.
    pub fn issue_serials(
        &self,
        issuer: &Issuer,
        count: u32,
        largest: u64,
    ) -> Result<Issued, NumberingError> {
        tracing::info!(count, "Issuing serial numbers");
        let from_depot = self.issue_from_depot(issuer, count, largest);
        if let Some(issued) = from_depot.map_err(Box::new)? {
            return Ok(issued);
        }
        self.with_counters(|counters| {
            let issued = self.register.issue_serials(issuer, count, largest)?;
            counters.note_issued(issuer, &issued.spans);
            Ok(issued)
        })
    }

    /// Numbers the packs that have no identifier, in their order, and says how many those were.
    /// None is renumbered.
    pub fn number_packs(&self, consignment: &mut Consignment) -> Result<usize, NumberingError> {
        let series: Vec<_> = Level::VARIANTS
            .iter()
            .map(|&level| consignment.series(level))
            .collect();
        let index = PrefixIndex::default();
        // Numbers that were typed, or that come from another station, are unknown to the register.
        let present: HashSet<String> = consignment
            .review(&index)
            .tags
            .iter()
            .flatten()
            .map(Epc::pure_uri)
            .collect();
        let count = consignment.unnumbered().count();
        while let packs @ [_, ..] = &Vec::from_iter(consignment.unnumbered())[..] {
            let wanted: Vec<_> = packs
                .iter()
                .map(|&pack| &series[consignment.packs[pack].level as usize])
                .collect();
            for (&pack, epc) in packs.iter().zip(self.issue(&wanted, &index)?) {
                if !present.contains(&epc.pure_uri()) {
                    consignment.packs[pack].tag = epc.to_hex();
                }
            }
        }
        Ok(count)
    }

    /// As [`Self::number_packs`], for a file. Programs take turns at it, so the second finds the
    /// first one's numbers. With `renews`, every pack gets a new number.
    pub fn number_file(
        &self,
        path: &Path,
        renews: bool,
        is_cancelled: &dyn Fn() -> bool,
    ) -> Result<usize, NumberingError> {
        if !renews && files::open_consignment(path)?.unnumbered().next().is_none() {
            return Ok(0);
        }
        renumber_file(path, is_cancelled, |consignment| {
            if renews {
                consignment.clear_tags();
            }
            self.number_packs(consignment)
        })
    }

    /// The next shipment number after that of `shipment` that is not on record, if it ends in
    /// digits.
    pub fn next_shipment_number(
        &self,
        shipment: &ShipmentId,
    ) -> Result<Option<String>, RegisterError> {
        let mut next = shipment.clone();
        while let Some(number) = next.following_number() {
            next.number = number;
            let topic = || Topic {
                shipment: Some(next.clone()),
                ..Topic::default()
            };
            if !self.history(topic, |history| history.has_shipment(&next))? {
                return Ok(Some(next.number));
            }
        }
        Ok(None)
    }
}

/// Lets `number` give packs of the consignment in a file new numbers, and saves it, with no other
/// Tagwright in between.
pub fn renumber_file<T, E: From<NumberingError> + From<FileError>>(
    path: &Path,
    is_cancelled: &dyn Fn() -> bool,
    number: impl FnOnce(&mut Consignment) -> Result<T, E>,
) -> Result<T, E> {
    let file = disk::resolved(path);
    let lock = file.with_file_name(format!(
        ".{}.lock",
        file.file_name().unwrap_or_default().to_string_lossy()
    ));
    let busy = || {
        FileError::unsaved(
            path,
            "another Tagwright is numbering it. Let that one finish",
        )
    };
    let lock = FileLock::exclusive_unless(&lock, is_cancelled)?;
    if is_cancelled() {
        return Err(NumberingError::Cancelled.into());
    }
    let _lock = lock.ok_or_else(busy)?;
    let before = files::open_consignment(path)?;
    check_saving(path, &before)?;

    let mut numbered = before.clone();
    let result = number(&mut numbered)?;
    if files::open_consignment(path)? != before {
        let reason = "another program has just changed it. Number it again";
        return Err(FileError::unsaved(path, reason).into());
    }
    if numbered != before {
        files::save_document(path, &DocumentContent::Consignment(numbered.into()))?;
    }
    Ok(result)
}

/// A file that could not be saved with its numbers should cost none.
fn check_saving(path: &Path, consignment: &Consignment) -> Result<(), FileError> {
    Replacement::begin(path, None).map_err(|error| FileError::unwritable(path, error))?;
    let mut filled = consignment.clone();
    for pack in consignment.unnumbered() {
        filled.packs[pack].tag = "0".repeat(96 / 4);
    }
    DocumentContent::Consignment(filled.into())
        .file_text()
        .map_err(|reason| FileError::unsaved(path, reason))?;
    Ok(())
}

/// Identifiers as a tag vendor wants them.
pub fn identifiers_sheet(epcs: &[Epc]) -> Spreadsheet {
    let row = |epc: &Epc| {
        let scheme = epc.scheme.name.to_owned();
        let element_string = epc.element_string().unwrap_or_default();
        vec![
            epc.to_hex(),
            scheme,
            epc.in_series().1,
            epc.tag_uri(),
            epc.pure_uri(),
            element_string,
        ]
    };
    let headings = vec![
        "EPC (hex)",
        "Construct",
        "Serial",
        "Tag URI",
        "Pure identity",
        "Element string",
    ];
    Spreadsheet {
        headings,
        rows: epcs.iter().map(row).collect(),
    }
}
