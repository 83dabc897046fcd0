-- +goose Up
CREATE TABLE runs (
    id       TEXT PRIMARY KEY,
    command  TEXT NOT NULL,
    seed     TEXT NOT NULL, -- decimal digits: SQLite has no unsigned 64-bit integer
    settings TEXT,
    version  TEXT NOT NULL,
    stored   TEXT NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%SZ'))
) STRICT;

-- The columns from k to information_weight repeat what file and dmin hold, so
-- that they can be indexed. Metrics are NULL until they are measured.
CREATE TABLE designs (
    id                 TEXT PRIMARY KEY,
    system             TEXT NOT NULL,
    k                  INTEGER NOT NULL,
    n                  INTEGER NOT NULL,
    rate               REAL NOT NULL,
    nominal_rate       REAL NOT NULL,
    span               INTEGER,
    girth              INTEGER,
    dmin_lower         INTEGER,
    dmin_upper         INTEGER,
    multiplicity       INTEGER,
    information_weight INTEGER,
    name               TEXT,
    note               TEXT,
    run                TEXT REFERENCES runs (id),
    stored             TEXT NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%SZ')),
    file               TEXT NOT NULL,
    dmin               TEXT,
    details            TEXT
) STRICT;

-- These orders carry the filtered columns, so a filter never reads the table.
CREATE INDEX designs_by_rank ON designs (dmin_upper DESC, multiplicity, span DESC, girth DESC, id, k, n, rate, nominal_rate, dmin_lower, information_weight, system);
CREATE INDEX designs_by_size ON designs (k, dmin_upper DESC, multiplicity, span DESC, girth DESC, id, n, rate, nominal_rate, dmin_lower, information_weight, system);
CREATE INDEX designs_by_span ON designs (span DESC, dmin_upper DESC, multiplicity, girth DESC, id, k, n, rate, nominal_rate, dmin_lower, information_weight, system);
CREATE INDEX designs_by_run ON designs (run) WHERE run IS NOT NULL;
CREATE INDEX designs_with_text ON designs (name, note) WHERE name IS NOT NULL OR note IS NOT NULL;
CREATE INDEX designs_by_name ON designs (name) WHERE name IS NOT NULL;
