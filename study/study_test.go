package study_test

import (
	"errors"
	"os"
	"path/filepath"
	"testing"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/search"
	"github.com/arpsearch/arpsearch/sim"
	"github.com/arpsearch/arpsearch/study"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// open returns a silent study of a database that does not exist yet, and a small design.
func open(t *testing.T) (s *study.Study, path string, r metrics.Record) {
	path = filepath.Join(t.TempDir(), "a.db")
	s = study.Open(t.Context(), path, study.Options{})
	t.Cleanup(func() { check(t, s.Close()) })
	r, err := s.Design("lte:40")
	check(t, err)
	return s, path, r
}

func TestAProofIsStoredOnlyWhenAsked(t *testing.T) {
	s, path, r := open(t)
	e, err := s.Evaluate(t.Context(), r, study.EvalOptions{Exact: true})
	check(t, err)
	if _, err := os.Stat(path); err == nil || !e.Record.Dmin.Proven() || e.Record.Dmin.Upper != 11 {
		t.Fatalf("the distance is %+v, and looking for the database gives %v", e.Record.Dmin, err)
	}
	for _, onRecord := range []bool{false, true} {
		e, err = s.Evaluate(t.Context(), r, study.EvalOptions{Exact: true, Save: true})
		if err != nil || e.OnRecord != onRecord {
			t.Fatalf("on record: %t, want %t; error %v", e.OnRecord, onRecord, err)
		}
	}
	check(t, s.SetName(r.Design.ID(), "mine"))
	if named, err := s.Design("mine"); err != nil || named.Dmin.Upper != 11 {
		t.Errorf("the name gives %+v, %v", named, err)
	}
}

func TestAJobExtendsStoredPointsAsALocalRunDoes(t *testing.T) {
	o := study.SimOptions{EbN0: []float64{1}, Limit: sim.Limit{Errors: 1000, Frames: 600}}
	local, _, r := open(t)
	remote, _, _ := open(t)
	records := []metrics.Record{r}
	for _, s := range []*study.Study{local, remote} {
		_, err := s.Simulate(t.Context(), records, o)
		check(t, err)
	}
	want, err := local.Simulate(t.Context(), records, o)
	check(t, err)

	job, err := remote.PlanSimulation(records, o)
	check(t, err)
	tasks := []study.Task{{First: 0, End: 1}, {First: 1, End: job.Shards}}
	for i, task := range tasks {
		check(t, remote.Run(t.Context(), job, task, func(state []byte) { tasks[i].State = state }))
	}
	got, err := remote.Collect(t.Context(), job, tasks)
	check(t, err)
	p, q := got.Curves[0].Points[0], want[0].Points[0]
	if p.Frames != 1200 || p.BitErrors != q.BitErrors || got.Curves[0].Earlier != 600 || want[0].Earlier != 600 {
		t.Errorf("collected %+v, local %+v", p, q)
	}
}

func TestZeroOptionsHaveDefaults(t *testing.T) {
	s, _, r := open(t)
	curves, err := s.HARQ(t.Context(), []metrics.Record{r}, study.HARQOptions{EsN0: []float64{0}})
	check(t, err)
	if len(curves) != 1 || len(curves[0].SubPackets) != 3 || curves[0].Points[0].Packets != 1000 {
		t.Errorf("the curves are %+v", curves)
	}
}

func TestBadRequestsAreRefused(t *testing.T) {
	s, path, r := open(t)
	ctx, records := t.Context(), []metrics.Record{r}
	refused := func(_ any, err error) {
		t.Helper()
		if !errors.Is(err, design.ErrInvalid) {
			t.Errorf("the error is %v", err)
		}
	}
	refused(s.Design("best:40:1/2"))
	refused(s.Evaluate(ctx, r, study.EvalOptions{Terms: -1}))
	refused(s.Simulate(ctx, records, study.SimOptions{EbN0: []float64{1}, EsN0: []float64{1}}))
	refused(s.Search(ctx, study.SearchOptions{}))
	refused(s.HARQ(ctx, records, study.HARQOptions{Transmissions: -1}))
	if _, err := os.Stat(path); err == nil {
		t.Error("a refusal created the database")
	}
	if _, err := s.Collect(ctx, study.Job{Kind: "unheard of"}, nil); !errors.Is(err, study.ErrKind) {
		t.Errorf("a job of an unknown kind gives %v", err)
	}
}

func TestTasksMustFitTheirJob(t *testing.T) {
	s, path, r := open(t)
	o := study.SimOptions{EbN0: []float64{1}, Limit: sim.Limit{Errors: 1000, Frames: 600}}
	job, err := s.PlanSimulation([]metrics.Record{r}, o)
	check(t, err)
	first, rest := study.Task{End: 1}, study.Task{First: 1, End: job.Shards}
	for _, task := range []*study.Task{&first, &rest} {
		check(t, s.Run(t.Context(), job, *task, func(state []byte) { task.State = state }))
	}
	// The first list would count some frames twice.
	for _, tasks := range [][]study.Task{{first, first, rest}, {rest, first}, {rest}, {first}} {
		if got, err := s.Collect(t.Context(), job, tasks); !errors.Is(err, design.ErrInvalid) {
			t.Errorf("collected %+v, %v", got.Curves, err)
		}
	}
	for _, task := range []study.Task{{First: -1, End: 1}, {First: 2, End: 1}, {End: job.Shards + 1}} {
		if err := s.Run(t.Context(), job, task, func([]byte) {}); !errors.Is(err, design.ErrInvalid) {
			t.Errorf("the task %+v gives %v", task, err)
		}
	}
	if _, err := os.Stat(path); err == nil {
		t.Error("a refusal created the database")
	}
}

func TestADatabaseThatAppearsLaterIsRead(t *testing.T) {
	early, path, r := open(t)
	if _, err := early.Design("best:40:1/3"); err == nil {
		t.Fatal("a design came from no database")
	}
	other := study.Open(t.Context(), path, study.Options{})
	_, err := other.Evaluate(t.Context(), r, study.EvalOptions{Save: true})
	check(t, errors.Join(err, other.Close()))
	_, err = early.Design("best:40:1/3")
	check(t, err)
}

func TestRequestsThatOnlyGoCanMakeAreRefused(t *testing.T) {
	s, _, r := open(t)
	ctx, half := t.Context(), design.Rate{Num: 1, Den: 2}
	refused := func(_ any, err error) {
		t.Helper()
		if !errors.Is(err, design.ErrInvalid) {
			t.Errorf("the error is %v", err)
		}
	}
	product := search.Settings{K: 424, Rate: half}
	refused(s.Search(ctx, study.SearchOptions{Product: true, Settings: product, Budget: -1}))
	refused(s.Search(ctx, study.SearchOptions{Product: true, Settings: product, Time: -1}))
	refused(s.Search(ctx, study.SearchOptions{Product: true, Settings: search.Settings{K: 424}}))
	refused(s.Search(ctx, study.SearchOptions{Product: true, Settings: search.Settings{K: 424, Rate: half, Keep: -1}}))
	refused(s.PlanHARQ([]metrics.Record{r}, study.HARQOptions{EsN0: []float64{0}, Packets: -1}))
	for _, invalid := range []metrics.Record{{}, {Design: design.Turbo{K: 40}}} {
		refused(s.Evaluate(ctx, invalid, study.EvalOptions{}))
		refused(s.Checked(ctx, invalid))
		refused(s.Curves(invalid))
		refused(s.PlanProof(ctx, invalid, 1))
		refused(s.Simulate(ctx, []metrics.Record{invalid}, study.SimOptions{}))
		refused(s.HARQ(ctx, []metrics.Record{invalid}, study.HARQOptions{}))
	}
}
