package db

import (
	"database/sql"

	"github.com/arpsearch/arpsearch/metrics"
)

// SaveCheckpoint replaces the state of the unfinished work called key, and
// stores records in the same transaction, so that a checkpoint is never ahead
// of its results. The key must hold everything that decides the work.
func (d *DB) SaveCheckpoint(key string, state []byte, records ...metrics.Record) error {
	return d.write(func(tx *sql.Tx) error {
		if _, err := d.put(tx, records); err != nil {
			return err
		}
		_, err := tx.Exec("REPLACE INTO checkpoints (key, state) VALUES (?, coalesce(?, x''))", key, state)
		return err
	})
}

// Checkpoint returns the state saved under key, or nil.
func (d *DB) Checkpoint(key string) ([]byte, error) {
	states, err := read(d, scanOne[[]byte], "SELECT state FROM checkpoints WHERE key = ?", key)
	if err != nil || len(states) == 0 {
		return nil, d.explain(err)
	}
	return states[0], nil
}

// DeleteCheckpoint forgets the state saved under key, if there is one.
func (d *DB) DeleteCheckpoint(key string) error {
	return d.write(func(tx *sql.Tx) error {
		_, err := tx.Exec("DELETE FROM checkpoints WHERE key = ?", key)
		return err
	})
}
