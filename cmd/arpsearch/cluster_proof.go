package main

import (
	"context"
	"encoding/json"
	"errors"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/cluster"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/distance"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/metrics/dmin"
)

// proofWork is the last pass of a proof, as distance.Plan cuts it.
type proofWork struct {
	Record metrics.Record  `json:"design"`
	Terms  int             `json:"terms"`
	Plan   json.RawMessage `json:"plan"`
}

// submitProof does the standard check here, and sends the rest to the cluster.
func (e evaluation) submitProof(ctx context.Context, f *slurmFlags, r metrics.Record) error {
	work := &proofWork{Record: metrics.Record{Design: r.Design, Name: r.Name, Note: r.Note}, Terms: e.terms}
	code, err := work.enumerator()
	if err != nil {
		return err
	}
	plan, shards, err := distance.Plan(ctx, code, dmin.Options{Workers: e.workers, Terms: e.terms, Progress: e.distanceProgress()})
	if err != nil {
		return err
	}
	if work.Plan = plan; shards > 0 {
		return e.submit(ctx, f, work, shards)
	}
	e.status.Printf("the standard check has proven it already; nothing was submitted")
	e.save = e.save || !f.dryRun
	return e.run(ctx, r)
}

func (w *proofWork) enumerator() (distance.Enumerator, error) {
	if t, ok := metrics.AsTurbo(w.Record.Design); ok {
		return distance.Turbo(t)
	}
	if p, ok := w.Record.Design.(design.Precoded); ok {
		return distance.Precoded(p)
	}
	return nil, bad.Inputf("only the proof of a turbo or precoded code can run on a cluster")
}

func (w *proofWork) run(ctx context.Context, a *app, first, end int, state []byte, offer func([]byte)) error {
	code, err := w.enumerator()
	if err != nil {
		return err
	}
	if state == nil {
		state = w.Plan
	}
	state, err = distance.RunShards(ctx, code, first, end, dmin.Options{Workers: a.workers, Terms: w.Terms, Resume: state,
		Checkpoint: func(state []byte) error { offer(state); return nil }})
	if state != nil {
		offer(state)
	}
	return err
}

func (w *proofWork) collect(ctx context.Context, a *app, _ cluster.Plan, results []cluster.Result) error {
	if _, err := w.enumerator(); err != nil {
		return err
	}
	states := [][]byte{w.Plan}
	for _, r := range results {
		if r.State != nil {
			states = append(states, r.State)
		}
	}
	merged, missing, err := distance.Merge(states...)
	if err != nil {
		return err
	}
	// With shards missing, only read off the bounds: the lower one is still the
	// plan's, and the upper one has what the tasks found.
	finishing, stop := context.WithCancel(ctx)
	defer stop()
	if len(missing) > 0 {
		stop()
	}
	found, err := metrics.Prove(finishing, w.Record.Design, dmin.Options{Workers: a.workers, Terms: w.Terms, Resume: merged, Progress: a.distanceProgress()})
	if err != nil && (ctx.Err() != nil || !errors.Is(err, context.Canceled)) {
		return err
	}
	if found, err = metrics.Merge(w.Record, found); err != nil {
		return err
	}
	store, err := a.writeDB()
	if err == nil {
		_, err = store.Put(found)
	}
	if err != nil {
		return err
	}
	return a.printEvaluation(found)
}
