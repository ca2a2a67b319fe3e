//! This computer's date and time.

use jiff::Timestamp;
use jiff::civil::{Date, DateTime};
use jiff::tz::TimeZone;

/// Today, in this computer's time zone.
pub fn today() -> Date {
    TimeZone::system().to_datetime(Timestamp::now()).date()
}

pub fn now_in_utc() -> DateTime {
    TimeZone::UTC.to_datetime(Timestamp::now())
}
