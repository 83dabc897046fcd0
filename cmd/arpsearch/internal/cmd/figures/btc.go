package figures

import (
	"cmp"
	"context"
	"fmt"
	"strconv"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/draw"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/plot"
	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/experiment"
	"github.com/arpsearch/arpsearch/internal/system"
	"github.com/arpsearch/arpsearch/metrics/bound"
	"github.com/arpsearch/arpsearch/metrics/btc"
	"github.com/arpsearch/arpsearch/metrics/dmin"
	"github.com/arpsearch/arpsearch/published"
	"github.com/arpsearch/arpsearch/sim"
	"github.com/arpsearch/arpsearch/study"
)

// productBLER lies below BER 1e-6, the paper's operating point, for all its codes.
const productBLER = 2e-5

func figuresBTC() (figures []figure) {
	const first = 6
	for _, k := range []int{424, 848, 1272} {
		for _, measure := range []plot.Measure{plot.BER, plot.BLER} {
			figures = append(figures, figure{
				Name:  strconv.Itoa(first + len(figures)),
				Shows: fmt.Sprintf("%s of the codes of %d bits, simulated and bound", measure, k),
				plan:  func(c *options) (work, error) { return planProducts(c, k, measure) },
			})
		}
	}
	return append(figures,
		figure{Name: "trellis", Shows: "The trellis decoder beside the list, and 7-bit data; 424 bits, rate 3/4",
			plan: planTrellis, ownDecoders: true},
		figure{Name: "multilevel", Shows: "Multilevel 16QAM beside bit-wise demapping, at 3 bits a symbol",
			plan: planMultilevel})
}

func planProducts(c *options, k int, measure plot.Measure) (work, error) {
	rates := errorRates{subject: fmt.Sprint(k, " bits"), measure: measure, bler: productBLER}
	codes, _ := published.Table("btc")
	for _, own := range codes {
		if size, _ := own.Design.Size(); size == k {
			rates.lines = append(rates.lines, line{"R = " + own.Rate.String(), described(own.Design, own.Name), qpsk})
		}
	}
	rates.decorate = func(picture *plot.Figure, curves []study.Curve) {
		var asymptotes []plot.Asymptote
		for _, curve := range curves {
			asymptotes = append(asymptotes, asymptoteOf(curve, measure))
		}
		picture.AddAsymptotes(asymptotes, "union bound, 1 term")
		picture.Height = 3.5
	}
	return rates.plan(c)
}

// asymptoteOf returns the paper's bound between its two operating points, and those points.
func asymptoteOf(curve study.Curve, measure plot.Measure) (a plot.Asymptote) {
	const steps = 20
	d, _ := system.As[design.Product](curve.Record.Design)
	k, n := d.Size()
	distance, multiplicity := btc.Nominal(d)
	union := bound.Union{K: k, N: n, Terms: []dmin.Term{{Weight: distance, Multiplicity: multiplicity}}}
	// A lightest word has this share of the array wrong.
	wrong := float64(distance) / float64(d.Rows.N*d.Columns.N)
	claim := published.ProductClaims()[curve.Name]
	from, to := union.EbN0(10*claim.Simulated.BER/wrong), union.EbN0(claim.Bound.BER/wrong)
	rate := func(ber, bler float64) float64 {
		return map[plot.Measure]float64{plot.BER: ber, plot.BLER: bler}[measure]
	}
	for i := range steps + 1 {
		ebn0 := from + (to-from)*float64(i)/steps
		a.Bound = append(a.Bound, plot.XY{X: ebn0, Y: rate(wrong*union.BLER(ebn0), union.BLER(ebn0))})
	}
	for _, p := range []published.ErrorRatePoint{claim.Simulated, claim.Bound} {
		a.Printed = append(a.Printed, plot.XY{X: p.EbN0, Y: rate(p.BER, p.BLER)})
	}
	return a
}

func planTrellis(c *options) (work, error) {
	product, trellis, narrow := code("btc:424:3/4"), qpsk, qpsk
	trellis.Algorithm, narrow.LLRBits = codec.MaxLog, 7
	return errorRates{subject: "424 bits, R = 3/4", bler: 1e-3, lines: []line{
		{"list", product, qpsk}, {"list, 7-bit data", product, narrow}, {"trellis", product, trellis},
	}}.plan(c)
}

// multilevelCode has nearly the size and the rate of btc:1272:3/4: 1264 bits in 1682. A longer parity
// check would fail before the product code does, and a shorter one would leave that too high a rate.
func multilevelCode() experiment.Multilevel {
	weak, _ := system.As[design.Product](code("btc:23/29x23/29").Design)
	return experiment.Multilevel{Weak: weak, Parity: 8}
}

func planMultilevel(c *options) (work, error) {
	return errorRates{subject: "3 bits a symbol", more: measureMultilevel, lines: []line{
		{"bit-wise, Gray labels", code("btc:1272:3/4"), sim.Settings{Modulation: "16qam"}},
	}}.plan(c)
}

// measureMultilevel starts where the bit-wise curve does, and goes on to the same target.
func measureMultilevel(ctx context.Context, c *options, r *results, curves []study.Curve,
) (_ []plot.RateCurve, err error) {
	const step = 0.25 // dB
	if len(curves[0].Points) == 0 {
		return nil, nil
	}
	target := cmp.Or(c.simulation.BLER, usualBLER)
	var curve sim.Curve
	for ebn0 := curves[0].Points[0].EbN0; err == nil; ebn0 += step {
		c.Status.Progress("multilevel  %.4g dB", ebn0)
		var p sim.Point
		if p, err = multilevelCode().Point(ctx, c.simulation.Settings.Options, c.runAt(ebn0, target)); p.Frames > 0 {
			curve.Points = append(curve.Points, p)
		}
		if p.BLER < target || ebn0 > sim.MaxEbN0 {
			break
		}
	}
	r.Multilevel = append(r.Multilevel, curve.Points...)
	return []plot.RateCurve{draw.RateStyle{}.Line("multilevel", curve)}, err
}
