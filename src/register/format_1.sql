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
