package dmin_test

import (
	"context"
	"maps"
	"runtime"
	"slices"
	"testing"
	"time"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/metrics/dmin"
)

func BenchmarkShortProofs(b *testing.B) {
	var slowest time.Duration
	for b.Loop() {
		eachProven(b, func(_ string, d design.Turbo, want expectation) {
			start := time.Now()
			got, err := dmin.Exact(b.Context(), d, dmin.Options{})
			slowest = max(slowest, time.Since(start))
			want.check(b, got, err)
		})
	}
	b.ReportMetric(slowest.Seconds(), "s/slowest")
}

// BenchmarkLongProofs times the proof of the distance, and at rate 4/5 of its counts.
func BenchmarkLongProofs(b *testing.B) {
	for _, rate := range []string{"4/5", "8/9", "2/3"} {
		b.Run(rate, func(b *testing.B) {
			name := "r1-167413:6:1504:" + rate
			for b.Loop() {
				ctx, cancel := context.WithCancel(b.Context())
				got, err := dmin.Exact(ctx, named(b, name), dmin.Options{Progress: func(p dmin.Progress) {
					if p.Lower == p.Upper && rate != "4/5" {
						cancel()
					}
				}})
				if cancel(); rate == "4/5" {
					expectation{name, 11, 752, 4324}.check(b, got, err)
				} else if !got.Proven() || got.Upper != lightestKnown[name] {
					b.Errorf("got %+v, %v", got, err)
				}
			}
		})
	}
}

func BenchmarkEstimates(b *testing.B) {
	var slowest time.Duration
	for b.Loop() {
		for _, name := range slices.Sorted(maps.Keys(lightestKnown)) {
			start := time.Now()
			got, err := dmin.Estimate(b.Context(), named(b, name), dmin.Options{})
			if slowest = max(slowest, time.Since(start)); err != nil || got.Upper != lightestKnown[name] {
				b.Errorf("%s: %+v, %v; the lightest known codeword weighs %d", name, got, err, lightestKnown[name])
			}
		}
	}
	b.ReportMetric(slowest.Seconds(), "s/slowest")
}

// BenchmarkMemory reports the largest heap during an estimate.
func BenchmarkMemory(b *testing.B) {
	for name, copies := range map[string]int{"K=8000": 1, "K=80000": 10} {
		b.Run(name, func(b *testing.B) {
			d := named(b, "r1-167413:7.1:8000:2/3")
			d.K *= copies
			runtime.GC()
			var stats runtime.MemStats
			var peak uint64
			for b.Loop() {
				if _, err := dmin.Estimate(b.Context(), d, dmin.Options{Progress: func(dmin.Progress) {
					runtime.ReadMemStats(&stats)
					peak = max(peak, stats.HeapInuse)
				}}); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(float64(peak)/1e6, "MB")
		})
	}
}
