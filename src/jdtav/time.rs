//! The two dates on a tag: when it was written, and the shipment's Julian day.

use std::fmt;
use std::str::FromStr;

use jiff::Timestamp;
use jiff::civil::{Date, DateTime};
use jiff::tz::TimeZone;

use crate::ascii::is_digits;

/// The year's two digits count from here.
const CENTURY: i16 = 2000;

/// A minute in UTC that a tag can hold: one of the years 2000 to 2099. It prints and parses as
/// `2006-02-10T14:28Z`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct TagTime(DateTime);

/// A text or a clock reading that is no time that a tag can hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("a tag holds a time in the years 2000 to 2099, written like 2006-02-10T14:28Z")]
#[non_exhaustive]
pub struct TagTimeError;

impl TagTime {
    pub(crate) fn from_timestamp(timestamp: Timestamp) -> Result<Self, TagTimeError> {
        let time = TimeZone::UTC.to_datetime(timestamp);
        let year = u8::try_from(time.year() - CENTURY).map_err(|_| TagTimeError)?;
        let [month, day, hour, minute] =
            [time.month(), time.day(), time.hour(), time.minute()].map(i8::unsigned_abs);
        Self::from_parts([year, month, day, hour, minute]).ok_or(TagTimeError)
    }

    fn from_parts([year, month, day, hour, minute]: [u8; 5]) -> Option<Self> {
        let [month, day, hour, minute] = [month, day, hour, minute].map(u8::cast_signed);
        if year >= 100 {
            return None;
        }
        let time = DateTime::new(CENTURY + i16::from(year), month, day, hour, minute, 0, 0).ok()?;
        Some(Self(time))
    }

    pub(crate) fn to_bcd(self) -> [u8; 5] {
        let Self(time) = self;
        [
            (time.year() - CENTURY) as i8,
            time.month(),
            time.day(),
            time.hour(),
            time.minute(),
        ]
        .map(i8::unsigned_abs)
        .map(|part| ((part / 10) << 4) | (part % 10))
    }

    /// A byte that is no BCD counts as binary, as the hour and minute of Table 2 do.
    pub(crate) fn from_bcd(bytes: [u8; 5]) -> Option<Self> {
        Self::from_parts(bytes.map(|byte| {
            if is_bcd(byte) {
                (byte >> 4) * 10 + (byte & 0xF)
            } else {
                byte
            }
        }))
    }

    /// The time as it reads in a message: `10 Feb 2006 14:28 UTC`.
    pub(crate) fn for_people(self) -> String {
        self.0.strftime("%-d %b %Y %H:%M UTC").to_string()
    }
}

pub const fn is_bcd(byte: u8) -> bool {
    byte >> 4 < 10 && byte & 0xF < 10
}

impl fmt::Display for TagTime {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.strftime("%Y-%m-%dT%H:%MZ").fmt(f)
    }
}

impl FromStr for TagTime {
    type Err = TagTimeError;

    fn from_str(text: &str) -> Result<Self, TagTimeError> {
        Self::from_timestamp(text.parse().map_err(|_| TagTimeError)?)
    }
}

/// Reads a calendar date in the ways that US shipping papers print one. Numbers with slashes have
/// the month before the day.
pub fn parse_calendar_date(text: &str) -> Option<Date> {
    const FORMS: [&str; 11] = [
        "%Y-%m-%d", "%Y%m%d", "%m/%d/%y", "%m/%d/%Y", "%Y/%m/%d", "%d%b%y", "%d%b%Y", "%d-%b-%y",
        "%d-%b-%Y", "%d%B%Y", "%B%d,%Y",
    ];
    let text: String = text.split_whitespace().collect();
    // Fewer digits are a Julian day, or a date that is still being typed.
    if is_digits(&text) && text.len() != "YYYYMMDD".len() {
        return None;
    }
    FORMS
        .iter()
        .filter_map(|form| Date::strptime(form, &text).ok())
        .find(|date| date.year() >= 1969)
}

/// The ship day as a tag holds it.
pub fn julian_day(date: Date) -> String {
    format!("{:03}", date.day_of_year())
}

/// The date that a Julian day stands for. A tag holds no year, so this is the one nearest to
/// `today`.
pub fn nearest_date(julian_day: &str, today: Date) -> Option<Date> {
    let day: i16 = julian_day.trim().parse().ok()?;
    let in_year = |year| {
        Date::new(year, 1, 1)
            .ok()?
            .with()
            .day_of_year(day)
            .build()
            .ok()
    };
    (today.year() - 1..=today.year() + 1)
        .filter_map(in_year)
        .min_by_key(|date| date.duration_since(today).abs())
}
