package distance

import (
	"time"

	"github.com/arpsearch/arpsearch/internal/bad"
)

// maxTerms bounds Options.Terms.
const maxTerms = 64

// Options tunes a measurement. The zero value is ready. No result depends on
// Workers, unless the context ends the work.
type Options struct {
	// Workers is the number of goroutines; 0 means one for each core.
	Workers int
	// Terms is the number of spectrum terms wanted; 0 means 1.
	Terms int
	// Progress, if set, is called from one goroutine at a time.
	Progress func(Progress)
	// Checkpoint, if set, receives the state of a proof about once a second and
	// when it is interrupted. An error from it ends the proof.
	Checkpoint func(state []byte) error
	// Resume is a state from Checkpoint, Plan or Merge, for the same design.
	Resume []byte
}

// Progress is the state of a running measurement.
type Progress struct {
	// Lower and Upper are the bounds so far, as in Result.
	Lower, Upper int
	// Method is looking for codewords up to weight Limit, and has done Done of
	// the Total parts of that pass.
	Method      Method
	Limit       int
	Done, Total int
	// ToDistance and ToEnd estimate how long a proof still needs until the bounds meet, and
	// until it has its counts too, if Upper holds. They are 0 during the standard check.
	ToDistance, ToEnd time.Duration
}

func (o Options) withDefaults() (Options, error) {
	if o.Terms < 0 || o.Terms > maxTerms {
		return o, bad.Inputf("%d spectrum terms are out of range; ask for 1 to %d", o.Terms, maxTerms)
	}
	o.Terms = max(o.Terms, 1)
	return o, nil
}
