package points

import (
	"encoding/json"
	"math"
	"slices"

	"github.com/arpsearch/arpsearch/db"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/sim"
)

// isRevised reports whether the decoder has changed since a plan with these settings was made.
func isRevised(r metrics.Record, planned sim.Settings) (bool, error) {
	now, err := planned.For(r.Design)
	return now.Revision != planned.Revision, err
}

// checkRevision refuses to continue the work of a decoder that has since been revised.
func checkRevision(r metrics.Record, planned sim.Settings) error {
	revised, err := isRevised(r, planned)
	if err == nil && revised {
		return bad.Inputf("the job was planned for revision %d of its decoder, which this release lacks; "+
			"run its tasks with the task.sh in its folder", planned.Revision)
	}
	return err
}

// esn0Of returns the Es/N0 of a point as a simulator reports it.
func esn0Of(r metrics.Record, settings sim.Settings, ebn0 float64) float64 {
	return math.Round((ebn0+settings.Offset(r.Design))*1e7)/1e7 + 0
}

// collectRevised stores a curve whose decoder has since been revised, under the settings of its plan.
// The job's own program cannot, once a newer one has opened the database.
func (c plannedCurve) collectRevised(store *db.DB, seed uint64, tasks []Task, of func(task, point int) marks,
) (Collected, error) {
	key, err := json.Marshal(c.Settings)
	if err != nil {
		return Collected{}, err
	}
	added := map[float64]int64{} // frames by Eb/N0
	for i, p := range c.Points {
		count := p.sum(tasks, func(task int) marks { return of(task, i) })
		added[p.EbN0] = count.Frames
		if count.Frames == 0 {
			continue
		}
		stream := db.Point{Settings: key, EbN0: p.EbN0, EsN0: esn0Of(c.Record, c.Settings, p.EbN0), Seed: seed}
		if err := put(store, c.Record, stream, p.Before.Plus(count)); err != nil {
			return Collected{}, err
		}
	}
	stored, err := countedCurves(store, c.Record)
	result := Collected{Curve: sim.Curve{Design: c.Record.Design.ID(), Name: c.Record.Name, Settings: c.Settings}}
	for _, point := range pointsUnder(stored, c.Settings) {
		if frames, planned := added[point.EbN0]; planned {
			result.Points = append(result.Points, point)
			result.Earlier += point.Frames - frames
		}
	}
	return result, err
}

// sum is fold without a decoder, so it ends on the first mark that reaches the limit, and not on the very frame.
func (p plannedPoint) sum(tasks []Task, of func(task int) marks) (total sim.Count) {
	for i, task := range tasks {
		m, wanted := of(i), p.Limit.Errors-total.BlockErrors
		if past := slices.IndexFunc(m, func(c sim.Count) bool { return c.BlockErrors >= wanted }); past >= 0 {
			return total.Plus(m[past])
		}
		total = total.Plus(m.last())
		if _, frames := p.slice(task); m.last().Frames < frames {
			break
		}
	}
	return total
}
