package study

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/cell"
	"github.com/arpsearch/arpsearch/internal/points"
	"github.com/arpsearch/arpsearch/internal/search/driver"
	"github.com/arpsearch/arpsearch/internal/search/race"
	"github.com/arpsearch/arpsearch/internal/system"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/metrics/bound"
	"github.com/arpsearch/arpsearch/published"
	"github.com/arpsearch/arpsearch/search"
	"github.com/arpsearch/arpsearch/sim"
)

// Verdict sets the winner of a search beside the known codes of its size and rate.
type Verdict struct {
	// Design is the winner's id.
	Design string      `json:"design"`
	K      int         `json:"k"`
	Rate   design.Rate `json:"rate"`
	BLER   float64     `json:"bler"`
	// Needed is not Known, here or in a rival, if the time ran out or the BLER is out of reach.
	Needed metrics.Needed `json:"needed,omitzero"`
	Rivals []Rival        `json:"rivals,omitempty"`
	// Normal is the finite-length limit in dB by the normal approximation, where that applies.
	Normal *float64 `json:"normal_approximation_db,omitempty"`
}

// Rival is a published or LTE code, measured like the winner.
type Rival struct {
	Name   string         `json:"name"`
	Needed metrics.Needed `json:"needed,omitzero"`
	// Gain is how much less Eb/N0 the winner needs.
	Gain *sim.Estimate `json:"gain,omitempty"`
}

// Summary says in one sentence how the winner does against its strongest rival.
func (v Verdict) Summary() string {
	var best *Rival
	for i, r := range v.Rivals {
		if r.Gain != nil && (best == nil || r.Gain.DB < best.Gain.DB) {
			best = &v.Rivals[i]
		}
	}
	switch {
	case !v.Needed.Known():
		return "The Eb/N0 needed was not measured: the time ran out, or the BLER is out of reach."
	case len(v.Rivals) == 0:
		return "No published or LTE code has this size and rate."
	case best == nil:
		return "No known code was measured beside it; 'arpsearch compare' does that."
	case best.Gain.Low > 0:
		return fmt.Sprintf("It needs %.2f dB less than %s.", best.Gain.DB, best.Name)
	case best.Gain.High < 0:
		return fmt.Sprintf("The search found nothing better than %s at this BLER: that needs %.2f dB less.",
			best.Name, -best.Gain.DB)
	}
	return fmt.Sprintf("The search found nothing clearly better than %s at this BLER.", best.Name)
}

// verdictBLER is where a search without a target is judged: as low as can be counted in seconds.
func verdictBLER(k int) float64 {
	const longBlock = 2000
	if k > longBlock {
		return 1e-2
	}
	return 1e-3
}

// verdict measures a winner, unless the search has, and then its rivals, until ctx ends.
func (s *Study) verdict(ctx context.Context, settings search.Settings, winner metrics.Record, given *metrics.Record,
) (v Verdict, err error) {
	k, n := winner.Design.Size()
	goal := race.Goal{K: k, BLER: cmp.Or(settings.TargetBLER, verdictBLER(k)), Link: settings.Link}
	v = Verdict{Design: winner.Design.ID(), K: k, Rate: winner.NominalRate(), BLER: goal.BLER, Needed: winner.Needed}
	if link, err := goal.Link.For(winner.Design); err == nil {
		_, hasLimit := points.Predictable(link)
		if limit := bound.NormalApproximation(k, n, goal.BLER); hasLimit && !math.IsNaN(limit) && !math.IsInf(limit, 0) {
			v.Normal = new(math.Round(1000*limit) / 1000)
		}
	}
	if settings.TargetBLER == 0 {
		v.Needed, err = goal.Needed(ctx, winner.Design, settings.Seed, s.options.Workers, false)
	}
	estimate := func(n metrics.Needed) sim.Estimate { return sim.Estimate{DB: n.EbN0, Low: n.Low, High: n.High} }
	rivals := rivalsOf(winner)
	if settings.RateMatching != "" && len(rivals) > 1 {
		rivals = rivals[1:] // A drop-in competes with LTE alone.
	}
	for i, code := range withGiven(rivals, given) {
		rival := Rival{Name: code.Name}
		// A decoder that suits the winner may not suit a rival.
		if _, refusal := goal.Link.For(code.Design); refusal == nil && err == nil && v.Needed.Known() {
			rival.Needed, err = goal.Needed(ctx, code.Design, settings.Seed, s.options.Workers, i > 0)
		}
		if rival.Needed.Known() {
			rival.Gain = new(estimate(v.Needed).Gain(estimate(rival.Needed)))
		}
		v.Rivals = append(v.Rivals, rival)
	}
	if driver.Stopped(err) {
		err = nil
	}
	return v, err
}

// rivalsOf returns the code of the papers or of its standard with r's K and rate, and then that of LTE, if any.
func rivalsOf(r metrics.Record) (rivals []metrics.Record) {
	k, _ := r.Design.Size()
	for _, source := range rivalSources(r.Design) {
		codes, _ := published.Table(source)
		for _, code := range codes {
			if size, _ := code.Design.Size(); size == k && code.Rate == r.NominalRate() && rivals == nil {
				rivals = append(rivals, metrics.Record{Design: code.Design, Name: code.Name})
			}
		}
	}
	if couples, ok := system.As[design.DoubleBinary](r.Design); ok && couples.Buffer != nil && rivals == nil {
		// WiMAX has any rate, and its table only the usual ones.
		if code, err := published.Lookup(fmt.Sprintf("wimax:%d:%v", k, r.NominalRate())); err == nil {
			rivals = append(rivals, metrics.Record{Design: code.Design, Name: code.Name})
		}
	}
	const smallestLTE = 40 // a shorter packet is so padded that it makes no fair rival
	if code, err := published.Lookup(fmt.Sprintf("lte:%d:%v", k, r.NominalRate())); err == nil && k >= smallestLTE {
		rivals = append(rivals, metrics.Record{Design: code.Design, Name: code.Name})
	}
	return rivals
}

// withGiven puts the user's own rival, if there is one, before the others.
func withGiven(rivals []metrics.Record, given *metrics.Record) []metrics.Record {
	if given == nil {
		return rivals
	}
	others := slices.DeleteFunc(rivals, func(r metrics.Record) bool { return r.Design.ID() == given.Design.ID() })
	return slices.Insert(others, 0, metrics.Record{Design: given.Design, Name: cell.Label(*given)})
}

func rivalSources(d design.Design) []string {
	switch couples, ok := system.As[design.DoubleBinary](d); {
	case !ok:
		return []string{"r1-167413", "r1-167414"}
	case couples.States == 16:
		return []string{"dvb-rcs2"}
	case couples.Buffer != nil:
		return []string{"wimax"}
	}
	return []string{"dvb-rcs", "wimax"}
}
