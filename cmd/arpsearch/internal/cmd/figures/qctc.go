package figures

import (
	"context"
	"strings"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/draw"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/plot"
	"github.com/arpsearch/arpsearch/codec/qctc"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/sim"
	"github.com/arpsearch/arpsearch/study"
)

func figuresQCTC() []figure {
	return []figure{
		{Name: "4", Shows: "BER of the two patterns of rate 2/3 at K=1024", plan: planPatterns},
		{Name: "5", Shows: "Throughput of SSPM and Chase combining; K=3072, 16QAM, up to 3 sub-packets",
			plan: planThroughput, untimed: true},
		{Name: "6", Shows: "The energy gathered from sub-packets of rates 1/7, 2/7 and 4/7", plan: planEnergy},
	}
}

func planPatterns(c *options) (work, error) {
	plateau := map[string][]float64{"period 2": {1, 2, 3, 4, 5, 6, 7, 8, 9, 10}}
	return errorRates{subject: "K = 1024, R = 2/3", measure: plot.BER, ebn0: plateau, lines: []line{
		{"period 2", code("qctc:1024:2/3:period2:cdma2000"), qpsk},
		{"period 4", code("qctc:1024:2/3:period4:cdma2000"), qpsk},
	}}.plan(c)
}

// planHARQ returns the work of an experiment on one design. --frames counts its packets.
func (c *options) planHARQ(name string, o study.HARQOptions,
	picture func(*results, []*study.HARQCurve) plot.Figure) (work, error) {
	records := []metrics.Record{code(name)}
	o.Settings = c.settings(o.Settings)
	if o.Packets == 0 {
		o.Packets = c.simulation.Limit.Frames
	}
	return func(ctx context.Context, r *results) (*plot.Figure, error) {
		curves, err := c.Study().HARQ(ctx, records, o)
		if r.HARQ = append(r.HARQ, curves...); err != nil {
			return nil, err
		}
		return new(picture(r, curves)), nil
	}, study.SimOptions{Settings: o.Settings}.Validate(records...)
}

// planThroughput has no channel interleaver, as in the paper.
func planThroughput(c *options) (work, error) {
	o := study.HARQOptions{Settings: sim.Settings{Modulation: "16qam-direct"}, Modes: []qctc.Mode{qctc.SSPM, qctc.PCCM}}
	return c.planHARQ("qctc:3072:4/5:cdma2000", o, func(_ *results, curves []*study.HARQCurve) plot.Figure {
		picture := draw.Throughput(curves, []string{"SSPM", "Chase combining"})
		picture.Title = "K = 3072, first rate 4/5, 16QAM on AWGN"
		return picture
	})
}

func planEnergy(c *options) (work, error) {
	const k, hopeless = 1024, -20 // at that Es/N0 every packet needs all its sub-packets
	o := study.HARQOptions{
		Modes:   []qctc.Mode{qctc.SSPM, qctc.FSPM, qctc.PCCM},
		Lengths: []int{7 * k, 7 * k / 2, 7 * k / 4}, EsN0: []float64{hopeless}, Packets: 1,
	}
	return c.planHARQ("qctc:1024:1/7:cdma2000", o, func(r *results, curves []*study.HARQCurve) plot.Figure {
		r.energies = append(r.energies, curves...)
		lines := make([]plot.Line, len(curves))
		for i, curve := range curves {
			lines[i].Label = strings.ToUpper(string(curve.Mode))
			for _, stretch := range curve.Points[0].Energy {
				lines[i].Points = append(lines[i].Points,
					plot.XY{X: float64(stretch.From), Y: stretch.Energy},
					plot.XY{X: float64(stretch.To), Y: stretch.Energy})
			}
		}
		picture := plot.Energy(lines)
		picture.Title = "K = 1024, rates 1/7, 2/7 and 4/7"
		return picture
	})
}
