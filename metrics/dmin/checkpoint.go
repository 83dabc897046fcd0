package dmin

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"github.com/arpsearch/arpsearch/internal/distance/growth"
)

// stateVersion changes whenever the walker would deal subtrees to shards in
// another way, since shards of two versions do not add up to a whole pass.
const stateVersion = 1

// ErrState says that a saved proof is damaged, belongs to another design or
// plan, or comes from a release that cuts passes differently. Start afresh.
var ErrState = errors.New("the saved proof cannot be used")

// state is a proof as it is saved.
type state struct {
	Version int    `json:"version"`
	Design  string `json:"design"`
	knowledge
	Roots     []int    `json:"roots"`
	Tuned     bool     `json:"tuned"`
	Rungs     ladder   `json:"rungs"`
	RootSteps []int64  `json:"root_steps"`
	Pending   *pending `json:"pending,omitempty"`
}

func (p *proof) save() ([]byte, error) {
	return json.Marshal(state{stateVersion, p.design.ID(), p.knowledge, p.order.roots, p.tuned, p.rungs, p.rootSteps, p.pending})
}

func (p *proof) checkpoint() error {
	if p.Checkpoint == nil {
		return nil
	}
	data, err := p.save()
	if err != nil {
		return err
	}
	return p.Checkpoint(data)
}

func parseState(data []byte) (state, error) {
	var s state
	if err := json.Unmarshal(data, &s); err != nil {
		return s, fmt.Errorf("%w: %v", ErrState, err)
	}
	if s.Version != stateVersion {
		return s, fmt.Errorf("%w: it has version %d, and this release has %d", ErrState, s.Version, stateVersion)
	}
	if !s.sound() {
		return s, fmt.Errorf("%w: it is damaged", ErrState)
	}
	return s, nil
}

// sound reports whether s has the shape that save gives it.
func (s state) sound() bool {
	for i, root := range slices.Sorted(slices.Values(s.Roots)) {
		if root != i {
			return false
		}
	}
	if len(s.Lines) == 0 || s.Complete < -1 || s.RootSteps != nil && len(s.RootSteps) != len(s.Roots) {
		return false
	}
	pd := s.Pending
	if pd == nil {
		return true
	}
	if pd.Done == nil || pd.Limit <= s.Complete || pd.Sums < 1 || len(pd.Shards) != len(s.Roots) ||
		slices.ContainsFunc(pd.Shards, func(n int) bool { return n < 1 || n > maxShards }) {
		return false
	}
	total := pd.total()
	for shard := range pd.Done {
		if shard < 0 || shard >= total {
			return false
		}
	}
	return true
}

func (j *job) restore(data []byte) (*proof, error) {
	s, err := parseState(data)
	if err != nil {
		return nil, err
	}
	if id := j.design.ID(); s.Design != id || len(s.Roots) != j.code.Period {
		return nil, fmt.Errorf("%w: it is of design %s, not %s", ErrState, s.Design, id)
	}
	j.knowledge = s.knowledge
	p := &prover{job: j, order: newOrder(j.code, s.Roots, growth.Exact), rungs: s.Rungs, rootSteps: s.RootSteps}
	return &proof{prover: p, tuned: s.Tuned, pending: s.Pending}, nil
}
