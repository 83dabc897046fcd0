package main

import (
	"encoding/csv"
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"strconv"
	"testing"

	"github.com/arpsearch/arpsearch/sim"
)

var long = flag.Bool("long", false, "repeat every estimate of the docs")

// interval is a BLER with its 95% interval.
type interval struct{ bler, low, high float64 }

func (a interval) overlaps(b interval) bool { return a.low <= b.high && b.low <= a.high }

// agreement is a row of docs/floors.csv: one point, both counted and estimated.
type agreement struct {
	design, ebn0       string
	counted, estimated interval
}

func agreements(t *testing.T) (rows []agreement) {
	file, err := os.Open("../../docs/floors.csv")
	check(t, err)
	defer file.Close()
	table, err := csv.NewReader(file).ReadAll()
	check(t, err)
	number := func(cell string) float64 {
		x, err := strconv.ParseFloat(cell, 64)
		check(t, err)
		return x
	}
	of := func(cells []string) interval { return interval{number(cells[0]), number(cells[1]), number(cells[2])} }
	for _, row := range table[1:] {
		rows = append(rows, agreement{row[0], row[1], of(row[3:6]), of(row[6:9])})
	}
	return rows
}

func estimated(t *testing.T, design, ebn0 string, more ...string) interval {
	var result struct{ Curves []sim.Curve }
	printed := output(t, "simulate --rare --no-store --json --ebn0 "+ebn0+" "+design, more...)
	check(t, json.Unmarshal([]byte(printed), &result))
	p := result.Curves[0].Points[0]
	return interval{p.BLER, p.Low, p.High}
}

// The published table holds today's estimates, and they agree with its counts.
func TestFloorsAgreeWithCounts(t *testing.T) {
	rows, overlapping := agreements(t), 0
	for i, row := range rows {
		if *long || i == 0 {
			got := estimated(t, row.design, row.ebn0)
			if fmt.Sprintf("%.1e", got) != fmt.Sprintf("%.1e", row.estimated) {
				t.Errorf("%s at %s dB: %.1e, but the table has %.1e", row.design, row.ebn0, got, row.estimated)
			}
		}
		if row.estimated.overlaps(row.counted) {
			overlapping++
		}
		if row.estimated.bler < row.counted.low/2 || row.estimated.bler > 2*row.counted.high {
			t.Errorf("over a factor of 2 beyond the count: %+v", row)
		}
	}
	if len(rows) < 40 || overlapping*10 < len(rows)*9 {
		t.Errorf("%d of %d intervals overlap, want 90%% of at least 40", overlapping, len(rows))
	}
}

// These were found apart from arpsearch: by counting, or as lower bounds, whose
// interval ends at 1, by sampling near light codewords.
func TestFloorsOfLongBlocks(t *testing.T) {
	if !*long {
		t.Skip("takes a quarter of an hour; run make floors")
	}
	for _, c := range []struct {
		design, ebn0 string
		low, high    float64
		seeds        int
	}{
		{"r1-167413:7.2:96:4/5", "6", 3.70e-5, 6.24e-5, 1},
		{"r1-167413:7.2:96:4/5", "7", 5.9e-7, 1.5e-6, 1},
		{"r1-167413:6:1504:4/5", "3.4", 3.34e-4, 4.64e-4, 1},
		{"r1-167413:6:1504:4/5", "4", 9.1e-8, 8.5e-7, 10},
		{"r1-167413:6:1504:4/5", "4.6", 1.2e-9, 1, 1},
		{"r1-167413:6:1504:2/3", "3.4", 4.3e-11, 1, 1},
		{"r1-167413:6:8000:8/9", "4.5", 2.3e-7, 1, 1},
		{"catalogue:8000:8/9", "4.5", 5.4e-9, 1, 1},
	} {
		for seed := 1; seed <= c.seeds; seed++ {
			got := estimated(t, c.design, c.ebn0, "--seed", strconv.Itoa(seed))
			if !got.overlaps(interval{low: c.low, high: c.high}) {
				t.Errorf("%+v with seed %d: %.2e", c, seed, got)
			}
		}
	}
}
