//! The use cases that the window and the command line share.

pub mod backups;
mod books;
mod connection;
mod counters;
pub mod drafts;
pub mod files;
mod home;
mod lease;
pub mod numbering;
mod outbox;
pub mod printer;
pub mod settings;
pub mod sheets;
mod tag_records;
mod tag_work;
pub mod tally;
pub mod uhf;

#[cfg(test)]
pub mod tests;

pub use books::{Books, BooksError, entries_sheet};
pub use connection::{Connection, PortChoice, SIMULATED_PORT, Switchboard};
pub use home::Home;
pub use tag_records::Comparison;
pub use tag_work::{Change, Changed, Consent, Extent, WorkError, WriteOrder, change, read};

/// By this computer's clock and time zone.
pub fn today() -> jiff::civil::Date {
    jiff::tz::TimeZone::system()
        .to_datetime(jiff::Timestamp::now())
        .date()
}

pub fn now_in_utc() -> jiff::civil::DateTime {
    jiff::tz::TimeZone::UTC.to_datetime(jiff::Timestamp::now())
}
