-- +goose Up
-- Estimates of rare events are kept apart from counted points, so that no query
-- adds one to the other. state holds the repeats from which the figures come.
CREATE TABLE estimates (
    design    TEXT NOT NULL REFERENCES designs (id),
    settings  TEXT NOT NULL,
    ebn0_db   REAL NOT NULL,
    seed      TEXT NOT NULL,
    version   INTEGER NOT NULL,
    method    TEXT NOT NULL,
    bler      REAL NOT NULL,
    bler_low  REAL NOT NULL,
    bler_high REAL NOT NULL,
    ber       REAL NOT NULL,
    repeats   INTEGER NOT NULL,
    state     TEXT NOT NULL,
    stored    TEXT NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%SZ')),
    PRIMARY KEY (design, settings, ebn0_db, seed, version),
    CHECK (bler BETWEEN bler_low AND bler_high)
) STRICT;
