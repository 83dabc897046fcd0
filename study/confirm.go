package study

import (
	"cmp"
	"context"
	"maps"
	"math"
	"slices"

	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/published"
)

const (
	// confirmedDesigns is the number that --confirm simulates.
	confirmedDesigns = 3
	// detailConfirmed holds the simulated Eb/N0 at which a design meets the target.
	detailConfirmed = "confirmed_ebn0_db"
)

// checkConfirmation refuses bad settings of --confirm before the search, not after.
func checkConfirmation(o SimOptions) error {
	code, err := published.Lookup("lte:40")
	if err != nil {
		return err
	}
	return o.Validate(metrics.Record{Design: code.Design})
}

// confirmed simulates the best designs beside the first rival, and returns all
// with those first, by the Eb/N0 that they need. A family stands and falls with
// its top rate.
func (s *Study) confirmed(ctx context.Context, found []metrics.Record, o SimOptions, rivals []metrics.Record,
	result *Found,
) ([]metrics.Record, error) {
	families := familiesOf(found)
	tried := families[:min(len(families), confirmedDesigns)]
	entrants := slices.Clone(rivals[:min(len(rivals), 1)])
	for _, family := range tried {
		entrants = append(entrants, family[0])
	}
	c, err := s.Compare(ctx, entrants, o)
	if len(c.Results) > 0 {
		result.Confirmations = append(result.Confirmations, c)
	}
	if err != nil {
		return found, err
	}
	needed := map[string]float64{}
	for i, entrant := range c.Results[len(entrants)-len(tried):] {
		top := &tried[i][0]
		needed[top.Design.ID()] = math.Inf(1)
		if entrant.EbN0.Reached() {
			details := map[string]float64{detailConfirmed: entrant.EbN0.DB}
			maps.Copy(details, top.Details)
			top.Details, needed[top.Design.ID()] = details, entrant.EbN0.DB
		}
	}
	slices.SortStableFunc(tried, func(a, b []metrics.Record) int {
		return cmp.Compare(needed[a[0].Design.ID()], needed[b[0].Design.ID()])
	})
	return slices.Concat(families...), nil
}
