package channel

import (
	"math"
	"math/bits"
	"math/cmplx"
	"slices"
	"testing"

	"github.com/arpsearch/arpsearch/internal/kernel"
	"github.com/arpsearch/arpsearch/internal/rng"
)

// tail returns the mean of Q(sqrt(2*x*power)) over the channel's power.
func tail(kind Kind, x float64) float64 {
	if kind == Rayleigh {
		return (1 - math.Sqrt(x/(1+x))) / 2
	}
	return math.Erfc(math.Sqrt(x)) / 2
}

// pskBER is the Gray 8-PSK error rate from Pawula's integral for the chance
// that the phase errs by more than an angle to one side.
func pskBER(kind Kind, snr float64) float64 {
	beyond := func(angle float64) (p float64) {
		const steps = 2000
		width := (math.Pi - angle) / steps
		for i := range steps {
			x := snr * math.Pow(math.Sin(angle)/math.Sin((float64(i)+0.5)*width), 2)
			p += map[Kind]float64{AWGN: math.Exp(-x), Rayleigh: 1 / (1 + x)}[kind] * width / (2 * math.Pi)
		}
		return p
	}
	// Neighbours differ in 1 bit, and all the others in 2 on average.
	return 2 * (beyond(math.Pi/8) + beyond(3*math.Pi/8)) / 3
}

func theory(m Modulation, kind Kind, snr float64) float64 {
	q := func(distance, energy float64) float64 { return tail(kind, distance*distance*snr/energy) }
	return map[Modulation]float64{
		BPSK:  q(1, 1),
		QPSK:  q(1, 2),
		PSK8:  pskBER(kind, snr),
		QAM16: (3*q(1, 10) + 2*q(3, 10) - q(5, 10)) / 4,
		QAM64: (7*q(1, 42) + 6*q(3, 42) - q(5, 42) + q(9, 42) - q(13, 42)) / 12,
	}[m]
}

func TestUncodedErrorRatesEqualTheory(t *testing.T) {
	const n = 100_003
	sent, llr := make([]uint16, n), make([]kernel.Vector, n)
	var source rng.Vector
	source.Seed(1)
	source.Bits(sent)
	for m := range shapes {
		for _, kind := range []Kind{AWGN, Rayleigh} {
			for _, ebn0 := range []float64{0, 6} {
				snr := math.Pow(10, ebn0/10) * float64(m.Bits())
				New(m, kind, n).Transmit(llr, sent, 10*math.Log10(snr), 2)
				wrong := 0.0
				for i := range llr {
					for l, v := range llr[i] {
						if v < 0 != (sent[i]>>l&1 == 1) {
							wrong++
						}
					}
				}
				// The bits of a symbol err together, which widens the spread.
				if want := theory(m, kind, snr) * n * kernel.Lanes; math.Abs(wrong-want) > 4*math.Sqrt(want*float64(m.Bits())) {
					t.Errorf("%s on %s at %g dB: %g bit errors, want %.0f", m, kind, ebn0, wrong, want)
				}
			}
		}
	}
}

// A true LLR of the bit 0 has E[exp(-L)] = 1, which fixes its scale.
func TestLLRsAreCalibrated(t *testing.T) {
	const n = 50_000
	llr := make([]kernel.Vector, n)
	for _, m := range []Modulation{BPSK, QPSK} {
		for _, kind := range []Kind{AWGN, Rayleigh} {
			New(m, kind, n).Transmit(llr, make([]uint16, n), -13, 3)
			sum := 0.0
			for i := range llr {
				for _, v := range llr[i] {
					sum += math.Exp(-float64(v) / unit)
				}
			}
			if mean := sum / n / kernel.Lanes; math.Abs(mean-1) > 0.005 {
				t.Errorf("%s on %s: E[exp(-L)] = %g", m, kind, mean)
			}
		}
	}
}

func TestPSKLabelsAreGray(t *testing.T) {
	points, labels := shapes[PSK8].points, []int{0, 1, 2, 3, 4, 5, 6, 7}
	phase := func(label int) float64 { return cmplx.Phase(complex(points[0][label], points[1][label])) }
	slices.SortFunc(labels, func(a, b int) int { return int(100 * (phase(a) - phase(b))) })
	for i, label := range labels {
		if bits.OnesCount(uint(label^labels[(i+1)%8])) != 1 {
			t.Fatalf("labels around the circle: %v", labels)
		}
	}
}

func TestLengthsShareTheirNoise(t *testing.T) {
	for _, kind := range []Kind{AWGN, Rayleigh} {
		short, long := make([]kernel.Vector, 150), make([]kernel.Vector, 333)
		New(QPSK, kind, 150).Transmit(short, make([]uint16, 150), 0, 4)
		New(QPSK, kind, 333).Transmit(long, make([]uint16, 333), 0, 4)
		if !slices.Equal(short, long[:150]) {
			t.Errorf("%s: the noise depends on the length", kind)
		}
	}
}

// Of the four bits of a 16QAM symbol the first two are the stronger.
func TestDirectModulationKeepsTheOrder(t *testing.T) {
	const n = 400
	strongPlaces := func(name string) (count int) {
		m, err := ParseModulation(name)
		if err != nil {
			t.Fatal(err)
		}
		llr, sent := kernel.Vectors(n), make([]uint16, n)
		for i := range sent {
			sent[i] = math.MaxUint16 // the corner, where the strong bits have four times the LLR of the weak
		}
		New(m, AWGN, n).Transmit(llr, sent, 14, 1)
		for i := range llr {
			if i%4 < 2 && slices.Max(llr[i][:]) < -12*unit {
				count++
			}
		}
		return count
	}
	if direct, usual := strongPlaces("QAM16-direct"), strongPlaces("16qam"); direct < 0.45*n || usual > 0.3*n {
		t.Errorf("of %d first and second places, %d are strong, and %d behind the interleaver", n/2, direct, usual)
	}
	if m, _ := ParseModulation("qpsk-direct"); m != QPSK {
		t.Errorf("qpsk-direct is %q", m)
	}
}
