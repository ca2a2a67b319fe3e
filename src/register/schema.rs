//! The register's tables, and the steps from each format to the next.

use rusqlite::{Connection, TransactionBehavior};

use super::Fault;

/// "TGWR", so that another program's database is never taken for a register.
const APPLICATION_ID: i64 = 0x5447_5752;
/// A larger file would take too long to check at every start. SQLite still reports the damage that it meets.
const LARGEST_CHECKED: i64 = 16 << 20;

/// Step N makes format N. A released step never changes.
pub const MIGRATIONS: &[&str] = &["
    CREATE TABLE entries (
        id          INTEGER PRIMARY KEY,
        at          INTEGER NOT NULL,  -- seconds since 1970, UTC
        station     TEXT NOT NULL,
        user        TEXT NOT NULL,
        reader      TEXT NOT NULL,
        simulated   INTEGER NOT NULL,
        tag         TEXT NOT NULL,     -- an active tag's ID, or a passive tag's TID
        action      TEXT NOT NULL,
        identifier  TEXT NOT NULL,     -- the TCN, or a passive tag's pure identity
        label       TEXT NOT NULL,     -- the container, or a passive tag's identifier in hex
        outcome     TEXT NOT NULL,
        detail      TEXT NOT NULL,
        lease       TEXT,              -- while under way: the lock that the working program holds
        outbox_due  INTEGER NOT NULL
    ) STRICT;
    CREATE INDEX entries_by_tag ON entries (tag, id);
    CREATE INDEX entries_by_identifier ON entries (identifier);
    CREATE INDEX entries_under_way ON entries (lease) WHERE lease IS NOT NULL;
    CREATE INDEX entries_due ON entries (id) WHERE outbox_due;

    CREATE TABLE contents (
        entry       INTEGER PRIMARY KEY REFERENCES entries,
        written_at  TEXT,
        tag_size    INTEGER,
        shipment    TEXT,              -- a shipment file, before truncation
        kept        TEXT,              -- [[record indexes], [TCMD indexes]] in tag order; null if all were
        replaced    TEXT               -- a shipment file, as far as the tag was read
    ) STRICT;

    CREATE VIRTUAL TABLE words USING fts5 (text, tokenize = 'trigram', content = '', columnsize = 0);

    CREATE TABLE used_values (
        field TEXT NOT NULL, value TEXT NOT NULL, entry INTEGER NOT NULL, PRIMARY KEY (field, value)
    ) STRICT, WITHOUT ROWID;

    CREATE TABLE serial_ranges (issuer TEXT PRIMARY KEY, first INTEGER NOT NULL, last INTEGER NOT NULL) STRICT;
    CREATE TABLE serials_issued (
        issuer TEXT NOT NULL, first INTEGER NOT NULL, last INTEGER NOT NULL, at INTEGER NOT NULL,
        PRIMARY KEY (issuer, first)
    ) STRICT, WITHOUT ROWID;
"];

pub fn prepare(database: &mut Connection, migrations: &[&str]) -> Result<(), Fault> {
    let transaction = database.transaction()?;
    let is_current = steps_to_take(&transaction, migrations)?.is_empty();
    check_pages(&transaction)?;
    transaction.finish()?;
    if is_current {
        return Ok(());
    }
    // Another program may have done it in the meantime.
    let transaction = database.transaction_with_behavior(TransactionBehavior::Immediate)?;
    for step in steps_to_take(&transaction, migrations)? {
        transaction.execute_batch(step)?;
    }
    transaction.pragma_update(None, "application_id", APPLICATION_ID)?;
    transaction.pragma_update(None, "user_version", migrations.len() as i64)?;
    Ok(transaction.commit()?)
}

fn number(database: &Connection, pragma: &str) -> rusqlite::Result<i64> {
    database.pragma_query_value(None, pragma, |row| row.get(0))
}

fn steps_to_take<'a>(database: &Connection, migrations: &'a [&'a str]) -> Result<&'a [&'a str], Fault> {
    let (owner, version) = (number(database, "application_id")?, number(database, "user_version")?);
    let is_new = owner == 0 && version == 0 && number(database, "schema_version")? == 0;
    match usize::try_from(version).ok().and_then(|done| migrations.get(done..)) {
        None if version > 0 => Err(Fault::Newer(version)),
        Some(steps) if is_new || owner == APPLICATION_ID => Ok(steps),
        _ => Err(Fault::Damaged("it is another program's database".to_owned())),
    }
}

fn check_pages(database: &Connection) -> Result<(), Fault> {
    if number(database, "page_count")? * number(database, "page_size")? > LARGEST_CHECKED {
        return Ok(());
    }
    match database.query_row("PRAGMA quick_check(1)", [], |row| row.get::<_, String>(0))? {
        verdict if verdict == "ok" => Ok(()),
        verdict => Err(Fault::Damaged(verdict.lines().last().unwrap_or_default().to_owned())),
    }
}
