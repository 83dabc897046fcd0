package harq

import (
	"context"
	"errors"
	"path/filepath"
	"reflect"
	"testing"

	"github.com/arpsearch/arpsearch/codec/qctc"
	"github.com/arpsearch/arpsearch/db"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/published"
)

func TestAnInterruptedRunResumesFromTheDatabase(t *testing.T) {
	code, err := published.Lookup("qctc:40:4/5")
	if err != nil {
		t.Fatal(err)
	}
	store, err := db.Open(filepath.Join(t.TempDir(), "harq.db"))
	if err != nil {
		t.Fatal(err)
	}
	defer store.Close()
	e := Experiment{Miss: 0.1, Seed: 3, Packets: 100, BLER: 0.3}
	if err := e.Add(metrics.Record{Design: code.Design}, store, []qctc.Mode{qctc.FSPM, qctc.PCCM}, []int{0, 0}); err != nil {
		t.Fatal(err)
	}
	// measure is interrupted at the given step, counted from 1.
	measure := func(interrupt int) (*Run, error) {
		run, err := e.Start()
		if err != nil {
			t.Fatal(err)
		}
		ctx, stop := context.WithCancel(t.Context())
		defer stop()
		run.Progress = func(*Curve, string) {
			if interrupt--; interrupt == 0 {
				stop()
			}
		}
		return run, run.MeasureResuming(ctx, Store{store, func() (*db.DB, error) { return store, nil }, func(string) {}})
	}
	whole, err := measure(0)
	if err != nil {
		t.Fatal(err)
	}
	first, err := measure(8)
	if !errors.Is(err, context.Canceled) || len(first.Curves[0].Points) != 3 {
		t.Fatalf("%v after %+v", err, first.Curves[0])
	}
	// Stopped before it counts a packet, a run has all that the last one had.
	if again, _ := measure(1); !reflect.DeepEqual(again.Curves, first.Curves) {
		t.Errorf("the checkpoint gives %+v", again.Curves[0])
	}
	if resumed, err := measure(0); err != nil || !reflect.DeepEqual(resumed.Curves, whole.Curves) {
		t.Errorf("%v: resumed %+v, whole %+v", err, resumed.Curves[0], whole.Curves[0])
	}
	key, _ := whole.Key()
	if left, err := store.Checkpoint(key); left != nil || err != nil {
		t.Errorf("%v: a checkpoint is left: %s", err, left)
	}
}
