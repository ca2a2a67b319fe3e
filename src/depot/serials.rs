//! The server as the one authority for serial numbers: ranges, blocks, and what has been issued.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::delivery::Sender;
use super::locks::{self, Kind};
use super::{Connection, Reply, StationId, clashes, values};
use crate::register::{SerialIssue, SerialSpan};

/// Where one issuer's numbers stand in a depot.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
pub struct Series {
    pub issuer: String,
    pub range: SerialSpan,
    /// The highest in the range that a station has issued alone.
    pub floor: Option<i64>,
    /// The highest that has been issued or handed out at all.
    top: Option<i64>,
}

impl Series {
    /// The numbers that the next blocks come from, if there are any.
    pub fn free(&self) -> Option<SerialSpan> {
        let [first, last] = self.range;
        let next = self.top.map_or(Some(0), |top| top.checked_add(1))?;
        Some([first.max(next), last]).filter(|[first, last]| first <= last)
    }
}

/// Of `issuer`, or without one of every issuer that the depot knows.
pub fn series(server: &mut Connection, issuer: Option<&str>) -> Reply<Vec<Series>> {
    let highest = |condition| {
        format!(
            "(SELECT last FROM serials WHERE issuer = known.issuer AND first <= range.last
              AND {condition} ORDER BY last DESC LIMIT 1)"
        )
    };
    let sql = format!(
        "SELECT issuer, ARRAY[first, last] AS range, {} AS floor, {} AS top
         FROM (SELECT issuer FROM series WHERE $1 IS NULL UNION ALL SELECT $1 WHERE $1 IS NOT NULL) known,
         LATERAL (
             SELECT first, last FROM (
                 SELECT 2 AS rank, number AS turn, first, last FROM ranges WHERE issuer = known.issuer
                 UNION ALL SELECT 1, first, first, last FROM station_ranges WHERE issuer = known.issuer
                 UNION ALL SELECT 0, 0, 1, {}
             ) each ORDER BY rank DESC, turn DESC, last LIMIT 1) range
         ORDER BY issuer",
        highest("kind = 'alone'"),
        highest("true"),
        i64::MAX
    );
    server.rows(&sql, values![issuer])
}

pub fn one_series(server: &mut Connection, issuer: &str) -> Reply<Series> {
    series(server, Some(issuer))?
        .pop()
        .ok_or(super::Fault::NoDepot)
}

/// A span of one issuer's numbers.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Span {
    pub issuer: String,
    pub first: i64,
    pub last: i64,
}

impl Span {
    pub fn new(issuer: &str, [first, last]: SerialSpan) -> Self {
        Self {
            issuer: issuer.to_owned(),
            first,
            last,
        }
    }
}

/// Has every station keep a reserve for these issuers.
pub fn add_series(server: &mut Connection, issuers: &[&str]) -> Reply<()> {
    let row = |issuer| serde_json::json!({ "issuer": issuer });
    server.add_rows("series", &Vec::from_iter(issuers.iter().map(row)))
}

/// For the ranges that a station had when it joined. None confines a depot that has been issuing
/// without one.
pub fn add_station_ranges(server: &mut Connection, ranges: &[Span]) -> Reply<()> {
    let sql = "INSERT INTO station_ranges
        SELECT * FROM json_populate_recordset(NULL::station_ranges, $1::json) new
        WHERE EXISTS (SELECT FROM station_ranges WHERE issuer = new.issuer)
        OR NOT EXISTS (SELECT FROM serials WHERE issuer = new.issuer AND kind <> 'block')
        ON CONFLICT DO NOTHING";
    server.execute(sql, values![ranges])
}

pub fn set_range(server: &mut Connection, range: &Span) -> Reply<()> {
    server.transaction(|server| {
        locks::take(server, Kind::Series, [range.issuer.as_str()])?;
        add_series(server, &[&range.issuer])?;
        let sql = "INSERT INTO ranges (issuer, first, last) VALUES ($1, $2::bigint, $3::bigint)";
        server.execute(sql, values![range.issuer, range.first, range.last])
    })
}

/// What a station asks the server for.
#[derive(Clone, Debug)]
pub struct Wish {
    pub issuer: String,
    /// It wants all of these or none.
    pub needed: u64,
    /// And as many of these as can be spared.
    pub spare: u64,
    /// How many it has in reserve besides.
    pub held: u64,
    /// The needed ones must not be higher.
    pub largest: u64,
}

impl Wish {
    /// The block to hand out from the `free` numbers. A reserve is at most a quarter of what is
    /// left, so that the first station leaves some for the others.
    pub fn block(&self, free: Option<SerialSpan>) -> Option<SerialSpan> {
        let [first, last] = free?.map(i64::unsigned_abs);
        if self.needed > (last.min(self.largest) + 1).saturating_sub(first) {
            return None;
        }
        let left = last - first + 1 - self.needed;
        let share = (left.saturating_add(self.held) / 4).saturating_sub(self.held);
        let count = self.needed + self.spare.min(share);
        Some([first, first + count.checked_sub(1)?].map(u64::cast_signed))
    }
}

/// Hands out a block above everything that has been issued or handed out, if the wish can be met.
/// Also returns the series as it stood before.
pub fn take_block(
    server: &mut Connection,
    station: &StationId,
    wish: &Wish,
) -> Reply<(Series, Option<SerialSpan>)> {
    server.transaction(|server| {
        locks::take(server, Kind::Series, [wish.issuer.as_str()])?;
        let series = one_series(server, &wish.issuer)?;
        let block = wish.block(series.free());
        if let Some(block) = block {
            add_series(server, &[&wish.issuer])?;
            add_blocks(server, station, &[Span::new(&wish.issuer, block)])?;
        }
        Ok((series, block))
    })
}

/// Also for a reserve that the server has forgotten, having been put back to an earlier time.
pub fn add_blocks(server: &mut Connection, station: &StationId, blocks: &[Span]) -> Reply<()> {
    let sql = "INSERT INTO serials (station, kind, issuer, first, last)
               SELECT $1::uuid, 'block', * FROM json_to_recordset($2::json)
               AS blocks (issuer text, first bigint, last bigint)";
    server.execute(sql, values![station, blocks])
}

/// What a station's reserve must be checked against.
#[derive(Default)]
pub struct ReserveCheck {
    /// By issuer and ascending: what has been issued, typed or handed to another station.
    pub taken: BTreeMap<String, Vec<SerialSpan>>,
    /// The parts of the reserve that the server does not know to be this station's.
    pub forgotten: Vec<Span>,
}

pub fn check_reserve(
    server: &mut Connection,
    station: &StationId,
    reserve: &[Span],
) -> Reply<ReserveCheck> {
    #[derive(Deserialize)]
    struct Row {
        is_forgotten: bool,
        #[serde(flatten)]
        span: Span,
    }
    let is_inside = "issuer = own.issuer COLLATE \"C\" AND serial BETWEEN own.first AND own.last";
    let sql = format!(
        "SELECT own.issuer, found.*
         FROM json_to_recordset($2::json) AS own (issuer text, first bigint, last bigint), LATERAL (
             WITH near AS MATERIALIZED (
                 SELECT *, kind = 'block' AND station = $1::uuid AS is_own_block FROM serials
                 WHERE span && numrange(own.first, own.last + 1::numeric))
             SELECT false AS is_forgotten, first, last FROM near
                 WHERE issuer = own.issuer AND NOT is_own_block
             UNION SELECT false, serial, serial FROM entries WHERE {is_inside}
             UNION SELECT false, serial, serial FROM claims WHERE {is_inside}
             UNION SELECT true, own.first, own.last WHERE NOT EXISTS (
                 SELECT FROM near WHERE issuer = own.issuer AND is_own_block AND last >= own.last)
         ) found ORDER BY found.first"
    );
    let mut check = ReserveCheck::default();
    for Row { is_forgotten, span } in server.rows(&sql, values![station, reserve])? {
        if is_forgotten {
            check.forgotten.push(span);
        } else {
            let taken = check.taken.entry(span.issuer).or_default();
            taken.push([span.first, span.last]);
        }
    }
    Ok(check)
}

/// Of `serials`, the first that lies in another station's block and is not known to be issued, with
/// that station's name.
pub fn first_reserved(
    server: &mut Connection,
    station: &StationId,
    serials: &[Span],
) -> Reply<Option<(i64, String)>> {
    #[derive(Deserialize)]
    struct Reserved {
        first: i64,
        name: String,
    }
    let sql = "SELECT typed.first, name
        FROM json_to_recordset($2::json) AS typed (issuer text, first numeric), LATERAL (
            SELECT station, kind FROM (SELECT * FROM serials WHERE span @> typed.first OFFSET 0) near
            WHERE issuer = typed.issuer ORDER BY kind = 'block' LIMIT 1) holder
        JOIN stations ON id = station WHERE kind = 'block' AND station <> $1::uuid LIMIT 1";
    let found: Option<Reserved> = server.rows(sql, values![station, serials])?.pop();
    Ok(found.map(|found| (found.first, found.name)))
}

/// Records what a station has issued, within the transaction of its parcel.
pub(super) fn report(
    server: &mut Connection,
    sender: &Sender,
    issues: &[SerialIssue],
) -> Reply<()> {
    if issues.is_empty() {
        return Ok(());
    }
    let mut issuers = Vec::from_iter(issues.iter().map(|issue| issue.issuer.as_str()));
    issuers.dedup();
    locks::take(server, Kind::Series, issuers.iter().copied())?;
    add_series(server, &issuers)?;
    let sql = "INSERT INTO serials (station, kind, issuer, first, last, nonce)
        SELECT $1::uuid, CASE WHEN EXISTS (
            SELECT FROM (SELECT * FROM serials WHERE span @> new.first::numeric OFFSET 0) near
            WHERE issuer = new.issuer AND kind = 'block' AND station = $1::uuid
        ) THEN 'issued' ELSE 'alone' END, *
        FROM json_to_recordset($2::json) AS new (issuer text, first bigint, last bigint, nonce bigint)
        ON CONFLICT DO NOTHING RETURNING issuer, first, last, nonce";
    let added: Vec<SerialIssue> = server.rows(sql, values![sender.id, issues])?;
    clashes::check_serials(server, &sender.id, &sender.name, &added)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_block_has_all_that_is_needed_and_leaves_most_of_a_small_range() {
        let block = |needed, held, largest, free| {
            let wish = Wish {
                issuer: String::new(),
                needed,
                spare: 1000,
                held,
                largest,
            };
            wish.block(Some(free))
        };
        assert_eq!(block(5, 0, u64::MAX, [1, i64::MAX]), Some([1, 1005]));
        assert_eq!(block(20, 0, u64::MAX, [1, 100]), Some([1, 40]));
        assert_eq!(block(0, 20, u64::MAX, [41, 100]), None);
        assert_eq!(block(60, 0, u64::MAX, [41, 100]), Some([41, 100]));
        assert_eq!(block(61, 0, u64::MAX, [41, 100]), None);
        assert_eq!(block(11, 0, 50, [41, 100]), None);
        assert_eq!(block(1, 0, u64::MAX, [i64::MAX; 2]), Some([i64::MAX; 2]));
    }
}
