package search

import (
	"context"
	"slices"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/search/race"
)

const (
	// floorLaps see about 12 errors at the target, which is too few to rank by.
	floorLaps = 4
	// floorErrors is the standard errors by which a finalist must miss both the target and the
	// best finalist to be taken for one with a floor: a factor of 2.4 in the error rate.
	floorErrors = 3
)

// backToTarget follows trials for an easier goal, which hardly sees a floor near the target. It drops
// the finalists that have one, and moves the mark to where the leader meets the target.
// The given code stands in for a leader without a build. When ctx ends, it returns what it has.
func (r *racing) backToTarget(ctx context.Context, workers int, trials []*trial, code design.Design,
) (sound []*trial, err error) {
	r.Marks[0] = r.Marks[0].FromEasier()
	final := r.race(workers)
	if sound, err = withoutFloors(ctx, final, trials); err != nil {
		return trials, err
	}
	if builds := sound[0].builds; len(builds) > 0 {
		code = builds[0].Codes[0]
	}
	r.Marks[0], err = final.Aim(ctx, code, r.Marks[0], final.Seed, dearAimingLaps)
	return sound, err
}

// withoutFloors returns the finalists whose best builds do not fall far behind in a race, in their order.
func withoutFloors(ctx context.Context, final race.Race, trials []*trial) (sound []*trial, err error) {
	var finalists []*race.Entrant
	for _, t := range trials[:min(len(trials), finalSetups)] {
		// Trials without a build come last.
		if len(t.builds) > 0 {
			finalists = append(finalists, race.Enter(t.builds[0].Codes))
		}
	}
	if len(finalists) < 2 {
		return trials, nil
	}
	if err := final.Run(ctx, finalists, floorLaps); err != nil {
		return nil, err
	}
	best, uncertainty := final.Needs(slices.MinFunc(finalists, final.Compare))
	most := max(best, final.Marks[0].EbN0) + float64(floorErrors*uncertainty)
	for i, e := range finalists {
		if db, _ := final.Needs(e); db <= most {
			sound = append(sound, trials[i])
		}
	}
	return sound, nil
}
