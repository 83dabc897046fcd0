package search

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/bad"
)

// stateVersion changes whenever a shard would do something else with a plan.
const stateVersion = 1

// ErrState says that a saved search is damaged, has other settings, or comes from
// a release that searches differently. Start afresh.
var ErrState = errors.New("the saved search cannot be used")

// plan is what all shards of a search share.
type plan struct {
	Settings Settings `json:"settings"`
	Setups   []*setup `json:"setups"`
	// Hurried says that the pilot was short of time.
	Hurried bool `json:"hurried,omitempty"`
}

func (p *plan) id() string {
	data, _ := json.Marshal(p)
	sum := sha256.Sum256(data)
	return hex.EncodeToString(sum[:8])
}

// state is a search whose shards below Next have been judged.
type state struct {
	Version int `json:"version"`
	plan
	Next int `json:"next"`
	// Finalists is the best of those, best first.
	Finalists []finalist `json:"finalists"`
}

func parseState(data []byte) (*state, error) {
	st := new(state)
	if err := json.Unmarshal(data, st); err != nil {
		return nil, fmt.Errorf("%w: %v", ErrState, err)
	}
	if st.Version != stateVersion {
		return nil, fmt.Errorf("%w: it has version %d, and this release has %d", ErrState, st.Version, stateVersion)
	}
	if err := (Options{Settings: st.Settings}).Validate(); err != nil || len(st.Setups) == 0 || st.Next < 0 ||
		slices.ContainsFunc(st.Setups, func(su *setup) bool { return !su.sound(st.Settings) }) ||
		slices.ContainsFunc(st.Finalists, func(f finalist) bool { return len(f.Records) == 0 }) {
		return nil, fmt.Errorf("%w: it is damaged", ErrState)
	}
	for _, su := range st.Setups {
		su.prepare(st.Settings)
	}
	return st, nil
}

// sound reports whether a setup that was read from a file describes valid codes.
func (su *setup) sound(s Settings) bool {
	if su == nil || len(su.Masks) == 0 || len(su.Limits) != len(su.Masks) || len(su.Tests) == 0 || su.Work <= 0 {
		return false
	}
	il := design.Interleaver{P: 1}
	for layer, class := range su.ClassMap {
		if class < 0 || class >= len(su.ClassMap) {
			return false
		}
		il.S = append(il.S, class-layer)
	}
	return !slices.ContainsFunc(su.Masks, func(m design.Masks) bool {
		return design.Turbo{K: s.K, Component: su.Component, Termination: s.Termination, Interleaver: il, Masks: m}.Validate() != nil
	})
}

// open resumes the search of complete options, or plans it.
func (o Options) open(ctx context.Context) (*state, error) {
	if o.Resume == nil {
		setups, hurried, err := o.pilot(ctx)
		st := &state{Version: stateVersion, plan: plan{o.Settings, setups, hurried}}
		if err == nil && o.Start != nil {
			err = st.startFrom(ctx, o.Workers)
		}
		return st, err
	}
	st, err := parseState(o.Resume)
	if err != nil {
		return nil, err
	}
	saved, _ := json.Marshal(st.Settings)
	if given, _ := json.Marshal(o.Settings); !bytes.Equal(saved, given) {
		return nil, fmt.Errorf("%w: it has other settings", ErrState)
	}
	if st.Hurried && !o.hurried() {
		return nil, fmt.Errorf("%w: it was planned in a hurry, and there is now time for a better plan", ErrState)
	}
	return st, nil
}

// Plan does what precedes the shards of a search, and returns its state. Give that
// to RunShard on any machines, and then to Run as Options.Resume with the results
// as Options.Outcomes. Run does the shards of its budget that are still missing,
// and returns what it would have returned alone.
func Plan(ctx context.Context, o Options) ([]byte, error) {
	o, err := o.complete()
	if err != nil {
		return nil, err
	}
	st, err := o.open(ctx)
	if err != nil {
		return nil, err
	}
	return json.Marshal(st)
}

// RunShard runs one shard of a planned search on one core. The first shards take
// a second or a few, and later ones up to sixteen times that. A shard that ctx
// cuts short has no result.
func RunShard(ctx context.Context, plan []byte, shard int) ([]byte, error) {
	if shard < 0 {
		return nil, bad.Inputf("shard %d does not exist; they are numbered from 0", shard)
	}
	st, err := parseState(plan)
	if err != nil {
		return nil, err
	}
	out := st.runShard(ctx, shard)
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return json.Marshal(out)
}

// parseOutcomes returns results of RunShard by their numbers.
func (p *plan) parseOutcomes(outcomes [][]byte) (map[int]outcome, error) {
	byShard, id := map[int]outcome{}, p.id()
	for _, data := range outcomes {
		var out outcome
		if err := json.Unmarshal(data, &out); err != nil || out.Search != id || out.Shard < 0 || out.Setup != p.setupOf(out.Shard) ||
			out.Candidate != nil && (len(out.Candidate.Figures) == 0 || out.Candidate.Interleaver.Validate(p.Settings.K) != nil) {
			return nil, fmt.Errorf("%w: the result of a shard is damaged, or belongs to another plan", ErrState)
		}
		byShard[out.Shard] = out
	}
	return byShard, nil
}
