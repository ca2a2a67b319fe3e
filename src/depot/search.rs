//! Finding entries by any part of their text.
//!
//! A text that many entries hold is found soonest by reading them from the newest on. Any other is
//! looked for among the distinct phrases, whose keys then lead to their entries. Indexing the
//! entries' own trigrams does not do: an entry with a dozen long numbers has most of those of digits.

use std::collections::BTreeMap;

use crc::{CRC_64_XZ, Crc};
use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use super::lookup::entries;
use super::rows::{OTHER_COLUMNS, USE_COLUMNS};
use super::{Connection, Reply, StationId, values};
use crate::keyed::Keyed;
use crate::register::{Entry, EntryFilter, Outcome, SharedEntry};

/// The share of the entries that tells how common a text is, in percent.
const SAMPLE: f64 = 0.2;
/// Reaching an entry through its phrase costs as much as reading this many in their order.
const COST_BY_PHRASE: f64 = 13.0;
/// The index takes as long for each entry as it is given keys at once.
const KEYS_AT_ONCE: usize = 100;

const HAS_TEXT: &str = "(words LIKE $1 OR words LIKE $2)";
const NEWEST_FIRST: &str = "ORDER BY happened DESC, entry DESC, nonce DESC LIMIT $10::bigint";

fn key(phrase: &str) -> i64 {
    static CRC: Crc<u64> = Crc::<u64>::new(&CRC_64_XZ);
    CRC.checksum(phrase.as_bytes()).cast_signed()
}

/// What an entry keeps of the phrases that are the lines of its `words`: the upper half of each key.
pub(super) fn short_keys(words: &str) -> Vec<i32> {
    words.lines().map(|line| (key(line) >> 32) as i32).collect()
}

pub(super) fn add_phrases<'a>(
    server: &mut Connection,
    words: impl Iterator<Item = &'a str>,
) -> Reply<()> {
    #[derive(Serialize)]
    struct Row<'a> {
        key: i64,
        phrase: &'a str,
    }
    // Added in one order, two stations' cannot deadlock.
    let phrases = BTreeMap::from_iter(words.flat_map(str::lines).map(|line| (key(line), line)));
    let rows = phrases.into_iter().map(|(key, phrase)| Row { key, phrase });
    server.add_rows("phrases", &Vec::from_iter(rows))
}

/// The entries that `filter` lets through, newest first, from the one before `last` on.
pub fn search(
    server: &mut Connection,
    own: &StationId,
    filter: &EntryFilter,
    last: Option<&Entry>,
    limit: u32,
) -> Reply<Vec<SharedEntry>> {
    let mut spellings = filter.spellings();
    spellings.retain(|text| !text.is_empty());
    let patterns = Vec::from_iter(spellings.iter().map(|text| pattern(text, "")));
    let mut condition = format!(
        "($1 IS NULL OR {HAS_TEXT})
         AND ($3 IS NULL OR happened >= $3::timestamptz) AND ($4 IS NULL OR happened < $4::timestamptz)
         AND ($5 IS NULL OR action = $5) AND ($6 IS NULL OR outcome = $6)
         AND ($7 IS NULL OR (happened, entry, nonce) < ($7::timestamptz, $8::bigint, $9::bigint))"
    );
    let is_usual = |outcome| matches!(outcome, Outcome::Verified | Outcome::Recorded);
    if !filter.outcome.is_none_or(is_usual) {
        condition += " AND (entry, nonce) IN (
            SELECT entry, nonce FROM entries WHERE outcome NOT IN ('verified', 'recorded')
            UNION SELECT entry, nonce FROM failures)";
    }
    if !patterns.is_empty() && !is_common(server, &patterns, limit)? {
        condition = by_phrase(&condition);
    }
    // A trigram index knows nothing shorter, so such a text is looked for with its letters spread.
    let is_short =
        |text: &&String| text.chars().count() < 3 && text.contains(char::is_alphanumeric);
    let short = spellings.first().filter(is_short);
    // The server's calendar has no year before 1.
    let times = filter.times();
    let [start, end] = times.map(|time| time.map(|time| time.max(Timestamp::UNIX_EPOCH)));
    let values = values![
        patterns.first(),
        patterns.get(1),
        start,
        end,
        filter.action.map(Keyed::key),
        filter.outcome.map(Keyed::key),
        last.and_then(Entry::happened),
        last.map(|last| last.key().entry),
        last.map(|last| last.key().nonce),
        limit,
        short.map(|text| pattern(text, "x"))
    ];
    let sql = format!(
        "SELECT {USE_COLUMNS}, {OTHER_COLUMNS} FROM history WHERE {condition} {NEWEST_FIRST}"
    );
    entries(server, own, &sql, values)
}

/// Whether reading from the newest on will find `limit` entries sooner than their phrases would.
fn is_common(server: &mut Connection, patterns: &[String], limit: u32) -> Reply<bool> {
    #[derive(Deserialize)]
    struct Sample {
        read: f64,
        found: f64,
    }
    let sql = format!(
        "SELECT count(*) AS read, count(*) FILTER (WHERE {HAS_TEXT}) AS found
         FROM entries TABLESAMPLE SYSTEM ({SAMPLE}) REPEATABLE (0)"
    );
    let Sample { read, found } = server.row(&sql, values![patterns.first(), patterns.get(1)])?;
    let matches = found * 100.0 / SAMPLE;
    Ok(found > 0.0 && f64::from(limit) * read / found < matches * COST_BY_PHRASE)
}

/// The same entries as `condition` gives, by way of the phrases that have the text.
fn by_phrase(condition: &str) -> String {
    format!(
        "(happened, entry, nonce) IN (
             SELECT DISTINCT happened, entry, nonce FROM (
                 SELECT array_agg(short_key) AS wanted FROM (
                     SELECT (key >> 32)::int AS short_key, row_number() OVER () AS place FROM phrases
                     WHERE CASE WHEN $11 IS NULL THEN phrase LIKE $1 OR phrase LIKE $2
                                ELSE spread(phrase) LIKE $11 END
                 ) keys GROUP BY place / {KEYS_AT_ONCE}
             ) groups, LATERAL (
                 SELECT * FROM (SELECT * FROM history WHERE short_keys && wanted OFFSET 0) near
                 WHERE {condition}
             ) found {NEWEST_FIRST})"
    )
}

/// For `LIKE`, with `between` around each character, and none having a special meaning.
fn pattern(text: &str, between: &str) -> String {
    let mut pattern = format!("%{between}");
    for character in text.to_lowercase().chars() {
        if matches!(character, '%' | '_' | '\\') {
            pattern.push('\\');
        }
        pattern.push(character);
        pattern += between;
    }
    pattern + "%"
}
