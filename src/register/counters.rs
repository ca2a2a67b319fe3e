//! How far a register has counted. Kept outside it, this shows when it has gone back, and where to
//! go on.

use std::collections::BTreeMap;

use rusqlite::{Connection, OptionalExtension};
use serde::{Deserialize, Serialize};

use super::entries::last_entry;
use super::serials::{highest_up_to, record_issue, record_range, station_range};
use super::{Issuer, Register, RegisterError};

/// A first and a last serial number.
pub type SerialSpan = [i64; 2];

/// How far a register's entries and serial numbers have got.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Counters {
    last_entry: i64,
    series: BTreeMap<String, SeriesCounter>,
    /// The highest that a ship notice has had.
    #[serde(default)]
    pub control_number: u32,
}

/// How far the serial numbers of one issuer have got.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
struct SeriesCounter {
    /// The station's range, if it has one.
    range: Option<SerialSpan>,
    /// Ascending, and apart. There is more than one only if the range has been moved, or in a depot.
    issued: Vec<SerialSpan>,
}

/// The entries that a register was found to lack.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Loss {
    /// The number of its last entry.
    pub found: i64,
    /// The number of the last entry that it once had.
    pub reached: i64,
}

impl Counters {
    /// Whether every number is one that a register can have.
    pub fn are_plausible(&self) -> bool {
        let mut spans = self
            .series
            .values()
            .flat_map(|series| series.issued.iter().chain(&series.range));
        (0..i64::MAX / 2).contains(&self.last_entry)
            && self.control_number < 999_999_999
            && spans.all(|[first, last]| (0..=*last).contains(first))
    }

    pub fn note_entry(&mut self, id: super::EntryId) {
        self.last_entry = self.last_entry.max(id.0);
    }

    pub fn note_issued(&mut self, issuer: &Issuer, spans: &[SerialSpan]) {
        self.series
            .entry(issuer.to_string())
            .or_default()
            .add(spans.to_vec());
    }

    /// A depot's blocks lie apart, so their spans would pile up. Those outside the `blocks` that are
    /// left can never be issued again, and only the last needs a second record.
    pub fn forget_outside(&mut self, issuer: &Issuer, blocks: &[SerialSpan]) {
        let series = self.series.entry(issuer.to_string()).or_default();
        let ends = [i64::MAX].into_iter();
        let ends = ends.chain(series.range.map(|[_, last]| last));
        let last_up_to = |end| series.issued.iter().rfind(|[first, _]| *first <= end);
        let mut kept = blocks.to_vec();
        kept.extend(ends.filter_map(last_up_to));
        let overlaps = |[first, last]: &SerialSpan| {
            kept.iter()
                .any(|[start, end]| first <= end && start <= last)
        };
        series.issued.retain(overlaps);
    }

    pub fn note_range(&mut self, issuer: &Issuer, range: SerialSpan) {
        self.series.entry(issuer.to_string()).or_default().range = Some(range);
    }
}

impl SeriesCounter {
    fn add(&mut self, mut spans: Vec<SerialSpan>) {
        spans.append(&mut self.issued);
        spans.sort_unstable();
        for [first, last] in spans {
            match self.issued.last_mut() {
                Some([_, end]) if first <= end.saturating_add(1) => *end = last.max(*end),
                _ => self.issued.push([first, last]),
            }
        }
    }

    fn has(&self, serial: i64) -> bool {
        self.issued
            .iter()
            .any(|[first, last]| (first..=last).contains(&&serial))
    }

    fn is_ahead_of(&self, database: &Connection, issuer: &str) -> rusqlite::Result<bool> {
        for &[_, last] in &self.issued {
            if highest_up_to(database, issuer, last)? < Some(last) {
                return Ok(true);
            }
        }
        Ok(self.range.is_some() && self.range != station_range(database, issuer)?)
    }

    /// Records as issued whatever the register lacks.
    fn put_back(&self, database: &Connection, issuer: &str) -> rusqlite::Result<()> {
        let known = issued_spans(database, issuer)?;
        for span in self.issued.iter().flat_map(|span| without(*span, &known)) {
            record_issue(database, issuer, span, true)?;
        }
        if let Some(range) = self.range {
            record_range(database, issuer, range)?;
        }
        Ok(())
    }
}

/// The parts of a span that are in none of the ascending `others`.
pub fn without([mut first, last]: SerialSpan, others: &[SerialSpan]) -> Vec<SerialSpan> {
    let mut rest = Vec::new();
    for &[start, end] in others {
        if end < first || start > last {
            continue;
        }
        if start > first {
            rest.push([first, start - 1]);
        }
        if end >= last {
            return rest;
        }
        first = end + 1;
    }
    rest.push([first, last]);
    rest
}

fn issued_spans(database: &Connection, issuer: &str) -> rusqlite::Result<Vec<SerialSpan>> {
    let mut statement = database
        .prepare("SELECT first, last FROM serials_issued WHERE issuer = ? ORDER BY first")?;
    statement
        .query_map([issuer], |row| Ok([row.get(0)?, row.get(1)?]))?
        .collect()
}

/// One step through the index for each, since a series can have a row for every tag.
pub(super) fn issuers(database: &Connection) -> rusqlite::Result<Vec<String>> {
    let mut next = database.prepare(
        "SELECT issuer FROM serials_issued WHERE issuer > ?1 UNION ALL
         SELECT issuer FROM serial_ranges WHERE issuer > ?1 ORDER BY 1 LIMIT 1",
    )?;
    let mut issuers: Vec<String> = Vec::new();
    while let Some(issuer) = next
        .query_row([issuers.last().map_or("", String::as_str)], |row| {
            row.get(0)
        })
        .optional()?
    {
        issuers.push(issuer);
    }
    Ok(issuers)
}

impl Register {
    /// Brings the register up to `counters`, noting a [`Loss`] if it was behind, and then them up
    /// to the register.
    pub fn reconcile(&self, counters: &mut Counters) -> Result<(), RegisterError> {
        let found = self.read(last_entry)?;
        let mut behind = Vec::new();
        for (issuer, series) in &counters.series {
            if self.read(|database| series.is_ahead_of(database, issuer))? {
                behind.push((issuer, series));
            }
        }
        if found < counters.last_entry || !behind.is_empty() {
            self.write(|database| {
                for (issuer, series) in behind {
                    series.put_back(database, issuer)?;
                }
                let values = [
                    jiff::Timestamp::now().as_second(),
                    found,
                    found.max(counters.last_entry),
                ];
                database.execute("INSERT INTO losses VALUES (?, ?, ?, 0)", values)
            })?;
        }

        counters.last_entry = counters.last_entry.max(found);
        self.read(|database| {
            for issuer in issuers(database)? {
                let series = counters.series.entry(issuer.clone()).or_default();
                series.range = station_range(database, &issuer)?;
                // The series grows at its very end, or within the station's range.
                for limit in [i64::MAX]
                    .into_iter()
                    .chain(series.range.map(|[_, last]| last))
                {
                    if highest_up_to(database, &issuer, limit)?
                        .is_some_and(|highest| !series.has(highest))
                    {
                        series.add(issued_spans(database, &issuer)?);
                    }
                }
            }
            Ok(())
        })
    }

    /// The losses that nobody has been told of yet. Each is returned once.
    pub fn take_losses(&self) -> Result<Vec<Loss>, RegisterError> {
        let any = "SELECT EXISTS (SELECT 1 FROM losses WHERE NOT reported)";
        if !self.read(|database| database.query_row(any, [], |row| row.get(0)))? {
            return Ok(Vec::new());
        }
        self.write(|database| {
            let sql = "UPDATE losses SET reported = 1 WHERE NOT reported RETURNING found, reached";
            let loss = |row: &rusqlite::Row<'_>| {
                Ok(Loss {
                    found: row.get(0)?,
                    reached: row.get(1)?,
                })
            };
            database.prepare(sql)?.query_map([], loss)?.collect()
        })
    }
}
