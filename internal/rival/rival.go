// Package rival finds the known codes that a design must beat.
package rival

import (
	"fmt"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/system"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/published"
)

// smallestLTE is LTE's least K. A shorter packet is so padded that it makes no fair rival.
const smallestLTE = 40

// Of returns the code of the papers or of its standard with r's K and rate, and then that of LTE, if any.
func Of(r metrics.Record) []metrics.Record { return append(paper(r), LTE(r)...) }

// LTE returns the code of LTE with r's K and rate, or nothing.
func LTE(r metrics.Record) []metrics.Record {
	if k, _ := r.Design.Size(); k < smallestLTE {
		return nil
	}
	return named("lte", r)
}

func named(standard string, r metrics.Record) []metrics.Record {
	k, _ := r.Design.Size()
	code, err := published.Lookup(fmt.Sprintf("%s:%d:%v", standard, k, r.NominalRate()))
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
		return named("dvb-rcs2", r)
	case couples.Buffer != nil:
		return named("wimax", r)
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
