package turbo

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/internal/bad"
)

// schedule is the factor of the extrinsics that each half-iteration gives.
type schedule []float64

// scheduleOf returns the schedule of options that have their Iterations.
func scheduleOf(o codec.Options) (schedule, error) {
	halves := 2 * o.Iterations
	if o.Scales != "" {
		return parseSchedule(o.Scales, halves)
	}
	if o.Scale != 0 {
		return slices.Repeat(schedule{o.Scale}, halves), nil
	}
	s := slices.Repeat(schedule{0.7}, halves)
	s[0], s[1] = 0.6, 0.6
	s[halves-2], s[halves-1] = 1, 1
	return s, nil
}

func parseSchedule(text string, halves int) (s schedule, _ error) {
	for item := range strings.SplitSeq(text, ",") {
		number, times, repeated := strings.Cut(strings.ToLower(strings.TrimSpace(item)), "x")
		factor, err := strconv.ParseFloat(number, 64)
		count := 1
		if repeated {
			count, _ = strconv.Atoi(times)
		}
		if err != nil || !(factor > 0 && factor <= 1) || count < 1 {
			return nil, bad.Inputf("the scales hold %q; each is a factor above 0 and at most 1, such as 0.75, or 0.75x4 for four of them", item)
		}
		if count > halves-len(s) {
			return nil, bad.Inputf("there are more scales than the %d half-iterations", halves)
		}
		s = append(s, slices.Repeat(schedule{factor}, count)...)
	}
	return append(s, slices.Repeat(s[len(s)-1:], halves-len(s))...), nil
}

// String returns the one spelling of the schedule.
func (s schedule) String() string {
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
