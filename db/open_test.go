package db

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/metrics/dmin"
)

func TestAddressesOfFiles(t *testing.T) {
	for path, want := range map[string]string{
		"/home/a b/x.db":      "file:///home/a%20b/x.db",
		"C:/Users/me/x.db":    "file:///C:/Users/me/x.db",
		"//server/share/x.db": "file:////server/share/x.db",
	} {
		if got := fileURI(path); got != want {
			t.Errorf("%s has the address %s, want %s", path, got, want)
		}
	}
}

func TestAWaitForALockIsAnnouncedAndEndsWithTheLock(t *testing.T) {
	t.Parallel()
	holder := fresh(t)
	must(holder.sql.Exec("BEGIN EXCLUSIVE"))
	var warning string
	d := must(OpenContext(t.Context(), holder.path, Options{Warn: func(format string, args ...any) {
		warning = fmt.Sprintf(format, args...)
		must(holder.sql.Exec("COMMIT"))
	}}))
	defer d.Close()
	if !strings.Contains(warning, "waiting for database "+holder.path) {
		t.Errorf("the warning is %q", warning)
	}
}

func TestOpenTimeoutLimitsOnlyTheOpening(t *testing.T) {
	t.Parallel()
	holder := fresh(t)
	release := func(string, ...any) { must(holder.sql.Exec("COMMIT")) }
	d := must(OpenContext(t.Context(), holder.path, Options{OpenTimeout: 1, Warn: release}))
	defer d.Close()
	must(holder.sql.Exec("BEGIN EXCLUSIVE"))
	_, err := OpenContext(t.Context(), holder.path, Options{OpenTimeout: 1})
	wantError(t, err, "stayed locked")
	if added := must(d.Put(claimed(1, 1, 1))); added != 1 {
		t.Errorf("%d designs added", added)
	}
}

func TestAWriteOutlastsAReader(t *testing.T) {
	t.Parallel()
	holder := fresh(t)
	release := func(string, ...any) { must(holder.sql.Exec("COMMIT")) }
	d := must(OpenContext(t.Context(), holder.path, Options{Warn: release}))
	defer d.Close()
	must(holder.sql.Exec("BEGIN; SELECT count(*) FROM designs"))
	if added := must(d.Put(claimed(1, 1, 1))); added != 1 || len(must(holder.List(Query{}))) != 1 {
		t.Errorf("%d designs added", added)
	}
}

func TestAWaitForALockCanBeInterrupted(t *testing.T) {
	t.Parallel()
	holder := fresh(t)
	ctx, interrupt := context.WithCancel(t.Context())
	d := must(OpenContext(ctx, holder.path, Options{}))
	defer d.Close()
	interrupt()
	must(d.Put(claimed(1, 1, 1))) // work is still saved
	must(holder.sql.Exec("BEGIN EXCLUSIVE"))
	if _, err := d.List(Query{}); !errors.Is(err, context.Canceled) {
		t.Errorf("a read ends with %v", err)
	}
	_, err := d.Put(claimed(2, 1, 1))
	if wantError(t, err, "not stored"); errors.Is(err, context.Canceled) {
		t.Error("a lost write passes for a plain interrupt")
	}
}

func TestAFalseWitnessIsNeverReturned(t *testing.T) {
	believer := fresh(t)
	sound := must(metrics.Estimate(t.Context(), numbered(48, 0), dmin.Options{}))
	forged := claimed(1, 40, 40)
	must(believer.Put(sound, forged))
	warnings := 0
	d := must(OpenContext(t.Context(), believer.path, Options{Verify: true, Warn: func(string, ...any) { warnings++ }}))
	defer d.Close()
	for _, q := range []Query{{Limit: 1}, {Pareto: true}} {
		if got := ids(must(d.List(q))); got != ids([]metrics.Record{sound}) {
			t.Errorf("%+v lists %s", q, got)
		}
	}
	if must(d.Get(forged.Design.ID())).Measured() || warnings != 1 {
		t.Errorf("the false distance is returned, or there were %d warnings", warnings)
	}
	_, err := d.Put(claimed(2, 40, 40))
	wantError(t, err, "witness encodes to")
	must(d.Put(must(metrics.Estimate(t.Context(), forged.Design, dmin.Options{}))))
	if len(must(d.List(Query{}))) != 2 {
		t.Error("measuring again does not mend the design")
	}
}
