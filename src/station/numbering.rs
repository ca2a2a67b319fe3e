//! Identifiers whose serial numbers come from the register.

use std::collections::{HashMap, HashSet};

use super::Books;
use crate::paperwork::consignment::Consignment;
use crate::passive::level::Level;
use crate::passive::scheme::Kind;
use crate::passive::series::{Series, serial_after_owner};
use crate::passive::uri::PURE;
use crate::passive::{Epc, EpcError, PrefixIndex};
use crate::prose::counted;
use crate::register::{Issuer, Outcome, RegisterError, SerialError};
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
    /// Whether a real tag carries `identifier`, or may.
    fn is_taken(&self, identifier: &str) -> Result<bool, RegisterError> {
        Ok(!self.register.carriers(identifier, false)?.is_empty())
    }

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
                if !self.is_taken(&epc.pure_uri()).map_err(SerialError::from)? {
                    epcs.push(epc);
                }
            }
        }
        Ok(epcs)
    }

    /// Bare serial numbers, for another program to make identifiers of. Any that is on a tag already is skipped.
    pub fn issue_serials(&self, issuer: &Issuer, count: u32, largest: u64) -> Result<Vec<u64>, SerialError> {
        // Millions may be wanted, so only those that the register has seen are looked up.
        let (mut seen, mut serials) = (HashMap::<u64, Vec<String>>::new(), Vec::new());
        for kind in Kind::ALL {
            let start = format!("{PURE}{}:{issuer}.", kind.key());
            for rest in self.register.identifiers_after(&start)? {
                if let Some(serial) = serial_after_owner(kind, &rest) {
                    seen.entry(serial).or_default().push(format!("{start}{rest}"));
                }
            }
        }
        while let missing @ 1.. = count - serials.len() as u32 {
            'serials: for serial in self.register.issue_serials(issuer, missing, largest)? {
                for identifier in seen.get(&serial).into_iter().flatten() {
                    if self.is_taken(identifier)? {
                        continue 'serials;
                    }
                }
                serials.push(serial);
            }
        }
        Ok(serials)
    }

    /// Numbers the packs that have no identifier, in their order, and says how many those were. None is renumbered.
    pub fn number_packs(&self, consignment: &mut Consignment) -> Result<usize, NumberingError> {
        let (series, index) = (Level::ALL.map(|level| consignment.series(level)), PrefixIndex::default());
        // Numbers that were typed, or that come from another station, are unknown to the register.
        let present: HashSet<String> = consignment.review(&index).tags.iter().flatten().map(Epc::pure_uri).collect();
        let count = consignment.unnumbered().count();
        while let packs @ [_, ..] = &Vec::from_iter(consignment.unnumbered())[..] {
            let wanted: Vec<_> = packs.iter().map(|&pack| &series[consignment.packs[pack].level as usize]).collect();
            for (&pack, epc) in packs.iter().zip(self.issue(&wanted, &index)?) {
                if !present.contains(&epc.pure_uri()) {
                    consignment.packs[pack].tag = epc.to_hex();
                }
            }
        }
        Ok(count)
    }

    /// Whether a tag was verified to carry `epc`.
    pub fn has_written(&self, epc: &Epc, is_simulated: bool) -> Result<bool, RegisterError> {
        let carriers = self.register.carriers(&epc.pure_uri(), is_simulated)?;
        Ok(carriers.iter().any(|entry| entry.outcome == Outcome::Verified))
    }

    /// What to say before labels are printed for `epcs`, if a reader has put any of them on a tag.
    pub fn label_warning(&self, epcs: &[Epc]) -> Result<Option<String>, RegisterError> {
        let mut count = 0;
        for epc in epcs {
            count += usize::from(self.is_taken(&epc.pure_uri())?);
        }
        let advice = "A label repeats its pack's number, so destroy the tag that it replaces.";
        Ok((count > 0).then(|| format!("The register has a written tag for {}. {advice}", counted(count, "pack"))))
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
