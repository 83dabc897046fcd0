package distance

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"github.com/arpsearch/arpsearch/internal/arith"
)

const (
	// The version of a state changes whenever a walker would deal subtrees to shards
	// in another way, since shards of two versions do not add up to a whole pass.
	plainVersion, windowedVersion = 1, 2
	// maxSavedShards is the most shards of one root that any release has planned.
	maxSavedShards = 1<<16 + 1
)

// ErrState says that a saved proof is damaged, belongs to another design or
// plan, or comes from a release that cuts passes differently. Start afresh.
var ErrState = errors.New("the saved proof cannot be used")

// state is a proof as it is saved.
type state struct {
	Version int    `json:"version"`
	Design  string `json:"design"`
	knowledge
	progress
	// Words is the pool of a proof that needs one, which holds Terms weights.
	Words []Codeword `json:"codewords,omitempty"`
	Terms int        `json:"terms,omitempty"`
}

// version keeps a release that knows no windows from resuming a proof that has one.
func (p progress) version() int {
	if p.Window != 0 {
		return windowedVersion
	}
	return plainVersion
}

func (m *measurement) save() ([]byte, error) {
	s := state{Version: m.version(), Design: m.code.design.ID(), knowledge: m.knowledge, progress: m.progress}
	if m.pooled {
		s.Words, s.Terms = m.pool.list(), m.Terms
	}
	return json.Marshal(s)
}

func (m *measurement) checkpoint() error {
	if m.Checkpoint == nil {
		return nil
	}
	data, err := m.save()
	if err != nil {
		return err
	}
	return m.Checkpoint(data)
}

func parseState(data []byte) (state, error) {
	s := state{knowledge: knowledge{Relaxed: unmet}}
	if err := json.Unmarshal(data, &s); err != nil {
		return s, fmt.Errorf("%w: %v", ErrState, err)
	}
	return s, s.validate()
}

func (s state) validate() error {
	if s.Version != s.version() {
		return fmt.Errorf("%w: it has version %d, and this release has %d", ErrState, s.Version, s.version())
	}
	if !s.sound() {
		return fmt.Errorf("%w: it is damaged", ErrState)
	}
	return nil
}

// sound reports whether s has the shape that save gives it.
func (s state) sound() bool {
	switch {
	case !slices.Equal(slices.Sorted(slices.Values(s.Roots)), arith.UpTo(len(s.Roots))),
		s.RootSteps != nil && len(s.RootSteps) != len(s.Roots),
		len(s.Lines) == 0,
		s.Complete < -1,
		s.Complete >= 0 && s.Relaxed < 1:
		return false
	}
	pd := s.Pending
	if pd == nil {
		return true
	}
	outOfRange := func(shards int) bool { return shards < 1 || shards > maxSavedShards }
	switch {
	case pd.Done == nil, pd.Limit <= s.Complete, pd.Sums < 1,
		len(pd.Shards) != len(s.Roots), slices.ContainsFunc(pd.Shards, outOfRange):
		return false
	}
	total := pd.total()
	for number := range pd.Done {
		if number < 0 || number >= total {
			return false
		}
	}
	return true
}

// restore makes a new measurement continue a saved proof.
func (m *measurement) restore(data []byte) error {
	s, err := parseState(data)
	if s.Version == 0 {
		s, err = m.parseEarlyPrecoded(data, err)
	}
	id := m.code.design.ID()
	switch {
	case err != nil:
		return err
	case s.Design != id || len(s.Roots) != len(m.Roots):
		return fmt.Errorf("%w: it is of design %s, not %s", ErrState, s.Design, id)
	case m.pooled && s.Terms != m.Terms:
		return fmt.Errorf("%w: it is for %d spectrum terms, not %d", ErrState, s.Terms, m.Terms)
	}
	if s.Window == 0 {
		m.exhaustive = m.enumerator.exhaustive(s.Roots)
	} else if !m.useWindow(s.Roots, s.Window) {
		return fmt.Errorf("%w: it is damaged", ErrState)
	}
	m.knowledge, m.progress = s.knowledge, s.progress
	m.pool.add(s.Words...)
	m.learn(m.pool.tally(), s.UpperMethod)
	return nil
}

// useWindow gives the exhaustive walks a window, if the code allows it.
func (m *measurement) useWindow(roots []int, window int) bool {
	tuner, ok := m.enumerator.(tuner)
	if ok {
		m.exhaustive, ok = tuner.windowed(roots, window)
	}
	return ok
}

// parseEarlyPrecoded reads the format in which the first release saved precoded
// proofs. If data is not of that format and design, it returns otherwise.
func (m *measurement) parseEarlyPrecoded(data []byte, otherwise error) (state, error) {
	var old struct {
		Version  int       `json:"ptc"`
		ID       string    `json:"id"`
		Terms    int       `json:"terms"`
		Complete int       `json:"complete"`
		Relaxed  int       `json:"lightest"`
		Steps    [2]int64  `json:"pace"`
		Done     []bool    `json:"done"` // of the pass to Complete+1, root by root
		Words    [][]int32 `json:"words"`
		Method   Method    `json:"method"`
	}
	if json.Unmarshal(data, &old) != nil || old.ID != m.code.design.ID() || len(old.Done)%len(m.Roots) != 0 {
		return state{}, otherwise
	}
	s := state{Version: old.Version, Design: old.ID, Terms: old.Terms}
	s.knowledge = knowledge{old.Complete, Exhaustive, m.Lines, old.Method, old.Relaxed}
	s.Roots, s.Past = m.Roots, history{[2]int{old.Complete - 1, old.Complete}, old.Steps}
	s.Pending = &pending{
		Limit:  old.Complete + 1,
		Sums:   min(old.Complete+1, old.Relaxed),
		Shards: slices.Repeat([]int{len(old.Done) / len(m.Roots)}, len(m.Roots)),
		Done:   map[int]partResult{},
	}
	for number, done := range old.Done {
		if done {
			s.Pending.Done[number] = partResult{}
		}
	}
	for _, ones := range old.Words {
		weight, err := m.code.weigh(ones)
		if err != nil {
			return s, fmt.Errorf("%w: %v", ErrState, err)
		}
		s.Words = append(s.Words, Codeword{Ones: ones, Weight: weight, Rotations: 1})
	}
	return s, s.validate()
}
