package ptc

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/arpsearch/arpsearch/metrics/dmin"
)

// proof is how far the exhaustive passes have come.
type proof struct {
	// Complete is the weight up to which every codeword has been found.
	Complete int `json:"complete"`
	// Lightest is the least weight met under the relaxed weights.
	Lightest int  `json:"lightest"`
	Pace     pace `json:"pace"`
	// Done marks the finished tasks of the pass under way, if one is.
	Done []bool `json:"done,omitempty"`
}

// nextPass returns the pass that raises Complete by one. The relaxed code's
// distance is at least its sums, which is what a walk needs to find the sums
// of codewords too.
func (j *job) nextPass(shards int) *pass {
	limit := j.Complete + 1
	return &pass{method: dmin.Exhaustive, roots: j.exact, limit: limit, sums: min(j.Lightest, limit), shards: shards, lightest: j.Lightest}
}

// conclude records a finished pass. A codeword without relaxed weight could be
// added to any other unseen, so it ends the proof.
func (j *job) conclude(p *pass) {
	j.Pace.record(p.steps.Load())
	if j.Lightest, j.Done = p.lightest, nil; j.Lightest > 0 {
		j.Complete = p.limit
	}
}

func (j *job) prove(ctx context.Context) error {
	const taskSteps, maxTasks = 20_000_000, 1 << 16
	for !j.finished() {
		if j.Complete < 0 {
			return fmt.Errorf("%w: without the systematic bits that the precoder replaces, the inner code loses information or is catastrophic", dmin.ErrBeyondReach)
		}
		if j.Done == nil {
			roots := len(j.exact)
			j.Done = make([]bool, roots*(1+int(min(4*j.Pace.next()/taskSteps, maxTasks))/roots))
		}
		p, saved := j.nextPass(len(j.Done)/len(j.exact)), time.Now()
		err := j.run(ctx, p, j.found, math.MaxInt64, slices.Clone(j.Done), func(task int) error {
			j.Done[task], j.Lightest = true, p.lightest
			j.report(dmin.Exhaustive, p.limit, len(slices.DeleteFunc(slices.Clone(j.Done), func(done bool) bool { return !done })), len(j.Done))
			if time.Since(saved) < time.Second {
				return nil
			}
			saved = time.Now()
			return j.checkpoint()
		})
		switch {
		case errors.Is(err, errUnaffordable):
			return fmt.Errorf("%w: a pass would meet codewords with too many input ones", dmin.ErrBeyondReach)
		case err != nil && ctx.Err() != nil:
			return errors.Join(err, j.checkpoint())
		case err != nil:
			return err
		}
		j.conclude(p)
	}
	return nil
}

// stateVersion changes whenever the tasks of a pass do.
const stateVersion = 1

// state is a checkpoint.
type state struct {
	Version int    `json:"ptc"`
	ID      string `json:"id"`
	Terms   int    `json:"terms"`
	proof
	Words  [][]int     `json:"words"`
	Method dmin.Method `json:"method"`
}

func (j *job) checkpoint() error {
	if j.Checkpoint == nil {
		return nil
	}
	s := state{Version: stateVersion, ID: j.design.ID(), Terms: j.Terms, proof: j.proof, Words: j.found.all()}
	j.found.mutex.Lock()
	s.Method = j.found.method
	j.found.mutex.Unlock()
	text, err := json.Marshal(s)
	if err != nil {
		return err
	}
	return j.Checkpoint(text)
}

// restore continues from a checkpoint. It weighs the codewords again.
func (j *job) restore(text []byte) error {
	var s state
	if json.Unmarshal(text, &s) != nil || s.Version != stateVersion || s.ID != j.design.ID() || s.Terms != j.Terms || len(s.Done)%len(j.exact) != 0 {
		return fmt.Errorf("%w: it is of another design, release or number of terms", dmin.ErrState)
	}
	weigh, err := weigher(j.design)
	if err != nil {
		return err
	}
	for _, data := range s.Words {
		weight, err := weigh(data)
		if err != nil {
			return fmt.Errorf("%w: %v", dmin.ErrState, err)
		}
		j.found.add(data, weight, s.Method)
	}
	j.proof = s.proof
	return nil
}
