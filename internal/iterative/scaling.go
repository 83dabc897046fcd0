package iterative

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/internal/bad"
)

// Schedule is the factor of the extrinsics that each half-iteration gives.
type Schedule []float64

// MaxLogScale returns the factor that R1-167414 gives the extrinsics of
// Max-Log-MAP in an iteration, counted from 0.
func MaxLogScale(iteration, iterations int) float64 {
	switch iteration {
	case iterations - 1:
		return 1
	case 0:
		return 0.6
	}
	return 0.7
}

// ScheduleOf returns the schedule of options that have their defaults. Where
// they name no scale, usual gives that of each iteration.
func ScheduleOf(o codec.Options, usual func(iteration, iterations int) float64) Schedule {
	if o.Scales != "" {
		s, _ := parseSchedule(o.Scales, 2*o.Iterations)
		return s
	}
	s := make(Schedule, 2*o.Iterations)
	for half := range s {
		s[half] = cmp.Or(o.Scale, usual(half/2, o.Iterations))
	}
	return s
}

func parseSchedule(text string, halves int) (s Schedule, _ error) {
	for item := range strings.SplitSeq(text, ",") {
		number, times, repeated := strings.Cut(strings.ToLower(strings.TrimSpace(item)), "x")
		factor, err := strconv.ParseFloat(number, 64)
		count := 1
		if repeated {
			count, _ = strconv.Atoi(times)
		}
		if err != nil || !(factor > 0 && factor <= 1) || count < 1 {
			return nil, bad.Inputf("the scales hold %q; each is a factor above 0 and at most 1, "+
				"such as 0.75, or 0.75x4 for four of them", item)
		}
		if count > halves-len(s) {
			return nil, bad.Inputf("there are more scales than the %d half-iterations", halves)
		}
		s = append(s, slices.Repeat(Schedule{factor}, count)...)
	}
	return append(s, slices.Repeat(s[len(s)-1:], halves-len(s))...), nil
}

// String returns the one spelling of the schedule.
func (s Schedule) String() string {
	var items []string
	for len(s) > 0 {
		run := slices.IndexFunc(s, func(factor float64) bool { return factor != s[0] })
		if run < 0 {
			run = len(s)
		}
		items, s = append(items, strings.TrimSuffix(fmt.Sprintf("%gx%d", s[0], run), "x1")), s[run:]
	}
	return strings.Join(items, ",")
}
