//! This computer's date and time.

use jiff::Timestamp;
use jiff::civil::{Date, DateTime};
use jiff::tz::TimeZone;

use crate::jdtav::time::parse_calendar_date;

/// Today, in this computer's time zone.
pub fn today() -> Date {
    TimeZone::system().to_datetime(Timestamp::now()).date()
}

/// A calendar date in any usual form, `today` or `yesterday`.
pub fn parse_day(text: &str) -> Option<Date> {
    match text.trim().to_ascii_lowercase().as_str() {
        "today" => Some(today()),
        "yesterday" => today().yesterday().ok(),
        other => parse_calendar_date(other),
    }
}

pub fn now_in_utc() -> DateTime {
    TimeZone::UTC.to_datetime(Timestamp::now())
}
