package main

import (
	"cmp"
	"context"
	"encoding/json"
	"slices"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/cluster"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/term"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/sim"
)

const (
	// shardFrames is the frames of each point that a shard holds, so that every
	// task has its share of every point.
	shardFrames = 256
	// markSeconds bounds the work that collecting does again to end a point on
	// the very frame that reaches --errors.
	markSeconds = 5
)

// simulationWork is the points of a simulation.
type simulationWork struct {
	Seed   uint64         `json:"seed"`
	Curves []plannedCurve `json:"curves"`
}

type plannedCurve struct {
	Record   metrics.Record `json:"design"`
	Settings sim.Settings   `json:"settings"`
	Points   []plannedPoint `json:"points"`
}

type plannedPoint struct {
	EbN0 float64 `json:"ebn0_db"`
	// Before is what the seed had when the plan was made; Limit comes on top.
	Before sim.Count `json:"before"`
	Limit  sim.Limit `json:"limit"`
}

// slice returns the frames of a point that lie in shards first..end-1.
func (p plannedPoint) slice(first, end int) (from, frames int64) {
	from = min(int64(first)*shardFrames, p.Limit.Frames)
	return p.Before.Frames + from, min(int64(end)*shardFrames, p.Limit.Frames) - from
}

// marks is a task's count of one point at rising numbers of frames.
type marks []sim.Count

func (m marks) last() sim.Count {
	if len(m) == 0 {
		return sim.Count{}
	}
	return m[len(m)-1]
}

// with returns m with a later count. The last mark stays only if an error
// follows it that no mark precedes by less than markSeconds.
func (m marks) with(c sim.Count) marks {
	if n := len(m); n > 0 && (c.BlockErrors == m[n-1].BlockErrors || m[n-1].Seconds-m[:n-1].last().Seconds < markSeconds) {
		m = m[:n-1]
	}
	return append(m, c)
}

// simulationState is a task's marks by curve and point.
type simulationState [][]marks

func (w *simulationWork) state(data []byte) (state simulationState, err error) {
	if data == nil {
		for _, curve := range w.Curves {
			state = append(state, make([]marks, len(curve.Points)))
		}
		return state, nil
	}
	if json.Unmarshal(data, &state) != nil || !slices.EqualFunc(state, w.Curves, func(m []marks, c plannedCurve) bool { return len(m) == len(c.Points) }) {
		return nil, bad.Inputf("a task's result does not fit its plan")
	}
	return state, nil
}

// submit plans the trials' points on top of the stored frames.
func (c *simulateCommand) submit(ctx context.Context, f *slurmFlags, trials []trial) error {
	if c.ebn0 == nil && c.esn0 == nil || c.noStore {
		return bad.Inputf("--slurm needs the points, as --ebn0 or --esn0, and stores its results, so --no-store does not go with it")
	}
	store, err := c.readDB()
	if err != nil {
		return err
	}
	work, frames := &simulationWork{Seed: c.seed}, int64(1)
	for _, t := range trials {
		points, err := c.points(t)
		if err != nil {
			return err
		}
		own, err := restore(t.Simulator, store, t.record)
		if err != nil {
			return err
		}
		curve := plannedCurve{Record: t.record, Settings: t.Settings()}
		for _, ebn0 := range points {
			limit, has := t.limit, t.Point(ebn0)
			if c.resume {
				limit = sim.Limit{Errors: max(limit.Errors-has.BlockErrors, 0), Frames: max(limit.Frames-has.Frames, 0)}
			}
			curve.Points, frames = append(curve.Points, plannedPoint{has.EbN0, own[has.EbN0], limit}), max(frames, limit.Frames)
		}
		work.Curves = append(work.Curves, curve)
	}
	return c.app.submit(ctx, f, work, int((frames+shardFrames-1)/shardFrames))
}

func (w *simulationWork) run(ctx context.Context, a *app, first, end int, data []byte, offer func([]byte)) error {
	state, err := w.state(data)
	if err != nil {
		return err
	}
	report := func() error {
		data, err := json.Marshal(state)
		offer(data)
		return err
	}
	if err := report(); err != nil {
		return err
	}
	for i, curve := range w.Curves {
		s, err := sim.New(curve.Record.Design, curve.Settings)
		if err != nil {
			return err
		}
		s.Seed, s.Workers = w.Seed, a.workers
		for j, p := range curve.Points {
			from, frames := p.slice(first, end)
			done := state[i][j].last()
			// With that many errors of its own, no later frame of the task counts.
			left := sim.Limit{Errors: p.Limit.Errors - done.BlockErrors, Frames: frames - done.Frames}
			if left.Errors <= 0 || left.Frames <= 0 {
				continue
			}
			// The simulator counts from frame 0; the frames before ours add nothing.
			done.Frames += from
			s.Restore(p.EbN0, w.Seed, done)
			s.Progress = func(u sim.Update) error {
				u.Own.Frames -= from
				state[i][j] = state[i][j].with(u.Own)
				return report()
			}
			if _, err := s.Extend(ctx, p.EbN0, left); err != nil {
				return err
			}
		}
	}
	return nil
}

func (w *simulationWork) collect(ctx context.Context, a *app, plan cluster.Plan, results []cluster.Result) (err error) {
	states := make([]simulationState, len(results))
	for task, r := range results {
		if states[task], err = w.state(r.State); err != nil {
			return err
		}
	}
	a.seed = w.Seed
	var curves []measuredCurve
	for i, curve := range w.Curves {
		measured, err := curve.collect(ctx, a, plan, func(task, point int) marks { return states[task][i][point] })
		if err != nil {
			return err
		}
		curves = append(curves, measured)
	}
	return a.printCurves(curves, term.Text)
}

// collect stores the points of one curve, and returns them with any frames that
// the database has besides.
func (c plannedCurve) collect(ctx context.Context, a *app, plan cluster.Plan, of func(task, point int) marks) (measuredCurve, error) {
	s, err := a.simulator(c.Record, c.Settings)
	if err != nil {
		return measuredCurve{}, err
	}
	curve, earlier := trial{Simulator: s, record: c.Record}.curve(), int64(0)
	for i, p := range c.Points {
		added, err := p.fold(ctx, s, plan, func(task int) marks { return of(task, i) })
		if err != nil {
			return measuredCurve{}, err
		}
		own := p.Before.Plus(added)
		s.Restore(p.EbN0, s.Seed, own)
		point := s.Point(p.EbN0)
		if own.Frames > 0 {
			if err := s.Progress(sim.Update{Point: point, Own: own, Final: true}); err != nil {
				return measuredCurve{}, err
			}
		}
		if earlier += point.Frames - added.Frames; point.Frames > 0 {
			curve.Points = append(curve.Points, point)
		}
	}
	slices.SortFunc(curve.Points, func(p, q sim.Point) int { return cmp.Compare(p.EbN0, q.EbN0) })
	return measuredCurve{curve, c.Record.Design, earlier}, nil
}

// fold adds the tasks' counts in the order of their frames, up to the limit or
// the first gap: just the frames that a local run would count.
func (p plannedPoint) fold(ctx context.Context, s *sim.Simulator, plan cluster.Plan, of func(task int) marks) (total sim.Count, err error) {
	for task := 0; task < plan.Tasks && total.BlockErrors < p.Limit.Errors; task++ {
		from, frames := p.slice(plan.Range(task))
		m, wanted := of(task), p.Limit.Errors-total.BlockErrors
		if past := slices.IndexFunc(m, func(c sim.Count) bool { return c.BlockErrors >= wanted }); past >= 0 {
			short := m[:past].last()
			rest, err := s.Count(ctx, sim.Shard{EbN0: p.EbN0, First: from + short.Frames, Limit: sim.Limit{Errors: wanted - short.BlockErrors, Frames: frames - short.Frames}})
			return total.Plus(short).Plus(rest), err
		}
		if total = total.Plus(m.last()); m.last().Frames < frames {
			break
		}
	}
	return total, nil
}
