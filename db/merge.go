package db

import (
	"context"
	"database/sql"
	"fmt"

	"github.com/arpsearch/arpsearch/metrics"
)

// Merged counts what Merge did.
type Merged struct {
	// Designs is how many the other database holds, and Added how many of
	// them were new.
	Designs int `json:"designs"`
	Added   int `json:"added"`
	// Points is how many error-rate points were new or had more frames or repeats.
	Points int `json:"points"`
}

// Merge adds the designs, runs and points of another database, as Put and
// PutPoints would, and those of its checkpoints that d lacks. It believes
// them: Check the other database first. Merging again changes nothing, so a
// merge that was cut short is finished by repeating it.
func (d *DB) Merge(ctx context.Context, from *DB) (Merged, error) {
	var done Merged
	err := from.pages(ctx, func(page []entry) (err error) {
		records, points := make([]metrics.Record, len(page)), make([][]Point, len(page))
		estimates := make([][]Estimate, len(page))
		for i, e := range page {
			if e.fault != nil {
				return fmt.Errorf("design %s of %s cannot be read: %v", e.id, from.path, e.fault)
			}
			records[i] = e.record
			if points[i], err = from.Points(e.id); err != nil {
				return err
			}
			if estimates[i], err = from.Estimates(e.id); err != nil {
				return err
			}
		}
		var next Merged
		err = d.write(func(tx *sql.Tx) error {
			next = done
			added, err := d.put(tx, records)
			next.Designs, next.Added = next.Designs+len(page), next.Added+added
			for i := 0; i < len(page) && err == nil; i++ {
				added, err = putPoints(tx, page[i].id, points[i])
				next.Points += added
				if err == nil {
					added, err = putEstimates(tx, page[i].id, estimates[i])
					next.Points += added
				}
			}
			return err
		})
		if err == nil {
			done = next
		}
		return err
	})
	if err != nil {
		return done, err
	}
	return done, d.mergeCheckpoints(from)
}

// mergeCheckpoints comes last, since a checkpoint vouches for stored results.
func (d *DB) mergeCheckpoints(from *DB) error {
	keys, err := read(from, scanOne[string], "SELECT key FROM checkpoints")
	if err != nil {
		return from.explain(err)
	}
	for _, key := range keys {
		state, err := from.Checkpoint(key)
		if err == nil && state != nil {
			err = d.write(func(tx *sql.Tx) error {
				_, err := tx.Exec("INSERT INTO checkpoints (key, state) VALUES (?, ?) ON CONFLICT DO NOTHING",
					key, state)
				return err
			})
		}
		if err != nil {
			return err
		}
	}
	return nil
}
