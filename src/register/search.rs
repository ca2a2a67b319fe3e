//! Finding entries by any part of their text, and the values that fields have had.

use std::collections::{BTreeSet, HashSet};

use jiff::Timestamp;
use jiff::civil::Date;
use jiff::tz::TimeZone;
use rusqlite::{Connection, params};

use super::entries::select;
use super::{Entry, EntryId, Intent, Operation, Outcome, Register, RegisterError};
use crate::jdtav::format::without_separators;
use crate::jdtav::{Place, RecordField, RecordKind, Shipment, SummaryField};
use crate::keyed::Keyed;

/// Which entries are wanted. The default is all of them.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct EntryFilter {
    /// Any part of any value, in either letter case.
    pub text: String,
    /// By this computer's clock. Both days count.
    pub first_day: Option<Date>,
    pub last_day: Option<Date>,
    pub action: Option<Operation>,
    pub outcome: Option<Outcome>,
}

impl From<&str> for EntryFilter {
    fn from(text: &str) -> Self {
        Self {
            text: text.to_owned(),
            ..Self::default()
        }
    }
}

impl EntryFilter {
    /// The start of the first day, and the end of the last. One at the very end of the calendar is
    /// no limit.
    pub fn times(&self) -> [Option<Timestamp>; 2] {
        let day_after = self.last_day.and_then(|day| day.tomorrow().ok());
        let start = |day: Date| TimeZone::system().to_timestamp(day.at(0, 0, 0, 0)).ok();
        [self.first_day.and_then(start), day_after.and_then(start)]
    }

    /// An entry must hold one of these. Stock, document and container numbers are printed with
    /// dashes or spaces, and stored without.
    pub fn spellings(&self) -> Vec<String> {
        let text = self.text.trim();
        let mut spellings = vec![text.to_owned()];
        let plain = without_separators(text);
        if plain != text && plain.matches(char::is_numeric).count() >= 4 {
            spellings.push(plain.to_owned());
        }
        spellings
    }
}

/// The summary fields whose values come round again. Numbers that name one shipment do not.
const RECURRING: [SummaryField; 13] = {
    use SummaryField::*;
    [
        Poe,
        Pod,
        Consignee,
        Consignor,
        Carrier,
        Uln,
        Uic,
        UnitName,
        Equipment,
        Model,
        Lin,
        HomeStation,
        Commodity,
    ]
};

/// The name under which the values at `place` are remembered, if they are.
pub fn history_key(shipment: &Shipment, place: Place) -> Option<String> {
    use crate::jdtav::codes::header::{CONTAINER, LEAD_TCN, MANIFEST};
    match place {
        Place::Summary(field) if RECURRING.contains(&field) => {
            Some(shipment.field(place)?.key.to_owned())
        }
        Place::Record(index, RecordField::VALUE) => {
            let item = shipment
                .records
                .get(index)
                .filter(|record| record.kind() == RecordKind::Data)?;
            let is_unique = [CONTAINER, LEAD_TCN, MANIFEST]
                .iter()
                .any(|header| item.has_header(header));
            if is_unique {
                return None;
            }
            Some(item.get(RecordField::HEADER).trim().to_ascii_uppercase())
        }
        _ => None,
    }
}

pub(super) fn index(
    database: &Connection,
    id: EntryId,
    intent: &Intent,
    shipment: Option<&Shipment>,
) -> rusqlite::Result<()> {
    database
        .prepare_cached("INSERT INTO words (rowid, text) VALUES (?, ?)")?
        .execute(params![id.0, text(intent, shipment)])?;
    let Some(shipment) = shipment else {
        return Ok(());
    };
    let values = shipment
        .records_of(RecordKind::Data)
        .map(|(index, _)| Place::Record(index, RecordField::VALUE));
    for place in RECURRING.map(Place::Summary).into_iter().chain(values) {
        if let (Some(key), value @ [_, ..]) = (
            history_key(shipment, place),
            shipment.get(place).trim().as_bytes(),
        ) {
            let value = String::from_utf8_lossy(value);
            database
                .prepare_cached("REPLACE INTO used_values VALUES (?, ?, ?)")?
                .execute(params![key, value, id.0])?;
        }
    }
    Ok(())
}

/// Everything that an entry can be found by.
pub(super) fn values(intent: &Intent, shipment: Option<&Shipment>) -> Vec<String> {
    let mut lines = vec![
        intent.tag.clone(),
        intent.identifier.clone(),
        intent.label.clone(),
    ];
    if let Some(pack) = &intent.pack {
        let id = &pack.shipment;
        lines.extend([&id.contract, &id.delivery_order, &id.number, &pack.name].map(String::clone));
        lines.extend(pack.contents.lines().map(str::to_owned));
        // A stock number is kept as it was typed, and looked for with or without its dashes.
        lines.extend(pack.contents.lines().map(|line| line.replace('-', "")));
    }
    if let Some(animal) = intent.animal() {
        lines.extend([animal.id, animal.flex]);
    }
    if let Some(shipment) = shipment {
        lines.push(shipment.tag_name.clone());
        lines.extend(
            shipment
                .summary
                .kind
                .fields()
                .iter()
                .map(|(id, _)| shipment.summary.get(*id).to_owned()),
        );
        for record in &shipment.records {
            lines.extend(
                record
                    .kind()
                    .fields()
                    .iter()
                    .map(|(id, _)| record.get(*id).to_owned()),
            );
            // A long name runs through both remarks.
            let [first, second] = [RecordField::Misc1, RecordField::Misc2].map(|id| record.get(id));
            if record.is_commodity() && !second.is_empty() {
                lines.push(format!(
                    "{first:0$}{second}",
                    RecordField::Misc1.column().width
                ));
            }
        }
        lines.extend_from_slice(&shipment.tcmd);
    }
    let mut seen = HashSet::new();
    lines.retain(|line| !line.is_empty() && seen.insert(line.clone()));
    lines
}

/// What the index is given for an entry, a value to a line.
fn text(intent: &Intent, shipment: Option<&Shipment>) -> String {
    let mut lines = values(intent, shipment);
    // The index knows only runs of three characters, so each single one gets a line to itself.
    let characters: BTreeSet<char> = lines.iter().flat_map(|line| line.chars()).collect();
    lines.extend(characters.into_iter().map(String::from));
    format!("\n{}\n", lines.join("\n"))
}

/// `wanted` as an FTS5 query in which no character has a special meaning.
fn phrases(wanted: &str) -> Vec<String> {
    let quoted = |text: String| format!("\"{}\"", text.replace('"', "\"\"").replace('\0', " "));
    match wanted.chars().count() {
        1 => vec![quoted(format!("\n{wanted}\n"))],
        2 => (' '..='~')
            .filter(|c| !c.is_ascii_lowercase())
            .chain(['\n'])
            .map(|next| quoted(format!("{wanted}{next}")))
            .collect(),
        _ => vec![quoted(wanted.to_owned())],
    }
}

impl Register {
    /// The entries that `filter` lets through, newest first.
    pub fn search(
        &self,
        filter: impl Into<EntryFilter>,
        limit: Option<u32>,
    ) -> Result<Vec<Entry>, RegisterError> {
        self.search_after(&filter.into(), None, limit)
    }

    /// The same, from the one before `last` on.
    pub fn search_after(
        &self,
        filter: &EntryFilter,
        last: Option<&Entry>,
        limit: Option<u32>,
    ) -> Result<Vec<Entry>, RegisterError> {
        const PASSES: &str = "(?4 IS NULL OR at >= ?4) AND (?5 IS NULL OR at < ?5)
            AND (?6 IS NULL OR action = ?6) AND (?7 IS NULL OR outcome = ?7)";
        let text = filter.text.trim();
        let rest = if text.is_empty() {
            format!("WHERE id < ?2 AND {PASSES} ORDER BY id DESC LIMIT ?3")
        } else {
            format!(
                "WHERE id IN (
                     SELECT words.rowid FROM words CROSS JOIN entries ON id = words.rowid
                     WHERE words MATCH ?1 AND words.rowid < ?2 AND {PASSES}
                     ORDER BY words.rowid DESC LIMIT ?3)
                 ORDER BY id DESC"
            )
        };
        let spellings = filter.spellings();
        let phrases: Vec<_> = spellings.iter().flat_map(|text| phrases(text)).collect();
        let [start, end] = filter.times().map(|time| time.map(Timestamp::as_second));
        let values = params![
            phrases.join(" OR "),
            last.map_or(i64::MAX, |last| last.id.0),
            limit.map_or(-1, i64::from),
            start,
            end,
            filter.action.map(Keyed::key),
            filter.outcome.map(Keyed::key)
        ];
        self.read(|database| select(database, &rest, values))
    }

    /// What the field with this [`history_key`] has held in earlier writes, the latest first.
    pub fn used_values(&self, key: &str) -> Result<Vec<String>, RegisterError> {
        self.read(|database| {
            let sql = "SELECT value FROM used_values WHERE field = ? ORDER BY entry DESC LIMIT 200";
            database
                .prepare_cached(sql)?
                .query_map([key], |row| row.get(0))?
                .collect()
        })
    }
}
