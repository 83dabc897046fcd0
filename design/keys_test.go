package design_test

import (
	"testing"

	"github.com/arpsearch/arpsearch/design"
)

func TestKeysThatWouldBePassedOverAreRefused(t *testing.T) {
	const (
		turbo   = `{"k": 48, "interleaver": {"p": 17, "s": [7,5,43,9,15,13,35,1]}, `
		product = `{"system": "product", "rows": {"n": 8, "k": 7}, "columns": {"n": 8, "k": 7}, `
	)
	for file, want := range map[string]string{
		turbo + `"x": "1", "y": "1000"}`:                                  `"x" at its top level`,
		turbo + `"P": 19}`:                                                `"P" at its top level`,
		turbo + `"precoder": {"phi": 0.125}}`:                             `write "system": "precoded"`,
		turbo + `"precodre": {"phi": 0.125}}`:                             `write "system": "precoded"`,
		turbo + `"system": "precoded", "precoder": {}, "phi": 0.1}`:       `"phi" at its top level`,
		turbo + `"mask": {"parity": ["1000"]}}`:                           `write "masks"`,
		turbo + `"masks": {}, "mask": {"parity": ["1000"]}}`:              `write "masks"`,
		turbo + `"terminaton": "tails"}`:                                  `write "termination"`,
		turbo + `"rateMatching": {"type": "lte", "n": 60}}`:               `write "rate_matching"`,
		turbo + `"sytem": "qctc", "n": 60}`:                               `write "system"`,
		turbo + `"termination": "tails", "termination": "tailbiting"}`:    `"termination" twice`,
		turbo + `"system": "qctc", "n": 60, "masks": {"parity": ["10"]}}`: `system qctc does not`,
		turbo + `"system": "qctc", "n": 60, "strat": 5}`:                  `write "start"`,
		product + `"puncture": 2}`:                                        `write "punctured"`,
		product + `"termination": "tails"}`:                               `system product does not`,
	} {
		_, err := design.Parse([]byte(file))
		wantRefusal(t, err, want)
	}
	others := `"author": "me", "tasks": 3, "date": "May", "n": 1, "q": 8,
		"interleaved": true, "precoder": null, "about": {"x": 1}}`
	for _, start := range []string{turbo, product} {
		if _, err := design.Parse([]byte(start + others)); err != nil {
			t.Error(err)
		}
	}
}
