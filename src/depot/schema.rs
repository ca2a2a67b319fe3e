//! The server's tables, and the number of their format.

use serde::Deserialize;

use super::locks::{self, Kind};
use super::{Connection, Fault, Reply, values};

/// The format that this Tagwright makes and knows. A released format's file never changes.
const FORMAT: i64 = 1;
const FORMAT_1: &str = include_str!("format_1.sql");
/// PostgreSQL 15, as the server counts.
const OLDEST_SERVER: i64 = 150_000;

/// What a database is like before any of its tables is looked at.
#[derive(Deserialize)]
struct Database {
    has_depot: bool,
    version: i64,
    encoding: String,
}

fn database(server: &mut Connection) -> Reply<Database> {
    let sql = "SELECT to_regclass('tagwright.depot') IS NOT NULL AS has_depot,
                   current_setting('server_version_num')::int AS version,
                   current_setting('server_encoding') AS encoding";
    server.row(sql, values![])
}

pub fn check_format(format: i64) -> Reply<()> {
    if format > FORMAT {
        return Err(Fault::Newer(format));
    }
    Ok(())
}

/// Refuses a database without a depot, or with one that this Tagwright might harm.
pub fn check(server: &mut Connection) -> Reply<()> {
    #[derive(Deserialize)]
    struct Depot {
        format: i64,
    }
    if !database(server)?.has_depot {
        return Err(Fault::NoDepot);
    }
    let depot: Depot = server.row("SELECT format FROM depot", values![])?;
    check_format(depot.format)
}

/// Makes the tables, all or none, unless they are there. Says whether it did.
pub fn set_up(server: &mut Connection) -> Reply<bool> {
    server.transaction(|server| {
        locks::take(server, Kind::Schema, [""])?;
        let database = database(server)?;
        if database.has_depot {
            return check(server).map(|()| false);
        }
        let unfit = |reason: &str| Err(Fault::Unfit(reason.to_owned()));
        if database.version < OLDEST_SERVER {
            return unfit("it is older than PostgreSQL 15. Upgrade it");
        }
        // SQL_ASCII takes any bytes as they come.
        if !["UTF8", "SQL_ASCII"].contains(&database.encoding.as_str()) {
            return unfit("the database cannot hold every letter. Make one with ENCODING 'UTF8'");
        }
        server.script(FORMAT_1)?;
        Ok(true)
    })
}
