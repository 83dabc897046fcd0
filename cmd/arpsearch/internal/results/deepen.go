package results

import (
	"context"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/app"
	"github.com/arpsearch/arpsearch/internal/points"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/sim"
	"github.com/arpsearch/arpsearch/study"
)

// Deepen follows each curve down to a target that is too low to count, by
// estimates of rare events, which are stored. It leaves a curve that is there
// already, or that the estimator cannot serve. If there are no curves and start
// is set, each design gets one of the default decoder.
func (r *Set) Deepen(ctx context.Context, a *app.App, target float64, start bool) error {
	if target == 0 || target >= study.LeastCounted {
		return nil
	}
	if len(r.Curves) == 0 && start {
		for _, record := range r.Records {
			settings, err := sim.Settings{}.For(record.Design)
			if err != nil {
				return err
			}
			r.Curves = append(r.Curves, sim.Curve{Design: record.Design.ID(), Name: record.Name, Settings: settings})
		}
	}
	for i, c := range r.Curves {
		at := r.IndexOf(c.Design)
		if at < 0 || c.Needed(target).Reached() {
			continue
		}
		records := []metrics.Record{r.Records[at]}
		o := study.SimOptions{Settings: c.Settings, BLER: target, Rare: true}
		if now, _ := c.Settings.For(records[0].Design); now != c.Settings || o.Validate(records...) != nil {
			continue
		}
		deeper, err := a.Study().Simulate(ctx, records, o)
		if err != nil {
			return err
		}
		for _, p := range deeper[0].Points {
			r.Curves[i].Points = points.With(r.Curves[i].Points, p)
		}
	}
	return nil
}
