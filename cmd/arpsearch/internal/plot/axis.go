package plot

import (
	"math"
	"strconv"
	"strings"
)

// axis maps values to the fraction of its length at which they stand.
type axis struct {
	label    string
	min, max float64
	log      bool
	whole    bool // ticks fall on whole numbers
}

type tick struct {
	value float64
	label string // empty for a minor tick
}

// cover widens the axis to hold values. It starts from newAxis.
func (a *axis) cover(values ...float64) {
	for _, v := range values {
		if a.shows(v) {
			a.min, a.max = min(a.min, v), max(a.max, v)
		}
	}
}

func newAxis(label string) axis { return axis{label: label, min: math.Inf(1), max: math.Inf(-1)} }

func (a axis) shows(v float64) bool { return finite(v) && (!a.log || v > 0) }

// pad leaves room around the values: up to whole decades on a log axis, and at
// least margin on a linear one.
func (a *axis) pad(margin float64) {
	if a.min > a.max {
		a.min, a.max = 1, 1
	}
	if a.log {
		high := math.Ceil(math.Log10(a.max) - 1e-9)
		a.min, a.max = math.Pow(10, min(math.Floor(math.Log10(a.min)+1e-9), high-1)), math.Pow(10, high)
		return
	}
	margin = max(margin, 0.04*(a.max-a.min))
	if margin == 0 {
		margin = 0.5
	}
	a.min, a.max = a.min-margin, a.max+margin
}

func (a axis) fraction(v float64) float64 {
	if a.log {
		return (math.Log(v) - math.Log(a.min)) / (math.Log(a.max) - math.Log(a.min))
	}
	return (v - a.min) / (a.max - a.min)
}

// valueAt undoes fraction.
func (a axis) valueAt(fraction float64) float64 {
	if a.log {
		return a.min * math.Pow(a.max/a.min, fraction)
	}
	return a.min + (a.max-a.min)*fraction
}

// ticks returns at most about count labelled ticks, at round values.
func (a axis) ticks(count int) []tick {
	if a.log {
		return a.decades(count)
	}
	least := (a.max - a.min) / float64(count)
	if a.whole {
		least = max(least, 1)
	}
	step := math.Pow(10, math.Floor(math.Log10(least)))
	for _, factor := range []float64{2, 2.5, 2} { // 1, 2, 5, 10
		if step < least*(1-1e-9) {
			step *= factor
		}
	}
	digits := max(0, -int(math.Floor(math.Log10(step)+1e-9)))
	var ticks []tick
	for i, first := 0.0, math.Ceil(a.min/step-1e-9); (first+i)*step <= a.max+step*1e-9 && len(ticks) <= count+1; i++ {
		value := (first+i)*step + 0 // adding 0 turns -0 into 0
		ticks = append(ticks, tick{value, minus(strconv.FormatFloat(value, 'f', digits, 64))})
	}
	return ticks
}

func (a axis) decades(count int) []tick {
	low, high := int(math.Ceil(math.Log10(a.min)-1e-9)), int(math.Floor(math.Log10(a.max)+1e-9))
	every := 1 + (high-low-1)/(2*count)
	var ticks []tick
	for exponent := low - 1; exponent <= high; exponent++ {
		decade := math.Pow10(exponent)
		if exponent >= low && exponent%every == 0 {
			ticks = append(ticks, tick{decade, "10" + superscript + minus(strconv.Itoa(exponent))})
		}
		for digit := 2.0; digit < 10 && high-low <= 8; digit++ {
			if v := digit * decade; v > a.min && v < a.max {
				ticks = append(ticks, tick{value: v})
			}
		}
	}
	return ticks
}

func minus(number string) string { return strings.Replace(number, "-", "−", 1) }
