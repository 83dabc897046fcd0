package kernel

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/arpsearch/arpsearch/internal/trellis"
)

// everything runs each routine on seeded data and returns what they wrote.
func everything(t *testing.T) map[string]any {
	random := rand.New(rand.NewPCG(3, 4))
	var state [4][Generators]uint64
	for i := range 4 * Generators {
		state[i%4][i/4] = random.Uint64()
	}
	const n = 48
	raw, noise, gain, bits := make([]uint64, 1<<16), make([]float32, 1<<17), make([]float32, n*Lanes), make([]uint16, 2*n)
	Uniform(raw, &state)
	// The ends of the radius: far out in the tail, and next to zero.
	raw[0], raw[4], raw[1], raw[5] = 0, 0, math.MaxUint64, math.MaxUint64
	Normal(noise, raw)
	Magnitudes(gain, noise[:n*Lanes], noise[n*Lanes:][:n*Lanes])
	for i := range bits {
		bits[i] = uint16(random.Uint32())
	}
	results := map[string]any{"raw": raw, "state": state, "noise": noise, "gain": gain, "mismatches": Mismatches(bits[:37], 3, bits[n:][:37], 15)}
	mixed := slices.Clone(gain)
	Mix(mixed, noise[:len(mixed)], 0.8, 0.6)
	CopyFloatLanes(mixed, gain, 0x9c21)
	results["mixed"] = mixed
	var llr [][]Vector
	for _, scale := range []float32{128, 20000} {
		llr = append(llr, guarded(t, n))
		Antipodal(llr[len(llr)-1], bits[:n], noise, 1.25, scale)
		for _, c := range []Constellation{{Width: 1, Dimensions: 1}, {Width: 2, Dimensions: 1}, {Width: 3, Dimensions: 1}, {Width: 3, Dimensions: 2}} {
			copy(c.Points[0][:], noise[100:])
			copy(c.Points[1][:], noise[200:])
			llr = append(llr, guarded(t, n))
			c.Demap(llr[len(llr)-1], bits[:n], noise, gain, scale)
		}
	}
	slots, route, moved, summed := NewSlots(random.Perm(n)), Route{Lanes: 0x6b3d}, guarded(t, n), guarded(t, n)
	for l := range route.From {
		route.From[l] = uint8(random.IntN(Lanes))
	}
	Scatter(moved, slots, llr[5], 4096, 511)
	MoveLanes(moved, llr[0], NewSlots([]int{0, 2, 10, n - 2}), route)
	ScatterSum(summed, slots, llr[5])
	ScatterSum(summed, slots, llr[6])
	for _, exact := range []bool{false, true} {
		const k = 19
		s, vectors := NewFloatSISO(trellis.New(0o23, []uint8{0o35, 0o25}), 2, random.Perm(k), k, exact), guarded(t, n+2*k)
		ScatterFloats(vectors, slots, llr[0], 0, 1.0/64)
		ScatterFloats(vectors[2*k:], slots, llr[1], FloatLanes, 1.0/64)
		var edges [2]Edges
		s.Train(Cells(vectors), vectors[2*k:], &edges[0])
		s.Terminate(Cells(vectors), vectors, &edges[1])
		for i, scale := range []Vector{SplatFloat(0.7), SplatFloat(1)} {
			decided := make([]uint16, k)
			s.Pass(Cells(vectors), vectors[2*k:], &edges[i], &scale, 9, decided)
			results[fmt.Sprint("floats ", exact, i)] = []any{decided, slices.Clone(vectors), edges[i], *s.Weakest()}
		}
	}
	results["llr"], results["moved"], results["summed"] = llr, moved, summed
	return results
}

func TestKernelsGiveTheSameBits(t *testing.T) {
	var first map[string]any
	eachKernel(t, func(t *testing.T) {
		results := everything(t)
		if first == nil {
			first = results
		}
		for name := range results {
			if !reflect.DeepEqual(results[name], first[name]) {
				t.Errorf("%s differs from the portable kernel's", name)
			}
		}
	})
}

func TestUniformIsXoshiro(t *testing.T) {
	eachKernel(t, func(t *testing.T) {
		state, raw := [4][Generators]uint64{{1}, {2}, {3}, {4}}, make([]uint64, 3*Generators)
		Uniform(raw, &state)
		if got, want := [3]uint64{raw[0], raw[8], raw[16]}, [3]uint64{5, 211106232532999, 211106635186183}; got != want {
			t.Errorf("outputs %v, want %v", got, want)
		}
	})
}

func TestLogMAPCorrection(t *testing.T) {
	for x := 0.0; x < 20; x += 0.01 {
		if got, want := floatLog.either(float32(x), 0), -math.Log1p(math.Exp(-x)); math.Abs(float64(got)-want) > 1.3e-4 {
			t.Fatalf("costs 0 and %g join to %g, want %g", x, got, want)
		}
	}
}

// Clearing the top bits of the radius samples the far tail directly: each sample
// then stands for 2^shift of them.
func TestNormalTailsOutToSevenSigma(t *testing.T) {
	const samples = 1 << 20
	random := rand.New(rand.NewPCG(5, 6))
	raw, noise := make([]uint64, samples/2), make([]float32, samples)
	for sigma := 0.0; sigma <= 7; sigma += 0.5 {
		// Every sample beyond sigma has a uniform variate below 2^-shift.
		shift := uint(sigma * sigma / 2 / math.Ln2)
		for first := 0; first < len(raw); first += 8 {
			clear(raw[first:][:8])
			for i := range 8 {
				a, b, u := random.Uint64()&(1<<31), random.Uint64()&0xffff0000, random.Uint64()>>17>>shift
				raw[first+i/2] |= (a | u>>16) << (i % 2 * 32)
				raw[first+4+i/2] |= (b | u&0xffff) << (i % 2 * 32)
			}
		}
		Normal(noise, raw)
		var beyond [4]float64 // of the cosines and the sines, to each side
		for i, x := range noise {
			if math.Abs(float64(x)) > sigma {
				beyond[i/8%2*2+int(math.Float32bits(x)>>31)]++
			}
		}
		want := math.Ldexp(math.Erfc(sigma/math.Sqrt2)/2, int(shift)) * samples / 2
		for _, got := range beyond {
			if math.Abs(got-want) > 4*math.Sqrt(want) {
				t.Errorf("beyond %g sigma: %v samples, want %.0f each", sigma, beyond, want)
			}
		}
	}
}

func BenchmarkChannel(b *testing.B) {
	const positions = 64
	state := [4][Generators]uint64{{1, 2, 3, 4, 5, 6, 7, 8}}
	raw, noise := Aligned[uint64](positions*Lanes/2), Aligned[float32](positions*Lanes)
	llr, bits := Vectors(positions), make([]uint16, positions)
	for _, stage := range []struct {
		name string
		run  func()
	}{
		{"Uniform", func() { Uniform(raw, &state) }},
		{"Normal", func() { Normal(noise, raw) }},
		{"Antipodal", func() { Antipodal(llr, bits, noise, 1, 512) }},
	} {
		b.Run(stage.name, func(b *testing.B) {
			for b.Loop() {
				stage.run()
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*positions), "ns/position")
		})
	}
}
