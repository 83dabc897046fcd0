package channel

import (
	"math"
	"strings"

	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/kernel"
)

// Modulation names a Gray-labelled constellation of mean energy 1. The QAMs
// have the labels of TS 36.211 section 7.1.
type Modulation string

// The modulations.
const (
	BPSK  Modulation = "bpsk"
	QPSK  Modulation = "qpsk"
	PSK8  Modulation = "8psk"
	QAM16 Modulation = "16qam"
	QAM64 Modulation = "64qam"
)

// direct ends the name of a modulation above QPSK that takes the code bits in the
// order in which they are sent, with no channel interleaver, as in "16qam-direct".
const direct = "-direct"

// Kind names what happens to a symbol on its way.
type Kind string

const (
	// AWGN adds white Gaussian noise.
	AWGN Kind = "awgn"
	// Rayleigh first multiplies each symbol by its own CN(0,1) gain, which the
	// receiver knows.
	Rayleigh Kind = "rayleigh"
)

// ParseModulation reads a name, in any case and as in "16-QAM" or "qam16".
// The empty name is BPSK.
func ParseModulation(name string) (Modulation, error) {
	if base, found := strings.CutSuffix(strings.ToLower(name), direct); found && base != "" {
		m, err := ParseModulation(base)
		if shapes[m].width > 1 { // BPSK and QPSK have no interleaver to leave out
			m += direct
		}
		return m, err
	}
	switch m := Modulation(strings.ToLower(strings.ReplaceAll(name, "-", ""))); m {
	case "":
		return BPSK, nil
	case BPSK, QPSK, PSK8, QAM16, QAM64:
		return m, nil
	case "psk8", "qam16", "qam64":
		return m[3:] + m[:3], nil
	}
	return "", bad.Inputf("modulation %q is unknown; use %s, %s, %s, %s or %s", name, BPSK, QPSK, PSK8, QAM16, QAM64)
}

// ParseKind reads a name in any case. The empty name is AWGN.
func ParseKind(name string) (Kind, error) {
	switch k := Kind(strings.ToLower(name)); k {
	case "":
		return AWGN, nil
	case AWGN, Rayleigh:
		return k, nil
	}
	return "", bad.Inputf("channel %q is unknown; use %s or %s", name, AWGN, Rayleigh)
}

// Bits returns the number of bits that a symbol carries.
func (m Modulation) Bits() int {
	s := m.shape()
	return s.rails * s.width
}

func (m Modulation) shape() shape { return shapes[Modulation(strings.TrimSuffix(string(m), direct))] }

// shape is a constellation as independent rails. A square QAM is two rails of
// one dimension each; symbol bit j is bit j/rails of rail j%rails.
type shape struct {
	rails, width int
	points       [][]float64 // of a rail: by dimension, then label
}

const (
	cos8 = 0.92387953251128675613 // of pi/8
	sin8 = 0.38268343236508977173
)

var shapes = map[Modulation]shape{
	BPSK:  {1, 1, [][]float64{{1, -1}}},
	QPSK:  {2, 1, [][]float64{{1, -1}}},
	QAM16: {2, 2, [][]float64{{1, -1, 3, -3}}},
	QAM64: {2, 3, [][]float64{{3, -3, 5, -5, 1, -1, 7, -7}}},
	PSK8: {1, 3, [][]float64{
		{cos8, -cos8, cos8, -cos8, sin8, -sin8, sin8, -sin8},
		{sin8, sin8, -sin8, -sin8, cos8, cos8, -cos8, -cos8},
	}},
}

// at returns a rail scaled for noise of variance 1 a dimension at a linear Es/N0.
func (s shape) at(snr float64) kernel.Constellation {
	energy := 0.0
	for _, coordinates := range s.points {
		for _, x := range coordinates {
			energy += float64(x * x)
		}
	}
	amplitude := math.Sqrt(2 * snr * float64(int(1)<<s.width) / (energy * float64(s.rails)))
	c := kernel.Constellation{Width: s.width, Dimensions: len(s.points)}
	for d, coordinates := range s.points {
		for label, x := range coordinates {
			c.Points[d][label] = float32(amplitude * x)
		}
	}
	return c
}
