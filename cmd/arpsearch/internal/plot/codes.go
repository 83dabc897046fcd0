package plot

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
)

// Interleaver draws Pi(i) against i.
func Interleaver(pi []int) Figure {
	k := float64(len(pi))
	dots := nth(0, "")
	// Dots shrink with K, so that the picture stays equally dark.
	dots.radius = vg.Length(min(2.1, max(0.08, 30/math.Sqrt(k))))
	if dots.radius < 0.7 {
		dots.marker = square
	}
	for i, v := range pi {
		dots.points = append(dots.points, XY{float64(i), float64(v)})
	}
	side := axis{min: 0, max: k - 1, whole: true}
	side.pad(1)
	f := Figure{x: side, y: side, square: true, series: []series{dots}}
	f.x.label, f.y.label = "Interleaved position "+symbol("i", ""), "Natural position Π("+symbol("i", "")+")"
	return f
}

// Term is a line of a distance spectrum. Unless Exact, Count is a lower bound.
type Term struct {
	Weight int
	Count  float64
	Exact  bool
}

// Terms is the distance spectrum of one design.
type Terms struct {
	Label string
	Terms []Term
}

// dodge returns the offset from a whole number that keeps the i-th of n series
// clear of the others.
func dodge(i, n int) float64 { return (float64(i) - float64(n-1)/2) * min(0.2, 0.6/float64(n)) }

// Spectrum draws the number of codewords of each weight as stems.
func Spectrum(spectra []Terms) Figure {
	f := Figure{x: newAxis("Codeword weight " + symbol("d", "")), y: newAxis("Codewords " + symbol("A", "d"))}
	f.x.whole, f.y.log = true, true
	f.y.cover(1)
	var bounds []series
	for i, spectrum := range spectra {
		exact := nth(i, spectrum.Label)
		bound := series{color: exact.color, marker: exact.marker, hollow: true}
		for _, term := range spectrum.Terms {
			top := XY{float64(term.Weight) + dodge(i, len(spectra)), term.Count}
			if term.Count <= 0 {
				continue
			}
			f.x.cover(float64(term.Weight))
			f.y.cover(1.3 * term.Count)
			exact.bars = append(exact.bars, [2]XY{{top.X, 0.5}, top})
			if term.Exact {
				exact.points = append(exact.points, top)
			} else {
				bound.points = append(bound.points, top)
			}
		}
		f.series = append(f.series, exact)
		if bound.points != nil {
			bounds = append(bounds, bound)
		}
	}
	f.x.pad(0.8)
	f.y.pad(0)
	f.y.min = 0.5 // so that a single codeword has a stem
	f.addKeyed(bounds, series{label: "lower bound", marker: circle, hollow: true})
	return f
}

// Transfer is an EXIT chart at one SNR.
type Transfer struct {
	Label string
	// First and Second give each decoder's extrinsic information (Y) against
	// its prior information (X). Without Second, the decoders are alike.
	First, Second []XY
	// Trajectory, if any, is the corners of the staircase between the curves.
	Trajectory []XY
}

// EXIT draws transfer curves, decoder 2 with its axes swapped.
func EXIT(charts []Transfer) Figure {
	f := Figure{square: true}
	f.x = axis{label: symbol("I", "A1") + ", " + symbol("I", "E2"), max: 1}
	f.y = axis{label: symbol("I", "E1") + ", " + symbol("I", "A2"), max: 1}
	var stairs []series
	for i, chart := range charts {
		first := nth(i, chart.Label)
		first.line, first.marker, first.points = solid, shape{}, chart.First
		second := series{color: first.color, line: dashed}
		if chart.Second == nil {
			chart.Second = chart.First
		}
		for _, p := range chart.Second {
			second.points = append(second.points, XY{p.Y, p.X})
		}
		f.series = append(f.series, first, second)
		if chart.Trajectory != nil {
			stairs = append(stairs, series{color: first.color, line: thin, points: chart.Trajectory})
		}
	}
	if len(stairs) == 1 {
		stairs[0].color = neutral
	}
	f.series = append(f.series, series{label: "decoder 1", color: neutral, line: solid}, series{label: "decoder 2", color: neutral, line: dashed})
	f.addKeyed(stairs, series{label: "trajectory", line: thin})
	return f
}

// Candidate is a design by its three merits. Unless Proven, Distance is an
// upper bound.
type Candidate struct {
	Span, Girth, Distance int
	Proven                bool
}

func (c Candidate) beats(other Candidate) bool {
	return c.Span >= other.Span && c.Girth >= other.Girth && c.Distance >= other.Distance &&
		c.Span+c.Girth+c.Distance > other.Span+other.Girth+other.Distance
}

// Tradeoff draws distance against span, with a marker for each girth, and rings
// the candidates that no other beats in all three.
func Tradeoff(candidates []Candidate) Figure {
	f := Figure{x: newAxis("Span"), y: newAxis("Minimum distance")}
	f.x.whole, f.y.whole = true, true
	byGirth := map[int][]Candidate{}
	var distinct []Candidate
	for _, c := range candidates {
		if !slices.Contains(byGirth[c.Girth], c) {
			byGirth[c.Girth], distinct = append(byGirth[c.Girth], c), append(distinct, c)
		}
	}
	var bounds []series
	front := series{label: "Pareto front", color: neutral, marker: circle, hollow: true, radius: 2 * markerRadius}
	for i, girth := range slices.Sorted(maps.Keys(byGirth)) {
		proven := nth(i, fmt.Sprintf("girth %d", girth))
		bound := series{color: proven.color, marker: proven.marker, hollow: true}
		for _, c := range byGirth[girth] {
			at := XY{float64(c.Span) + dodge(i, len(byGirth)), float64(c.Distance)}
			f.x.cover(float64(c.Span))
			f.y.cover(at.Y)
			if c.Proven {
				proven.points = append(proven.points, at)
			} else if !slices.Contains(byGirth[girth], Candidate{c.Span, c.Girth, c.Distance, true}) {
				bound.points = append(bound.points, at)
			}
			if !slices.ContainsFunc(distinct, func(other Candidate) bool { return other.beats(c) }) {
				front.points = append(front.points, at)
			}
		}
		f.series = append(f.series, proven)
		if bound.points != nil {
			bounds = append(bounds, bound)
		}
	}
	f.x.pad(0.8)
	f.y.pad(0.8)
	f.addKeyed(bounds, series{label: "distance is an upper bound", marker: circle, hollow: true})
	f.series = append(f.series, front)
	return f
}
