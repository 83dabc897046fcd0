package published

import (
	"strconv"
	"strings"

	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/metrics"
)

// Target is the end of a name such as catalogue:96:1/2@1e-6:16: a block error rate,
// and a number of states, which is 8 unless the name says 16.
type Target struct {
	BLER   float64
	States int
}

// CutTarget parts a name at its @. The target is zero if there is none.
func CutTarget(name string) (before string, t Target, err error) {
	before, after, found := strings.Cut(name, "@")
	if !found {
		return name, t, nil
	}
	number, states, given := strings.Cut(after, ":")
	t.States = 8
	if states == "16" {
		t.States = 16
	}
	t.BLER, err = strconv.ParseFloat(number, 64)
	if err != nil || !(t.BLER > 0 && t.BLER < 1) || given && states != "8" && states != "16" {
		return before, Target{}, bad.Inputf("@%s must be a BLER between 0 and 1, with :16 after it "+
			"for 16 states, such as @1e-6 or @1e-6:16", after)
	}
	return before, t, nil
}

// String returns the target as it ends a name, or nothing if it is zero.
func (t Target) String() string {
	switch {
	case t.BLER == 0:
		return ""
	case t.States == 16:
		return "@" + metrics.Needed{BLER: t.BLER}.Target() + ":16"
	}
	return "@" + metrics.Needed{BLER: t.BLER}.Target()
}
