package harq

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"github.com/arpsearch/arpsearch/db"
	"github.com/arpsearch/arpsearch/internal/shard"
)

// saveInterval is the most work that a killed run loses.
const saveInterval = 10 * time.Second

// Store is where a run keeps its checkpoint.
type Store struct {
	// Existing is the database, or nil while there is none.
	Existing *db.DB
	// Create opens it for writing. A short run that finishes never asks.
	Create func() (*db.DB, error)
	// Note is told when a run resumes, and when it cannot be saved. The results
	// do not depend on the checkpoint, so that is no failure.
	Note func(text string)
}

// MeasureResuming is Measure that goes on from the run's checkpoint, saves one
// now and then and when it is interrupted, and removes it at the end.
func (r *Run) MeasureResuming(ctx context.Context, s Store) error {
	key, err := r.Key()
	var saved []byte
	if err == nil && s.Existing != nil {
		saved, err = s.Existing.Checkpoint(key)
	}
	if err != nil {
		return err
	}
	if err := r.Resume(saved); err != nil {
		s.Note(fmt.Sprintf("warning: %v; those packets are run again", err))
	} else if saved != nil {
		s.Note("resuming from the checkpoint in the database")
	}
	var failure error
	write := func(change func(*db.DB) error) {
		if failure != nil {
			return
		}
		var store *db.DB
		if store, failure = s.Create(); failure == nil {
			failure = change(store)
		}
		if failure != nil {
			s.Note(fmt.Sprintf("warning: the checkpoint cannot be written: %v", failure))
		}
	}
	save := func(state []byte) {
		saved = state
		write(func(store *db.DB) error { return store.SaveCheckpoint(key, state) })
	}
	pace := shard.Every(saveInterval)
	r.Offer = func(state []byte) {
		if pace.Due() {
			save(state)
		}
	}
	if err := r.Measure(ctx); err != nil {
		r.Offer = save
		return cmp.Or(r.offer(), err)
	}
	if saved != nil {
		write(func(store *db.DB) error { return store.DeleteCheckpoint(key) })
	}
	return nil
}
