CREATE TABLE packs (               -- the pack that an entry's identifier was for
    entry            INTEGER PRIMARY KEY REFERENCES entries,
    contract         TEXT NOT NULL,
    delivery_order   TEXT NOT NULL,
    shipment_number  TEXT NOT NULL,
    pack_name        TEXT NOT NULL,
    pack_contents    TEXT NOT NULL
) STRICT;
CREATE INDEX packs_by_shipment ON packs (contract, delivery_order, shipment_number);

DROP VIEW history;
CREATE VIEW history AS
    SELECT entries.*, coalesce(effect, iif(outcome IN ('verified', 'recorded'), 'done', 'unknown')) AS effect,
        contract, delivery_order, shipment_number, pack_name, pack_contents
    FROM entries LEFT JOIN effects ON effects.entry = id LEFT JOIN packs ON packs.entry = id;

-- As in format 2, with the numbers on paper too.
DROP VIEW serials_on_tags;
DROP INDEX entries_by_serial;
CREATE VIEW serials_on_record AS SELECT
    substr(substr(identifier, 1, instr(identifier, '.') - 1), instr(substr(identifier, 12), ':') + 12) AS issuer,
    CAST(substr(identifier, length(rtrim(identifier, '0123456789')) + 1 + (substr(identifier, 12, 4) = 'sscc'))
        AS INTEGER) AS serial
FROM entries WHERE action IN ('encode', 'label', 'notice', 'void') AND simulated = 0 AND outcome != 'failed';
CREATE INDEX entries_by_serial ON entries (
    substr(substr(identifier, 1, instr(identifier, '.') - 1), instr(substr(identifier, 12), ':') + 12),
    CAST(substr(identifier, length(rtrim(identifier, '0123456789')) + 1 + (substr(identifier, 12, 4) = 'sscc'))
        AS INTEGER)
) WHERE action IN ('encode', 'label', 'notice', 'void') AND simulated = 0 AND outcome != 'failed';

CREATE TABLE load_checks (         -- the last check of each shipment's load
    contract         TEXT NOT NULL,
    delivery_order   TEXT NOT NULL,
    shipment_number  TEXT NOT NULL,
    simulated        INTEGER NOT NULL,
    at               INTEGER NOT NULL,
    heard            TEXT NOT NULL,  -- the EPCs in hex, apart by spaces
    PRIMARY KEY (contract, delivery_order, shipment_number, simulated)
) STRICT;

CREATE TABLE control_numbers (number INTEGER PRIMARY KEY) STRICT;  -- of ship notices
