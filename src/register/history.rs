//! The questions that a station's own register and an excerpt of its depot's both answer.

use super::tags::left_by;
use super::{Carrier, Contents, Entry, Holding, Intent, KnownTag, PackUses, RegisterError, Since};
use crate::jdtav::TagTime;
use crate::paperwork::consignment::ShipmentId;

/// What a register has answered.
pub type Answer<T> = Result<T, RegisterError>;

/// What is on record of tags and identifiers. An entry that it is asked about must be one of its
/// own.
pub trait History {
    /// The tags that carry `identifier`, or may, newest first.
    fn carriers(&self, identifier: &str, is_simulated: bool) -> Answer<Vec<Carrier>>;

    /// The latest entry that changed what `tag` carries, or may have.
    fn last_change(&self, tag: &str, is_simulated: bool) -> Answer<Option<Entry>>;

    fn known_tag(&self, tag: &str, is_simulated: bool) -> Answer<Option<KnownTag>>;

    /// The active tags that were given `tcn` at any time, or were last found with it.
    fn tags_linked_to(&self, tcn: &str, is_simulated: bool) -> Answer<Vec<KnownTag>>;

    /// Whether the tag of `write` was verified to be locked for good with that identifier.
    fn is_locked_for_good(&self, write: &Intent) -> Answer<bool>;

    /// `identifier` is a pure identity.
    fn pack_uses(&self, identifier: &str) -> Answer<PackUses>;

    /// Whether any identifier has gone out in it, and is not void since.
    fn has_shipment(&self, shipment: &ShipmentId) -> Answer<bool>;

    fn contents_of(&self, entry: &Entry) -> Answer<Contents>;

    /// The time and the bumper number that an entry put on its tag, without reading its shipment.
    fn time_and_bumper(&self, entry: &Entry) -> Answer<(Option<TagTime>, String)>;

    /// The active tags that hold `tcn`, or may.
    fn holders(&self, tcn: &str, is_simulated: bool) -> Answer<Vec<KnownTag>> {
        let mut tags = self.tags_linked_to(tcn, is_simulated)?;
        let is_unknown = |tag: &KnownTag| tag.holding() == Holding::Unknown;
        let carriers = if tags.iter().any(is_unknown) {
            self.carriers(tcn, is_simulated)?
        } else {
            Vec::new()
        };
        let may_carry = |tag: &KnownTag| carriers.iter().any(|one| one.entry.intent.tag == tag.id);
        tags.retain(|tag| tag.tcn() == tcn || is_unknown(tag) && may_carry(tag));
        Ok(tags)
    }

    /// The latest entry after `entry` that changed its tag, or may have.
    fn changed_since(&self, entry: &Entry) -> Answer<Option<Entry>> {
        let last = self.last_change(&entry.intent.tag, entry.intent.is_simulated)?;
        Ok(last.filter(|last| last.rank() > entry.rank() && !entry.intent.tag.is_empty()))
    }

    /// For an entry that gave a tag a shipment or an identifier, which the tag no longer has or
    /// may not: what became of it.
    fn since(&self, entry: &Entry) -> Answer<Option<Since>> {
        let intent = &entry.intent;
        if left_by(entry) != Holding::Written || intent.tag.is_empty() {
            return Ok(None);
        }
        let is_still_held = |tag: &KnownTag| {
            tag.own_write()
                .is_some_and(|write| write.rank() <= entry.rank())
        };
        let holding = match self.known_tag(&intent.tag, intent.is_simulated)? {
            Some(tag) if is_still_held(&tag) => None,
            Some(tag) => Some(tag.holding()),
            // It is a passive tag.
            None => self.changed_since(entry)?.map(|change| left_by(&change)),
        };
        Ok(holding.map(|holding| match holding {
            Holding::Written => Since::Rewritten,
            Holding::Erased => Since::Erased,
            Holding::Unknown => Since::PerhapsChanged,
        }))
    }
}

impl History for super::Register {
    fn carriers(&self, identifier: &str, is_simulated: bool) -> Answer<Vec<Carrier>> {
        self.read(|database| super::carriers::of(database, identifier, is_simulated))
    }

    fn last_change(&self, tag: &str, is_simulated: bool) -> Answer<Option<Entry>> {
        self.read(|database| super::carriers::last_change(database, tag, is_simulated))
    }

    fn known_tag(&self, tag: &str, is_simulated: bool) -> Answer<Option<KnownTag>> {
        self.read(|database| super::tags::by_id(database, tag, is_simulated))
    }

    fn tags_linked_to(&self, tcn: &str, is_simulated: bool) -> Answer<Vec<KnownTag>> {
        self.read(|database| super::tags::linked_to(database, tcn, is_simulated))
    }

    fn is_locked_for_good(&self, write: &Intent) -> Answer<bool> {
        self.read(|database| super::carriers::is_locked_for_good(database, write))
    }

    fn pack_uses(&self, identifier: &str) -> Answer<PackUses> {
        self.read(|database| super::packs::uses(database, identifier))
    }

    fn has_shipment(&self, shipment: &ShipmentId) -> Answer<bool> {
        self.read(|database| super::packs::has_shipment(database, shipment))
    }

    fn contents_of(&self, entry: &Entry) -> Answer<Contents> {
        self.contents(entry.id)
    }

    fn time_and_bumper(&self, entry: &Entry) -> Answer<(Option<TagTime>, String)> {
        self.read(|database| super::contents::time_and_bumper(database, entry.id))
    }
}
