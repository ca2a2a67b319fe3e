//! Serial numbers for passive tags, none of which is ever issued twice.

use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;

use rusqlite::{Connection, OptionalExtension, params};

use super::counters::{SerialSpan, issuers};
use super::{Register, RegisterError};
use crate::ascii::is_digits;
use crate::prose::{counted, quoted};

/// SQLite's integers are signed. No scheme has more serial numbers than this.
const LARGEST: u64 = i64::MAX.unsigned_abs();
/// The range of a station that was given none.
const WHOLE_SERIES: SerialSpan = [1, i64::MAX];

/// A CAGE code, a DoDAAC or a GS1 company prefix. Each has one series of numbers, whatever the
/// scheme.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Issuer(String);

impl Issuer {
    pub fn as_str(&self) -> &str {
        &self.0
    }
}

impl FromStr for Issuer {
    type Err = SerialError;

    fn from_str(text: &str) -> Result<Self, SerialError> {
        let code = text.trim().to_ascii_uppercase();
        let is_code =
            (5..=6).contains(&code.len()) && code.bytes().all(|byte| byte.is_ascii_alphanumeric());
        let is_prefix = (6..=12).contains(&code.len()) && is_digits(&code);
        let is_miswritten_cage = code.len() == 5 && code.contains(['I', 'O']);
        if is_prefix || is_code && !is_miswritten_cage {
            Ok(Self(code))
        } else {
            Err(SerialError::NoIssuer(text.to_owned()))
        }
    }
}

impl fmt::Display for Issuer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

/// Why serial numbers were not issued, or a range was not set.
#[derive(Debug, thiserror::Error)]
pub enum SerialError {
    #[error(transparent)]
    Register(#[from] RegisterError),
    #[error(
        "{} is not a CAGE code (5 letters and digits, without I and O), a DoDAAC (6) or a company \
         prefix (6 to 12 digits).",
        quoted(.0)
    )]
    NoIssuer(String),
    #[error("A range must start at or below its end, and end at or below {LARGEST}.")]
    BadRange,
    #[error(
        "The range for {issuer} ends at {last}, below {first}. Give a new last number \
         too, or \"none\"."
    )]
    StartsAfterEnd {
        issuer: Issuer,
        first: u64,
        last: u64,
    },
    #[error(
        "{issuer} has {} left up to {last}, where {limit} ends, so none was issued. {advice}",
        counted(*remaining as usize, "serial number"),
        limit = limit.name(),
        advice = limit.advice()
    )]
    UsedUp {
        issuer: Issuer,
        remaining: u64,
        last: u64,
        limit: SerialLimit,
    },
}

/// What has put an end to an issuer's serial numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SerialLimit {
    StationRange,
    DepotRange,
    Scheme,
}

impl SerialLimit {
    fn name(self) -> &'static str {
        match self {
            Self::StationRange => "this station's range",
            Self::DepotRange => "the depot's range",
            Self::Scheme => "the scheme's range",
        }
    }

    fn advice(self) -> &'static str {
        match self {
            Self::StationRange => "Give the station a new range.",
            Self::DepotRange => "Have the depot's administrator set a new range.",
            Self::Scheme => "Use a scheme with more room.",
        }
    }
}

/// Where a station's range of serial numbers ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RangeEnd {
    At(u64),
    Open,
}

impl FromStr for RangeEnd {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.trim() {
            text if text.eq_ignore_ascii_case("none") => Ok(Self::Open),
            text => text
                .parse()
                .map(Self::At)
                .map_err(|_| "it must be a whole number, or \"none\" for no end"),
        }
    }
}

/// The serial numbers that one request was given.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Issued {
    /// All that the series has moved past, ascending. Only a depot's blocks make more than one.
    pub spans: Vec<SerialSpan>,
    /// Those that someone had typed, and written or printed, before their turn, ascending.
    skipped: Vec<i64>,
}

impl Issued {
    pub fn numbers(&self) -> impl Iterator<Item = u64> {
        self.spans
            .iter()
            .flat_map(|&[first, last]| first..=last)
            .filter(|number| self.skipped.binary_search(number).is_err())
            .map(i64::unsigned_abs)
    }
}

/// The issuer and the serial number of a pure identity, as the view `serials_on_record` has them.
pub fn serial_of(identifier: &str) -> Option<(&str, i64)> {
    let (kind, parts) = identifier.strip_prefix("urn:epc:id:")?.split_once(':')?;
    let (issuer, _) = parts.split_once('.')?;
    let (_, serial) = parts.rsplit_once('.')?;
    // An SSCC's serial number follows its extension digit.
    let serial = serial.get(usize::from(kind == "sscc")..)?;
    Some((issuer, serial.parse().ok().filter(|&serial| serial >= 0)?))
}

/// `range` with the ends that are given. Without one, it is the whole series.
pub fn changed_range(
    issuer: &Issuer,
    range: Option<SerialSpan>,
    first: Option<u64>,
    end: Option<RangeEnd>,
) -> Result<SerialSpan, SerialError> {
    let [old_first, old_last] = range.unwrap_or(WHOLE_SERIES);
    let first = first.unwrap_or(old_first.unsigned_abs());
    let last = match end {
        None => old_last.unsigned_abs(),
        Some(RangeEnd::At(last)) => last,
        Some(RangeEnd::Open) => LARGEST,
    };
    if first > last && end.is_none() && last < LARGEST {
        return Err(SerialError::StartsAfterEnd {
            issuer: issuer.clone(),
            first,
            last,
        });
    }
    if first > last || last > LARGEST {
        return Err(SerialError::BadRange);
    }
    Ok([first, last].map(u64::cast_signed))
}

pub(super) fn station_range(
    database: &Connection,
    issuer: &str,
) -> rusqlite::Result<Option<SerialSpan>> {
    let mut statement =
        database.prepare_cached("SELECT first, last FROM serial_ranges WHERE issuer = ?")?;
    statement
        .query_row([issuer], |row| Ok([row.get(0)?, row.get(1)?]))
        .optional()
}

pub(super) fn record_range(
    database: &Connection,
    issuer: &str,
    [first, last]: SerialSpan,
) -> rusqlite::Result<()> {
    database.execute(
        "REPLACE INTO serial_ranges VALUES (?, ?, ?)",
        params![issuer, first, last],
    )?;
    Ok(())
}

/// `is_late` if the numbers went out earlier, and the register had lost them.
pub(super) fn record_issue(
    database: &Connection,
    issuer: &str,
    [first, last]: SerialSpan,
    is_late: bool,
) -> rusqlite::Result<()> {
    let now = jiff::Timestamp::now().as_second();
    let values = params![issuer, first, last, now, is_late];
    let sql = "INSERT INTO serials_issued VALUES (?, ?, ?, ?, random(), ?, 1)";
    database.execute(sql, values)?;
    Ok(())
}

/// The end of the last issue that began at or below `limit`.
pub(super) fn highest_up_to(
    database: &Connection,
    issuer: &str,
    limit: i64,
) -> rusqlite::Result<Option<i64>> {
    let sql = "SELECT last FROM serials_issued WHERE issuer = ? AND first <= ? ORDER BY first \
               DESC LIMIT 1";
    database
        .prepare_cached(sql)?
        .query_row(params![issuer, limit], |row| row.get(0))
        .optional()
}

/// The numbers of a range that have not been issued: those above the highest that has.
fn unissued(
    database: &Connection,
    issuer: &str,
    [first, last]: SerialSpan,
) -> rusqlite::Result<RangeInclusive<u64>> {
    let highest = highest_up_to(database, issuer, last)?;
    Ok(highest
        .map_or(0, |highest| highest.unsigned_abs() + 1)
        .max(first.unsigned_abs())..=last.unsigned_abs())
}

fn own_range(database: &Connection, issuer: &Issuer) -> rusqlite::Result<SerialSpan> {
    Ok(station_range(database, &issuer.0)?.unwrap_or(WHOLE_SERIES))
}

/// The numbers from `first` to `last` that are on tags or on paper, or may be, as far as a request
/// for `count` has to skip them.
fn on_record(
    database: &Connection,
    issuer: &Issuer,
    [first, last]: [u64; 2],
    count: u32,
) -> rusqlite::Result<Vec<i64>> {
    let mut skipped: Vec<i64> = Vec::new();
    if first > last {
        return Ok(skipped);
    }
    let sql = "SELECT serial FROM serials_on_record WHERE issuer = ? AND serial BETWEEN ? AND ? \
               ORDER BY serial";
    let mut statement = database.prepare_cached(sql)?;
    for serial in statement.query_map(
        params![issuer.0, first.cast_signed(), last.cast_signed()],
        |row| row.get(0),
    )? {
        let serial: i64 = serial?;
        if serial.unsigned_abs() >= first + u64::from(count) + skipped.len() as u64 {
            break;
        }
        if skipped.last() != Some(&serial) {
            skipped.push(serial);
        }
    }
    Ok(skipped)
}

/// Issues the next `count` free numbers of the ascending `ranges`, none above `largest`. If there
/// are fewer, it issues none and says how many.
fn issue(
    database: &Connection,
    issuer: &Issuer,
    ranges: &[SerialSpan],
    count: u32,
    largest: u64,
) -> rusqlite::Result<Result<Issued, u64>> {
    let mut issued = Issued::default();
    let mut wanted = count;
    for &range in ranges {
        let free = unissued(database, &issuer.0, range)?;
        let first = *free.start();
        let last = largest.min(*free.end());
        let skipped = on_record(database, issuer, [first, last], wanted)?;
        let remaining = (last + 1).saturating_sub(first) - skipped.len() as u64;
        let taken = remaining.min(wanted.into());
        if taken == 0 {
            continue;
        }
        let span = [first, first + taken - 1 + skipped.len() as u64];
        issued.spans.push(span.map(u64::cast_signed));
        issued.skipped.extend(skipped);
        wanted -= taken as u32;
        if wanted == 0 {
            for &span in &issued.spans {
                record_issue(database, &issuer.0, span, false)?;
            }
            return Ok(Ok(issued));
        }
    }
    Ok(Err((count - wanted).into()))
}

impl Register {
    /// Issues the next `count` free numbers, none above `largest`, or none at all. They are on disk
    /// when this returns.
    pub fn issue_serials(
        &self,
        issuer: &Issuer,
        count: u32,
        largest: u64,
    ) -> Result<Issued, SerialError> {
        self.write(|database| {
            let range = own_range(database, issuer)?;
            let last = largest.min(range[1].unsigned_abs());
            let used_up = |remaining| SerialError::UsedUp {
                issuer: issuer.clone(),
                remaining,
                last,
                limit: if last < largest {
                    SerialLimit::StationRange
                } else {
                    SerialLimit::Scheme
                },
            };
            Ok(issue(database, issuer, &[range], count, largest)?.map_err(used_up))
        })?
    }

    /// The same from a depot's ascending `blocks`. If they have too few, it says how many.
    pub fn issue_from(
        &self,
        issuer: &Issuer,
        blocks: &[SerialSpan],
        count: u32,
        largest: u64,
    ) -> Result<Result<Issued, u64>, RegisterError> {
        self.write(|database| issue(database, issuer, blocks, count, largest))
    }

    /// What is left of each of `blocks` that is not used up.
    pub fn unissued_in(
        &self,
        issuer: &str,
        blocks: &[SerialSpan],
    ) -> Result<Vec<SerialSpan>, RegisterError> {
        let mut left = Vec::new();
        for &block in blocks {
            let free = self.read(|database| unissued(database, issuer, block))?;
            if !free.is_empty() {
                left.push([*free.start(), *free.end()].map(u64::cast_signed));
            }
        }
        Ok(left)
    }

    /// Whether this station has issued the serial number of a pure identity.
    pub fn has_issued(&self, identifier: &str) -> Result<bool, RegisterError> {
        let Some((issuer, serial)) = serial_of(identifier) else {
            return Ok(false);
        };
        Ok(self.read(|database| highest_up_to(database, issuer, serial))? >= Some(serial))
    }

    /// Whether the numbers above this station's may be other stations' of a depot.
    pub fn is_depot_series(&self, issuer: &str) -> Result<bool, RegisterError> {
        let sql = "SELECT 1 FROM depot_series WHERE issuer = ?";
        self.read(|database| database.prepare_cached(sql)?.exists([issuer]))
    }

    pub fn set_depot_series(&self, issuer: &str, is_depots: bool) -> Result<(), RegisterError> {
        if self.is_depot_series(issuer)? != is_depots {
            let sql = if is_depots {
                "REPLACE INTO depot_series VALUES (?)"
            } else {
                "DELETE FROM depot_series WHERE issuer = ?"
            };
            self.write(|database| database.execute(sql, [issuer]))?;
        }
        Ok(())
    }

    /// Each issuer that has numbers or a range here, with the range.
    pub fn series(&self) -> Result<Vec<(String, Option<SerialSpan>)>, RegisterError> {
        self.read(|database| {
            let with_range = |issuer: String| {
                let range = station_range(database, &issuer)?;
                Ok((issuer, range))
            };
            issuers(database)?.into_iter().map(with_range).collect()
        })
    }

    /// The next number, and the last that the station's range allows, if it has an end.
    pub fn serials_left(&self, issuer: &Issuer) -> Result<(u64, Option<u64>), RegisterError> {
        let free =
            self.read(|database| unissued(database, &issuer.0, own_range(database, issuer)?))?;
        Ok((
            *free.start(),
            Some(*free.end()).filter(|&last| last < LARGEST),
        ))
    }

    /// Confines the station to a range, and returns that. An end that is not given stays as it is,
    /// and what was issued stays issued.
    pub fn set_serial_range(
        &self,
        issuer: &Issuer,
        first: Option<u64>,
        end: Option<RangeEnd>,
    ) -> Result<SerialSpan, SerialError> {
        self.write(|database| {
            let range = changed_range(issuer, station_range(database, &issuer.0)?, first, end);
            if let Ok(range) = range {
                record_range(database, &issuer.0, range)?;
            }
            Ok(range)
        })?
    }
}
