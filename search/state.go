package search

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"slices"
	"time"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/search/driver"
	"github.com/arpsearch/arpsearch/internal/search/race"
	"github.com/arpsearch/arpsearch/metrics"
)

// plan is what all shards of a search share.
type plan struct {
	Settings Settings `json:"settings"`
	Setups   []*setup `json:"setups"`
	// PacketK is Settings.packetK.
	PacketK int `json:"packet_k,omitempty"`
	// Marks has, under a target BLER, the Eb/N0 at which the codes are raced.
	Marks []race.Mark `json:"marks,omitempty"`
	// Hurried says that the pilot was short of time.
	Hurried bool `json:"hurried,omitempty"`
}

func (p *plan) id() string {
	data, _ := json.Marshal(p)
	sum := sha256.Sum256(data)
	return hex.EncodeToString(sum[:8])
}

// state is the search as a driver.System.
type state struct {
	driver.Position
	plan
	// Finalists is the best of the judged shards, best first.
	Finalists []finalist `json:"finalists"`

	// options is complete, or nil where only shards are run.
	options *Options
	// checkTime is what the last standard check took.
	checkTime time.Duration
	// onlyOpened says that the one finalist is the opening design.
	onlyOpened bool
}

func newState(o *Options) *state { return &state{Position: driver.Position{Version: 1}, options: o} }

func (st *state) Plan(ctx context.Context, run *driver.Run) error {
	st.Settings, st.PacketK = st.options.Settings, st.options.packetK
	starters, err := st.options.starters(ctx, run)
	if err != nil {
		return err
	}
	if st.options.opens() {
		if err := st.open(run, *starters[0]); err != nil {
			return err
		}
	}
	st.Setups = st.options.pilot(ctx, run, starters, st.onlyOpened)
	if ctx.Err() != nil && !st.onlyOpened {
		return ctx.Err()
	}
	st.Hurried = st.options.hurried() || run.Planning.Err() != nil
	if st.Settings.Start != nil {
		return st.startFrom(ctx, run.Workers)
	}
	return nil
}

func (st *state) Restore(context.Context, *driver.Run) error {
	if slices.ContainsFunc(st.Finalists, func(f finalist) bool { return len(f.Records) == 0 }) {
		return driver.ErrDamaged
	}
	return st.restore(st.options)
}

// restore prepares a plan that was read from JSON, for the given options if there are any.
func (p *plan) restore(o *Options) error {
	p.Settings.packetK = p.PacketK
	if (Options{Settings: p.Settings}).Validate() != nil || len(p.Setups) == 0 ||
		slices.ContainsFunc(p.Setups, func(su *setup) bool { return !su.sound(p.Settings) }) {
		return driver.ErrDamaged
	}
	for _, su := range p.Setups {
		su.prepare(p.Settings)
		if !su.valid() {
			return driver.ErrDamaged
		}
	}
	if o == nil {
		return nil
	}
	saved, _ := json.Marshal(p.Settings)
	given, _ := json.Marshal(o.Settings)
	switch {
	case !bytes.Equal(saved, given) || p.PacketK != o.packetK:
		return fmt.Errorf("%w: it has other settings", ErrState)
	case p.Hurried && !o.hurried():
		return fmt.Errorf("%w: it was planned in a hurry, and there is now time for a better plan", ErrState)
	}
	return nil
}

// sound reports whether a setup that was read from a file describes valid codes.
func (su *setup) sound(s Settings) bool {
	if su == nil || len(su.Masks) == 0 || len(su.Limits) != len(su.Masks) || len(su.Tests) == 0 || su.Work <= 0 {
		return false
	}
	d := design.Turbo{K: s.K, Component: su.Component, Termination: s.Termination}
	d.Interleaver.P = 1
	for layer, class := range su.ClassMap {
		if class < 0 || class >= len(su.ClassMap) {
			return false
		}
		d.Interleaver.S = append(d.Interleaver.S, class-layer)
	}
	for _, d.Masks = range su.Masks {
		if d.Validate() != nil {
			return false
		}
	}
	return true
}

func (p *plan) Sound(shard int, out outcome) bool {
	c := out.Candidate
	return out.Search == p.id() && out.Setup == p.setupOf(shard) &&
		(c == nil || len(c.Figures) > 0 && c.Interleaver.Validate(p.Settings.K) == nil)
}

// Judge checks an outcome that could rank, and admits it to the finalists.
func (st *state) Judge(run *driver.Run, out outcome) ([]metrics.Record, error) {
	if !st.deserves(out, st.Finalists) {
		return nil, nil
	}
	start := time.Now()
	f, err := st.check(run.Checking(len(st.Finalists) == 0), out, run.Workers)
	if err != nil {
		return nil, err
	}
	st.Finalists, st.checkTime, st.onlyOpened = st.admit(st.Finalists, f), time.Since(start), false
	return f.Records, nil
}

func (st *state) Standing() (string, []metrics.Record) { return "searching", leader(st.Finalists) }

// leader returns the records of the best finalist, if there is one.
func leader(finalists []finalist) []metrics.Record {
	if len(finalists) == 0 {
		return nil
	}
	return finalists[0].Records
}
