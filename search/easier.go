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
	// floorErrors is the standard errors by which a finalist must trail to be taken for one
	// with a floor. That is 2.4 times the best one's errors, which chance gives once in 50.
	floorErrors = 3
)

// backToTarget follows trials for an easier goal, which hardly sees a floor near the target. It moves
// the mark to the target, and returns the trials without the finalists that fall far behind there.
// The given code places the mark if no trial has a build. When ctx ends, the trials stay as they are.
func (r *racing) backToTarget(ctx context.Context, workers int, trials []*trial, code design.Design,
) (sound []*trial, err error) {
	var finalists []*race.Entrant
	for _, t := range trials[:min(len(trials), finalSetups)] {
		if len(t.builds) > 0 {
			finalists = append(finalists, race.Enter(t.builds[0].Codes))
		}
	}
	if len(finalists) > 0 {
		code = finalists[0].Codes[0]
	}
	final := r.race(workers)
	r.Marks[0], err = final.Aim(ctx, code, r.Marks[0].FromEasier(), final.Seed, dearAimingLaps)
	if err != nil || len(finalists) < 2 {
		return trials, err
	}
	final.Marks = r.Marks
	if err := final.Run(ctx, finalists, floorLaps); err != nil {
		return trials, err
	}
	best, uncertainty := final.Needs(slices.MinFunc(finalists, final.Compare))
	var kept []*race.Entrant
	for i, e := range finalists {
		if db, _ := final.Needs(e); db <= best+float64(floorErrors*uncertainty) {
			sound, kept = append(sound, trials[i]), append(kept, e)
		}
	}
	r.Marks = final.Moved(kept)
	return sound, nil
}
