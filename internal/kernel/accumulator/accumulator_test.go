package accumulator

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/arpsearch/arpsearch/internal/kernel"
)

type problem struct {
	*SISO
	cells       []kernel.Cell
	first, data []kernel.Vector
	decided     []uint16
}

// draw has one spare position at the end, which a pass must not touch.
func draw(r *rand.Rand, k, largest int) problem {
	roles := make([]uint8, k)
	for i := range roles {
		roles[i] = uint8(r.IntN(3))
	}
	p := problem{New(roles), make([]kernel.Cell, k+1), make([]kernel.Vector, k+1), make([]kernel.Vector, k+1), make([]uint16, k+1)}
	for i := range k + 1 {
		for _, v := range []*kernel.Vector{&p.cells[i].Systematic, &p.cells[i].Extrinsic, &p.first[i], &p.data[i]} {
			for l := range v {
				v[l] = int16(r.IntN(2*largest+1) - largest)
			}
		}
	}
	return p
}

func TestKernelsAgree(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for trial := range 200 {
		p := draw(r, 1+r.IntN(70), []int{2, 300, 8000}[trial%3])
		p.Clip, p.Knee = int16(1+r.IntN(9000)), int16(r.IntN(100))
		cells, decided := slices.Clone(p.cells), slices.Clone(p.decided)
		p.Pass(p.cells, p.first, p.data, p.decided)
		p.plain(cells, p.first, p.data, decided)
		if !slices.Equal(cells, p.cells) || !slices.Equal(decided, p.decided) {
			t.Fatalf("trial %d differs", trial)
		}
	}
}

// marginals tries every data word of one lane. either joins two costs.
func (p problem) marginals(lane int, either func(a, b float64) float64) (extrinsic, posterior []float64) {
	k := len(p.roles)
	byOutput, byData := slices.Repeat([][2]float64{{1e9, 1e9}}, k), slices.Repeat([][2]float64{{1e9, 1e9}}, k)
	prior := func(i int) float64 { return float64(p.first[i][lane] + p.cells[i].Extrinsic[lane]) }
	for d := range 1 << k {
		cost, sum, w := 0.0, 0, d
		for i, role := range p.roles {
			if role != bypassed {
				sum ^= d >> i & 1
			}
			if role == replaced {
				w = w&^(1<<i) | sum<<i
			}
			cost += float64(d>>i&1)*float64(p.data[i][lane]) + float64(w>>i&1)*prior(i)
		}
		for i := range k {
			byOutput[i][w>>i&1], byData[i][d>>i&1] = either(byOutput[i][w>>i&1], cost), either(byData[i][d>>i&1], cost)
		}
	}
	for i := range k {
		extrinsic, posterior = append(extrinsic, byOutput[i][1]-byOutput[i][0]-prior(i)), append(posterior, byData[i][1]-byData[i][0])
	}
	return extrinsic, posterior
}

func TestPassAgreesWithTryingEveryWord(t *testing.T) {
	const unit = 256
	soft := func(x float64) float64 { return unit * math.Log1p(math.Exp(-x/unit)) }
	r := rand.New(rand.NewPCG(2, 2))
	for trial := range 20 {
		p, either, tolerance := draw(r, 8, 3*unit), math.Min, 0.0
		if trial%2 == 1 {
			for i := range 8 * unit {
				p.Correction = append(p.Correction, int16(math.Round(soft(float64(i)))))
			}
			either, tolerance = func(a, b float64) float64 { return min(a, b) - soft(math.Abs(a-b)) }, 4
		}
		p.Pass(p.cells, p.first, p.data, p.decided)
		for lane := range kernel.Lanes {
			extrinsic, posterior := p.marginals(lane, either)
			for i := range extrinsic {
				wrong := (p.decided[i]>>lane&1 == 1) != (posterior[i] < 0) && math.Abs(posterior[i]) > tolerance
				if got := float64(p.cells[i].Systematic[lane]); wrong || math.Abs(got-extrinsic[i]) > tolerance {
					t.Fatalf("trial %d, roles %v, position %d: extrinsic %v, want %v; posterior %v", trial, p.roles, i, got, extrinsic[i], posterior[i])
				}
			}
		}
	}
}
