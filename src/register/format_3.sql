CREATE TABLE tags (                -- each active tag that was changed or seen
    tag          TEXT NOT NULL,
    simulated    INTEGER NOT NULL,
    seen_at      INTEGER NOT NULL,
    low_battery  INTEGER,          -- null if it has not been seen since format 2
    found        TEXT,             -- its state when it was last looked at; null if it never was
    found_tcn    TEXT,
    found_label  TEXT,             -- the bumper number or the container code
    found_time   TEXT,             -- the time of writing that it showed
    found_after  INTEGER,          -- the last entry that had ended by then
    PRIMARY KEY (tag, simulated)
) STRICT, WITHOUT ROWID;
CREATE INDEX tags_by_found_tcn ON tags (found_tcn) WHERE found_tcn IS NOT NULL;

INSERT INTO tags (tag, simulated, seen_at)
SELECT tag, simulated, max(at) FROM entries
WHERE action IN ('write', 'erase', 'format', 'wipe') GROUP BY tag, simulated;

CREATE TABLE low_batteries (entry INTEGER PRIMARY KEY REFERENCES entries) STRICT;
