//! Handing a parcel to the server: all of it or none, and each row once however often it comes.

use std::collections::{HashMap, HashSet};

use jiff::{SignedDuration, Timestamp};
use serde::{Deserialize, Serialize};

use super::claims::Known;
use super::locks::{self, Kind};
use super::order::{self, Change};
use super::rows::{ContentsRow, EntryRow, LookRow};
use super::{Clock, Connection, Reply, StationId, clashes, search, serials, values};
use crate::register::{
    Entry, EntryKey, HAS_REMOVED, IS_CHANGE, Look, Operation, Origin, Outcome, Outgoing, Parcel,
    SharedEntry,
};

/// How many of a tag's latest changes a newcomer is compared with.
const NEIGHBOURS: usize = 8;

/// The station that is sending.
#[derive(Clone, Debug)]
pub struct Sender {
    pub id: StationId,
    pub name: String,
    pub clock: Clock,
}

impl Sender {
    /// One of its entries as the depot will have it, unless its tag's history says otherwise.
    pub fn shared(&self, outgoing: &Outgoing) -> SharedEntry {
        let origin = Origin {
            station: self.name.clone(),
            is_own: true,
            nonce: outgoing.nonce,
            happened: self.clock.convert(outgoing.ended, outgoing.not_before),
        };
        SharedEntry {
            entry: Entry {
                origin: Some(origin),
                ..outgoing.entry.clone()
            },
            written_at: outgoing.written_at,
            bumper: outgoing.bumper.clone(),
        }
    }

    /// The same for a look. What was found at an unknown time must not outdate a later write.
    pub fn shared_look(&self, look: &Look) -> Look {
        let at = look.at.checked_add(look.clock_set_since).unwrap_or(look.at);
        Look {
            at: self.clock.convert(at, None),
            clock_set_since: SignedDuration::ZERO,
            station: self.name.clone(),
            found: look.found.clone().filter(|_| at <= Timestamp::now()),
            ..look.clone()
        }
    }
}

/// An entry with what the server derives from it. That takes long, so it is done before any lock
/// is taken.
struct Prepared<'a> {
    outgoing: &'a Outgoing,
    shared: SharedEntry,
    replaced_tcn: String,
    words: String,
}

impl Prepared<'_> {
    fn entry(&self) -> &Entry {
        &self.shared.entry
    }

    fn happened(&self) -> Timestamp {
        self.entry().happened().unwrap_or_default()
    }

    fn move_to(&mut self, time: Timestamp) {
        if let Some(origin) = &mut self.shared.entry.origin {
            origin.happened = time;
        }
    }

    fn changes_tag(&self) -> bool {
        self.entry().is_change() && !self.entry().intent.tag.is_empty()
    }
}

fn prepare<'a>(sender: &Sender, entries: &'a [Outgoing]) -> Vec<Prepared<'a>> {
    let prepare = |outgoing: &'a Outgoing| {
        let contents = outgoing.parsed_contents();
        // The built-in reader's tags start afresh with each program.
        let replaced = contents.replaced.as_ref();
        let replaced = replaced.filter(|_| !outgoing.entry.intent.is_simulated);
        Prepared {
            outgoing,
            shared: sender.shared(outgoing),
            replaced_tcn: replaced.map_or_else(String::new, |old| old.tcn().to_ascii_uppercase()),
            words: outgoing.words(&contents),
        }
    };
    let mut prepared = Vec::from_iter(entries.iter().map(prepare));
    // If the station's clock has been set, the later entries have the times that fit it now.
    let mut next = Timestamp::MAX;
    for one in prepared.iter_mut().rev() {
        let just_before = next.checked_sub(SignedDuration::from_micros(1));
        next = one.happened().min(just_before.unwrap_or(next));
        one.move_to(next);
    }
    prepared
}

/// `known` has the station's entries with the parcel's identifiers. Returns the receipt.
pub fn deliver(
    server: &mut Connection,
    sender: &Sender,
    parcel: &Parcel,
    known: &Known,
) -> Reply<Timestamp> {
    #[derive(Deserialize)]
    struct Receipt {
        at: Timestamp,
    }
    let mut entries = prepare(sender, &parcel.entries);
    server.transaction(|server| {
        locks::take(server, Kind::Station, [sender.id.as_str()])?;
        serials::report(server, sender, &parcel.issues)?;
        if !entries.is_empty() {
            let intents = entries.iter().map(|one| &one.entry().intent);
            let names = intents.flat_map(|intent| [intent.tag.as_str(), &intent.identifier]);
            locks::take(server, Kind::Record, names.filter(|name| !name.is_empty()))?;
            put_in_order(server, sender, &mut entries)?;
            add_entries(server, sender, &entries, known)?;
        }
        add_looks(server, sender, &parcel.looks)?;
        let sql = "INSERT INTO receipts VALUES ($1::uuid, clock_timestamp()) RETURNING at";
        Ok(server.row::<Receipt>(sql, values![sender.id])?.at)
    })
}

fn put_in_order(server: &mut Connection, sender: &Sender, entries: &mut [Prepared]) -> Reply<()> {
    #[derive(Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
    struct Tag {
        name: String,
        is_simulated: bool,
    }
    #[derive(Deserialize)]
    struct Neighbour {
        #[serde(flatten)]
        tag: Tag,
        #[serde(flatten)]
        change: Change,
    }
    let tag_of = |one: &Prepared| Tag {
        name: one.entry().intent.tag.clone(),
        is_simulated: one.entry().intent.is_simulated,
    };
    let changes = entries.iter().filter(|one| one.changes_tag());
    let tags: HashSet<Tag> = changes.map(tag_of).collect();
    if tags.is_empty() {
        return Ok(());
    }
    let sql = format!(
        "SELECT * FROM json_to_recordset($1::json) AS tags (name text, is_simulated bool), LATERAL (
             SELECT happened, received, CASE WHEN station = $2::uuid THEN entry END AS own_entry,
                 replaced_tcn AS found,
                 CASE WHEN action = 'write' AND effect <> 'erased' THEN identifier ELSE '' END AS left
             FROM entries WHERE tag = name COLLATE \"C\" AND tag <> '' AND simulated = is_simulated
             AND {IS_CHANGE} ORDER BY happened DESC LIMIT {NEIGHBOURS}) latest
         ORDER BY happened"
    );
    let mut histories: HashMap<Tag, Vec<Change>> = HashMap::new();
    for Neighbour { tag, change } in server.rows(&sql, values![tags, sender.id])? {
        histories.entry(tag).or_default().push(change);
    }
    for one in entries.iter_mut().filter(|one| one.changes_tag()) {
        let entry = one.entry();
        let has_left_tcn = entry.intent.action == Operation::Write && entry.may_have_written();
        let new = Change {
            happened: one.happened(),
            received: Timestamp::MAX,
            own_entry: Some(entry.id.0),
            found: one.replaced_tcn.clone(),
            left: if has_left_tcn {
                entry.intent.identifier.clone()
            } else {
                String::new()
            },
        };
        let history = histories.entry(tag_of(one)).or_default();
        one.move_to(order::place(history, new, one.outgoing.not_before));
    }
    Ok(())
}

fn add_entries(
    server: &mut Connection,
    sender: &Sender,
    entries: &[Prepared],
    known: &Known,
) -> Reply<()> {
    #[derive(Serialize)]
    struct NewEntry<'a> {
        #[serde(flatten)]
        row: EntryRow,
        replaced_tcn: &'a str,
        words: &'a str,
        short_keys: Vec<i32>,
    }
    let rows = Vec::from_iter(entries.iter().map(|one| NewEntry {
        row: EntryRow::new(&sender.id, &one.shared),
        replaced_tcn: &one.replaced_tcn,
        words: &one.words,
        short_keys: search::short_keys(&one.words),
    }));
    // Another entry under the same station and number is an error: it comes from a copy.
    let sql = "INSERT INTO entries SELECT * FROM json_populate_recordset(
                   json_populate_record(NULL::entries, json_build_object('received', now())), $1::json)
               ON CONFLICT (entry, nonce) DO NOTHING RETURNING entry, nonce";
    let added: HashSet<EntryKey> = HashSet::from_iter(server.rows(sql, values![rows])?);
    let (new, repeated): (Vec<_>, Vec<_>) = entries
        .iter()
        .partition(|one| added.contains(&one.entry().key()));
    add_contents(server, &new)?;
    search::add_phrases(server, new.iter().map(|one| one.words.as_str()))?;
    add_failures(server, sender, &repeated)?;
    let uses = new.iter().map(|one| one.entry());
    let uses = Vec::from_iter(uses.filter(|entry| clashes::can_clash(entry)));
    clashes::check_identifiers(server, &sender.id, &uses, known)
}

fn add_contents<'a>(server: &mut Connection, entries: &[&'a Prepared]) -> Reply<()> {
    let row = |one: &&'a Prepared| {
        Some(ContentsRow {
            key: one.entry().key(),
            stored: one.outgoing.contents.as_ref()?,
        })
    };
    server.add_rows("contents", &Vec::from_iter(entries.iter().filter_map(row)))
}

/// A label or a notice is recorded before it is delivered, so it can fail after it was sent.
fn add_failures(server: &mut Connection, sender: &Sender, repeated: &[&Prepared]) -> Reply<()> {
    let has_failed = |one: &&&Prepared| {
        one.entry().intent.action.is_on_paper() && one.entry().outcome != Outcome::Recorded
    };
    let failed = repeated.iter().filter(has_failed);
    let rows = Vec::from_iter(failed.map(|one| EntryRow::new(&sender.id, &one.shared)));
    server.add_rows("failures", &rows)
}

/// A look that found what a change had left belongs with that change, whatever its time. Otherwise
/// it could outdate a later write from a station whose clock is behind. After a change that did not
/// finish, though, it is the look that tells what the tag holds.
fn add_looks(server: &mut Connection, sender: &Sender, looks: &[Look]) -> Reply<()> {
    if looks.is_empty() {
        return Ok(());
    }
    let sql = format!(
        "INSERT INTO looks SELECT tag, simulated, station, at, happened, low_battery,
             found, found_tcn, found_label, found_time, (
                 SELECT happened FROM (
                     SELECT *, bool_or({HAS_REMOVED}) OVER (
                         ORDER BY happened DESC ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING
                     ) AS is_removed
                     FROM entries WHERE tag = new.tag AND tag <> '' AND simulated = new.simulated
                     AND {IS_CHANGE} ORDER BY happened DESC LIMIT {NEIGHBOURS}) latest
                 WHERE effect = 'done' AND identifier = found_tcn AND written_at = found_time
                 AND is_removed IS NOT false LIMIT 1)
         FROM json_populate_recordset(NULL::looks, $1::json) new ON CONFLICT DO NOTHING"
    );
    let row = |look: &Look| LookRow::new(&sender.id, sender.shared_look(look), look.at);
    server.execute(&sql, values![Vec::from_iter(looks.iter().map(row))])
}
