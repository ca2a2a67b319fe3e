-- What a depot's server needs to know of each row, and whether it has that row yet. Times are in microseconds since 1970.
ALTER TABLE entries ADD COLUMN nonce INTEGER;       -- random, to tell it from another with its number; null before this format
ALTER TABLE entries ADD COLUMN ended INTEGER;       -- by this computer's clock; until it ends, when it began
ALTER TABLE entries ADD COLUMN boot INTEGER;        -- which start of the computer that was in, if the system tells
ALTER TABLE entries ADD COLUMN uptime INTEGER;      -- and how long after it
ALTER TABLE entries ADD COLUMN not_before INTEGER;  -- the last receipt when it began
ALTER TABLE entries ADD COLUMN unsent INTEGER NOT NULL DEFAULT 1;
CREATE INDEX entries_unsent ON entries (id) WHERE unsent;

ALTER TABLE serials_issued ADD COLUMN nonce INTEGER;
UPDATE serials_issued SET nonce = random();
ALTER TABLE serials_issued ADD COLUMN late INTEGER NOT NULL DEFAULT 1;  -- it got its nonce after the numbers went out
ALTER TABLE serials_issued ADD COLUMN unsent INTEGER NOT NULL DEFAULT 1;
CREATE INDEX serials_unsent ON serials_issued (issuer, first) WHERE unsent;

ALTER TABLE tags ADD COLUMN seen INTEGER NOT NULL DEFAULT 0;  -- seen_at, more finely
ALTER TABLE tags ADD COLUMN boot INTEGER;
ALTER TABLE tags ADD COLUMN uptime INTEGER;
ALTER TABLE tags ADD COLUMN read INTEGER;                     -- when what was found was found
ALTER TABLE tags ADD COLUMN unsent INTEGER NOT NULL DEFAULT 1;
CREATE INDEX tags_unsent ON tags (tag) WHERE unsent;
UPDATE tags SET seen = seen_at * 1000000 + 999999;
UPDATE tags SET read = seen WHERE found_after >= (
    SELECT coalesce(max(id), 0) FROM entries
    WHERE entries.tag = tags.tag AND entries.simulated = tags.simulated);

CREATE TABLE sending (             -- at most one row: what the unsent marks refer to
    station  TEXT NOT NULL,        -- this station's ID in its depot
    receipt  INTEGER,              -- when the server last took something from it, by the server's clock
    lost     INTEGER NOT NULL      -- the server has lost what it was sent, and nobody has been told yet
) STRICT;

CREATE TABLE depot_series (issuer TEXT PRIMARY KEY) STRICT;  -- those that must not count on from the highest issued here

CREATE TABLE clashes (             -- numbers that this station and another have both used
    words       TEXT PRIMARY KEY,
    found_here  INTEGER NOT NULL,  -- it showed in what this station sent
    told        INTEGER NOT NULL DEFAULT 0
) STRICT;
