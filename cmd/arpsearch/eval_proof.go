package main

import (
	"context"
	"errors"
	"time"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/metrics/dmin"
)

// checkpointEvery is the work that a killed proof can lose. A proof that ends
// sooner writes nothing, so it creates no database.
const checkpointEvery = 30 * time.Second

func proofKey(d design.Design) string { return "proof/" + d.ID() }

// prove runs a proof from its checkpoint, if there is one, and keeps that up.
func (e evaluation) prove(ctx context.Context, d design.Design, options dmin.Options) (found metrics.Record, checkpointed bool, err error) {
	key := proofKey(d)
	if !e.fresh && e.hasDB() {
		store, err := e.readDB()
		if err == nil {
			options.Resume, err = store.Checkpoint(key)
		}
		if err != nil {
			return found, false, err
		}
	}
	if checkpointed = options.Resume != nil; checkpointed {
		e.status.Printf("continuing the proof saved in %s", e.dbPath())
	}
	last := time.Now()
	options.Checkpoint = func(state []byte) error {
		if ctx.Err() == nil && time.Since(last) < checkpointEvery {
			return nil
		}
		last = time.Now()
		store, err := e.writeDB()
		if err == nil {
			err = store.SaveCheckpoint(key, state)
		}
		checkpointed = checkpointed || err == nil
		return err
	}
	found, err = metrics.Prove(ctx, d, options)
	if errors.Is(err, dmin.ErrState) {
		e.status.Printf("%v; starting afresh", err)
		options.Resume = nil
		found, err = metrics.Prove(ctx, d, options)
	}
	if err != nil || !checkpointed {
		return found, checkpointed, err
	}
	// The result goes in before its checkpoint goes out.
	store, err := e.writeDB()
	if err == nil {
		_, err = store.Put(found)
	}
	if err == nil {
		err = store.DeleteCheckpoint(key)
	}
	return found, true, err
}
