//! Naming the pack that a tag belongs to.

use std::collections::HashSet;

use crate::passive::identity::Identity;
use crate::passive::{Epc, PrefixIndex};
use crate::register::{History, PackUses, RegisterError};
use crate::station::depot::Topic;
use crate::station::journal::{Journal, JournalError};
use crate::station::storage::DataDir;

impl Journal {
    /// What is on record of each of `epcs`.
    pub fn uses_of(
        &self,
        epcs: &[Vec<u8>],
        index: &PrefixIndex,
    ) -> Result<Vec<PackUses>, RegisterError> {
        let keys = Vec::from_iter(epcs.iter().map(|epc| Identity::of(epc, index).key()));
        self.history(
            || Topic::identifiers(keys.clone()),
            |history| keys.iter().map(|key| history.pack_uses(key)).collect(),
        )
    }

    /// The same of one pure identity.
    pub fn pack_uses(&self, identifier: &str) -> Result<PackUses, RegisterError> {
        let topic = || Topic::identifiers([identifier.to_owned()]);
        self.history(topic, |history| history.pack_uses(identifier))
    }
}

/// Looks up a stream of identifiers, of which few may be any pack's, in the station's own register.
pub struct PackFinder {
    journal: Journal,
    lookups: usize,
    /// Every pack's identifier, once the stream has proved long.
    on_record: Option<HashSet<String>>,
}

impl PackFinder {
    /// A query costs a hundred times as much as decoding does.
    const MAX_SINGLE_LOOKUPS: usize = 2000;

    /// `None` if no pack is on record, or the register is held just now.
    pub fn open(data_dir: &DataDir) -> Result<Option<Self>, JournalError> {
        let Some(journal) = Journal::open_if_free(data_dir)? else {
            return Ok(None);
        };
        let has_packs = journal.register.has_packs()?;
        Ok(has_packs.then_some(Self {
            journal,
            lookups: 0,
            on_record: None,
        }))
    }

    pub fn uses(&mut self, epc: &Epc) -> Result<PackUses, RegisterError> {
        let register = &self.journal.register;
        self.lookups += 1;
        if self.lookups == Self::MAX_SINGLE_LOOKUPS {
            self.on_record = Some(register.pack_identifiers()?);
        }
        let identifier = epc.pure_uri();
        match &self.on_record {
            Some(on_record) if !on_record.contains(&identifier) => Ok(PackUses::default()),
            _ => register.pack_uses(&identifier),
        }
    }
}
