package study

import (
	"context"
	"encoding/json"
	"errors"
	"slices"

	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/byvalue"
	"github.com/arpsearch/arpsearch/internal/distance"
	"github.com/arpsearch/arpsearch/internal/system"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/metrics/dmin"
)

// proofWork is the last pass of a proof, as distance.Plan cuts it.
type proofWork struct {
	Record metrics.Record  `json:"design"`
	Terms  int             `json:"terms"`
	Plan   json.RawMessage `json:"plan"`
}

// PlanProof does the standard check, and returns the rest of the proof of so many terms as a job.
// That has no shards if the check was proof enough.
func (s *Study) PlanProof(ctx context.Context, r metrics.Record, terms int) (Job, error) {
	if err := byvalue.Validate(r.Design); err != nil {
		return Job{}, err
	}
	w := &proofWork{Record: metrics.Record{Design: r.Design, Name: r.Name, Note: r.Note}, Terms: terms}
	code, err := w.enumerator()
	if err != nil {
		return Job{}, err
	}
	plan, shards, err := distance.Plan(ctx, code, s.distanceOptions(terms))
	if err != nil {
		return Job{}, err
	}
	w.Plan = plan
	return newJob(kindProof, w, shards)
}

func (w *proofWork) enumerator() (distance.Enumerator, error) {
	if code := system.Of(w.Record.Design); code != nil {
		if e, err := code.Enumerator(); !errors.Is(err, system.ErrClosedForm) {
			return e, err
		}
	}
	return nil, bad.Inputf("only the proof of a turbo or precoded code can run on a cluster")
}

func (w *proofWork) run(ctx context.Context, s *Study, t Task, offer func([]byte)) error {
	code, err := w.enumerator()
	if err != nil {
		return err
	}
	options := dmin.Options{Workers: s.options.Workers, Terms: w.Terms, Resume: t.State}
	if t.State == nil {
		options.Resume = w.Plan
	}
	options.Checkpoint = func(state []byte) error {
		offer(state)
		return nil
	}
	state, err := distance.RunShards(ctx, code, t.First, t.End, options)
	if state != nil {
		offer(state)
	}
	return err
}

func (w *proofWork) collect(ctx context.Context, s *Study, tasks []Task) (Outcome, error) {
	if _, err := w.enumerator(); err != nil {
		return Outcome{}, err
	}
	begun := slices.DeleteFunc(statesOf(tasks), func(state []byte) bool { return state == nil })
	merged, missing, err := distance.Merge(append([][]byte{w.Plan}, begun...)...)
	if err != nil {
		return Outcome{}, err
	}
	// With shards missing, only read off the bounds: the lower one is still the
	// plan's, and the upper one has what the tasks found.
	finishing, stop := context.WithCancel(ctx)
	defer stop()
	if len(missing) > 0 {
		stop()
	}
	options := s.distanceOptions(w.Terms)
	options.Resume = merged
	found, err := metrics.Prove(finishing, w.Record.Design, options)
	if err != nil && (ctx.Err() != nil || !errors.Is(err, context.Canceled)) {
		return Outcome{}, err
	}
	if found, err = metrics.Merge(w.Record, found); err != nil {
		return Outcome{}, err
	}
	return Outcome{Proof: &found}, s.put(found)
}
