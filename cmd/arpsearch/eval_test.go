package main

import (
	"context"
	"path/filepath"
	"strings"
	"testing"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/cmd/root"
	"github.com/arpsearch/arpsearch/db"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/metrics/dmin"
	"github.com/arpsearch/arpsearch/published"
)

// withCheckpoint returns a database that holds a state of a code's proof.
func withCheckpoint(t *testing.T, name string, state func(design.Turbo) []byte) (path string, saved func() bool) {
	code, err := published.Lookup(name)
	check(t, err)
	path, key := filepath.Join(t.TempDir(), "proof.db"), "proof/"+code.Design.ID()
	store, err := db.Open(path)
	check(t, err)
	t.Cleanup(func() { store.Close() })
	check(t, store.SaveCheckpoint(key, state(code.Design.(design.Turbo))))
	return path, func() bool {
		state, err := store.Checkpoint(key)
		check(t, err)
		return state != nil
	}
}

func TestAnInterruptedProofContinues(t *testing.T) {
	path, saved := withCheckpoint(t, strings.Fields(longProof)[0], func(d design.Turbo) []byte {
		plan, _, err := dmin.Plan(t.Context(), d, dmin.Options{Terms: 4})
		check(t, err)
		return plan
	})
	const command = "eval --exact " + longProof + " --db"
	interrupted, cancel := context.WithCancel(t.Context())
	cancel()
	stdout, stderr, status := invoke(interrupted, command, path)
	if status != root.ExitInterrupted || !strings.Contains(stdout, ">=") || !strings.Contains(stderr, "the same command continues it") || !saved() {
		t.Fatalf("interrupted: exit status %d\n%s%s", status, stdout, stderr)
	}
	for _, news := range []string{"continuing the proof", "on record"} {
		if stdout, stderr, status = invoke(t.Context(), command, path); status != root.ExitDone || strings.Contains(stdout, ">=") || !strings.Contains(stderr, news) || saved() {
			t.Fatalf("%s: exit status %d\n%s%s", news, status, stdout, stderr)
		}
	}
}

func TestADamagedCheckpointIsDropped(t *testing.T) {
	path, saved := withCheckpoint(t, "lte:40", func(design.Turbo) []byte { return []byte("{") })
	if stdout, stderr, _ := invoke(t.Context(), "eval lte:40 --exact --db", path); !strings.Contains(stdout, "11, proven") || !strings.Contains(stderr, "starting afresh") || saved() {
		t.Error(stdout, stderr)
	}
}
