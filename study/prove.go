package study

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
func (s *Study) prove(ctx context.Context, d design.Design, terms int, fresh bool,
) (found metrics.Record, checkpointed bool, err error) {
	key, options := proofKey(d), s.distanceOptions(terms)
	if !fresh {
		store, err := s.existing()
		if store != nil {
			options.Resume, err = store.Checkpoint(key)
		}
		if err != nil {
			return found, false, err
		}
	}
	checkpointed = options.Resume != nil
	if checkpointed {
		s.options.Notice("continuing the proof saved in %s", s.path)
	}
	last := time.Now()
	options.Checkpoint = func(state []byte) error {
		if ctx.Err() == nil && time.Since(last) < checkpointEvery {
			return nil
		}
		last = time.Now()
		store, err := s.Writer()
		if err == nil {
			err = store.SaveCheckpoint(key, state)
		}
		checkpointed = checkpointed || err == nil
		return err
	}
	found, err = metrics.Prove(ctx, d, options)
	if errors.Is(err, dmin.ErrState) {
		s.options.Notice("%v; starting afresh", err)
		options.Resume = nil
		found, err = metrics.Prove(ctx, d, options)
	}
	if err != nil || !checkpointed {
		return found, checkpointed, err
	}
	// The result goes in before its checkpoint goes out.
	store, err := s.Writer()
	if err == nil {
		_, err = store.Put(found)
	}
	if err == nil {
		err = store.DeleteCheckpoint(key)
	}
	return found, true, err
}
