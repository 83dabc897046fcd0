package search

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/arith"
	"github.com/arpsearch/arpsearch/internal/system"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/metrics/dmin"
	"github.com/arpsearch/arpsearch/metrics/exit"
	"github.com/arpsearch/arpsearch/search/internal/layers"
)

// The keys that a search sets in metrics.Record.Details.
const (
	// DetailShard is the shard that found the design; a budget of one more finds it again.
	// A design from a shard that the time cut short has none.
	DetailShard = "shard"
	// DetailThreshold and DetailPredicted are set under a target BLER: the
	// convergence threshold, and the Eb/N0 predicted for the target, both in dB
	// and both estimates.
	DetailThreshold = "threshold_db"
	DetailPredicted = "predicted_ebn0_db"
)

// predictionTerms is the part of the spectrum that a prediction rests on.
const predictionTerms = 3

// finalist is an interleaver that has had the standard check.
type finalist struct {
	// Records has one for each member of the family.
	Records []metrics.Record `json:"records"`
	Setup   int              `json:"setup"`
	// Key is the same for all rotations of the code.
	Key string `json:"key"`
}

func (f finalist) score() float64 {
	figures := make([]layers.Figure, len(f.Records))
	for i, r := range f.Records {
		figures[i] = layers.Figure{Distance: r.Dmin.Upper, Multiplicity: r.Dmin.Multiplicity}
	}
	k, _ := f.Records[0].Design.Size()
	return layers.Score(figures, k)
}

func (f finalist) distances() (found []dmin.Result) {
	for _, r := range f.Records {
		found = append(found, r.Dmin)
	}
	return found
}

// predicted returns the total predicted Eb/N0, or 0 without a target BLER.
func (f finalist) predicted() (total float64) {
	for _, r := range f.Records {
		total += r.Details[DetailPredicted]
	}
	return total
}

func recordsOf(finalists []finalist) (records []metrics.Record) {
	for _, f := range finalists {
		records = append(records, f.Records...)
	}
	return records
}

// compareFinalists is the goal of the search: it puts the better finalist first.
func compareFinalists(a, b finalist) int {
	return cmp.Or(cmp.Compare(a.predicted(), b.predicted()), cmp.Compare(b.score(), a.score()),
		metrics.Compare(a.Records[0], b.Records[0]))
}

// admit returns the best of the finalists and f.
func (p *plan) admit(finalists []finalist, f finalist) []finalist {
	finalists = append(slices.Clone(finalists), f)
	slices.SortStableFunc(finalists, compareFinalists)
	return finalists[:min(len(finalists), p.Settings.Keep)]
}

// deserves reports whether an outcome could rank high enough to pay for its check.
func (p *plan) deserves(out outcome, finalists []finalist) bool {
	s := p.Settings
	if out.Candidate == nil || !s.meets(out.Candidate) {
		return false
	}
	key := p.Setups[out.Setup].key(out.Candidate.Interleaver)
	if slices.ContainsFunc(finalists, func(f finalist) bool { return f.Key == key }) {
		return false
	}
	// A prediction can favour any setup, so each competes with its own.
	apart := func(f finalist) bool { return s.TargetBLER > 0 && f.Setup != out.Setup }
	rivals := slices.DeleteFunc(slices.Clone(finalists), apart)
	if len(rivals) == 0 {
		return true
	}
	claim := out.Candidate.Score(s.K)
	if s.K < longBlock {
		// The check of a short block costs nothing, and a tie may win on span.
		return len(finalists) < s.Keep || s.TargetBLER > 0 || claim >= rivals[len(rivals)-1].score()
	}
	// That of a long one costs as much as a shard, so only the best distance counts.
	best := slices.MaxFunc(rivals, func(a, b finalist) int { return cmp.Compare(a.score(), b.score()) })
	ties := len(best.Records) == 1 && out.Candidate.Figures[0].Distance == best.Records[0].Dmin.Upper
	return claim > best.score() || ties && len(finalists) < s.Keep
}

// check gives an outcome the standard check.
func (p *plan) check(ctx context.Context, out outcome, workers int) (finalist, error) {
	su := p.Setups[out.Setup]
	f := finalist{Setup: out.Setup, Key: su.key(out.Candidate.Interleaver)}
	options := dmin.Options{Workers: workers}
	if p.Settings.TargetBLER > 0 {
		options.Terms = predictionTerms
	}
	for _, d := range su.designs(out.Candidate.Interleaver) {
		r, err := metrics.Estimate(ctx, d, options)
		if err != nil {
			return f, err
		}
		r.Details = map[string]float64{}
		if !out.unrepeatable {
			r.Details[DetailShard] = float64(out.Shard)
		}
		if p.Settings.TargetBLER > 0 {
			if err := predict(ctx, r, p.Settings.TargetBLER); err != nil {
				return f, err
			}
		}
		f.Records = append(f.Records, r)
	}
	return f, nil
}

// predict adds to r.Details the Eb/N0 at which waterfall and floor together fall
// to the target.
func predict(ctx context.Context, r metrics.Record, target float64) error {
	d, whole := system.Turbo(r.Design, system.Plain)
	if !whole {
		return nil
	}
	convergence, err := exit.Threshold(ctx, d, exit.ThresholdOptions{Batches: 4})
	if err != nil {
		return err
	}
	r.SetPrediction(convergence.EbN0, target)
	return nil
}

// key identifies a code up to the rotations of either order that leave its masks
// in place. A terminated code has none, nor has a packet.
func (su *setup) key(il design.Interleaver) string {
	d, period := su.problem.Members[0], su.period()
	pi, window := il.Permutation(d.K), arith.LCM(period, len(il.S))
	if d.Termination.HasTails() || su.settings.N > 0 {
		period, window = d.K, d.K
	}
	// One window of the table and its advance determine all of it.
	var least []int
	for start := 0; start < window; start += period {
		turned := make([]int, min(window, 2*len(il.S)+period)+1)
		for i := range turned {
			turned[i] = arith.Mod(pi[(start+i)%d.K]-pi[start]/period*period, d.K)
		}
		if least == nil || slices.Compare(turned, least) < 0 {
			least = turned
		}
	}
	return fmt.Sprint(su.Masks, least[:min(len(least), 2*len(il.S)+1)])
}

// startFrom makes the interleaver to improve the first finalist, so that nothing
// worse can win, and its distances the limits.
func (st *state) startFrom(ctx context.Context, workers int) error {
	start := outcome{Candidate: &layers.Candidate{Interleaver: *st.Settings.Start}, unrepeatable: true}
	f, err := st.check(ctx, start, workers)
	if err != nil {
		return err
	}
	for member, r := range f.Records {
		st.Setups[0].Limits[member] = min(max(r.Dmin.Upper, 1), layers.MaxLimit)
	}
	if st.Settings.meets(start.Candidate) {
		st.Finalists = []finalist{f}
	}
	return nil
}
