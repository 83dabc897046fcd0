package points

import (
	"cmp"
	"context"
	"encoding/json"
	"slices"

	"github.com/arpsearch/arpsearch/db"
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

// Job is the points of a simulation, planned for a cluster.
type Job struct {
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

// slice returns the frames of a point that lie in the shards of a task.
func (p plannedPoint) slice(t Task) (from, frames int64) {
	from = min(int64(t.First)*shardFrames, p.Limit.Frames)
	return p.Before.Frames + from, min(int64(t.End)*shardFrames, p.Limit.Frames) - from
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
	if len(m) > 0 {
		earlier := m[:len(m)-1]
		if c.BlockErrors == m.last().BlockErrors || m.last().Seconds-earlier.last().Seconds < markSeconds {
			m = earlier
		}
	}
	return append(m, c)
}

// taskState is a task's marks by curve and point.
type taskState [][]marks

// Task is the shards First..End-1 of a job, and its last state, which is nil at first.
type Task struct {
	First, End int
	State      []byte
}

// Add plans points of r on top of the stored frames. With resume, those count towards the limit.
func (job *Job) Add(s *sim.Simulator, store *db.DB, r metrics.Record, ebn0 []float64, limit sim.Limit, resume bool,
) error {
	own, _, err := restore(s, store, r)
	if err != nil {
		return err
	}
	curve := plannedCurve{Record: r, Settings: s.Settings()}
	for _, at := range ebn0 {
		left, has := limit, s.Point(at)
		if resume {
			left = sim.Limit{Errors: max(limit.Errors-has.BlockErrors, 0), Frames: max(limit.Frames-has.Frames, 0)}
		}
		curve.Points = append(curve.Points, plannedPoint{has.EbN0, own[has.EbN0], left})
	}
	job.Curves = append(job.Curves, curve)
	return nil
}

// Shards returns the number of shards, at least 1.
func (job *Job) Shards() int {
	frames := int64(1)
	for _, curve := range job.Curves {
		for _, p := range curve.Points {
			frames = max(frames, p.Limit.Frames)
		}
	}
	return int((frames + shardFrames - 1) / shardFrames)
}

// state reads a task's state.
func (job *Job) state(data []byte) (state taskState, err error) {
	for _, curve := range job.Curves {
		state = append(state, make([]marks, len(curve.Points)))
	}
	fits := func(m []marks, c plannedCurve) bool { return len(m) == len(c.Points) }
	if data != nil && (json.Unmarshal(data, &state) != nil || !slices.EqualFunc(state, job.Curves, fits)) {
		return nil, bad.Inputf("a task's result does not fit its plan")
	}
	return state, nil
}

// Run does what remains of a task, and offers each new state.
func (job *Job) Run(ctx context.Context, workers int, task Task, offer func(state []byte)) error {
	for _, curve := range job.Curves {
		if err := checkRevision(curve.Record, curve.Settings); err != nil {
			return err
		}
	}
	state, err := job.state(task.State)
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
	for i, curve := range job.Curves {
		s, err := sim.New(curve.Record.Design, curve.Settings)
		if err != nil {
			return err
		}
		s.Seed, s.Workers = job.Seed, workers
		for j, p := range curve.Points {
			from, frames := p.slice(task)
			done := state[i][j].last()
			// With that many errors of its own, no later frame of the task counts.
			left := sim.Limit{Errors: p.Limit.Errors - done.BlockErrors, Frames: frames - done.Frames}
			if left.Errors <= 0 || left.Frames <= 0 {
				continue
			}
			// The simulator counts from frame 0; the frames before ours add nothing.
			done.Frames += from
			s.Restore(p.EbN0, job.Seed, done)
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

// Collected is a curve of a job, with the Earlier frames that the database had besides.
type Collected struct {
	sim.Curve
	Earlier int64
}

// Collect stores what the tasks have counted, done or not, through simulators
// that Keep has connected to store. Doing so again changes nothing.
func (job *Job) Collect(ctx context.Context, store *db.DB, tasks []Task,
	simulator func(metrics.Record, sim.Settings) (*sim.Simulator, error),
) (curves []Collected, err error) {
	states := make([]taskState, len(tasks))
	for i, task := range tasks {
		if states[i], err = job.state(task.State); err != nil {
			return nil, err
		}
	}
	for i, planned := range job.Curves {
		revised, err := isRevised(planned.Record, planned.Settings)
		if err != nil {
			return nil, err
		}
		if revised {
			curve, err := planned.collectRevised(store, job.Seed, tasks,
				func(task, point int) marks { return states[task][i][point] })
			if err != nil {
				return nil, err
			}
			curves = append(curves, curve)
			continue
		}
		s, err := simulator(planned.Record, planned.Settings)
		if err != nil {
			return nil, err
		}
		s.Seed = job.Seed
		curve := Collected{Curve: s.Curve()}
		curve.Name = planned.Record.Name
		for j, p := range planned.Points {
			added, err := p.fold(ctx, s, tasks, func(task int) marks { return states[task][i][j] })
			if err != nil {
				return nil, err
			}
			point, err := p.store(s, added)
			if err != nil {
				return nil, err
			}
			curve.Earlier += point.Frames - added.Frames
			if point.Frames > 0 {
				curve.Points = append(curve.Points, point)
			}
		}
		slices.SortFunc(curve.Points, func(p, q sim.Point) int { return cmp.Compare(p.EbN0, q.EbN0) })
		curves = append(curves, curve)
	}
	return curves, nil
}

// store stores the point with the frames that the job has added.
func (p plannedPoint) store(s *sim.Simulator, added sim.Count) (sim.Point, error) {
	own := p.Before.Plus(added)
	s.Restore(p.EbN0, s.Seed, own)
	point := s.Point(p.EbN0)
	if own.Frames == 0 {
		return point, nil
	}
	return point, s.Progress(sim.Update{Point: point, Own: own, Final: true})
}

// fold adds the tasks' counts in the order of their frames, up to the limit or
// the first gap: just the frames that a local run would count.
func (p plannedPoint) fold(ctx context.Context, s *sim.Simulator, tasks []Task, of func(task int) marks,
) (total sim.Count, err error) {
	for task := 0; task < len(tasks) && total.BlockErrors < p.Limit.Errors; task++ {
		from, frames := p.slice(tasks[task])
		m, wanted := of(task), p.Limit.Errors-total.BlockErrors
		if past := slices.IndexFunc(m, func(c sim.Count) bool { return c.BlockErrors >= wanted }); past >= 0 {
			short := m[:past].last()
			left := sim.Limit{Errors: wanted - short.BlockErrors, Frames: frames - short.Frames}
			rest, err := s.Count(ctx, sim.Shard{EbN0: p.EbN0, First: from + short.Frames, Limit: left})
			return total.Plus(short).Plus(rest), err
		}
		total = total.Plus(m.last())
		if m.last().Frames < frames {
			break
		}
	}
	return total, nil
}
