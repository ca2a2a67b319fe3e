//! The register's tables, and the steps from each format to the next.

use rusqlite::{Connection, TransactionBehavior};

use super::{Damage, RegisterFault};

/// "TGWR", so that another program's database is never taken for a register.
pub const APPLICATION_ID: i64 = 0x5447_5752;
/// Checking takes about 10 ms for each megabyte, and a register is opened for each write. SQLite
/// still reports the damage that it meets in a larger one.
const CHECKED_AT_EACH_OPENING: i64 = 256 << 10;
/// Before a migration, and when the window starts.
pub const CHECKED_AT_TIMES: i64 = 16 << 20;

/// Step N makes format N. A released step never changes.
pub const MIGRATIONS: &[&str] = &[FORMAT_1, FORMAT_2, FORMAT_3, FORMAT_4, FORMAT_5];

const FORMAT_1: &str = include_str!("format_1.sql");
const FORMAT_2: &str = include_str!("format_2.sql");
const FORMAT_3: &str = include_str!("format_3.sql");
const FORMAT_4: &str = include_str!("format_4.sql");
const FORMAT_5: &str = include_str!("format_5.sql");

pub fn prepare(database: &mut Connection, migrations: &[&str]) -> Result<(), RegisterFault> {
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
    let steps = steps_to_take(&transaction, migrations)?;
    let format = migrations.len();
    tracing::info!(
        format,
        steps = steps.len(),
        "Bringing the register up to date"
    );
    for step in steps {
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
) -> Result<&'a [&'a str], RegisterFault> {
    let owner = number(database, "application_id")?;
    let version = number(database, "user_version")?;
    let is_new = owner == 0 && version == 0 && number(database, "schema_version")? == 0;
    match usize::try_from(version)
        .ok()
        .and_then(|done| migrations.get(done..))
    {
        None if version > 0 => Err(RegisterFault::Newer(version)),
        Some(steps) if is_new || owner == APPLICATION_ID => Ok(steps),
        _ => Err(RegisterFault::Damaged(Damage::Foreign)),
    }
}

pub fn check_pages_up_to(database: &Connection, largest: i64) -> Result<(), RegisterFault> {
    let size = number(database, "page_count")? * number(database, "page_size")?;
    if size > largest {
        Ok(())
    } else {
        check_pages(database)
    }
}

pub fn check_pages(database: &Connection) -> Result<(), RegisterFault> {
    let report: String = database.query_row("PRAGMA quick_check(1)", [], |row| row.get(0))?;
    if report == "ok" {
        return Ok(());
    }
    let last_line = report.lines().last().unwrap_or_default().to_owned();
    Err(RegisterFault::Damaged(Damage::FailedCheck(last_line)))
}
