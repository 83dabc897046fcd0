package search

import (
	"time"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/sim"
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
	// N, in place of Rate, asks for exactly so many sent bits, tail bits included. K may then be any size:
	// the results are a design.Shortened where K does not suit a short period.
	N int `json:"n,omitempty"`
	// RateMatching, if design.MatchLTE, asks for LTE's code with another interleaver, scored over
	// Rates: by default Rate, or else 1/3, 1/2, 2/3, 4/5 and 8/9.
	RateMatching design.Matching `json:"rate_matching,omitempty"`
	Rates        []design.Rate   `json:"rates,omitempty"`
	// Termination is by default design.TailBiting.
	Termination design.Termination `json:"termination,omitempty"`
	// Component is by default the standard one.
	Component design.Component `json:"component,omitzero"`
	// States, if set in place of Component, lets the search choose the polynomials.
	States States `json:"states,omitempty"`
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

	// TargetBLER, if set, makes the goal the least Eb/N0 at that block error rate, and not
	// the distance. The results then have metrics.Record.Needed.
	TargetBLER float64 `json:"target_bler,omitempty"`
	// Link is the modulation, channel and decoder under which the target is to be met.
	Link sim.Settings `json:"link,omitzero"`
	// Start, if set, is an ARP to improve. It needs Masks.
	Start *design.Interleaver `json:"start,omitempty"`
	// ClassMap, if set, gives the position modulo Q on which each of the Q layers lands. It needs Masks.
	// Those of a good code serve at other sizes too, and spare the search its trials.
	// Below K=1000 the search may still trade classes.
	ClassMap []int  `json:"class_map,omitempty"`
	Method   Method `json:"method,omitempty"`
	// Keep is the number of designs returned; by default 5.
	Keep int    `json:"keep,omitempty"`
	Seed uint64 `json:"seed"`

	// packetK is the K that was asked for with N, once complete has lengthened both.
	packetK int
}

// Options is a search with its limits and callbacks.
type Options struct {
	Settings
	// Budget is a number of shards, and Time a duration. The first to run out ends
	// the search; with neither, only the context does. A search that has no checked design
	// when its time is up finishes one. Without a Budget it keeps some time to prove its
	// best design, and under ten seconds takes short cuts in its plan.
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

	// choseComponent tells that the Component comes from [Options.with], not from the settings.
	choseComponent bool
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
