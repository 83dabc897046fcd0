package rare

import (
	"encoding/json"
	"errors"
	"slices"
)

// Version changes whenever a repeat would come out otherwise, since the classes
// of two versions need not agree.
const Version = 3

// Point is the work done at one SNR. Its repeats are numbered from 0, so a stored
// point continues to the result of a single run.
type Point struct {
	Version int     `json:"version"`
	EsN0    float64 `json:"esn0_db"`
	Seed    uint64  `json:"seed"`
	// Routes lists those that the code has.
	Routes  []Route  `json:"routes"`
	Repeats []Repeat `json:"repeats"`
	Seconds float64  `json:"seconds"`
}

// Parse reads a point from its JSON.
func Parse(state string) (*Point, error) {
	var p Point
	err := json.Unmarshal([]byte(state), &p)
	damaged := func(r Repeat) bool {
		return !slices.Contains(p.Routes, r.Route) ||
			slices.ContainsFunc(r.Classes[:], func(c Rates) bool { return c.BLER < 0 || c.BER < 0 }) ||
			slices.ContainsFunc(r.Failures, func(f Failure) bool { return f.Class < 0 || f.Class >= classes })
	}
	if err != nil || p.Version < 1 || p.Version == Version && slices.ContainsFunc(p.Repeats, damaged) {
		return nil, errors.New("a stored estimate is damaged")
	}
	return &p, nil
}

// Pool joins the repeats of points of one SNR and different seeds, but for
// those of another version.
func Pool(states []string) (*Point, error) {
	all := &Point{}
	for _, state := range states {
		p, err := Parse(state)
		if err != nil {
			return nil, err
		}
		if p.Version == Version {
			p.Repeats, p.Seconds = append(all.Repeats, p.Repeats...), all.Seconds+p.Seconds
			all = p
		}
	}
	return all, nil
}

// Whole reports whether the point has looked for every kind of failure: the code
// has the event route, and each route has had the repeats that it owes.
func (p *Point) Whole() bool {
	return slices.Contains(p.Routes, ByEvents) && len(p.owing()) == 0
}

// Settled reports whether Refine has nothing to add.
func (p *Point) Settled(factor float64) bool {
	round, _, _ := p.nextRound(factor)
	return p.Routes != nil && len(round) == 0
}
