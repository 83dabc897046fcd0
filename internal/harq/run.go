package harq

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"math"
	"time"

	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/shard"
	"github.com/arpsearch/arpsearch/sim"
)

const (
	// shardPackets is the packets of each point that a cluster's shard holds.
	shardPackets = 256
	// stateInterval spaces out the states that a run offers.
	stateInterval = time.Second
)

// Run is an experiment under way.
type Run struct {
	// Curves holds a curve for each scheme, as far as Measure has come.
	Curves []*Curve
	// Workers is the number of threads; 0 is one for each core.
	Workers int
	// Progress, unless nil, is told what is being measured.
	Progress func(curve *Curve, step string)
	// Offer, unless nil, is given the State about once a second.
	Offer func(state []byte)

	experiment  Experiment
	checkpoints []json.RawMessage // of each scheme's simulator
	pace        *shard.Pace
}

// Start checks every scheme, and does no work.
func (e Experiment) Start() (*Run, error) {
	r := &Run{experiment: e, pace: shard.Every(stateInterval)}
	for i, s := range e.Schemes {
		r.checkpoints = append(r.checkpoints, json.RawMessage("[]"))
		err := r.with(i, func(h *sim.HARQ) error {
			k, _ := s.Mother.Design.Size()
			r.Curves = append(r.Curves, &Curve{
				Design: s.Design, Name: s.Name, Mode: s.Mode, Settings: h.Settings(), Miss: e.Miss, K: k,
				Buffer: len(s.Buffer), SubPackets: s.SubPackets, Family: s.Family, BLER: e.BLER,
				Points: []sim.HARQPoint{},
			})
			return nil
		})
		if err != nil {
			return nil, err
		}
	}
	return r, nil
}

// Key names the run's checkpoint. It does not depend on which defaults are spelt out.
func (r *Run) Key() (string, error) {
	e, settings := r.experiment, []sim.Settings{}
	e.Settings = sim.Settings{}
	for _, curve := range r.Curves {
		settings = append(settings, curve.Settings)
	}
	text, err := json.Marshal(struct {
		Experiment
		Decoders []sim.Settings
	}{e, settings})
	return fmt.Sprintf("harq/%x", sha256.Sum256(text)), err
}

// State returns all that has been counted, as JSON.
func (r *Run) State() ([]byte, error) { return json.Marshal(r.checkpoints) }

// Resume adds States of other runs of the experiment. A nil one holds nothing.
func (r *Run) Resume(states ...[]byte) error {
	var all [][]json.RawMessage
	for _, state := range states {
		if state == nil {
			continue
		}
		var checkpoints []json.RawMessage
		if json.Unmarshal(state, &checkpoints) != nil || len(checkpoints) != len(r.checkpoints) {
			return bad.Inputf("a saved state does not fit its experiment")
		}
		all = append(all, checkpoints)
	}
	var err error
	for i := 0; i < len(r.checkpoints) && err == nil; i++ {
		err = r.with(i, func(h *sim.HARQ) (err error) {
			for _, checkpoints := range all {
				err = cmp.Or(err, h.Resume(checkpoints[i]))
			}
			return err
		})
	}
	return err
}

// with lends the simulator of a scheme to work. Only its counts are kept, not its decoders.
func (r *Run) with(scheme int, work func(*sim.HARQ) error) error {
	e := r.experiment
	plan := e.Schemes[scheme].Plan
	plan.Mother = e.Schemes[scheme].Mother.Design
	h, err := sim.NewHARQ(plan, e.Settings, e.Miss)
	if err != nil {
		return err
	}
	keep := func() (err error) {
		r.checkpoints[scheme], err = h.Checkpoint()
		return err
	}
	h.Seed, h.Workers = e.Seed, r.Workers
	h.Progress = func() error {
		if r.Offer == nil || !r.pace.Due() {
			return nil
		}
		return cmp.Or(keep(), r.offer())
	}
	if err := h.Resume(r.checkpoints[scheme]); err != nil {
		return err
	}
	return cmp.Or(work(h), keep())
}

func (r *Run) offer() error {
	state, err := r.State()
	if err == nil && r.Offer != nil {
		r.Offer(state)
	}
	return err
}

func (r *Run) tell(curve *Curve, step string) {
	if r.Progress != nil {
		r.Progress(curve, step)
	}
}

// Measure fills in the curves. When ctx ends they hold what is counted by then.
func (r *Run) Measure(ctx context.Context) (err error) {
	e := r.experiment
	for i := 0; i < len(r.Curves) && e.BLER > 0 && err == nil; i++ {
		err = r.with(i, func(h *sim.HARQ) error { return r.measureNeeds(ctx, h, r.Curves[i]) })
	}
	points := e.EsN0
	if points == nil {
		points = sweepOver(r.Curves)
	}
	for i := 0; i < len(r.Curves) && err == nil; i++ {
		err = r.with(i, func(h *sim.HARQ) error { return r.measurePoints(ctx, h, r.Curves[i], points) })
	}
	return err
}

func (r *Run) measureNeeds(ctx context.Context, h *sim.HARQ, curve *Curve) error {
	for i := range curve.SubPackets {
		r.tell(curve, fmt.Sprintf("the Es/N0 for %d of %d transmissions", i+1, len(curve.SubPackets)))
		needed, err := h.Needed(ctx, i+1, curve.BLER, r.experiment.Packets)
		if err != nil {
			return err
		}
		curve.Needed = append(curve.Needed, needed)
	}
	return nil
}

func (r *Run) measurePoints(ctx context.Context, h *sim.HARQ, curve *Curve, points []float64) error {
	for _, esn0 := range points {
		r.tell(curve, fmt.Sprintf("%.4g dB", esn0))
		p, err := h.Point(ctx, esn0, r.experiment.Packets)
		if p.Packets > 0 {
			curve.Points = append(curve.Points, p)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// Shards returns the number of shards of an experiment that has its points.
func (e Experiment) Shards() int { return int((e.Packets + shardPackets - 1) / shardPackets) }

// Task runs the shards first..end-1, and offers its last state too. A shard has
// some packets of every point; the bisections for BLER are dealt out whole, in
// turn. A run that resumes the states of all tasks has nothing left to count.
func (r *Run) Task(ctx context.Context, first, end int) (err error) {
	e, bisection := r.experiment, 0
	for i := 0; i < len(e.Schemes) && err == nil; i++ {
		err = r.with(i, func(h *sim.HARQ) (err error) {
			for j := 0; j < len(e.Schemes[i].SubPackets) && e.BLER > 0 && err == nil; j++ {
				if owner := bisection % e.Shards(); owner >= first && owner < end {
					_, err = h.Needed(ctx, j+1, e.BLER, e.Packets)
				}
				bisection++
			}
			for j := 0; j < len(e.EsN0) && err == nil; j++ {
				err = h.Share(ctx, e.EsN0[j], int64(first)*shardPackets, min(int64(end)*shardPackets, e.Packets))
			}
			return err
		})
	}
	return cmp.Or(r.offer(), err)
}

// sweepOver returns points half a dB apart, from below the least Es/N0 that is
// needed to above the greatest.
func sweepOver(curves []*Curve) (points []float64) {
	const step, margin = 0.5, 1.5
	low, high := math.Inf(1), math.Inf(-1)
	for _, curve := range curves {
		for _, e := range curve.Needed {
			if e.Reached() {
				low, high = min(low, e.DB), max(high, e.DB)
			}
		}
	}
	if low > high {
		low, high = -10, 20
	}
	for i := math.Floor((low - margin) / step); i <= math.Ceil((high+margin)/step); i++ {
		points = append(points, i*step)
	}
	return points
}
