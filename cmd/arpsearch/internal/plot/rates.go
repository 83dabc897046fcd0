package plot

import (
	"cmp"
	"fmt"
	"slices"
)

// SNR names the quantity along the x axis.
type SNR int

// The energy per information bit, or per symbol, over the noise density.
const (
	EbN0 SNR = iota
	EsN0
)

func (s SNR) axis() axis {
	return newAxis(symbol("E", map[SNR]string{EbN0: "b", EsN0: "s"}[s]) + "/" + symbol("N", "0") + " (dB)")
}

// Measure names an error rate.
type Measure string

// The shares of blocks and of information bits that are wrong.
const (
	BLER Measure = "Block error rate"
	BER  Measure = "Bit error rate"
)

// RatePoint is a measured error rate with its confidence interval. With a Rate
// of 0 it is drawn as the upper bound High.
type RatePoint struct {
	SNR, Rate, Low, High float64
	// Estimated marks a rate that was not counted, and Bound such a one that may be too low.
	Estimated, Bound bool
}

// RateCurve is the error rate of one design against the SNR in dB.
type RateCurve struct {
	Label  string
	Points []RatePoint
	// Floor, unless nil, is the union bound of that many Terms, or NaN where it
	// says nothing.
	Floor func(snr float64) float64
	Terms int
	// Limit, unless nil, is the SNR that the best code of this size needs for an
	// error rate. Curves may share one, which is then drawn once.
	Limit func(rate float64) (snr float64)
}

// ErrorRates draws curves on a logarithmic axis.
func ErrorRates(curves []RateCurve, snr SNR, measure Measure) Figure {
	f := Figure{x: snr.axis(), y: newAxis(string(measure))}
	f.y.log = true
	var bounds, lowerBounds []series
	estimates := false
	for i, c := range curves {
		counted := nth(i, c.Label)
		counted.line, counted.capped = solid, true
		estimated := series{color: counted.color, marker: counted.marker, hollow: true, capped: true}
		bound := series{color: counted.color, marker: down, hollow: true}
		lowerBound := series{color: counted.color, marker: up}
		path := series{color: counted.color, line: dashDotted}
		bySNR := func(a, b RatePoint) int { return cmp.Compare(a.SNR, b.SNR) }
		for _, p := range slices.SortedFunc(slices.Values(c.Points), bySNR) {
			f.x.cover(p.SNR)
			f.y.cover(p.Rate, p.High)
			switch {
			case p.Rate == 0:
				bound.points = append(bound.points, XY{p.SNR, p.High})
			case p.Bound:
				lowerBound.points = append(lowerBound.points, XY{p.SNR, p.Rate})
			case p.Estimated:
				if path.points == nil { // it goes on from the last count
					path.points = slices.Clone(counted.points[max(len(counted.points)-1, 0):])
				}
				path.points = append(path.points, XY{p.SNR, p.Rate})
				estimated.addRate(p)
			default:
				counted.addRate(p)
			}
		}
		if estimated.points != nil {
			f.series, estimates = append(f.series, path, estimated), true
		}
		f.series = append(f.series, counted)
		if bound.points != nil {
			bounds = append(bounds, bound)
		}
		if lowerBound.points != nil {
			lowerBounds = append(lowerBounds, lowerBound)
		}
	}
	if estimates {
		f.series = append(f.series,
			series{label: "estimated, not counted", color: neutral, line: dashDotted, marker: circle, hollow: true})
	}
	f.addKeyed(lowerBounds, series{label: "estimated lower bound", marker: up})
	// Reach out to the predictions, but leave most of the room to the measurements.
	const deepest = 1e-2
	last, lowest, highest := f.x.max, f.y.min, f.y.max
	for _, c := range curves {
		if c.Floor != nil && finite(last) && finite(lowest) && finite(c.Floor(last)) {
			f.y.cover(min(max(c.Floor(last), lowest*deepest), 1))
		}
		if c.Limit != nil && finite(highest) {
			f.x.cover(c.Limit(min(highest, 0.1)))
		}
	}
	f.x.pad(0)
	f.y.pad(0)
	f.addKeyed(bounds, series{label: "no errors: 95% upper bound", marker: down, hollow: true})
	f.addPredictions(curves)
	return f
}

func (s *series) addRate(p RatePoint) {
	s.points = append(s.points, XY{p.SNR, p.Rate})
	if p.High > p.Low {
		s.bars = append(s.bars, [2]XY{{p.SNR, p.Low}, {p.SNR, p.High}})
	}
}

// addKeyed adds series that one grey entry of the legend explains.
func (f *Figure) addKeyed(all []series, key series) {
	if len(all) > 0 {
		key.color = neutral
		f.series = append(append(f.series, all...), key)
	}
}

func (f *Figure) addPredictions(curves []RateCurve) {
	var floors, limits []series
	var terms []int
	for i, c := range curves {
		colour := nth(i, "").color
		if points := f.sample(f.x, c.Floor, false); points != nil {
			floors = append(floors, series{points: points, color: colour, line: dashed})
			terms = append(terms, c.Terms)
		}
		points := f.sample(f.y, c.Limit, true)
		if twin := slices.IndexFunc(limits, func(s series) bool { return slices.Equal(s.points, points) }); twin >= 0 {
			limits[twin].color = neutral
		} else if points != nil {
			limits = append(limits, series{points: points, color: colour, line: dotted})
		}
	}
	f.addKeyed(floors, series{label: floorLabel(terms), line: dashed})
	f.addKeyed(limits, series{label: "finite-length limit (approx.)", line: dotted})
}

// floorLabel names union bounds with their numbers of terms.
func floorLabel(terms []int) string {
	if len(terms) == 0 {
		return ""
	}
	switch fewest, most := slices.Min(terms), slices.Max(terms); {
	case fewest != most:
		return fmt.Sprintf("union bound, %d to %d terms", fewest, most)
	case most == 1:
		return "union bound, 1 term"
	default:
		return fmt.Sprintf("union bound, %d terms", most)
	}
}

// sample evaluates a function along the x axis, or along the y axis if sideways.
// It returns nil if there is no function, or if all of it lies outside the frame.
func (f *Figure) sample(along axis, function func(float64) float64, sideways bool) []XY {
	const steps = 60
	if function == nil {
		return nil
	}
	var points []XY
	visible := false
	for i := range steps + 1 {
		v := along.valueAt(float64(i) / steps)
		p := XY{v, function(v)}
		if sideways {
			p = XY{p.Y, p.X}
		}
		if f.x.shows(p.X) && f.y.shows(p.Y) {
			points = append(points, p)
			visible = visible || p.X > f.x.min && p.X < f.x.max && p.Y > f.y.min && p.Y < f.y.max
		}
	}
	if !visible {
		return nil
	}
	return points
}

// Line is a labelled curve.
type Line struct {
	Label  string
	Points []XY
	// Reference draws it dashed and without markers, as for a capacity.
	Reference bool
}

// Throughput draws the throughput of HARQ schemes against Es/N0 in dB. The unit
// is such as "information bits per symbol".
func Throughput(lines []Line, unit string) Figure {
	f := Figure{x: EsN0.axis(), y: newAxis("Throughput (" + plain(unit) + ")")}
	for i, l := range lines {
		s := nth(i, l.Label)
		s.line, s.points = solid, slices.SortedFunc(slices.Values(l.Points), func(a, b XY) int { return cmp.Compare(a.X, b.X) })
		if l.Reference {
			s.line, s.marker, s.color = dashed, shape{}, neutral
		}
		f.series = append(f.series, s)
	}
	f.fitFromZero()
	return f
}
