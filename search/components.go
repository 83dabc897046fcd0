package search

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/trellis"
)

// States says among which component codes a search chooses.
type States string

// The choices. Without one, the component is that of the settings.
const (
	EightStates   States = "8"
	SixteenStates States = "16"
	AnyStates     States = "any"
)

// polynomials lists feedback polynomials, and the feedforward ones to try with
// each, the usual first. A feedback is primitive, which makes the events of two
// input ones as long as can be. Its reverse is left out: that is the same code
// read backwards.
var polynomials = []struct {
	states      States
	feedback    design.Polynomial
	feedforward []design.Polynomial
}{
	{EightStates, 0o13, []design.Polynomial{0o15, 0o17, 0o11}},
	{SixteenStates, 0o23, []design.Polynomial{0o35, 0o33, 0o37, 0o25, 0o27, 0o31}},
}

// components returns the component codes to choose from, the usual one of each size first.
func (s Settings) components() (components []design.Component) {
	if s.States == "" {
		return []design.Component{s.Component}
	}
	streams := s.streams()
	for _, p := range polynomials {
		_, circulates := trellis.New(p.feedback, nil).Circulation(s.K)
		wanted := s.States == AnyStates || s.States == p.states
		if !wanted || streams > len(p.feedforward) || !circulates && s.Termination != design.Tails {
			continue
		}
		used := min(s.withRoom(streams), len(p.feedforward))
		for first := range p.feedforward {
			turned := slices.Concat(p.feedforward[first:], p.feedforward[:first])
			components = append(components, design.Component{Feedback: p.feedback, Feedforward: turned[:used]})
		}
	}
	return components
}

// streams returns the parity streams that each encoder needs.
func (s Settings) streams() int {
	if s.Masks != nil {
		return max(len(s.Masks.Parity), 1)
	}
	if s.N > 0 {
		return s.packetStreams()
	}
	r := s.Rate
	if s.isFamily() {
		r = s.Lowest
	}
	return max((r.Den+r.Num-1)/max(2*r.Num, 1), 1)
}

// withRoom returns the streams to race masks on, from those that the rate needs. Near rates 1/3 and 1/5
// these are full, and a long block could not trade systematic bits for parity, which lowers its floor.
func (s Settings) withRoom(streams int) int {
	const mostTraded = 6.0 / 16 // of the systematic bits, as in package masks
	racesMasks := s.TargetBLER > 0 && s.Masks == nil && !s.isFamily() && s.RateMatching == "" && s.Method != Paper
	// A further stream would lengthen the tails.
	if !racesMasks || s.K < longBlock || s.Termination.HasTails() {
		return streams
	}
	if parity := 1/s.Rate.Float() - 1; parity+mostTraded > float64(2*streams) {
		return streams + 1
	}
	return streams
}

// circulates reports whether each feedback that the settings allow can end a block of K bits.
func (s Settings) circulates() bool {
	return s.Termination.HasTails() || !slices.ContainsFunc(s.feedbacks(), func(feedback design.Polynomial) bool {
		_, ok := trellis.New(feedback, nil).Circulation(s.K)
		return !ok
	})
}

// mostMemory returns the greatest memory that the settings allow.
func (s Settings) mostMemory() int {
	return design.Component{Feedback: slices.Max(s.feedbacks())}.Memory()
}

func (s Settings) feedbacks() (all []design.Polynomial) {
	for _, p := range polynomials {
		if s.States == AnyStates || s.States == p.states {
			all = append(all, p.feedback)
		}
	}
	if all == nil {
		all = append(all, cmp.Or(s.Component.Feedback, polynomials[0].feedback))
	}
	return all
}

func (s Settings) validateStates() error {
	switch {
	case s.States == "":
		return nil
	case !slices.Contains([]States{EightStates, SixteenStates, AnyStates}, s.States):
		return bad.Inputf("%q states are unknown; use 8, 16 or any", s.States)
	case s.Component.Feedback != 0 || s.Start != nil:
		return bad.Inputf("a number of states lets the search choose the polynomials, and these are already given")
	case len(s.components()) == 0:
		return misfit{fmt.Sprintf("no component code of %s states suits K=%d and this rate", s.States, s.K)}
	}
	return nil
}

// with returns the options for one of the components.
func (o Options) with(c design.Component) Options {
	o.choseComponent = o.choseComponent || o.States != "" || o.Component.Feedback == 0
	o.States, o.Component = "", c
	return o
}
