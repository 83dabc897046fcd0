package search

import (
	"slices"
	"testing"
)

func FuzzParseSizes(f *testing.F) {
	for _, text := range []string{"1.5", "48,96", "40:8:128", "3dB:-0.5:1", "0:1e-300:1", "1:1:1e18"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if sizes, err := parseSizes(text); err == nil && (len(sizes) == 0 || slices.Min(sizes) < 1) {
			t.Errorf("%q is the sizes %v", text, sizes)
		}
	})
}
