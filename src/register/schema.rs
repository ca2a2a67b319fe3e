//! The register's tables, and the steps from each format to the next.

use rusqlite::{Connection, TransactionBehavior};

use super::Fault;

/// "TGWR", so that another program's database is never taken for a register.
pub const APPLICATION_ID: i64 = 0x5447_5752;
/// Checking takes about 10 ms for each megabyte, and a register is opened for each write. SQLite still reports the
/// damage that it meets in a larger one.
const CHECKED_AT_EACH_OPENING: i64 = 256 << 10;
/// Before a migration, and when the window starts.
pub const CHECKED_AT_TIMES: i64 = 16 << 20;

/// Step N makes format N. A released step never changes.
pub const MIGRATIONS: &[&str] = &[FORMAT_1, FORMAT_2];

const FORMAT_1: &str = "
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
";

const FORMAT_2: &str = "
    CREATE TABLE effects (
        entry   INTEGER PRIMARY KEY REFERENCES entries,
        effect  TEXT NOT NULL          -- what an entry that was not verified has left on the tag
    ) STRICT;
    -- Format 1 has it only as the last sentence of the detail.
    INSERT INTO effects SELECT id, CASE
        WHEN action = 'encode' OR detail GLOB '*The tag was not changed.' THEN 'unchanged'
        WHEN detail GLOB '*The tag is either as it was or erased.*' THEN 'unchanged or erased'
        WHEN detail GLOB '*The tag now holds no shipment.*' THEN 'erased'
        WHEN detail GLOB '*The tag holds either the whole new shipment or none.*' THEN 'erased or done'
        ELSE 'unknown' END
    FROM entries WHERE outcome = 'failed';
    CREATE VIEW history AS
        SELECT entries.*, coalesce(effect, iif(outcome = 'verified', 'done', 'unknown')) AS effect
        FROM entries LEFT JOIN effects ON entry = id;

    -- A pure identity is urn:epc:id:KIND:OWNER.[CLASS.]SERIAL, and an SSCC's serial number follows one more digit.
    CREATE VIEW serials_on_tags AS SELECT
        substr(substr(identifier, 1, instr(identifier, '.') - 1), instr(substr(identifier, 12), ':') + 12) AS issuer,
        CAST(substr(identifier, length(rtrim(identifier, '0123456789')) + 1 + (substr(identifier, 12, 4) = 'sscc'))
            AS INTEGER) AS serial
    FROM entries WHERE action = 'encode' AND simulated = 0 AND outcome != 'failed';
    CREATE INDEX entries_by_serial ON entries (
        substr(substr(identifier, 1, instr(identifier, '.') - 1), instr(substr(identifier, 12), ':') + 12),
        CAST(substr(identifier, length(rtrim(identifier, '0123456789')) + 1 + (substr(identifier, 12, 4) = 'sscc'))
            AS INTEGER)
    ) WHERE action = 'encode' AND simulated = 0 AND outcome != 'failed';

    CREATE TABLE losses (              -- each time that the register was found to have gone back
        at        INTEGER NOT NULL,
        found     INTEGER NOT NULL,    -- its last entry then
        reached   INTEGER NOT NULL,    -- the last that it once had; new entries are numbered above that
        reported  INTEGER NOT NULL
    ) STRICT;
";

pub fn prepare(database: &mut Connection, migrations: &[&str]) -> Result<(), Fault> {
    let transaction = database.transaction()?;
    let is_current = steps_to_take(&transaction, migrations)?.is_empty();
    check_pages_up_to(
        &transaction,
        if is_current {
            CHECKED_AT_EACH_OPENING
        } else {
            CHECKED_AT_TIMES
        },
    )?;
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

fn steps_to_take<'a>(
    database: &Connection,
    migrations: &'a [&'a str],
) -> Result<&'a [&'a str], Fault> {
    let (owner, version) = (
        number(database, "application_id")?,
        number(database, "user_version")?,
    );
    let is_new = owner == 0 && version == 0 && number(database, "schema_version")? == 0;
    match usize::try_from(version)
        .ok()
        .and_then(|done| migrations.get(done..))
    {
        None if version > 0 => Err(Fault::Newer(version)),
        Some(steps) if is_new || owner == APPLICATION_ID => Ok(steps),
        _ => Err(Fault::Damaged(
            "it is another program's database".to_owned(),
        )),
    }
}

pub fn check_pages_up_to(database: &Connection, largest: i64) -> Result<(), Fault> {
    let size = number(database, "page_count")? * number(database, "page_size")?;
    if size > largest {
        Ok(())
    } else {
        check_pages(database)
    }
}

pub fn check_pages(database: &Connection) -> Result<(), Fault> {
    match database.query_row("PRAGMA quick_check(1)", [], |row| row.get::<_, String>(0))? {
        verdict if verdict == "ok" => Ok(()),
        verdict => Err(Fault::Damaged(
            verdict.lines().last().unwrap_or_default().to_owned(),
        )),
    }
}
