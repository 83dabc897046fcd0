package sim

import (
	"math"
	"time"

	"github.com/arpsearch/arpsearch/internal/rare"
)

// Method says how a point's error rates were found.
type Method string

const (
	// Counted is plain simulation, with an exact interval.
	Counted Method = "counted"
	// Splitting is an estimate of rare events, with an interval from independent repeats.
	Splitting Method = "splitting"
	// SplittingBound is such an estimate that may miss failures, since its time ran
	// out or its system has no list of error events. The interval ends at 1.
	SplittingBound Method = "splitting, lower bound"
	// Quoted is a rate from another tool's table that came without counts. Its interval is 0 to 1.
	Quoted Method = "quoted"
)

// Floor says what an estimate by splitting rests on, and which failures make it.
type Floor struct {
	Repeats   int   `json:"repeats"`
	Decodings int64 `json:"decodings"`
	// BERLow and BERHigh are the 95% interval of the point's BER.
	BERLow  float64 `json:"ber_low"`
	BERHigh float64 `json:"ber_high"`
	// These are shares of the BLER, and add up to 1. In Codewords the decoder ends
	// on a light codeword, or on one likelier than that sent. The other failures
	// have up to 16 wrong bits in Local, and more in Waterfall.
	Codewords float64 `json:"codeword_share"`
	Local     float64 `json:"local_share"`
	Waterfall float64 `json:"waterfall_share"`
	// Failures lists the likeliest of those with up to 16 wrong bits.
	Failures []Failure `json:"failures"`
}

// Failure is one set of wrong input bits, together with its rotations.
type Failure struct {
	// Ones is the wrong bits, counted from 0.
	Ones []int `json:"ones"`
	// Weight is that of the codeword with those input ones. Codeword says that the
	// decoder mostly ends on it; otherwise it is merely stuck on those bits.
	Weight   int  `json:"weight"`
	Codeword bool `json:"codeword"`
	// Share is its part of the BLER: a rough estimate.
	Share float64 `json:"share"`
}

// Estimated reports whether the point was found by splitting, and not counted.
func (p Point) Estimated() bool { return p.Floor != nil }

// Refutes reports whether p is a count whose interval has nothing in common with that of an estimate.
func (p Point) Refutes(estimate Point) bool {
	return p.Frames > 0 && estimate.Estimated() && (p.Low > estimate.High || p.High < estimate.Low)
}

func (p Point) spent() time.Duration { return time.Duration(p.Seconds * float64(time.Second)) }

// RarePoint returns the point of the State of one Update, or of several of one
// Eb/N0 and different seeds together.
func RarePoint(ebn0 float64, states ...string) (Point, error) {
	work, err := rare.Pool(states)
	if err != nil {
		return Point{}, err
	}
	return pointOf(ebn0, work), nil
}

func pointOf(ebn0 float64, work *rare.Point) Point {
	e := work.Estimate()
	floor := &Floor{
		Repeats: len(work.Repeats), Decodings: e.Decodings, BERLow: e.BERLow, BERHigh: e.BERHigh, Failures: []Failure{},
	}
	p := Point{
		EbN0: ebn0, EsN0: math.Round(work.EsN0*1e7)/1e7 + 0, Count: Count{Seconds: work.Seconds},
		BLER: e.BLER, BER: e.BER, Low: e.Low, High: e.High, Method: Splitting, Floor: floor,
	}
	if e.BLER == 0 {
		p.High, floor.BERHigh = rare.Least, rare.Least
	} else {
		floor.Codewords, floor.Waterfall = min(e.Codewords/e.BLER, 1), min(e.Many/e.BLER, 1)
		floor.Local = max(1-floor.Codewords-floor.Waterfall, 0)
	}
	if !work.Whole() {
		p.Method, p.High, floor.BERHigh = SplittingBound, 1, 1
	}
	for _, f := range e.Failures {
		failure := Failure{Weight: f.Weight, Codeword: 2*f.Codewords > f.BLER, Share: f.BLER / e.BLER}
		for _, one := range f.Ones {
			failure.Ones = append(failure.Ones, int(one))
		}
		floor.Failures = append(floor.Failures, failure)
	}
	return p
}
