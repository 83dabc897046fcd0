package punctured

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/arpsearch/arpsearch/internal/trellis"
)

func example() Code {
	return Code{trellis.New[uint8](0o13, []uint8{0o15, 0o17}), Steps(6, "011110", []string{"101", "000100"})}
}

func TestTransferAgreesWithTheSpectrum(t *testing.T) {
	// With so small a z, events of more than MaxOnes ones add next to nothing.
	const z = 0.01
	code := Code{trellis.New[uint8](0o13, []uint8{0o15}), Steps(4, "0111", []string{"1101"})}
	lines, _ := code.Spectrum(12)
	var got, want float64
	for _, line := range lines {
		want += line.Events * math.Pow(z, float64(line.Weight))
	}
	for sent, row := range code.Transfer(z) {
		for _, sum := range row {
			got += sum * math.Pow(z, float64(sent))
		}
	}
	if math.Abs(got/want-1) > 1e-5 {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestErasureAgreesWithDecoding(t *testing.T) {
	const length, erased = 120000, 0.6
	code := example()
	tr, period := code.Trellis, len(code.Steps)
	unknown := []float64{0.9, 0.5, 0.4, 0.5, 0.3, 0.8}
	got := make([]float64, period)
	NewErasure(tr).Decode(got, unknown, code.Steps, erased, new(Edges), 100)

	r := rand.New(rand.NewPCG(1, 1))
	known, received := make([]bool, length), make([]uint16, length)
	for i := range length {
		known[i] = r.Float64() >= unknown[i%period]
		for stream := range 2 {
			if r.Float64() >= erased {
				received[i] |= code.Steps[i%period].Parity & (1 << stream)
			}
		}
	}
	allowed := func(i, s, u int) bool { return tr.Parity[s][u]&received[i] == 0 && (u == 0 || !known[i]) }
	forward, backward := make([][8]bool, length+1), make([][8]bool, length+1)
	forward[0][0], backward[length][0] = true, true
	for i := range length {
		j := length - 1 - i
		for s := range 8 {
			for u := range 2 {
				forward[i+1][tr.Next[s][u]] = forward[i+1][tr.Next[s][u]] || (forward[i][s] && allowed(i, s, u))
				backward[j][s] = backward[j][s] || (backward[j+1][tr.Next[s][u]] && allowed(j, s, u))
			}
		}
	}
	want := make([]float64, period)
	for i := range length {
		for s := range 8 {
			if forward[i][s] && backward[i+1][tr.Next[s][1]] && tr.Parity[s][1]&received[i] == 0 {
				want[i%period] += float64(period) / length
				break
			}
		}
	}
	for phase := range want {
		if math.Abs(got[phase]-want[phase]) > 0.015 {
			t.Errorf("got %.3f, want %.3f", got, want)
			break
		}
	}
}
