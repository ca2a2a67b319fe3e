//! Reading the depot's record: excerpts about some tags and identifiers.

use serde::Deserialize;

use super::rows::{ContentsRow, EntryRow, LookRow, OTHER_COLUMNS, USE_COLUMNS};
use super::{Connection, Fault, Reply, StationId, values};
use crate::paperwork::consignment::ShipmentId;
use crate::register::{
    Contents, EntryKey, Excerpt, HAS_REMOVED, IS_CHANGE, Look, SharedEntry, StoredContents,
};

/// Each tag of the list in `$1`, real and simulated.
const EACH_TAG: &str = "json_array_elements_text($1::json) AS wanted (name), \
                        (VALUES (false), (true)) AS kind (is_simulated)";
const IS_THAT_TAG: &str = "tag = name COLLATE \"C\" AND tag <> '' AND simulated = is_simulated";

/// Part of an [`Excerpt`], as the server has sent it.
#[derive(Default)]
pub struct Rows {
    entries: Vec<SharedEntry>,
    looks: Vec<Look>,
}

impl Rows {
    pub fn add_to(self, excerpt: &mut Excerpt) {
        for entry in self.entries {
            excerpt.add_entry(entry);
        }
        for look in self.looks {
            excerpt.add_look(look);
        }
    }
}

pub(super) fn entries(
    server: &mut Connection,
    own: &StationId,
    sql: &str,
    values: Vec<serde_json::Value>,
) -> Reply<Vec<SharedEntry>> {
    let rows: Vec<EntryRow> = server.rows(sql, values)?;
    rows.into_iter().map(|row| row.into_shared(own)).collect()
}

/// Every entry that has one of `identifiers`. Another station's claim counts as an entry under way,
/// until the entry itself has come.
pub(super) fn with_identifiers(
    server: &mut Connection,
    own: &StationId,
    identifiers: &[String],
) -> Reply<Vec<SharedEntry>> {
    let is_wanted = "identifier = ANY (ARRAY(SELECT json_array_elements_text($1::json)))";
    let sql = format!(
        "SELECT {USE_COLUMNS}, {OTHER_COLUMNS} FROM history WHERE {is_wanted}
         UNION ALL
         SELECT {USE_COLUMNS}, station, (SELECT name FROM stations WHERE id = station), 0, number,
             at, at, '', '', '', 'under way', 'unknown', '', NULL, ''
         FROM claims WHERE {is_wanted} AND station <> $2::uuid AND NOT EXISTS (
             SELECT FROM (SELECT * FROM entries WHERE identifier = claims.identifier OFFSET 0) same
             WHERE station = claims.station AND action = claims.action AND entry > after_entry)"
    );
    entries(server, own, &sql, values![identifiers, own])
}

/// The same, with the last changes of the tags that those name or that were found with one.
pub fn about_identifiers(
    server: &mut Connection,
    own: &StationId,
    identifiers: &[String],
) -> Reply<Rows> {
    #[derive(Deserialize)]
    struct Tag {
        tag: String,
    }
    let named = with_identifiers(server, own, identifiers)?;
    let mut tags = Vec::from_iter(named.iter().map(|one| one.entry.intent.tag.clone()));
    // A TCN has no colon, and a passive tag's identifier always has.
    let tcns = Vec::from_iter(identifiers.iter().filter(|one| !one.contains(':')));
    if !tcns.is_empty() {
        let sql = "SELECT DISTINCT tag FROM looks
                   WHERE found_tcn = ANY (ARRAY(SELECT json_array_elements_text($1::json)))";
        let found: Vec<Tag> = server.rows(sql, values![tcns])?;
        tags.extend(found.into_iter().map(|one| one.tag));
    }
    let mut rows = about_tags(server, own, tags)?;
    rows.entries.extend(named);
    Ok(rows)
}

/// What decides what each of `tags` holds now.
pub fn about_tags(server: &mut Connection, own: &StationId, mut tags: Vec<String>) -> Reply<Rows> {
    tags.retain(|tag| !tag.is_empty());
    tags.sort_unstable();
    tags.dedup();
    if tags.is_empty() {
        return Ok(Rows::default());
    }
    // Mostly the last is the last such too, and comes once.
    let last_and_last_such = |table: &str, columns: &str, condition: &str, such: &str| {
        let last = |more| {
            format!(
                "(SELECT {columns} FROM {table} WHERE {IS_THAT_TAG} AND {condition} AND {more}
                  ORDER BY happened DESC LIMIT 1)"
            )
        };
        format!(
            "SELECT last.* FROM {EACH_TAG}, LATERAL ({} UNION {}) last",
            last("true"),
            last(such)
        )
    };
    let columns = format!("{USE_COLUMNS}, {OTHER_COLUMNS}");
    let sql = last_and_last_such("history", &columns, IS_CHANGE, HAS_REMOVED);
    let entries = entries(server, own, &sql, values![tags])?;
    let columns = "*, (SELECT name FROM stations WHERE id = station) AS station_name";
    let sql = last_and_last_such("looks", columns, "true", "found IS NOT NULL");
    let looks: Vec<LookRow> = server.rows(&sql, values![tags])?;
    let looks = looks.into_iter().map(LookRow::into_looks);
    Ok(Rows {
        entries,
        looks: looks.collect::<Reply<Vec<_>>>()?.into_flattened(),
    })
}

/// The IDs of all active tags. Each costs one step through the index, however often it was seen.
pub fn active_tags(server: &mut Connection, is_simulated: bool) -> Reply<Vec<String>> {
    #[derive(Deserialize)]
    struct Tag {
        id: String,
    }
    let sql = "WITH RECURSIVE tags (id) AS (
                   SELECT min(tag) FROM looks
                   UNION ALL
                   SELECT (SELECT min(tag) FROM looks WHERE tag > id) FROM tags WHERE id IS NOT NULL)
               SELECT id FROM tags
               WHERE EXISTS (SELECT FROM looks WHERE tag = id AND simulated = $1::bool OFFSET 0)";
    let tags: Vec<Tag> = server.rows(sql, values![is_simulated])?;
    Ok(tags.into_iter().map(|tag| tag.id).collect())
}

/// Of those entries that have any.
pub fn contents(server: &mut Connection, keys: &[EntryKey]) -> Reply<Vec<(EntryKey, Contents)>> {
    let sql = "SELECT * FROM json_to_recordset($1::json) AS wanted (entry bigint, nonce bigint)
               JOIN contents USING (entry, nonce)";
    let parse = |row: ContentsRow<StoredContents>| match row.stored.parse() {
        Ok(contents) => Ok((row.key, contents)),
        Err(error) => Err(Fault::Garbled(error.into())),
    };
    let rows = server.rows(sql, values![keys])?;
    rows.into_iter().map(parse).collect()
}

/// The entry that has a number at the station of that name.
pub fn find_entry(server: &mut Connection, station: &str, entry: i64) -> Reply<Option<EntryKey>> {
    let sql = "SELECT entry, nonce FROM entries JOIN stations ON id = station
               WHERE lower(name) = lower($1) AND entry = $2::bigint";
    Ok(server.rows(sql, values![station, entry])?.pop())
}

/// The name of the station that has sent an entry, unless that is `own`.
pub fn other_sender(
    server: &mut Connection,
    own: &StationId,
    key: EntryKey,
) -> Reply<Option<String>> {
    #[derive(Deserialize)]
    struct Sender {
        station_name: String,
    }
    let sql = "SELECT station_name FROM history
               WHERE entry = $1::bigint AND nonce = $2::bigint AND station <> $3::uuid";
    let sender: Option<Sender> = server.rows(sql, values![key.entry, key.nonce, own])?.pop();
    Ok(sender.map(|sender| sender.station_name))
}

/// Whether any identifier has gone out in it, and is not void since.
pub fn has_shipment(server: &mut Connection, shipment: &ShipmentId) -> Reply<bool> {
    let sql = "SELECT entry, nonce FROM history AS own
        WHERE contract = $1 AND delivery_order = $2 AND shipment_number = $3 AND outcome <> 'failed'
        AND NOT EXISTS (
            SELECT FROM (SELECT * FROM entries WHERE identifier = own.identifier OFFSET 0) same
            WHERE action = 'void')
        LIMIT 1";
    let values = values![shipment.contract, shipment.delivery_order, shipment.number];
    Ok(!server.rows::<EntryKey>(sql, values)?.is_empty())
}
