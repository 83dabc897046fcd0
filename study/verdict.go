package study

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/cell"
	"github.com/arpsearch/arpsearch/internal/rival"
	"github.com/arpsearch/arpsearch/internal/search/driver"
	"github.com/arpsearch/arpsearch/internal/search/race"
	"github.com/arpsearch/arpsearch/internal/theory"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/metrics/bound"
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

// Summary says how the winner does against its strongest rival.
func (v Verdict) Summary() string {
	var best *Rival
	var unmeasured []string
	for i, r := range v.Rivals {
		if r.Gain == nil {
			unmeasured = append(unmeasured, r.Name)
		} else if best == nil || r.Gain.DB < best.Gain.DB {
			best = &v.Rivals[i]
		}
	}
	switch {
	case !v.Needed.Known():
		return "The Eb/N0 needed was not measured: the time ran out, or the BLER is out of reach."
	case len(v.Rivals) == 0:
		return "No published or LTE code has this K and N."
	case best == nil:
		return "No known code was measured beside it; 'arpsearch compare' does that."
	case unmeasured != nil:
		return fmt.Sprintf("%s Not measured: %s.", best.summary(), strings.Join(unmeasured, ", "))
	}
	return best.summary()
}

func (r Rival) summary() string {
	switch {
	case r.Gain.Low > 0:
		return fmt.Sprintf("It needs %.2f dB less than %s.", r.Gain.DB, r.Name)
	case r.Gain.High < 0:
		return fmt.Sprintf("The search found nothing better than %s at this BLER: that needs %.2f dB less.",
			r.Name, -r.Gain.DB)
	}
	return fmt.Sprintf("The search found nothing clearly better than %s at this BLER.", r.Name)
}

// verdictBLER is where a search without a target is judged: as low as can be counted in seconds.
func verdictBLER(k int) float64 {
	const longBlock = 2000
	if k > longBlock {
		return 1e-2
	}
	return 1e-3
}

// verdict measures a winner, unless it has its figure, and then its rivals, until ctx ends.
func (s *Study) verdict(ctx context.Context, settings search.Settings, winner metrics.Record, given *metrics.Record,
) (v Verdict, err error) {
	k, n := winner.Design.Size()
	goal := race.Goal{K: k, BLER: cmp.Or(settings.TargetBLER, verdictBLER(k)), Link: settings.Link}
	v = Verdict{Design: winner.Design.ID(), K: k, Rate: winner.NominalRate(), BLER: goal.BLER, Needed: winner.Needed}
	if link, err := goal.Link.For(winner.Design); err == nil {
		_, hasLimit := theory.Predictable(link)
		if limit := bound.NormalApproximation(k, n, goal.BLER); hasLimit && !math.IsNaN(limit) && !math.IsInf(limit, 0) {
			v.Normal = new(math.Round(1000*limit) / 1000)
		}
	}
	if !v.Needed.Known() {
		v.Needed, err = goal.Needed(ctx, winner.Design, settings.Seed, s.options.Workers, false)
	}
	for i, code := range rivalsOf(winner, given) {
		known := Rival{Name: code.Name}
		// A decoder that suits the winner may not suit a rival.
		if _, refusal := goal.Link.For(code.Design); refusal == nil && err == nil && v.Needed.Known() {
			known.Needed, err = goal.Needed(ctx, code.Design, settings.Seed, s.options.Workers, i > 0)
		}
		if known.Needed.Known() {
			known.Gain = new(race.Gain(v.Needed, known.Needed))
		}
		v.Rivals = append(v.Rivals, known)
	}
	if driver.Stopped(err) {
		err = nil
	}
	return v, err
}

// rivalsOf returns the codes that a winner must beat: first the user's own, if there is one.
func rivalsOf(winner metrics.Record, given *metrics.Record) []metrics.Record {
	rivals := rival.Of(winner)
	if given == nil {
		return rivals
	}
	others := slices.DeleteFunc(rivals, func(r metrics.Record) bool { return r.Design.ID() == given.Design.ID() })
	return slices.Insert(others, 0, metrics.Record{Design: given.Design, Name: cell.Label(*given)})
}
