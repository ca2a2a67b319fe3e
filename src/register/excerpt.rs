//! The part of a depot's record that bears on some tags and identifiers, held in memory.

use std::cmp::Reverse;
use std::collections::{BTreeSet, HashMap, HashSet};

use super::history::Answer;
use super::{
    Carrier, Contents, Effect, Entry, EntryKey, History, Intent, KnownTag, Look, Operation,
    PackUses,
};
use crate::jdtav::TagTime;
use crate::paperwork::consignment::ShipmentId;

/// An entry that has its origin, and what it put on its tag besides the TCN.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SharedEntry {
    pub entry: Entry,
    pub written_at: Option<TagTime>,
    pub bumper: String,
}

/// It answers rightly for an identifier if it has all of its entries, and for a tag if it has the
/// last change, the last that removed something, and the last looks.
#[derive(Default)]
pub struct Excerpt {
    entries: HashMap<EntryKey, SharedEntry>,
    by_identifier: HashMap<String, Vec<EntryKey>>,
    by_tag: HashMap<String, Vec<EntryKey>>,
    looks: HashMap<String, Vec<Look>>,
    tags_by_found_tcn: HashMap<String, Vec<String>>,
    contents: HashMap<EntryKey, Contents>,
    shipments: HashSet<ShipmentId>,
}

impl Excerpt {
    /// An entry that it has already stays as it is.
    pub fn add_entry(&mut self, shared: SharedEntry) {
        let key = shared.entry.key();
        if self.entries.contains_key(&key) {
            return;
        }
        let intent = &shared.entry.intent;
        for (index, name) in [
            (&mut self.by_identifier, &intent.identifier),
            (&mut self.by_tag, &intent.tag),
        ] {
            if !name.is_empty() {
                index.entry(name.clone()).or_default().push(key);
            }
        }
        self.entries.insert(key, shared);
    }

    pub fn add_look(&mut self, look: Look) {
        if let Some(found) = look.found.as_ref().filter(|found| !found.tcn.is_empty()) {
            let tags = self.tags_by_found_tcn.entry(found.tcn.clone());
            tags.or_default().push(look.tag.clone());
        }
        self.looks.entry(look.tag.clone()).or_default().push(look);
    }

    pub fn add_contents(&mut self, key: EntryKey, contents: Contents) {
        self.contents.insert(key, contents);
    }

    pub fn add_shipment(&mut self, shipment: ShipmentId) {
        self.shipments.insert(shipment);
    }

    /// The IDs of the tags that it knows anything of, in order.
    pub fn tags(&self) -> BTreeSet<String> {
        self.by_tag
            .keys()
            .chain(self.looks.keys())
            .cloned()
            .collect()
    }

    /// The writes that are the last change of their tags.
    pub fn last_writes(&self) -> Vec<EntryKey> {
        let of_tag = |tag| [false, true].map(|is_simulated| self.changes(tag, is_simulated));
        self.by_tag
            .keys()
            .flat_map(|tag| of_tag(tag))
            .filter_map(|changes| changes.first().copied())
            .filter(|change| change.intent.action == Operation::Write)
            .map(Entry::key)
            .collect()
    }

    /// Newest first.
    fn entries_of(&self, identifier: &str) -> Vec<&Entry> {
        self.newest_first(self.by_identifier.get(identifier))
    }

    fn newest_first(&self, keys: Option<&Vec<EntryKey>>) -> Vec<&Entry> {
        let keys = keys.into_iter().flatten();
        let mut entries: Vec<_> = keys.map(|key| &self.entries[key].entry).collect();
        entries.sort_by_key(|entry| Reverse(entry.rank()));
        entries
    }

    /// Newest first.
    fn changes(&self, tag: &str, is_simulated: bool) -> Vec<&Entry> {
        let mut entries = self.newest_first(self.by_tag.get(tag));
        entries.retain(|entry| entry.intent.is_simulated == is_simulated && entry.is_change());
        entries
    }

    /// `write` as a carrier, if it is a write and its tag has not since lost what it put there.
    fn carrier(&self, write: &Entry) -> Option<Carrier> {
        let mut later = self.changes(&write.intent.tag, write.intent.is_simulated);
        later.retain(|change| change.rank() > write.rank());
        if !write.may_have_written() || later.iter().any(|change| change.has_removed()) {
            return None;
        }
        Some(Carrier {
            entry: write.clone(),
            is_certain: write.effect == Effect::Done && later.is_empty(),
        })
    }
}

impl History for Excerpt {
    fn carriers(&self, identifier: &str, is_simulated: bool) -> Answer<Vec<Carrier>> {
        let mut writes = self.entries_of(identifier);
        writes.retain(|one| one.intent.is_simulated == is_simulated);
        Ok(writes.iter().filter_map(|one| self.carrier(one)).collect())
    }

    fn last_change(&self, tag: &str, is_simulated: bool) -> Answer<Option<Entry>> {
        Ok(self.changes(tag, is_simulated).first().copied().cloned())
    }

    fn known_tag(&self, tag: &str, is_simulated: bool) -> Answer<Option<KnownTag>> {
        let looks = self.looks.get(tag).into_iter().flatten();
        let mut looks: Vec<_> = looks
            .filter(|look| look.is_simulated == is_simulated)
            .collect();
        looks.sort_by_key(|look| Reverse(look.at));
        let change = self.last_change(tag, is_simulated)?;
        let change = change.filter(|change| change.intent.action.is_on_active_tag());
        let changed_at = change.as_ref().and_then(Entry::happened);
        let Some(last_seen) = looks.first().map(|look| look.at).max(changed_at) else {
            return Ok(None);
        };
        let (written_at, bumper) = match &change {
            Some(change) => self.time_and_bumper(change)?,
            None => Default::default(),
        };
        let mut since = looks.iter().filter(|look| Some(look.at) >= changed_at);
        Ok(Some(KnownTag {
            id: tag.to_owned(),
            last_seen,
            seen_by: looks.first().map(|look| look.station.clone()),
            low_battery: looks.iter().find_map(|look| look.low_battery),
            last_change: change,
            written_at,
            bumper,
            found: since.find_map(|look| look.found.clone()),
        }))
    }

    fn tags_linked_to(&self, tcn: &str, is_simulated: bool) -> Answer<Vec<KnownTag>> {
        let given = self.entries_of(tcn).into_iter().map(|one| &one.intent.tag);
        let found = self.tags_by_found_tcn.get(tcn).into_iter().flatten();
        let tags: BTreeSet<_> = given.chain(found).collect();
        let known = |tag: &String| self.known_tag(tag, is_simulated).transpose();
        tags.into_iter().filter_map(known).collect()
    }

    fn is_locked_for_good(&self, write: &Intent) -> Answer<bool> {
        Ok(self.entries_of(&write.identifier).iter().any(|entry| {
            entry.intent.action == Operation::PermanentLock
                && entry.intent.tag == write.tag
                && entry.intent.is_simulated == write.is_simulated
                && entry.is_verified()
        }))
    }

    fn pack_uses(&self, identifier: &str) -> Answer<PackUses> {
        Ok(PackUses::among(self.entries_of(identifier)))
    }

    fn has_shipment(&self, shipment: &ShipmentId) -> Answer<bool> {
        Ok(self.shipments.contains(shipment))
    }

    fn contents_of(&self, entry: &Entry) -> Answer<Contents> {
        Ok(self.contents.get(&entry.key()).cloned().unwrap_or_default())
    }

    fn time_and_bumper(&self, entry: &Entry) -> Answer<(Option<TagTime>, String)> {
        let shared = self.entries.get(&entry.key());
        Ok(shared.map_or_else(Default::default, |one| (one.written_at, one.bumper.clone())))
    }
}
