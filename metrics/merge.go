package metrics

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/arpsearch/arpsearch/metrics/dmin"
)

// Merge returns all that two records of one design know: the higher proven
// bound, the lighter codeword, the fuller counts. The design as written, the
// name and the origin are a's wherever it has one, and the note has the lines
// of both. A predicted Eb/N0 is made again, for b's target if it has one. Merge
// fails if the records contradict each other, since one of them is then wrong.
func Merge(a, b Record) (Record, error) {
	merged := a
	merged.Name, merged.Note = cmp.Or(a.Name, b.Name), mergeNotes(a.Note, b.Note)
	merged.Span, merged.Girth = cmp.Or(a.Span, b.Span), cmp.Or(a.Girth, b.Girth)
	if a.Origin.Command == "" && a.Origin.Run == "" {
		merged.Origin = b.Origin
	}
	if len(a.Details)+len(b.Details) > 0 {
		merged.Details = map[string]float64{}
		maps.Copy(merged.Details, b.Details)
		maps.Copy(merged.Details, a.Details)
	}
	merged.Needed = mergeNeeded(a.Needed, b.Needed)
	var err error
	switch {
	case !a.Measured():
		merged.Dmin = b.Dmin
	case b.Measured():
		merged.Dmin, err = mergeDistance(a.Dmin, b.Dmin)
	}
	merged.Unchecked = merged.Measured() && !a.Checked() && !b.Checked()
	merged.renewPrediction(b, a)
	return merged, err
}

func mergeNotes(a, b string) string {
	if a == "" {
		return b
	}
	lines := strings.Split(a, "\n")
	for line := range strings.SplitSeq(b, "\n") {
		if line != "" && !slices.Contains(lines, line) {
			lines = append(lines, line)
		}
	}
	return strings.Join(lines, "\n")
}

func mergeDistance(a, b dmin.Result) (dmin.Result, error) {
	merged := a
	if b.Upper < a.Upper {
		merged = b
	}
	merged.Lower, merged.LowerMethod = a.Lower, a.LowerMethod
	if b.Lower > a.Lower {
		merged.Lower, merged.LowerMethod = b.Lower, b.LowerMethod
	}
	if merged.Lower > merged.Upper {
		return a, fmt.Errorf("the results contradict each other: "+
			"one proves a distance of %d or more, and the other has a codeword of weight %d",
			merged.Lower, merged.Upper)
	}
	byWeight := map[int]dmin.Term{}
	for _, r := range []dmin.Result{a, b} {
		first := dmin.Term{Weight: r.Upper, Multiplicity: r.Multiplicity,
			InformationWeight: r.InformationWeight, Exact: r.CountsExact}
		for _, term := range append([]dmin.Term{first}, r.Spectrum...) {
			known := byWeight[term.Weight]
			if known.Exact && term.Multiplicity > known.Multiplicity ||
				term.Exact && known.Multiplicity > term.Multiplicity {
				return a, fmt.Errorf("the results contradict each other: they count %d and %d codewords of weight %d",
					known.Multiplicity, term.Multiplicity, term.Weight)
			}
			if !known.Exact && (term.Exact || term.Multiplicity >= known.Multiplicity) {
				byWeight[term.Weight] = term
			}
		}
	}
	first := byWeight[merged.Upper]
	merged.Multiplicity, merged.InformationWeight = first.Multiplicity, first.InformationWeight
	merged.CountsExact = first.Exact
	if len(a.Spectrum)+len(b.Spectrum) > 0 {
		merged.Spectrum = slices.SortedFunc(maps.Values(byWeight), func(s, t dmin.Term) int {
			return cmp.Compare(s.Weight, t.Weight)
		})
	}
	return merged, nil
}
