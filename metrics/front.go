package metrics

import (
	"slices"

	"github.com/arpsearch/arpsearch/internal/pareto"
)

// Front returns the Pareto front, best first: the Checked records that no
// other of the same K and N equals or beats in distance (weight, then
// multiplicity), span and girth at once. Of records that tie in all, it keeps
// the first.
func Front(records []Record) []Record {
	ranked := slices.Clone(records)
	slices.SortStableFunc(ranked, Compare)
	fronts := pareto.Fronts[[2]int]{}
	var front []Record
	for _, r := range ranked {
		if k, n := r.Design.Size(); r.Checked() && fronts.Admit([2]int{k, n}, r.Span, r.Girth) {
			front = append(front, r)
		}
	}
	return front
}
