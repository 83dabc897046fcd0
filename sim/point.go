package sim

import (
	"encoding/json"
	"math"

	"gonum.org/v1/gonum/mathext"

	"github.com/arpsearch/arpsearch/codec"
)

// Count is what a run of frames gave. Counts of disjoint frames can be added.
type Count struct {
	Frames      int64 `json:"frames"`
	BlockErrors int64 `json:"block_errors"`
	BitErrors   int64 `json:"bit_errors"`
	// Undetected counts the block errors that passed the decoder's own check,
	// such as a CRC. It is 0 for a decoder that has none.
	Undetected int64 `json:"undetected_errors,omitempty"`
	// Iterations is the sum over the frames.
	Iterations int64 `json:"iterations"`
	// Seconds is the elapsed time, the one field that does not repeat.
	Seconds float64 `json:"seconds"`
}

// Plus returns the sum of two counts.
func (c Count) Plus(o Count) Count {
	return Count{c.Frames + o.Frames, c.BlockErrors + o.BlockErrors, c.BitErrors + o.BitErrors,
		c.Undetected + o.Undetected, c.Iterations + o.Iterations, c.Seconds + o.Seconds}
}

// Point is the error rates at one SNR.
type Point struct {
	EbN0 float64 `json:"ebn0_db"`
	EsN0 float64 `json:"esn0_db"`
	Count
	BLER float64 `json:"bler"`
	BER  float64 `json:"ber"`
	// Low and High are the Interval of BLER.
	Low  float64 `json:"bler_low"`
	High float64 `json:"bler_high"`
	// Method says how the rates were found. An estimated point has a Floor, and
	// of its Count only the Seconds.
	Method Method `json:"method,omitempty"`
	Floor  *Floor `json:"floor,omitempty"`
}

// NewPoint returns the rates of a count of frames of k information bits.
func NewPoint(ebn0, esn0 float64, k int, c Count) Point {
	p := Point{EbN0: ebn0, EsN0: esn0, Count: c, Method: Counted}
	p.Low, p.High = Interval(c.BlockErrors, c.Frames)
	if c.Frames > 0 {
		p.BLER = float64(c.BlockErrors) / float64(c.Frames)
		p.BER = float64(c.BitErrors) / float64(c.Frames) / float64(k)
	}
	return p
}

// Curve is the points of one design under one set of settings, in rising SNR.
type Curve struct {
	// Design is the design's id, and Name its name if it has one.
	Design   string   `json:"design"`
	Name     string   `json:"name,omitempty"`
	Settings Settings `json:"settings"`
	Points   []Point  `json:"points"`
	// Remark stands for Settings in a curve read from a table, which has them only as text, if at all.
	// The points of such a curve have NaN for an Es/N0 or a rate that the table lacks.
	Remark string `json:"remark,omitempty"`
}

// Conditions describes the settings of the curve, as far as they are known.
func (c Curve) Conditions() string {
	if c.Settings == (Settings{}) {
		return c.Remark
	}
	return c.Settings.String()
}

// MarshalJSON adds a caveat to a curve that no receiver could reach.
func (c Curve) MarshalJSON() ([]byte, error) {
	type fields Curve
	labelled := struct {
		Caveat string `json:"caveat,omitempty"`
		fields
	}{fields: fields(c)}
	if c.Settings.Stop == codec.StopGenie {
		labelled.Caveat = genieCaveat
	}
	return json.Marshal(labelled)
}

// Interval returns the exact two-sided 95% confidence interval of an error
// rate (Clopper and Pearson, 1934).
func Interval(errors, frames int64) (low, high float64) {
	const tail = 0.025
	x, n := float64(errors), float64(frames)
	// The beta function loses digits on huge counts, where its limits are exact
	// to more digits than anyone prints.
	switch {
	case min(x, n-x) > 1e5:
		const z = 1.959964
		middle, half := (x+z*z/2)/(n+z*z), (z*math.Sqrt(x*(n-x)/n+z*z/4)+0.5)/(n+z*z)
		return middle - half, middle + half
	case n > 1e10 && x <= 1e5:
		if errors > 0 {
			low = mathext.GammaIncRegInv(x, tail) / n
		}
		return low, mathext.GammaIncRegInv(x+1, 1-tail) / n
	}
	high = 1
	if errors > 0 {
		low = mathext.InvRegIncBeta(x, n-x+1, tail)
	}
	if errors < frames {
		high = mathext.InvRegIncBeta(x+1, n-x, 1-tail)
	}
	return low, high
}
