-- +goose Up
CREATE TABLE checkpoints (
    key    TEXT PRIMARY KEY,
    state  BLOB NOT NULL,
    stored TEXT NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%SZ'))
) STRICT;
