package option

import (
	"errors"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/resolve"
	"github.com/arpsearch/arpsearch/design"
)

func TestParseDuration(t *testing.T) {
	for text, want := range map[string]time.Duration{"90s": 90 * time.Second, "90": 90 * time.Second,
		"0.5": time.Second / 2, "1h30m": 90 * time.Minute, "2d": 48 * time.Hour} {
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

func FuzzParseLists(f *testing.F) {
	for _, text := range []string{"1.5", "48,96", "40:8:128", "3dB:-0.5:1", "0:1e-300:1", "1:1:1e18"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if points, err := SNRs(text); len(points) > maxSNRPoints ||
			err == nil && (len(points) == 0 || math.IsNaN(slices.Max(points))) {
			t.Errorf("%q is the points %v", text, points)
		}
		if x, err := resolve.ParseFraction(text); err == nil && !(x >= 0 && x <= 1) {
			t.Errorf("%q is the fraction %v", text, x)
		}
	})
}
