-- +goose Up
-- A row counts frames 0 to frames-1 of the stream that its key decides. A
-- longer count replaces a shorter one, so no frame is ever counted twice.
CREATE TABLE points (
    design       TEXT NOT NULL REFERENCES designs (id),
    settings     TEXT NOT NULL,
    ebn0_db      REAL NOT NULL,
    seed         TEXT NOT NULL,
    esn0_db      REAL NOT NULL,
    frames       INTEGER NOT NULL,
    block_errors INTEGER NOT NULL,
    bit_errors   INTEGER NOT NULL,
    seconds      REAL NOT NULL,
    details      TEXT,
    stored       TEXT NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%SZ')),
    PRIMARY KEY (design, settings, ebn0_db, seed),
    CHECK (block_errors BETWEEN 0 AND frames AND bit_errors >= 0)
) STRICT;
