//! Reading a finished load.

use std::collections::HashSet;

use super::connection::UhfConnection;
use crate::passive::Epc;
use crate::reader::ReaderError;
use crate::reader::transfer::ProgressSink;
use crate::reader::uhf::UhfResult;

/// Where other goods pass by, new tags never stop coming. So only the consignment's own packs keep
/// the reading going beyond this.
const ROUNDS_WITHOUT_A_PACK: usize = 10;

/// The EPCs that a reader has heard in a load.
pub struct LoadReading {
    pub heard: HashSet<Vec<u8>>,
    /// Otherwise new tags were still appearing when the reading ended.
    pub has_settled: bool,
}

impl UhfConnection {
    /// Adds the EPCs in the field to those that were `heard`, and says whether any was new.
    pub fn listen(&mut self, heard: &mut HashSet<Vec<u8>>) -> UhfResult<bool> {
        let before = heard.len();
        heard.extend(
            self.reader
                .sweep()?
                .into_iter()
                .map(|sighting| sighting.epc),
        );
        Ok(heard.len() > before)
    }

    /// Listens until a round brings nothing new, since a tag deep in a load does not answer every
    /// time.
    pub fn read_load(
        &mut self,
        packs: &[Option<Epc>],
        sink: &dyn ProgressSink,
    ) -> UhfResult<LoadReading> {
        let mut unheard: Vec<Vec<u8>> = packs.iter().flatten().map(Epc::to_bytes).collect();
        let mut heard = HashSet::new();
        let mut remaining_rounds = ROUNDS_WITHOUT_A_PACK;
        while remaining_rounds > 0 {
            if sink.wants_to_cancel() {
                return Err(ReaderError::Cancelled.into());
            }
            if !self.listen(&mut heard)? {
                return Ok(LoadReading {
                    heard,
                    has_settled: true,
                });
            }
            let before = unheard.len();
            unheard.retain(|epc| !heard.contains(epc));
            remaining_rounds = if unheard.len() < before {
                ROUNDS_WITHOUT_A_PACK
            } else {
                remaining_rounds - 1
            };
        }
        Ok(LoadReading {
            heard,
            has_settled: false,
        })
    }
}
