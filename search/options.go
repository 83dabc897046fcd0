package search

import (
	"cmp"
	"math"
	"time"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/arith"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/search/masks"
)

// Method is a way to search.
type Method string

const (
	// Layers builds and repairs layers against a rising distance. It is the default.
	Layers Method = "layers"
	// Paper follows the four steps of R1-167413: a P of high span, positions
	// ranked by protection, strong joined to weak, and the distance of the
	// interleavers that have a high span and girth.
	Paper Method = "paper"
)

// Settings is all that decides which designs a search finds in a given budget.
// Only K and Rate are needed.
type Settings struct {
	K int `json:"k"`
	// Rate is the nominal rate, which leaves out tail bits. Masks imply it.
	Rate design.Rate `json:"rate,omitzero"`
	// Lowest, if set, asks for one interleaver and nested masks for the rates
	// from Rate down to this one.
	Lowest design.Rate `json:"lowest,omitzero"`
	// Termination is by default design.TailBiting.
	Termination design.Termination `json:"termination,omitempty"`
	// Component is by default the standard one.
	Component design.Component `json:"component,omitzero"`
	// Masks and Q are chosen by the search unless they are set.
	Masks *design.Masks `json:"masks,omitempty"`
	Q     int           `json:"q,omitempty"`
	// MaxLoss is the dB of convergence threshold that the search may give up,
	// against the usual masks of the rate, for masks of higher distance. It is by
	// default 0.02, which is the error of that estimate.
	MaxLoss float64 `json:"max_loss,omitempty"`

	MinSpan  int `json:"min_span,omitempty"`
	MinGirth int `json:"min_girth,omitempty"`
	// Parallelism, if set, is a number of decoders that must be able to work on
	// equal windows of the block without memory conflicts.
	Parallelism int `json:"parallelism,omitempty"`

	// TargetBLER, if set, ranks designs by the Eb/N0 that their threshold and union
	// bound predict for it, and not by distance.
	TargetBLER float64 `json:"target_bler,omitempty"`
	// Start, if set, is an ARP to improve. It needs Masks.
	Start  *design.Interleaver `json:"start,omitempty"`
	Method Method              `json:"method,omitempty"`
	// Keep is the number of designs returned; by default 5.
	Keep int    `json:"keep,omitempty"`
	Seed uint64 `json:"seed"`
}

// Options is a search with its limits and callbacks.
type Options struct {
	Settings
	// Budget is a number of shards, and Time a duration. The first to run out ends
	// the search; with neither, only the context does. A search that has no result
	// when its time is up finishes one. Under ten seconds it takes short cuts in its
	// plan, and without a Budget it keeps some time to prove its best design.
	Budget int
	Time   time.Duration
	// Workers is the number of goroutines; 0 means one for each core.
	Workers int

	// Progress, if set, is called from one goroutine at a time.
	Progress func(Progress)
	// Save, if set, receives each design as soon as it has been checked, with the
	// state from which the search can resume. An error from it ends the search.
	Save func(state []byte, found []metrics.Record) error
	// Resume is a state from Save or Plan, for the same Settings.
	Resume []byte
	// Outcomes are results of RunShard for that state. Those shards are not run again.
	Outcomes [][]byte
}

// Progress is the state of a running search.
type Progress struct {
	// Stage says what it is doing, in a few words.
	Stage string
	// Shards is the number that are done and judged.
	Shards int
	// Best is the best checked design, or the members of the best family.
	Best []metrics.Record
}

const (
	defaultMaxLoss = 0.02
	defaultKeep    = 5
	maxKeep        = 1000
)

// Validate returns the error with which Run would refuse the options, or nil.
func (o Options) Validate() error {
	_, err := o.complete()
	return err
}

// complete fills in the defaults, and refuses what no design could meet.
func (o Options) complete() (Options, error) {
	if o.Budget < 0 || o.Time < 0 {
		return o, bad.Inputf("the budget and the time must not be negative")
	}
	s := &o.Settings
	s.Termination, s.Method = cmp.Or(s.Termination, design.TailBiting), cmp.Or(s.Method, Layers)
	s.MaxLoss, s.Keep = cmp.Or(s.MaxLoss, defaultMaxLoss), cmp.Or(s.Keep, defaultKeep)
	if s.Masks != nil && s.Component.Feedback == 0 && len(s.Masks.Parity) >= 1 && len(s.Masks.Parity) <= 6 {
		s.Component = design.StandardComponent(len(s.Masks.Parity))
	}
	if err := s.validateCode(); err != nil {
		return o, err
	}
	if s.Masks != nil {
		if s.Rate = cmp.Or(s.Rate, s.Masks.Rate()); s.Rate != s.Masks.Rate() {
			return o, bad.Inputf("the masks have rate %v, not %v", s.Masks.Rate(), s.Rate)
		}
	}
	if s.Start != nil {
		s.Q = len(s.Start.S)
	}
	if err := s.validateGoal(); err != nil || s.Masks != nil && s.Lowest == (design.Rate{}) {
		return o, err
	}
	_, err := masks.Periods(s.wantedMasks())
	return o, err
}

// validateCode checks a design that has all that the settings fix.
func (s Settings) validateCode() error {
	d := design.Turbo{K: s.K, Component: s.Component, Termination: s.Termination, Interleaver: design.Interleaver{P: 1, S: []int{0}}}
	if d.Component.Feedback == 0 {
		d.Component = design.StandardComponent(1)
	}
	if d.Masks.X = "1"; s.Masks != nil {
		d.Masks = *s.Masks
	} else {
		for range d.Component.Feedforward {
			d.Masks.Parity = append(d.Masks.Parity, "1")
		}
	}
	switch {
	case s.Start != nil && (!s.Start.IsARP() || s.Masks == nil || s.Method == Paper):
		return bad.Inputf("only an ARP with its masks can be improved, and only by method %s", Layers)
	case s.Start != nil && s.Q != 0 && s.Q != len(s.Start.S):
		return bad.Inputf("the interleaver to improve has Q=%d, not %d", len(s.Start.S), s.Q)
	case s.Q < 0 || s.Q > design.MaxPeriod:
		return bad.Inputf("Q=%d is out of range; Q must be 1 to %d", s.Q, design.MaxPeriod)
	case s.Start != nil:
		d.Interleaver = *s.Start
	case s.Q > 0:
		d.Interleaver.S = make([]int, s.Q)
	}
	return d.Validate()
}

func (s Settings) validateGoal() error {
	window := s.K / max(s.Parallelism, 1)
	switch {
	case s.Rate.Num <= 0 || s.Rate.Num >= s.Rate.Den:
		return bad.Inputf("the rate must be given, above 0 and below 1")
	case s.Lowest != design.Rate{} && (s.Lowest.Num <= 0 || s.Lowest.Float() >= s.Rate.Float()):
		return bad.Inputf("the lowest rate of a family, %v, must be below its top rate %v", s.Lowest, s.Rate)
	case s.Method != Layers && s.Method != Paper:
		return bad.Inputf("method %q is unknown; use %s or %s", s.Method, Layers, Paper)
	case s.Keep < 1 || s.Keep > maxKeep:
		return bad.Inputf("%d designs to keep are out of range; keep 1 to %d", s.Keep, maxKeep)
	case !(s.MaxLoss > 0) || math.IsInf(s.MaxLoss, 0):
		return bad.Inputf("the loss of threshold is %v dB; it must be a number above 0", s.MaxLoss)
	case !(s.TargetBLER >= 0 && s.TargetBLER < 1):
		return bad.Inputf("the target BLER is %v; it must lie between 0 and 1", s.TargetBLER)
	case s.MinSpan < 0 || s.MinSpan > spanBound(s.K):
		return bad.Inputf("a span of %d is impossible at K=%d, where it is at most sqrt(2K) = %d; about %d can be reached", s.MinSpan, s.K, spanBound(s.K), spanBound(s.K)*7/10)
	case s.MinGirth < 0 || s.MinGirth > girthBound(s.K):
		return bad.Inputf("a girth of %d is impossible at K=%d, where the Moore bound allows at most %d", s.MinGirth, s.K, girthBound(s.K))
	case s.Parallelism < 0 || s.Parallelism > 0 && s.K%s.Parallelism != 0:
		return bad.Inputf("%d decoders cannot share K=%d in equal windows; the nearest numbers that can are %v", s.Parallelism, s.K,
			arith.Nearest(s.Parallelism, 1, s.K, func(n int) bool { return s.K%n == 0 }))
	case s.Q > 0 && window%s.Q != 0:
		return bad.Inputf("%d decoders have windows of %d, and Q=%d must divide that to rule out conflicts; the nearest Q that do are %v", s.Parallelism, window, s.Q,
			arith.Nearest(s.Q, 1, design.MaxPeriod, func(q int) bool { return window%q == 0 }))
	}
	return nil
}

// spanBound is the greatest span of any interleaver.
func spanBound(k int) int { return int(math.Sqrt(float64(2 * k))) }

// girthBound is the greatest girth of a graph of k vertices of degree 4.
func girthBound(k int) int {
	girth := 2
	// A girth of 2r+1 needs 2*3^r - 1 vertices, and one of 2r+2 needs 3^(r+1) - 1.
	for power := 3; 2*power-1 <= k; power *= 3 {
		if girth++; 3*power-1 <= k {
			girth++
		}
	}
	return girth
}
