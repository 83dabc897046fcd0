package main

import (
	"errors"
	"io"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/spf13/cobra"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/resolve"
	"github.com/arpsearch/arpsearch/design"
)

func TestParseDuration(t *testing.T) {
	for text, want := range map[string]time.Duration{"90s": 90 * time.Second, "90": 90 * time.Second, "0.5": time.Second / 2, "1h30m": 90 * time.Minute, "2d": 48 * time.Hour} {
		if got, err := parseDuration(text); err != nil || got != want {
			t.Errorf("%q is %v, %v", text, got, err)
		}
	}
}

func FuzzParseDuration(f *testing.F) {
	for _, text := range []string{"1h30m", "-1s", "NaN", "1e300d", "inf"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if d, err := parseDuration(text); d < 0 || err != nil && !errors.Is(err, design.ErrInvalid) {
			t.Errorf("%q is %v, %v", text, d, err)
		}
	})
}

// FuzzDesignFlags takes the flags' values a line each.
func FuzzDesignFlags(f *testing.F) {
	f.Add("48\n17\n(7, 5, 43, 9, 15, 13, 35, 1)\n1111 / 1111\n1000")
	f.Add("40\n-3\n\n\n10\n1\n01\n0\n\n\ntails\n23\n35,27")
	f.Add("100\n13\n0 73 99 24\n0\n\n\n\n\n1,1,10\n1,1,01")
	names := strings.Fields("k p s x y w y2 w2 parity parity2 termination feedback feedforward")
	f.Fuzz(func(t *testing.T, lines string) {
		cmd := new(cobra.Command)
		flags := designFlags(cmd)
		for i, value := range strings.SplitN(lines, "\n", len(names)) {
			if value != "" {
				check(t, cmd.Flags().Set(names[i], value))
			}
		}
		for _, args := range [][]string{nil, {"r1-167414:32:1/5b"}} {
			r, err := newApp(nil, nil, io.Discard, io.Discard).design(flags, args)
			if err == nil {
				check(t, r.Design.Validate())
			} else if !errors.Is(err, design.ErrInvalid) {
				t.Fatal(err)
			}
		}
	})
}

func TestEveryCommandHasAnExampleAndFitsTheScreen(t *testing.T) {
	var visit func(*cobra.Command)
	visit = func(cmd *cobra.Command) {
		if cmd.Runnable() && cmd.Example == "" {
			t.Errorf("%s has no example", cmd.CommandPath())
		}
		for line := range strings.Lines(output(t, strings.TrimPrefix(cmd.CommandPath(), "arpsearch")+" --help")) {
			if len([]rune(line)) > 101 {
				t.Errorf("the help of %s is too wide: %s", cmd.CommandPath(), line)
			}
		}
		for _, sub := range cmd.Commands() {
			visit(sub)
		}
	}
	visit(newRoot(newApp(nil, nil, io.Discard, io.Discard)))
}

func FuzzParseLists(f *testing.F) {
	for _, text := range []string{"1.5", "48,96", "40:8:128", "3dB:-0.5:1", "0:1e-300:1", "1:1:1e18"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if points, err := parseSNRs(text); len(points) > maxSNRPoints || err == nil && (len(points) == 0 || math.IsNaN(slices.Max(points))) {
			t.Errorf("%q is the points %v", text, points)
		}
		if sizes, err := parseSizes(text); err == nil && (len(sizes) == 0 || slices.Min(sizes) < 1) {
			t.Errorf("%q is the sizes %v", text, sizes)
		}
		if x, err := resolve.ParseFraction(text); err == nil && !(x >= 0 && x <= 1) {
			t.Errorf("%q is the fraction %v", text, x)
		}
	})
}
