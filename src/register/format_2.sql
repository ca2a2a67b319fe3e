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
