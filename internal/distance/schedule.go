package distance

// history is the last two passes of a series, the later one second. Work grows
// exponentially with the limit, so the passes before the last cost little, give
// bounds on the way, and predict the cost of the next.
//
// Predictions keep to integers, since the result of a check depends on them and
// must be the same on every CPU.
type history struct {
	Limits [2]int   `json:"limits"`
	Steps  [2]int64 `json:"steps"`
}

// A schedule returns the limit of the next pass on the way to goal, if one
// should fit a budget of steps.
type schedule func(past history, goal int, budget int64) (limit int, ok bool)

const (
	// passGrowth is the factor by which a pass should outweigh the one before,
	// so that all earlier passes together add only a quarter to the last.
	passGrowth = 5
	// noiseSteps is the work below which a pass predicts nothing.
	noiseSteps = 2000
)

func (h *history) record(limit int, steps int64) {
	h.Limits = [2]int{h.Limits[1], limit}
	h.Steps = [2]int64{h.Steps[1], max(steps, noiseSteps)}
}

// predict extrapolates the steps of a pass, at the growth per unit of weight
// that the last two had.
func (h history) predict(limit int) int64 {
	const (
		unit        = 64 // factors are in 64ths
		leastFactor = unit + unit/16
		mostFactor  = 32 * unit
		ceiling     = 1 << 50 // keeps steps*factor from overflowing
	)
	grow := func(steps, factor int64, times int) int64 {
		for ; times > 0 && steps < ceiling; times-- {
			steps = steps * factor / unit
		}
		return steps
	}
	factor, rise := int64(leastFactor), h.Limits[1]-h.Limits[0]
	for rise > 0 && factor < mostFactor && grow(max(h.Steps[0], noiseSteps), factor, rise) < h.Steps[1] {
		factor++
	}
	return grow(h.Steps[1], factor, limit-h.Limits[1])
}

// lowered returns the highest limit, up to the last, whose pass should take at most so many
// steps. Work falls below the last limit by the factor by which it rises above it.
func (h history) lowered(steps int64) int {
	limit, last, drop := h.Limits[1], float64(h.Steps[1]), 0
	for drop < limit && last*last/float64(h.predict(limit+drop)) > float64(steps) {
		drop++
	}
	return limit - drop
}

// next returns the limit of the next pass on the way to goal. It rises by about
// a quarter at most, since a prediction that reaches far is poor.
func (h history) next(goal int) int {
	last := h.Limits[1]
	farthest := min(goal, last+1+last/4)
	limit := min(goal, last+1)
	for limit < farthest && h.predict(limit) < passGrowth*h.Steps[1] {
		limit++
	}
	return limit
}

// within is the schedule that takes next, or the highest limit below it that fits.
func (h history) within(goal int, budget int64) (limit int, ok bool) {
	for limit = h.next(goal); limit > h.Limits[1]; limit-- {
		if h.predict(limit) <= budget {
			return limit, true
		}
	}
	return 0, false
}

// again predicts a pass whose limit rises as the last one's did.
func (h history) again() int64 {
	const mostGrowth = 16 // a tiny pass would otherwise make its successor look huge
	growth := h.Steps[1] / max(h.Steps[0], 1)
	return h.Steps[1] * min(max(growth, 1), mostGrowth)
}
