package study

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/cell"
	"github.com/arpsearch/arpsearch/internal/search/finder"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/search"
)

// SearchOptions says what to search for, and for how long.
type SearchOptions struct {
	// Settings describes a turbo code. Its Seed is replaced by the study's.
	Settings search.Settings
	// Sizes, unless empty, is searched in turn in place of Settings.K. Those that cannot work are skipped.
	Sizes []int
	// Precoder, if set, asks for a precoded code. Its interleaver is not read.
	Precoder *design.Precoder
	// Product asks for a block turbo code, and reads only K, Rate and Keep of the settings.
	Product bool
	// DoubleBinary, if set, asks for a double-binary code, whatever Precoder and Product say.
	DoubleBinary *search.DoubleBinary
	// Budget, in shards, and Time limit the search of each size. A budget gives the same designs on any
	// machine. With neither, a search has a minute, or measures the 16 most promising products.
	Budget int
	Time   time.Duration
	// Resume continues the stored search of the same settings and seed, if there is one.
	Resume bool
	// Rival, if set, is the first of the codes beside which the winner is measured.
	Rival *metrics.Record
	// Confirm, if set, compares the best few of each size with the published
	// design, and ranks them by the Eb/N0 that they need.
	Confirm *SimOptions
}

// Found is the outcome of [Study.Search].
type Found struct {
	// Designs has the best of each size in turn, best first. The rates of a family follow each other.
	Designs       []metrics.Record `json:"designs"`
	Confirmations []Comparison     `json:"confirmations,omitempty"`
	// Verdicts sets the best of each size beside the known codes. Products have none.
	Verdicts []Verdict `json:"verdicts,omitempty"`
	// Winners has the best design, or family, of each size.
	Winners [][]metrics.Record `json:"-"`
	// TargetBLER is that of the settings.
	TargetBLER float64 `json:"-"`
}

func (f *Found) add(found []metrics.Record) {
	if len(found) > 0 {
		f.Designs = append(f.Designs, found...)
		f.Winners = append(f.Winners, familiesOf(found)[0])
	}
}

// Search finds designs, and stores each as soon as it has had the standard check. With an error it returns
// those that it has. If it finds none and nothing else went wrong, the error is [search.ErrNothingFound].
func (s *Study) Search(ctx context.Context, o SearchOptions) (Found, error) {
	result := Found{TargetBLER: o.Settings.TargetBLER}
	requests, err := s.requests(o)
	if err != nil {
		return result, err
	}
	f := s.newFinder(o)
	if f.Store, err = s.Writer(); err != nil {
		return result, err
	}
	conclude := s.concluder(&result, o.Rival)
	if o.Confirm == nil {
		f.Conclude = conclude
	}
	for i := 0; i < len(requests) && err == nil; i++ {
		var found []metrics.Record
		found, err = f.Find(ctx, requests[i])
		if err == nil && o.Confirm != nil {
			found, err = s.confirmed(ctx, found, *o.Confirm, rivalsOf(found[0], o.Rival), &result)
			if err == nil && !o.Product {
				onItsLink := requests[i]
				onItsLink.Settings.Link = o.Confirm.Settings
				err = cmp.Or(conclude(ctx, onItsLink, unmeasured(found)), ctx.Err())
			}
		}
		if errors.Is(err, search.ErrNothingFound) && len(requests) > 1 {
			s.options.Notice("K=%d: %v", requests[i].Settings.K, err)
			err = nil
		}
		result.add(found)
	}
	if len(result.Designs) == 0 {
		err = cmp.Or(err, search.ErrNothingFound)
	}
	return result, err
}

// unmeasured returns records without their Eb/N0 needed. A confirmed winner may have been
// a runner-up, whose figure is rough, or have raced on another link.
func unmeasured(records []metrics.Record) []metrics.Record {
	records = slices.Clone(records)
	for i := range records {
		records[i].Needed = metrics.Needed{}
	}
	return records
}

// concluder returns what adds the verdict on a search to the result. A family is judged at its top rate, but
// one that would replace a standard's interleaver at each of its rates.
func (s *Study) concluder(result *Found, given *metrics.Record,
) func(context.Context, finder.Request, []metrics.Record) error {
	return func(ctx context.Context, r finder.Request, found []metrics.Record) error {
		judged := found[:1]
		if r.Settings.RateMatching != "" || r.DoubleBinary != nil {
			judged = familiesOf(found)[0]
		}
		for _, winner := range judged {
			v, err := s.verdict(ctx, r.Settings, winner, given)
			result.Verdicts = append(result.Verdicts, v)
			if err != nil {
				return err
			}
		}
		return nil
	}
}

// requests returns the request of each size. Among several sizes, those that
// cannot work are named and skipped.
func (s *Study) requests(o SearchOptions) (requests []finder.Request, err error) {
	if o.Budget < 0 || o.Time < 0 {
		return nil, bad.Inputf("the budget and the time must not be negative")
	}
	if o.Confirm != nil {
		if err := checkConfirmation(*o.Confirm); err != nil {
			return nil, err
		}
	}
	if len(o.Sizes) == 0 {
		o.Sizes = []int{o.Settings.K}
	}
	var refusals []error
	for _, k := range o.Sizes {
		r := finder.Request{Settings: o.Settings, Precoder: o.Precoder, Product: o.Product, DoubleBinary: o.DoubleBinary}
		r.Settings.K, r.Settings.Seed = k, s.options.Seed
		if err := r.Validate(); err != nil {
			refusals = append(refusals, err)
		} else {
			requests = append(requests, r)
		}
	}
	if len(requests) == 0 {
		return nil, refusals[0]
	}
	for _, refusal := range refusals {
		s.options.Notice("skipping a size: %v", refusal)
	}
	return requests, nil
}

// newFinder returns a finder that has no store yet.
func (s *Study) newFinder(o SearchOptions) finder.Finder {
	progress := func(k int, elapsed time.Duration, p search.Progress) {
		s.options.Progress("K=%d  %v  %s  %d shards  %s",
			k, elapsed.Round(time.Second), p.Stage, p.Shards, bestSoFar(p.Best))
	}
	return finder.Finder{
		Origin: metrics.Origin{Command: s.options.Command, Seed: s.options.Seed, Version: s.options.Version},
		Budget: o.Budget, Time: o.Time, Resume: o.Resume, Workers: s.options.Workers,
		Notice: s.options.Notice, Progress: progress,
	}
}

func bestSoFar(best []metrics.Record) string {
	switch len(best) {
	case 0:
		return ""
	case 1:
		return fmt.Sprintf("best: dmin %s, multiplicity %s, span %d",
			cell.Distance(best[0]), cell.Multiplicity(best[0]), best[0].Span)
	}
	distances := make([]string, len(best))
	for i, r := range best {
		distances[i] = fmt.Sprint(r.Dmin.Upper)
	}
	return "best: " + strings.Join(distances, " ")
}

// familiesOf cuts the results of a search into the runs of falling rate that
// share an interleaver. Without --compatible each has one design.
func familiesOf(found []metrics.Record) (families [][]metrics.Record) {
	start := 0
	for i := 1; i <= len(found); i++ {
		if i == len(found) || found[i].NominalRate() == found[0].NominalRate() {
			families, start = append(families, found[start:i]), i
		}
	}
	return families
}
