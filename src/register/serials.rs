//! Serial numbers for passive tags, none of which is ever issued twice.

use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;

use rusqlite::{Connection, OptionalExtension, params};

use super::{Register, RegisterError};
use crate::ascii::is_digits;
use crate::prose::{counted, quoted};

/// SQLite's integers are signed. No scheme has more serial numbers than this.
const LARGEST: u64 = i64::MAX.unsigned_abs();

/// A CAGE code, a DoDAAC or a GS1 company prefix. Each has one series of numbers, whatever the scheme.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Issuer(String);

impl FromStr for Issuer {
    type Err = SerialError;

    fn from_str(text: &str) -> Result<Self, SerialError> {
        let code = text.trim().to_ascii_uppercase();
        let is_code = (5..=6).contains(&code.len()) && code.bytes().all(|byte| byte.is_ascii_alphanumeric());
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

#[derive(Debug, thiserror::Error)]
pub enum SerialError {
    #[error(transparent)]
    Register(#[from] RegisterError),
    #[error(
        "{} is no CAGE code (5 letters and digits, without I and O), DoDAAC (6) or company prefix (6 to 12 digits).",
        quoted(.0)
    )]
    NoIssuer(String),
    #[error("A range must start at or below its end, and end at or below {LARGEST}.")]
    BadRange,
    #[error(
        "{issuer} has {} left up to {last}, where {limit} ends, so none was issued. {advice}",
        counted(*left as usize, "serial number"),
        limit = if *is_station_range { "this station's range" } else { "the scheme's range" },
        advice = if *is_station_range { "Give the station a new range." } else { "Use a scheme with more room." }
    )]
    UsedUp { issuer: Issuer, left: u64, last: u64, is_station_range: bool },
}

/// The numbers of the station's range that have not been issued: those above the highest that has.
fn unissued(database: &Connection, issuer: &Issuer) -> rusqlite::Result<RangeInclusive<u64>> {
    let sql = "SELECT first, last FROM serial_ranges WHERE issuer = ?";
    let range = database.query_row(sql, [&issuer.0], |row| Ok((row.get(0)?, row.get(1)?))).optional()?;
    let (first, last): (i64, i64) = range.unwrap_or((1, i64::MAX));
    let sql = "SELECT last FROM serials_issued WHERE issuer = ? AND first <= ? ORDER BY first DESC LIMIT 1";
    let highest: Option<i64> = database.query_row(sql, params![issuer.0, last], |row| row.get(0)).optional()?;
    Ok(highest.map_or(0, |highest| highest.unsigned_abs() + 1).max(first.unsigned_abs())..=last.unsigned_abs())
}

impl Register {
    /// Issues `count` numbers in a row, none above `largest`, or none at all. They are on disk when this returns.
    pub fn issue_serials(&self, issuer: &Issuer, count: u32, largest: u64) -> Result<RangeInclusive<u64>, SerialError> {
        self.write(|database| {
            let free = unissued(database, issuer)?;
            let (first, last) = (*free.start(), largest.min(*free.end()));
            let left = (last + 1).saturating_sub(first);
            if count == 0 || left < u64::from(count) {
                return Ok(Err(SerialError::UsedUp {
                    issuer: issuer.clone(),
                    left,
                    last,
                    is_station_range: last < largest,
                }));
            }
            let (last, now) = (first + u64::from(count - 1), jiff::Timestamp::now().as_second());
            let values = params![issuer.0, first.cast_signed(), last.cast_signed(), now];
            database.execute("INSERT INTO serials_issued VALUES (?, ?, ?, ?)", values)?;
            Ok(Ok(first..=last))
        })?
    }

    /// The next number, and the last that the station's range allows, if it has an end.
    pub fn serials_left(&self, issuer: &Issuer) -> Result<(u64, Option<u64>), RegisterError> {
        let free = self.read(|database| unissued(database, issuer))?;
        Ok((*free.start(), Some(*free.end()).filter(|&last| last < LARGEST)))
    }

    /// Confines the station to a range. What was issued stays issued, wherever the range starts.
    pub fn set_serial_range(&self, issuer: &Issuer, first: u64, last: Option<u64>) -> Result<(), SerialError> {
        let last = last.unwrap_or(LARGEST);
        if first > last || last > LARGEST {
            return Err(SerialError::BadRange);
        }
        let values = params![issuer.0, first.cast_signed(), last.cast_signed()];
        Ok(self.write(|database| database.execute("REPLACE INTO serial_ranges VALUES (?, ?, ?)", values).map(drop))?)
    }
}
