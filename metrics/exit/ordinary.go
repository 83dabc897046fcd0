package exit

import (
	"context"
	"math"
	"sync"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/biawgn"
	"github.com/arpsearch/arpsearch/internal/kernel"
	"github.com/arpsearch/arpsearch/internal/rng"
)

// priorSteps is the number of steps from no prior information to all.
const priorSteps = 20

// Ordinary measures each component's transfer curve on Gaussian priors (ten
// Brink, 2001), at 21 values of their information. The chart's End is where the
// iterations on those curves stop.
//
// Behind a precoder, its decoder gets such priors from both components, and its
// output is replaced by Gaussian LLRs of the same information.
func Ordinary(ctx context.Context, d design.Precoded, o ChartOptions) (Chart, error) {
	o, err := o.withDefaults(d)
	if err != nil {
		return Chart{}, err
	}
	k := d.Turbo.K
	precoded := d.Precoder.Structure(k) != "plain"
	counts, err := o.measure(ctx, d, 2*(priorSteps+1), func(b *bench, counts []histogram) {
		var noise [3][]float32
		for i := range noise {
			noise[i] = normals(k, rng.Key(b.key, priorStream, uint64(i)))
		}
		for step := range priorSteps + 1 {
			prior := float64(step) / priorSteps
			b.Restart()
			b.gaussian(prior, noise[0], func(i int) *kernel.Vector { return &b.Cells[i].Extrinsic })
			b.gaussian(prior, noise[1], func(i int) *kernel.Vector { return &b.First[i] })
			b.Accumulate(b.decided)
			if precoded {
				var h histogram
				b.countSystematic(&h)
				b.gaussian(h.information(), noise[2], func(i int) *kernel.Vector { return &b.Cells[i].Systematic })
			}
			b.component(0, 1, &counts[2*step])
			b.gaussian(prior, noise[0], func(i int) *kernel.Vector { return &b.Cells[i].Extrinsic })
			b.component(1, 1, &counts[2*step+1])
		}
	})
	if err != nil {
		return Chart{}, err
	}
	var c Chart
	for step := range priorSteps + 1 {
		prior := float64(step) / priorSteps
		c.First = append(c.First, Point{prior, counts[2*step].information()})
		c.Second = append(c.Second, Point{prior, counts[2*step+1].information()})
	}
	for range o.Iterations {
		c.End[0] = follow(c.First, c.End[1])
		c.End[1] = follow(c.Second, c.End[0])
	}
	return c, nil
}

// follow interpolates a transfer curve.
func follow(curve []Point, prior float64) float64 {
	i := min(int(prior*priorSteps), priorSteps-1)
	return curve[i].Extrinsic + float64((prior-curve[i].Prior)*priorSteps*(curve[i+1].Extrinsic-curve[i].Extrinsic))
}

// informations tabulates the information of Gaussian LLRs by their standard
// deviation, in steps of deviationStep.
var informations = sync.OnceValue(func() []float64 {
	table := make([]float64, 12/deviationStep)
	for i := range table[1:] {
		deviation := float64(i+1) * deviationStep
		table[i+1], _ = biawgn.Capacity(deviation * deviation / 8)
	}
	return table
})

const deviationStep = 1.0 / 32

// deviationOf inverts informations; at full information it gives its last entry.
func deviationOf(information float64) float64 {
	table, i := informations(), 1
	for i < len(table)-1 && table[i] < information {
		i++
	}
	return float64((float64(i-1) + min((information-table[i-1])/(table[i]-table[i-1]), 1)) * deviationStep)
}

// gaussian fills a vector for each position with true LLRs of the given
// information, from standard normal noise.
func (b *bench) gaussian(information float64, noise []float32, at func(i int) *kernel.Vector) {
	deviation, unit, clip := deviationOf(information), float64(b.Unit), float64(2*b.Clip)
	mean, spread := float64(deviation*deviation/2*unit), deviation*unit
	for i := range b.Cells {
		v := at(i)
		for l, x := range noise[i*kernel.Lanes:][:kernel.Lanes] {
			v[l] = int16(min(max(math.RoundToEven(mean+float64(spread*float64(x))), -clip), clip))
		}
	}
}
