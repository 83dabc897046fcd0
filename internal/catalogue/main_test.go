package main

import (
	"cmp"
	"encoding/csv"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/published"
	"github.com/arpsearch/arpsearch/search"
)

func TestOrdersAreNewEntriesForATarget(t *testing.T) {
	for name, want := range map[string]string{
		"32:1/2@1e-3:16": "arpsearch search --k 32 --rate 1/2 --states 16 --target-bler 1e-3 --budget 3 --limit 1 --seed 2",
		"lte:48":         "arpsearch search --k 48 --rate-matching lte --target-bler 1e-4 --budget 3 --limit 1 --seed 2",
		"60:2/3@1e-3:16": "--k 60 --n 90 --states 16",
		"96:2/3@1e-6":    "already",
		"lte:40":         "already",
		"96:2/3":         "the name must be",
		"x:2/3@1e-3":     "K=0",
	} {
		o, err := parseOrder(name, 3, 2, published.Catalogue())
		got := o.command()
		if err != nil {
			got = err.Error()
		}
		if !strings.Contains(got, want) {
			t.Errorf("%s gives %q, want %q", name, got, want)
		}
	}
}

// Tests run outside the root of the clone.
func TestARunThatCannotEndWellDoesNotStart(t *testing.T) {
	for names, want := range map[string]string{"lte:48 lte:048": "twice", "lte:48": "root of a clone"} {
		if err := run(t.Context(), strings.Fields(names), 1, 1); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %v, want %q", names, err, want)
		}
	}
}

func TestOnlyALongEntryOfTheSameKindIsAModel(t *testing.T) {
	for name, want := range map[string]string{
		"8000:4/5@1e-8":    "--improve catalogue:6144:4/5@1e-8 ",
		"8000:4/5@1e-7":    "--states 8",
		"8024:4/5@1e-8":    "--states 8", // Q=16 does not divide it
		"2000:4/5@1e-8":    "--states 8",
		"8000:4/5@1e-7:16": "--states 16",
	} {
		o, err := parseOrder(name, 1, 1, nil)
		o = o.modelled(published.Catalogue())
		if err = cmp.Or(err, search.Options{Settings: o.settings}.Validate()); err != nil || !strings.Contains(o.command(), want) {
			t.Errorf("%s gives %q, %v", name, o.command(), err)
		}
	}
}

func TestALoserIsNotAdded(t *testing.T) {
	for _, c := range []struct {
		order, rival string
		loss         float64
		added        bool
	}{
		{"48:2/3@1e-3", "r1-167413:6:48:2/3", -0.01, true},
		{"48:2/3@1e-3", "r1-167413:6:48:2/3", 0.01, false},
		{"lte:48", "lte:48:2/3", 0.04, true},
		{"lte:48", "lte:48:2/3", 0.06, false},
	} {
		o, _ := parseOrder(c.order, 1, 1, nil)
		code, _ := published.Lookup(c.rival)
		bler := o.settings.TargetBLER
		exactly := func(db float64) metrics.Needed { return metrics.Needed{BLER: bler, EbN0: db, Low: db, High: db} }
		j := judge{{c.rival, bler}: exactly(5)}
		winner := metrics.Record{Design: code.Design, Needed: exactly(5 + c.loss)}
		if rows, err := j.rows(t.Context(), o, []metrics.Record{winner}); err != nil || rows[0].added != c.added {
			t.Errorf("%+v gives %v, %v", c, rows, err)
		}
	}
}

func TestALossWithinTheNoiseIsMeasuredAgain(t *testing.T) {
	o, _ := parseOrder("48:2/3@1e-2", 1, 1, nil)
	code, _ := published.Lookup("r1-167413:6:48:2/3")
	j := judge{{code.Name, 1e-2}: {BLER: 1e-2, EbN0: 5, Low: 4.9, High: 5.1}}
	entries := []metrics.Record{{Design: code.Design, Needed: metrics.Needed{BLER: 1e-2, EbN0: 5.1, Low: 5, High: 5.2}}}
	rows, err := j.rows(t.Context(), o, entries)
	if n := entries[0].Needed; err != nil || !rows[0].added || n != rows[0].theirs || n.EbN0 > 4.1 || n.High-n.Low > 0.15 {
		t.Errorf("the same code on both sides gives %v, %v", rows, err)
	}
}

// The table of gains has the figures of the entries that ship.
func TestGainsAreThoseOfTheCatalogue(t *testing.T) {
	file, err := os.ReadFile("../../" + gainsFile)
	if err != nil {
		t.Fatal(err)
	}
	table, err := csv.NewReader(strings.NewReader(string(file))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	added := slices.DeleteFunc(table, func(cells []string) bool { return cells[len(cells)-1] != "true" })
	for _, r := range published.Catalogue() {
		if r.Needed.BLER != 1e-4 && r.Needed.BLER != 1e-8 {
			continue
		}
		i := slices.IndexFunc(added, func(cells []string) bool { return cells[0] == r.Name })
		if i < 0 || added[i][3] != fmt.Sprintf("%.3f", r.Needed.EbN0) {
			t.Fatalf("no row says that %s needs %.3f dB", r.Name, r.Needed.EbN0)
		}
		added = slices.Delete(added, i, i+1)
	}
	if len(added) > 0 {
		t.Errorf("rows without an entry: %v", added)
	}
}
