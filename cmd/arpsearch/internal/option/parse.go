package option

import (
	"cmp"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/arpsearch/arpsearch/internal/bad"
)

const maxSNRPoints = 1000

// Positive reads a number above 0, as 0.75, 0,75, 1e-4 or 1/8.
func Positive(text string) (float64, error) {
	top, bottom, fraction := strings.Cut(strings.Replace(text, ",", ".", 1), "/")
	x, err := strconv.ParseFloat(strings.TrimSpace(top), 64)
	if fraction {
		divisor, failure := strconv.ParseFloat(strings.TrimSpace(bottom), 64)
		x, err = x/divisor, cmp.Or(err, failure)
	}
	if err != nil || !(x > 0) || math.IsInf(x, 0) {
		return 0, bad.Inputf("it must be a number above 0")
	}
	return x, nil
}

// Count reads a whole number from 1 on, as 1000000 or 1e6.
func Count[T int | int64](text string) (T, error) {
	x, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if err != nil || !(x >= 1 && x <= 1e18) || x != math.Floor(x) {
		return 0, bad.Inputf("it must be a whole number from 1 to 1e18")
	}
	return T(x), nil
}

// Lowered reads a word in either case.
func Lowered[T ~string](text string) (T, error) { return T(strings.ToLower(text)), nil }

// SNRs reads figures in dB and START:STEP:STOP ranges, between commas.
func SNRs(text string) ([]float64, error) {
	var all []float64
	for item := range strings.SplitSeq(text, ",") {
		var v []float64
		for field := range strings.SplitSeq(item, ":") {
			x, err := strconv.ParseFloat(strings.TrimSpace(strings.TrimSuffix(strings.ToLower(field), "db")), 64)
			if err != nil || math.IsNaN(x) || math.IsInf(x, 0) {
				return nil, bad.Inputf("%q is no figure in dB; write 1.5, 1,2 or START:STEP:STOP", field)
			}
			v = append(v, x)
		}
		if len(v) == 1 {
			v = []float64{v[0], 1, v[0]}
		}
		if len(v) != 3 {
			return nil, bad.Inputf("a range has three parts, START:STEP:STOP, such as 1:0.25:3")
		}
		steps := math.Floor((v[2]-v[0])/v[1] + 1e-6)
		if v[1] == 0 || steps < 0 {
			return nil, bad.Inputf("steps of %g never lead from %g to %g; the order is START:STEP:STOP",
				v[1], v[0], v[2])
		}
		if steps >= float64(maxSNRPoints-len(all)) {
			return nil, bad.Inputf("that is more than the limit of %d SNR points; take a longer step", maxSNRPoints)
		}
		for i := range int(steps) + 1 {
			all = append(all, v[0]+float64(i)*v[1])
		}
	}
	return all, nil
}

func parseDuration(text string) (time.Duration, error) {
	number, unit := strings.TrimSpace(text), time.Second
	if d, err := time.ParseDuration(number); err == nil && d >= 0 {
		return d, nil
	}
	if days, ok := strings.CutSuffix(number, "d"); ok {
		number, unit = days, 24*time.Hour
	}
	if v, err := strconv.ParseFloat(number, 64); err == nil && v >= 0 && v*float64(unit) < math.MaxInt64 {
		return time.Duration(v * float64(unit)), nil
	}
	return 0, bad.Inputf("%q is not a length of time such as 90s, 10m, 1h30m or 2d", text)
}
