// Package rival finds the known codes that a design must beat.
package rival

import (
	"fmt"
	"slices"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/system"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/published"
)

// smallestLTE is LTE's least K. A shorter packet is so padded that it makes no fair rival.
const smallestLTE = 40

// Of returns the code of the papers or of its standard with r's K and N, and then that of LTE, if any.
// The same nominal rate is not enough: the tails of a short code would pass for a gain of decibels.
// A drop-in, which keeps LTE's rate matcher, competes with LTE alone.
func Of(r metrics.Record) []metrics.Record {
	if t, ok := system.Turbo(r.Design, system.Plain); ok && t.RateMatching != nil && t.RateMatching.Type == design.MatchLTE {
		return lte(r)
	}
	_, n := r.Design.Size()
	alike := slices.DeleteFunc(paper(r), func(known metrics.Record) bool {
		_, sent := known.Design.Size()
		return sent != n
	})
	return append(alike, lte(r)...)
}

// lte returns the code of LTE with r's K and N, or nothing.
func lte(r metrics.Record) []metrics.Record {
	if k, _ := r.Design.Size(); k < smallestLTE {
		return nil
	}
	return named("lte", r, design.RateOf(r.Design))
}

func named(standard string, r metrics.Record, rate design.Rate) []metrics.Record {
	k, _ := r.Design.Size()
	code, err := published.Lookup(fmt.Sprintf("%s:%d:%v", standard, k, rate))
	if err != nil {
		return nil
	}
	return []metrics.Record{{Design: code.Design, Name: code.Name}}
}

func paper(r metrics.Record) []metrics.Record {
	k, _ := r.Design.Size()
	sources := []string{"r1-167413", "r1-167414"}
	switch couples, ok := system.As[design.DoubleBinary](r.Design); {
	case !ok:
	case couples.States == 16:
		return named("dvb-rcs2", r, r.NominalRate())
	case couples.Buffer != nil:
		return named("wimax", r, r.NominalRate())
	default:
		sources = []string{"dvb-rcs", "wimax"}
	}
	for _, source := range sources {
		codes, _ := published.Table(source)
		for _, code := range codes {
			if size, _ := code.Design.Size(); size == k && code.Rate == r.NominalRate() {
				return []metrics.Record{{Design: code.Design, Name: code.Name}}
			}
		}
	}
	return nil
}
