//! Looking at the record: a depot's whole one if it can be had, and otherwise the station's own.

use std::collections::HashMap;

use super::{Member, MemberError};
use crate::depot::{Patience, lookup, search};
use crate::paperwork::consignment::ShipmentId;
use crate::register::{
    Contents, Entry, EntryFilter, EntryKey, Excerpt, History, KnownTag, RegisterError, Since,
};
use crate::station::journal::Journal;

/// Of identifiers, tags or entries in one question to the server.
const AT_ONCE: usize = 500;
const ENTRIES_IN_A_PAGE: u32 = 1000;

/// Whose entries are listed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Reach {
    #[default]
    Station,
    Depot,
}

/// What a [`History`] is going to be asked about.
#[derive(Debug, Default)]
pub struct Topic {
    /// TCNs and pure identities. The tags that have had them come along.
    pub identifiers: Vec<String>,
    pub tags: Vec<String>,
    pub shipment: Option<ShipmentId>,
    /// The shipments that the tags hold are wanted too.
    pub with_contents: bool,
}

impl Topic {
    pub fn identifiers(identifiers: impl IntoIterator<Item = String>) -> Self {
        Self {
            identifiers: identifiers.into_iter().collect(),
            ..Self::default()
        }
    }

    pub fn tags(tags: impl IntoIterator<Item = String>) -> Self {
        Self {
            tags: tags.into_iter().collect(),
            ..Self::default()
        }
    }

    pub fn with_contents(self) -> Self {
        Self {
            with_contents: true,
            ..self
        }
    }
}

/// An entry, with what a list says of it besides.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Listed {
    pub entry: Entry,
    pub since: Option<Since>,
    /// Its bumper number, container or EPC.
    pub marking: String,
}

fn listed(history: &dyn History, entry: Entry) -> Result<Listed, RegisterError> {
    let marking = match entry.intent.label.as_str() {
        "" => history.time_and_bumper(&entry)?.1,
        label => label.to_owned(),
    };
    Ok(Listed {
        since: history.since(&entry)?,
        marking,
        entry,
    })
}

impl Journal {
    /// Asks the depot's record about `topic`. Outside a depot and in an outage, it asks the
    /// station's own.
    pub fn history<T>(
        &self,
        topic: impl FnOnce() -> Topic,
        ask: impl FnOnce(&dyn History) -> Result<T, RegisterError>,
    ) -> Result<T, RegisterError> {
        // Why the depot was left out is in the status, which both fronts show.
        let member = self.member().ok().flatten();
        match member.map(|member| member.excerpt(&topic(), Patience::Brief)) {
            Some(Ok(excerpt)) => ask(&excerpt),
            _ => self.register.at_one_moment(|| ask(&self.register)),
        }
    }

    /// The entries that `filter` lets through, newest first, from the one before `last` on.
    pub fn search(
        &self,
        reach: Reach,
        filter: &EntryFilter,
        last: Option<&Entry>,
        limit: u32,
    ) -> Result<Vec<Listed>, MemberError> {
        if reach == Reach::Station {
            let register = &self.register;
            let entries = register.search_after(filter, last, Some(limit))?;
            let list = || {
                entries
                    .into_iter()
                    .map(|one| listed(register, one))
                    .collect()
            };
            return Ok(register.at_one_moment(list)?);
        }
        let member = self.as_member()?;
        let (filter, last) = (filter.clone(), last.cloned());
        let found = member.ask(Patience::Long, move |server, station| {
            search::search(server, station, &filter, last.as_ref(), limit)
        })?;
        let entries = Vec::from_iter(found.iter().map(|shared| shared.entry.clone()));
        let writes = entries.iter().filter(|entry| entry.may_have_written());
        let topic = Topic::tags(writes.map(|entry| entry.intent.tag.clone()));
        let mut excerpt = member.excerpt(&topic, Patience::Long)?;
        for shared in found {
            excerpt.add_entry(shared);
        }
        let list = entries.into_iter().map(|entry| listed(&excerpt, entry));
        Ok(list.collect::<Result<_, _>>()?)
    }

    /// The newest `limit` of them, a page at a time. The register is free between pages, so a slow
    /// reader holds nobody up.
    pub fn search_in_pages(
        &self,
        reach: Reach,
        filter: &EntryFilter,
        limit: Option<u32>,
    ) -> impl Iterator<Item = Result<Vec<Listed>, MemberError>> {
        let mut left = Some(limit.unwrap_or(u32::MAX));
        let mut last: Option<Entry> = None;
        std::iter::from_fn(move || {
            let wanted = left?.min(ENTRIES_IN_A_PAGE);
            let page = self.search(reach, filter, last.as_ref(), wanted);
            let full = page
                .as_ref()
                .ok()
                .filter(|page| page.len() == wanted as usize);
            last = full
                .and_then(|page| page.last())
                .map(|one| one.entry.clone());
            left = left
                .map(|left| left - wanted)
                .filter(|&left| left > 0 && last.is_some());
            Some(page)
        })
    }

    /// Every active tag, in the order of their IDs.
    pub fn known_tags(
        &self,
        reach: Reach,
        is_simulated: bool,
    ) -> Result<Vec<KnownTag>, MemberError> {
        let register = &self.register;
        if reach == Reach::Station {
            return Ok(register.at_one_moment(|| register.known_tags(is_simulated))?);
        }
        let member = self.as_member()?;
        let tags = member.ask(Patience::Long, move |server, _| {
            lookup::active_tags(server, is_simulated)
        })?;
        let excerpt = member.excerpt(&Topic::tags(tags), Patience::Long)?;
        let known = |tag: String| excerpt.known_tag(&tag, is_simulated).transpose();
        Ok(excerpt
            .tags()
            .into_iter()
            .filter_map(known)
            .collect::<Result<_, _>>()?)
    }

    /// Of each of `entries`, which have come from one search.
    pub fn contents_of(&self, entries: &[&Entry]) -> Result<Vec<Contents>, MemberError> {
        if entries.iter().all(|entry| entry.origin.is_none()) {
            let contents = || {
                entries
                    .iter()
                    .map(|one| self.register.contents(one.id))
                    .collect()
            };
            return Ok(self.register.at_one_moment(contents)?);
        }
        let keys = Vec::from_iter(entries.iter().map(|entry| entry.key()));
        let mut found = self.as_member()?.contents(&keys, Patience::Long)?;
        let contents = |entry: &&Entry| match found.remove(&entry.key()) {
            Some(contents) => Ok(contents),
            // It may not have been sent yet.
            None if entry.other_station().is_none() => self.register.contents(entry.id),
            None => Ok(Contents::default()),
        };
        Ok(entries.iter().map(contents).collect::<Result<_, _>>()?)
    }

    /// Asks about the tag of an `entry` from a search, in the record that it came from.
    pub fn about_entry<T>(
        &self,
        entry: &Entry,
        ask: impl FnOnce(&dyn History, Contents) -> Result<T, RegisterError>,
    ) -> Result<T, MemberError> {
        let contents = self.contents_of(&[entry])?.pop().unwrap_or_default();
        if entry.origin.is_none() {
            return Ok(ask(&self.register, contents)?);
        }
        let topic = Topic::tags([entry.intent.tag.clone()]);
        let excerpt = self.as_member()?.excerpt(&topic, Patience::Long)?;
        Ok(ask(&excerpt, contents)?)
    }
}

impl Member<'_> {
    /// The contents of the entry that has a number at the station of that name.
    pub fn contents_at(&self, station: &str, entry: i64) -> Result<Option<Contents>, MemberError> {
        let station = station.to_owned();
        let key = self.ask(Patience::Long, move |server, _| {
            lookup::find_entry(server, &station, entry)
        })?;
        let found = self.contents(key.as_slice(), Patience::Long)?;
        Ok(found.into_values().next())
    }

    fn contents(
        &self,
        keys: &[EntryKey],
        patience: Patience,
    ) -> Result<HashMap<EntryKey, Contents>, MemberError> {
        let mut found = HashMap::new();
        // A shipment can be as large as a hundred entries.
        for keys in keys.chunks(AT_ONCE / 10).map(<[_]>::to_vec) {
            found.extend(self.ask(patience, move |server, _| lookup::contents(server, &keys))?);
        }
        Ok(found)
    }

    /// What the server has on `topic`, with what this station has not sent yet.
    fn excerpt(&self, topic: &Topic, patience: Patience) -> Result<Excerpt, MemberError> {
        let register = &self.journal.register;
        let sender = self.sender(self.check_in(patience)?.clock);
        // Read first, so that an entry which is sent meanwhile is found in one place or both.
        let first_unsent = register.first_unsent()?;
        let unsent_about = |tags: &[String]| {
            let entries = register.entries_about(first_unsent, &topic.identifiers, tags)?;
            Ok::<_, RegisterError>((entries, register.looks_about(&topic.identifiers, tags)?))
        };
        let mut excerpt = Excerpt::default();
        for identifiers in topic.identifiers.chunks(AT_ONCE).map(<[_]>::to_vec) {
            let rows = self.ask(patience, move |server, station| {
                lookup::about_identifiers(server, station, &identifiers)
            })?;
            rows.add_to(&mut excerpt);
        }
        let known = excerpt.tags();
        let (entries, looks) = unsent_about(&[])?;
        let mut tags = topic.tags.clone();
        tags.extend(entries.into_iter().map(|one| one.entry.intent.tag));
        tags.extend(looks.into_iter().map(|look| look.tag));
        tags.retain(|tag| !tag.is_empty() && !known.contains(tag));
        for tags in tags.chunks(AT_ONCE).map(<[_]>::to_vec) {
            let rows = self.ask(patience, move |server, station| {
                lookup::about_tags(server, station, tags.clone())
            })?;
            rows.add_to(&mut excerpt);
        }
        tags.extend(known);
        let (entries, looks) = unsent_about(&tags)?;
        for outgoing in &entries {
            let shared = sender.shared(outgoing);
            if topic.with_contents {
                excerpt.add_contents(shared.entry.key(), outgoing.parsed_contents());
            }
            excerpt.add_entry(shared);
        }
        for look in &looks {
            excerpt.add_look(sender.shared_look(look));
        }
        if topic.with_contents {
            for (key, contents) in self.contents(&excerpt.last_writes(), patience)? {
                excerpt.add_contents(key, contents);
            }
        }
        if let Some(shipment) = topic.shipment.clone() {
            let asked = shipment.clone();
            if register.has_shipment(&shipment)?
                || self.ask(patience, move |server, _| {
                    lookup::has_shipment(server, &asked)
                })?
            {
                excerpt.add_shipment(shipment);
            }
        }
        Ok(excerpt)
    }
}
