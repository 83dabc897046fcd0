package main

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"maps"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/resolve"
	"github.com/arpsearch/arpsearch/db"
	"github.com/arpsearch/arpsearch/internal/sample"
	"github.com/arpsearch/arpsearch/metrics"
)

// snapshot returns the stored designs by id, each with its number of frames.
func snapshot(t *testing.T, path string) map[string]int64 {
	store, err := db.OpenReadOnly(path)
	check(t, err)
	defer store.Close()
	records, err := store.List(db.Query{})
	check(t, err)
	frames := map[string]int64{}
	for _, r := range records {
		id := r.Design.ID()
		points, err := store.Points(id)
		check(t, err)
		frames[id] = 0
		for _, p := range points {
			frames[id] += p.Frames
		}
	}
	return frames
}

var designID = regexp.MustCompile(`\b[0-9a-f]{16}\b`)

// killAfter runs the program and sends it SIGKILL unless it has ended in time.
func killAfter(t *testing.T, wait time.Duration, command, database string) (printed string, killed bool) {
	ctx, cancel := context.WithTimeout(t.Context(), wait)
	defer cancel()
	var log bytes.Buffer
	cmd := exec.CommandContext(ctx, "arpsearch", append(strings.Fields(command), "--db", database)...)
	cmd.Stdout, cmd.Stderr = &log, &log
	err := cmd.Run()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok && exit.Exited() {
		t.Fatalf("%s: %v\n%s", command, err, &log)
	}
	return log.String(), cmd.ProcessState != nil && !cmd.ProcessState.Exited()
}

// TestKills kills commands at random moments and starts them again until they
// end. "make test-kills" asks for 200 kills.
func TestKills(t *testing.T) {
	wanted, _ := strconv.Atoi(cmp.Or(os.Getenv("ARPSEARCH_TEST_KILLS"), "6"))
	const simulation = "simulate lte:40 lte:48 r1-167414:32:1/2 --ebn0 0:0.1:2 --frames 1500 --errors 40 --resume"
	colleague := filepath.Join(t.TempDir(), "colleague.db")
	output(t, simulation+" --db", colleague)
	var many []metrics.Record // more than a merge takes in one transaction
	for random := rand.New(rand.NewPCG(1, 1)); len(many) < 700; {
		d := resolve.Default()
		d.Interleaver, d.K = sample.ARP(random)
		many = append(many, metrics.Describe(d))
	}
	store, err := db.Open(colleague)
	check(t, err)
	_, err = store.Put(many...)
	check(t, errors.Join(err, store.Close()))

	commands := map[string]string{
		"search":   "search --k 16 --x 1 --y 10 --budget 4 --resume",
		"simulate": simulation,
		"merge":    "db merge " + colleague,
	}
	for name, command := range commands {
		t.Run(name, func(t *testing.T) {
			const contents = "list --no-catalogue --limit 0 --json --db"
			unbroken, start := filepath.Join(t.TempDir(), "unbroken.db"), time.Now()
			killAfter(t, time.Hour, command, unbroken)
			length, random := time.Since(start), rand.New(rand.NewPCG(1, 1))
			want, wantFrames := essence(output(t, contents, unbroken)), snapshot(t, unbroken)
			kills, midWrite := 0, 0
			for kills*len(commands) < wanted {
				path := filepath.Join(t.TempDir(), "broken.db")
				var before map[string]int64
				for try, killed := 0, true; killed; try++ {
					wait := time.Duration(random.Int64N(int64(length)))
					if try == 3 {
						wait = time.Hour
					}
					var printed string
					if printed, killed = killAfter(t, wait, command, path); killed {
						kills++
					}
					if _, err := os.Stat(path + "-journal"); err == nil {
						midWrite++
					}
					if _, err := os.Stat(path); err == nil {
						output(t, "db check --db", path)
					}
					now := snapshot(t, path)
					for _, id := range designID.FindAllString(printed, -1) {
						if _, stored := now[id]; !stored {
							t.Fatalf("design %s was shown, but is not stored", id)
						}
					}
					for id, frames := range before {
						if after, stored := now[id]; !stored || after < frames {
							t.Fatalf("design %s, or some of its frames, were lost", id)
						}
					}
					before = now
				}
				if essence(output(t, contents, path)) != want || !maps.Equal(before, wantFrames) {
					t.Fatal("the resumed run has ended otherwise than the unbroken one")
				}
				if name == "simulate" && essence(output(t, command+" --json --db", path)) != essence(output(t, command+" --json --db", unbroken)) {
					t.Fatal("the resumed run has other counts than the unbroken one")
				}
			}
			t.Logf("%d kills, %d of them in the middle of a write", kills, midWrite)
		})
	}
}
