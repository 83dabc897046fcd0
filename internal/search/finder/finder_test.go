package finder

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/search"
)

var suggestion = regexp.MustCompile(`(termination |Q=|parallelism |the lowest rate |rate is |rates are |rate |K=)` +
	`([\w/]+)(?: (?:or|and) ([\d/]+))?`)

// follow returns the requests that a refusal of r suggests.
func follow(r Request, refusal error) (suggested []Request) {
	_, advice, _ := strings.Cut(refusal.Error(), "; use ")
	if r.Product {
		_, advice, _ = strings.Cut(refusal.Error(), "; the nearest ")
	}
	for _, match := range suggestion.FindAllStringSubmatch(advice, -1) {
		for _, value := range match[2:] {
			if value == "" {
				continue
			}
			other := r
			var rate design.Rate
			_, _ = fmt.Sscanf(value, "%d/%d", &rate.Num, &rate.Den)
			number, _ := strconv.Atoi(value)
			switch s := &other.Settings; match[1] {
			case "termination ":
				s.Termination = design.Termination(value)
			case "Q=":
				s.Q = number
			case "parallelism ":
				s.Parallelism = number
			case "K=":
				s.K = number
			case "the lowest rate ":
				s.Lowest = rate
			default:
				s.Rate = rate
			}
			suggested = append(suggested, other)
		}
	}
	return suggested
}

func TestWhatARefusalSuggestsIsAccepted(t *testing.T) {
	random, followed := rand.New(rand.NewPCG(1, 1)), 0
	sometimes := func(n int) int { return max(random.IntN(3*n)-2*n, 0) }
	for range 200 {
		s := search.Settings{K: 16 + random.IntN(700), Q: sometimes(20), Parallelism: sometimes(9)}
		num := 1 + random.IntN(9)
		s.Rate = design.NewRate(num, num+1+random.IntN(num+1))
		r := Request{Settings: s}
		switch random.IntN(6) {
		case 0:
			r.Product = true
		case 1:
			r.Precoder = &design.Precoder{Rho: 1, Phi: 0.2}
		case 2:
			r.Settings.Lowest = design.NewRate(1+random.IntN(2), 7)
		case 3:
			r.Settings.Rate, r.Settings.Masks = design.Rate{}, &design.Masks{X: "1", Parity: []design.Mask{"1000"}}
		}
		refusal := r.Validate()
		if refusal == nil {
			continue
		}
		if !errors.Is(refusal, design.ErrInvalid) {
			t.Errorf("%v is no error of the input", refusal)
		}
		for _, other := range follow(r, refusal) {
			followed++
			if err := other.Validate(); err != nil {
				t.Errorf("%+v: %v\nbut then: %v", r, refusal, err)
			}
		}
	}
	if followed < 150 {
		t.Errorf("only %d suggestions were made", followed)
	}
}

func TestAdviceOnASizeKeepsTheRate(t *testing.T) {
	err := Request{Settings: search.Settings{K: 168, Rate: design.NewRate(2, 3)}}.Validate()
	if err == nil || !strings.HasSuffix(err.Error(), "use termination tails, or K=164 or 170, or N=252 in place of the rate") {
		t.Errorf("got %v", err)
	}
}

// checkpoints is a Store that keeps no designs.
type checkpoints map[string][]byte

func (c checkpoints) Checkpoint(key string) ([]byte, error) { return c[key], nil }

func (c checkpoints) SaveCheckpoint(key string, state []byte, _ ...metrics.Record) error {
	c[key] = state
	return nil
}

func TestALongFirstResultIsAnnouncedBeforeAnyWork(t *testing.T) {
	sixteen := design.Component{Feedback: 0o23, Feedforward: []design.Polynomial{0o35}}
	hybrid := &design.Precoder{Rho: 1, Phi: 0.04}
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	for _, c := range []struct {
		Request
		long bool
	}{
		{Request{Settings: search.Settings{K: 4000, Rate: design.NewRate(8, 9), Lowest: design.NewRate(1, 3)}}, true},
		{Request{Settings: search.Settings{K: 8000, Rate: design.NewRate(4, 5)}, Precoder: hybrid}, true},
		{Request{Settings: search.Settings{K: 18, Rate: design.NewRate(2, 3), Component: sixteen}}, true},
		{Request{Settings: search.Settings{K: 96, Rate: design.NewRate(2, 3)}}, false},
	} {
		told := false
		f := Finder{Store: checkpoints{}, Time: 2 * time.Second, Workers: 2}
		f.Notice = func(format string, _ ...any) { told = told || strings.Contains(format, "may take about") }
		if _, err := f.Find(ended, c.Request); !errors.Is(err, context.Canceled) || told != c.long {
			t.Errorf("%+v: announced %v, and then %v", c.Request, told, err)
		}
	}
}

func TestADamagedCheckpointIsStartedAfresh(t *testing.T) {
	small := search.Settings{K: 16, Q: 4, Keep: 1, Masks: &design.Masks{X: "1", Parity: []design.Mask{"10"}}}
	for stages, r := range map[int]Request{
		1: {Settings: search.Settings{K: 121, Rate: design.NewRate(121, 256)}, Product: true},
		2: {Settings: small, Precoder: &design.Precoder{Rho: 1, Phi: 0.25, Grid: 1}},
	} {
		store, afresh := checkpoints{}, 0
		f := Finder{Store: store, Budget: 1, Resume: true}
		f.Notice = func(format string, _ ...any) { afresh += strings.Count(format, "afresh") }
		want, err := f.Find(t.Context(), r)
		if err != nil {
			t.Fatal(err)
		}
		if _, err := f.Find(t.Context(), r); err != nil || afresh != 0 {
			t.Errorf("%+v: a whole checkpoint was refused %d times, %v", r, afresh, err)
		}
		for key := range store {
			store[key] = []byte(`{"version": 1, "next": 1, "best": [{}]}`)
		}
		got, err := f.Find(t.Context(), r)
		if err != nil || afresh != stages || got[0].Design.ID() != want[0].Design.ID() {
			t.Errorf("%+v: started afresh %d times, and found %v, %v", r, afresh, got, err)
		}
	}
}

func TestCollectingAgainKeepsASearchThatWentFurther(t *testing.T) {
	ctx, store := t.Context(), checkpoints{}
	r := Request{Settings: search.Settings{K: 64, Rate: design.NewRate(1, 2)}, Product: true}
	job, local := Finder{Store: store, Budget: 2}, Finder{Store: store, Budget: 4, Resume: true}
	work, err := job.Plan(ctx, []Request{r})
	states := make([][]byte, 1)
	err = errors.Join(err, work.Task(ctx, 1, 0, work.Shards(), nil, func(state []byte) { states[0] = state }))
	collect := func() error {
		_, err := job.Collect(ctx, work, states)
		return err
	}
	resume := func() error {
		_, err := local.Find(ctx, r)
		return err
	}
	if err := errors.Join(err, collect(), resume(), collect()); err != nil || len(store) != 1 {
		t.Fatalf("%d checkpoints, %v", len(store), err)
	}
	for _, state := range store {
		if !strings.Contains(string(state), `"next":4`) {
			t.Errorf("the checkpoint starts %.40s", state)
		}
	}
}
