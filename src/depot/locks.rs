//! The server's advisory locks, which any role may take. The first key says what kind a lock is.

use std::collections::BTreeSet;

use crc::{CRC_32_ISCSI, Crc};
use serde::Deserialize;

use super::{Connection, DepotError, Held, Link, Patience, Reply, values};

/// The server has room for only so many locks, so names share these.
const BUCKETS: u32 = 64;

/// What a lock is for. Those of one transaction are taken in this order.
#[derive(Clone, Copy)]
pub enum Kind {
    // "TGW" and a number, to keep clear of other programs' locks.
    Schema = 0x5447_5701,
    Station,
    Series,
    /// An identifier or a tag.
    Record,
    /// The same, for as long as a tag is being written.
    Work,
}

fn hash(name: &str) -> u32 {
    Crc::<u32>::new(&CRC_32_ISCSI).checksum(name.as_bytes())
}

/// Waits for the locks of `names`, and keeps them to the end of the transaction.
pub fn take<'a>(
    server: &mut Connection,
    kind: Kind,
    names: impl IntoIterator<Item = &'a str>,
) -> Reply<()> {
    // Taken in ascending order, they cannot deadlock.
    let buckets = BTreeSet::from_iter(names.into_iter().map(|name| hash(name) % BUCKETS));
    if buckets.is_empty() {
        return Ok(());
    }
    let sql = "SELECT pg_advisory_xact_lock($1::int, value::int)
               FROM json_array_elements_text($2::json)";
    server.execute(sql, values![kind as i32, buckets])
}

/// Says to the other stations that this one is at work on all of `names`. If another is at work
/// on one, it returns that name's position.
pub fn try_hold(link: &Link, names: &[&str]) -> Result<Result<Held, usize>, DepotError> {
    #[derive(Deserialize)]
    struct Lock {
        is_taken: bool,
    }
    let keys = Vec::from_iter(names.iter().map(|name| hash(name).cast_signed()));
    let (busy, connection) = link.call_and_keep(Patience::Brief, move |server| {
        // If the loser of the first went on to take the second, both stations would give way.
        for (position, key) in keys.iter().enumerate() {
            let sql = "SELECT pg_try_advisory_lock($1::int, $2::int) AS is_taken";
            let lock: Lock = server.row(sql, values![Kind::Work as i32, key])?;
            if !lock.is_taken {
                return Ok(Some(position));
            }
        }
        Ok(None)
    })?;
    let held = Held::new(link, connection);
    Ok(busy.map_or(Ok(held), Err))
}

pub fn release(server: &mut Connection) -> Reply<()> {
    server.script("SELECT pg_advisory_unlock_all()")
}
