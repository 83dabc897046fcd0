package driver

import (
	"context"
	"encoding/json"
	"errors"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"github.com/arpsearch/arpsearch/internal/shard"
	"github.com/arpsearch/arpsearch/metrics"
)

// squares is a system whose shards square their numbers, the later ones sooner.
type squares struct {
	Position
	Checked   []int `json:"checked"`
	checkTime time.Duration
}

func newSquares(checkTime time.Duration) *squares {
	return &squares{Position: Position{Version: 1}, checkTime: checkTime}
}

func wait(ctx context.Context, d time.Duration) error {
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(d):
		return nil
	}
}

func (s *squares) Plan(context.Context, *Run) error     { return nil }
func (s *squares) Restore(context.Context, *Run) error  { return nil }
func (s *squares) Sound(number, result int) bool        { return result == number*number }
func (s *squares) Standing() (string, []metrics.Record) { return "squaring", nil }
func (s *squares) Reserve(*Run) time.Duration           { return 0 }

func (s *squares) Shard(ctx context.Context, number int) (int, error) {
	return number * number, wait(ctx, time.Second/time.Duration(number%4+1))
}

func (s *squares) Judge(run *Run, result int) ([]metrics.Record, error) {
	if err := wait(run.Checking(len(s.Checked) == 0), s.checkTime); err != nil {
		return nil, err
	}
	s.Checked = append(s.Checked, result)
	return nil, nil
}

func (s *squares) Finish(context.Context, *Run, shard.Results[int], shard.Results[int]) ([]metrics.Record, error) {
	return make([]metrics.Record, len(s.Checked)), nil
}

// interrupted is a system that has checked a design when its judging is cut short.
type interrupted struct{ *squares }

func (interrupted) Judge(*Run, int) ([]metrics.Record, error) {
	return []metrics.Record{{Name: "checked"}}, context.Canceled
}

func TestWhatAnInterruptedJudgeHasCheckedIsStored(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s, stored := interrupted{newSquares(0)}, false
		save := func(_ []byte, found []metrics.Record) error {
			stored = stored || len(found) == 1 && found[0].Name == "checked"
			return nil
		}
		if _, err := Search(t.Context(), s, Options{Budget: 2, Workers: 1, Save: save}); !stored || s.Next != 0 {
			t.Errorf("stored: %v; %d shards count as judged; %v", stored, s.Next, err)
		}
	})
}

func TestShardsAreJudgedInOrderWhereverTheyRan(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		o := Options{Budget: 3, Workers: 4}
		var saved []byte
		o.Save = func(state []byte, _ []metrics.Record) error { saved = state; return nil }
		if _, err := Search(t.Context(), newSquares(0), o); err != nil {
			t.Fatal(err)
		}
		elsewhere, err := RunShard(t.Context(), newSquares(0), saved, 4)
		if err != nil {
			t.Fatal(err)
		}
		o.Budget, o.Resume, o.Outcomes = 6, saved, shard.Results[json.RawMessage]{4: elsewhere}
		s := newSquares(0)
		if _, err := Search(t.Context(), s, o); err != nil || !slices.Equal(s.Checked, []int{0, 1, 4, 9, 16, 25}) {
			t.Errorf("judged %v, %v", s.Checked, err)
		}
		o.Outcomes = shard.Results[json.RawMessage]{5: elsewhere}
		if _, err := Search(t.Context(), newSquares(0), o); !errors.Is(err, ErrState) {
			t.Errorf("another shard's result: %v", err)
		}
		for _, state := range []string{"", "{}", `{"version": 2}`, `{"version": 1, "next": -1}`} {
			if _, err := RunShard(t.Context(), newSquares(0), []byte(state), 0); !errors.Is(err, ErrState) {
				t.Errorf("state %q: %v", state, err)
			}
		}
	})
}

// The clock is that of synctest, so the times are exact. The first shard ends after 1 s.
func TestLimitsAndSignals(t *testing.T) {
	const s = time.Second
	for name, c := range map[string]struct {
		limit, signal, check, end time.Duration
		checked                   int
	}{
		"a slightly late check is kept": {limit: 9 * s, signal: never, check: 4 * s, end: 9*s + s/2, checked: 2},
		"a later one is dropped":        {limit: 10 * s, signal: never, check: 8 * s, end: 11 * s, checked: 1},
		"a long search has 5% more":     {limit: 100 * s, signal: never, check: 80 * s, end: 105 * s, checked: 1},
		"the first check has no limit":  {limit: 2 * s, signal: never, check: 30 * s, end: 31 * s, checked: 1},
		"but a signal ends it":          {limit: 2 * s, signal: 5 * s, check: 30 * s, end: 6 * s},
		"and an endless search":         {signal: 10 * s, check: 8 * s, end: 11 * s, checked: 1},
	} {
		synctest.Test(t, func(t *testing.T) {
			ctx, signal := context.WithCancel(t.Context())
			defer signal()
			defer time.AfterFunc(c.signal, signal).Stop()
			start := time.Now()
			found, err := Search(ctx, newSquares(c.check), Options{Time: c.limit, Workers: 1})
			if took := time.Since(start); took != c.end || len(found) != c.checked || !errors.Is(err, ctx.Err()) {
				t.Errorf("%s: %d designs after %v, %v", name, len(found), took, err)
			}
		})
	}
}
