// Package harq runs an experiment on hybrid ARQ: several designs and modes over
// a range of Es/N0, at one go, from a checkpoint, or as the tasks of a cluster.
package harq

import (
	"cmp"

	"github.com/arpsearch/arpsearch/codec/qctc"
	"github.com/arpsearch/arpsearch/db"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/system"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/published"
	"github.com/arpsearch/arpsearch/sim"
)

// Experiment is all that decides the results. Its JSON is a cluster's plan.
type Experiment struct {
	Schemes  []Scheme     `json:"schemes"`
	Settings sim.Settings `json:"settings"`
	Miss     float64      `json:"miss"`
	Seed     uint64       `json:"seed"`
	Packets  int64        `json:"packets"`
	// BLER, unless 0, asks for the Es/N0 that each number of transmissions needs.
	BLER float64 `json:"target_bler"`
	// EsN0 is the points; without any, they span those needs.
	EsN0 []float64 `json:"esn0_db"`
}

// Scheme is one design in one mode.
type Scheme struct {
	Design string `json:"design"`
	Name   string `json:"name,omitempty"`
	qctc.Plan
	// Mother hides the plan's own, which JSON cannot read back.
	Mother metrics.Record
}

// Add adds a scheme for each mode, where "" is the design's usual one. The
// design's family is sought among the published codes and those in store.
func (e *Experiment) Add(r metrics.Record, store *db.DB, modes []qctc.Mode, lengths []int) error {
	relatives, err := relativesOf(r.Design, store)
	if err != nil {
		return err
	}
	for _, mode := range modes {
		plan, err := qctc.NewPlan(r.Design, relatives, mode, lengths)
		if err != nil {
			return bad.Inputf("%s: %w", cmp.Or(r.Name, r.Design.ID()), err)
		}
		e.Schemes = append(e.Schemes, Scheme{r.Design.ID(), r.Name, plan, metrics.Record{Design: plan.Mother}})
	}
	return nil
}

// relativesOf returns the published and stored turbo codes of d's size.
// Only a turbo code has a family, and reading the published ones takes time.
func relativesOf(d design.Design, store *db.DB) (relatives []design.Turbo, err error) {
	own, ok := system.Turbo(d, system.Plain)
	if !ok {
		return nil, nil
	}
	add := func(other design.Design) {
		if t, ok := system.Turbo(other, system.Plain); ok && t.K == own.K {
			relatives = append(relatives, t)
		}
	}
	for _, source := range published.Sources() {
		codes, _ := published.Table(source)
		for _, code := range codes {
			add(code.Design)
		}
	}
	if store == nil {
		return relatives, nil
	}
	records, err := store.List(db.Query{K: own.K, System: design.SystemTurbo})
	for _, r := range records {
		add(r.Design)
	}
	return relatives, err
}

// Curve is the results of a scheme.
type Curve struct {
	Design     string           `json:"design"`
	Name       string           `json:"name,omitempty"`
	Mode       qctc.Mode        `json:"mode"`
	Settings   sim.Settings     `json:"settings"`
	Miss       float64          `json:"miss"`
	K          int              `json:"k"`
	Buffer     int              `json:"buffer"`
	SubPackets []qctc.SubPacket `json:"sub_packets"`
	Family     []design.Rate    `json:"family,omitempty"`
	// Needed[i] is the Es/N0 at which i+1 transmissions leave BLER undelivered.
	BLER   float64         `json:"target_bler,omitempty"`
	Needed []sim.Estimate  `json:"needed_esn0,omitempty"`
	Points []sim.HARQPoint `json:"points"`
}

// Label names the curve in a table or a legend.
func (c *Curve) Label() string { return cmp.Or(c.Name, c.Design) + " " + string(c.Mode) }
