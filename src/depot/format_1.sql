-- Rows are only ever added, so a station needs no right to change or delete one.
CREATE SCHEMA IF NOT EXISTS tagwright;
CREATE EXTENSION IF NOT EXISTS pg_trgm SCHEMA tagwright;

CREATE TABLE depot (id uuid PRIMARY KEY, format integer NOT NULL);  -- one row
INSERT INTO depot VALUES (gen_random_uuid(), 1);

CREATE TABLE stations (
    id      uuid PRIMARY KEY,
    name    text NOT NULL,
    joined  timestamptz NOT NULL DEFAULT now()
);
CREATE UNIQUE INDEX stations_by_name ON stations (lower(name));

-- One for each transaction that took something from a station. A station whose last is missing sends everything again.
CREATE TABLE receipts (
    station  uuid NOT NULL REFERENCES stations,
    at       timestamptz NOT NULL,
    PRIMARY KEY (station, at)
);

CREATE TABLE entries (             -- as in a station's register, once they have ended
    station          uuid NOT NULL,
    entry            bigint NOT NULL,
    nonce            bigint NOT NULL,       -- the same in every copy of the station's register
    at               timestamptz NOT NULL,  -- by the station's clock
    happened         timestamptz NOT NULL,  -- by the server's, and in the order of its tag's history
    received         timestamptz NOT NULL,
    computer         text NOT NULL,
    user_name        text NOT NULL,
    reader           text NOT NULL,
    simulated        boolean NOT NULL,
    tag              text COLLATE "C" NOT NULL,
    action           text NOT NULL,
    identifier       text COLLATE "C" NOT NULL,
    label            text NOT NULL,
    outcome          text NOT NULL,
    effect           text NOT NULL,
    detail           text NOT NULL,
    contract         text,
    delivery_order   text,
    shipment_number  text,
    pack_name        text,
    pack_contents    text,
    written_at       text,
    bumper           text NOT NULL,
    replaced_tcn     text NOT NULL,         -- what the tag was found to hold
    issuer           text COLLATE "C",      -- of an identifier that went out with a serial number
    serial           bigint,
    words            text NOT NULL,         -- what it can be found by, in small letters and a phrase to a line
    short_keys       integer[] NOT NULL,    -- the upper half of each phrase's key
    PRIMARY KEY (station, entry),
    UNIQUE (entry, nonce)
);
CREATE INDEX entries_in_order ON entries (happened, entry, nonce);
CREATE INDEX entries_by_tag ON entries (tag, simulated, happened) WHERE tag <> '';
CREATE INDEX entries_by_identifier ON entries (identifier);
CREATE INDEX entries_by_serial ON entries (issuer, serial) WHERE issuer IS NOT NULL;
CREATE INDEX entries_by_shipment ON entries (contract, delivery_order, shipment_number) WHERE contract IS NOT NULL;
CREATE INDEX entries_by_action ON entries (action, happened);
CREATE INDEX entries_unusual ON entries (entry, nonce) WHERE outcome NOT IN ('verified', 'recorded');
-- Each search reads all that is pending, for each group of keys.
CREATE INDEX entries_by_phrase ON entries USING gin (short_keys) WITH (gin_pending_list_limit = 128);

CREATE TABLE phrases (key bigint PRIMARY KEY, phrase text NOT NULL);
-- With an x around each character, every one and every two make a trigram.
CREATE FUNCTION spread(phrase text) RETURNS text IMMUTABLE RETURN 'x' || regexp_replace(phrase, '.', '\&x', 'g');
-- The extension may have been there already, in another schema.
DO $$ BEGIN EXECUTE (
    SELECT format('CREATE INDEX phrases_by_text ON phrases USING gin (phrase %1$s.gin_trgm_ops, spread(phrase) %1$s.gin_trgm_ops)
                   WITH (gin_pending_list_limit = 1024)', extnamespace::regnamespace)
    FROM pg_extension WHERE extname = 'pg_trgm');
END $$;

CREATE TABLE contents (            -- as in a station's register
    entry        bigint NOT NULL,
    nonce        bigint NOT NULL,
    written_at   text,
    tag_size     bigint NOT NULL,
    shipment     text,
    kept         text,
    replaced     text,
    low_battery  boolean NOT NULL,
    PRIMARY KEY (entry, nonce)
);

CREATE TABLE failures (            -- of labels and notices that were sent as recorded
    entry    bigint NOT NULL,
    nonce    bigint NOT NULL,
    outcome  text NOT NULL,
    effect   text NOT NULL,
    detail   text NOT NULL,
    PRIMARY KEY (entry, nonce)
);

CREATE VIEW history AS SELECT
    station, (SELECT name FROM stations WHERE id = station) AS station_name, entry, nonce, at, happened, received,
    computer, user_name, reader, simulated, tag, action, identifier, label,
    coalesce(failures.outcome, entries.outcome) AS outcome,
    coalesce(failures.effect, entries.effect) AS effect,
    coalesce(failures.detail, entries.detail) AS detail,
    contract, delivery_order, shipment_number, pack_name, pack_contents,
    written_at, bumper, replaced_tcn, issuer, serial, words, short_keys
FROM entries LEFT JOIN failures USING (entry, nonce);

CREATE TABLE claims (              -- each stands for an entry that a station is about to make
    number           bigint GENERATED ALWAYS AS IDENTITY,
    station          uuid NOT NULL,
    after_entry      bigint NOT NULL,       -- the station's last entry then
    at               timestamptz NOT NULL DEFAULT clock_timestamp(),
    simulated        boolean NOT NULL,
    tag              text COLLATE "C" NOT NULL,
    action           text NOT NULL,
    identifier       text COLLATE "C" NOT NULL,
    label            text NOT NULL,
    contract         text,
    delivery_order   text,
    shipment_number  text,
    pack_name        text,
    pack_contents    text,
    issuer           text COLLATE "C",
    serial           bigint,
    PRIMARY KEY (identifier, number)
);
CREATE INDEX claims_by_serial ON claims (issuer, serial) WHERE issuer IS NOT NULL;

CREATE TABLE looks (               -- active tags as readers have seen them
    tag          text COLLATE "C" NOT NULL,
    simulated    boolean NOT NULL,
    station      uuid NOT NULL,
    at           timestamptz NOT NULL,      -- by the station's clock
    happened     timestamptz NOT NULL,      -- by the server's
    low_battery  boolean,
    found        text,                      -- null if its memory was not read
    found_tcn    text COLLATE "C",
    found_label  text,
    found_time   text,
    confirms     timestamptz,               -- if it found what a recorded change had left: when that happened
    PRIMARY KEY (tag, simulated, station, at)
);
CREATE INDEX looks_by_tag ON looks (tag, simulated, happened);
CREATE INDEX looks_by_tcn ON looks (found_tcn) WHERE found_tcn IS NOT NULL;

CREATE TABLE series (issuer text COLLATE "C" PRIMARY KEY);
CREATE TABLE ranges (              -- the last that was set for an issuer holds
    number  bigint GENERATED ALWAYS AS IDENTITY,
    issuer  text COLLATE "C" NOT NULL,
    first   bigint NOT NULL,
    last    bigint NOT NULL,
    at      timestamptz NOT NULL DEFAULT now(),
    PRIMARY KEY (issuer, number),
    CHECK (0 <= first AND first <= last)
);
CREATE TABLE station_ranges (      -- those that stations had when they joined; without a range above, the highest holds
    issuer  text COLLATE "C" NOT NULL,
    first   bigint NOT NULL,
    last    bigint NOT NULL,
    PRIMARY KEY (issuer, first, last)
);
CREATE TABLE serials (
    number   bigint GENERATED ALWAYS AS IDENTITY,
    station  uuid NOT NULL,
    -- A block that was handed out, numbers that were issued from one, or numbers that a station issued alone.
    kind     text NOT NULL CHECK (kind IN ('block', 'issued', 'alone')),
    issuer   text COLLATE "C" NOT NULL,
    first    bigint NOT NULL,
    last     bigint NOT NULL,
    span     numrange GENERATED ALWAYS AS (numrange(first, last + 1::numeric)) STORED,
    nonce    bigint,
    at       timestamptz NOT NULL DEFAULT now(),
    PRIMARY KEY (station, number),
    UNIQUE (issuer, first, last, nonce)
);
CREATE INDEX serials_by_last ON serials (issuer, last);
CREATE INDEX serials_issued_alone ON serials (issuer, last) WHERE kind = 'alone';
CREATE INDEX serials_by_span ON serials USING spgist (span);

CREATE TABLE clashes (             -- numbers that two stations have both used
    subject  text NOT NULL,
    station  uuid NOT NULL,        -- the one whose use arrived later
    other    uuid NOT NULL,
    words    text NOT NULL,
    at       timestamptz NOT NULL DEFAULT clock_timestamp(),
    PRIMARY KEY (station, other, subject)
);

CREATE TABLE control_numbers (number integer PRIMARY KEY CHECK (number <= 999999999));  -- of ship notices
