package sim

import (
	"context"
	"encoding/json"
	"errors"
	"math"

	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/channel"
	"github.com/arpsearch/arpsearch/internal/distance"
	"github.com/arpsearch/arpsearch/internal/iterative"
	"github.com/arpsearch/arpsearch/internal/rare"
	"github.com/arpsearch/arpsearch/internal/system"
)

// RareErrors is the default precision of Rare: that of a count of so many
// errors, whose 95% interval lies within a factor of 1.5 of it.
const RareErrors = 25

const (
	// Splitting takes half a million decodings at least. So a point is counted
	// if these frames show these errors, which they do from a BLER of about 1e-4.
	countableFrames, countableErrors = 1 << 15, 4
	// maxRareBits keeps a worker's population of 256 frames within about 500 MB.
	maxRareBits = 1 << 17
)

// CheckRare returns why Rare cannot serve this design and its settings, or nil.
func (s *Simulator) CheckRare() error {
	switch _, n := s.design.Size(); {
	case s.settings.Stop == codec.StopGenie:
		return bad.Inputf("rare events are estimated for real decoders only; leave out the genie")
	case s.settings.Uniform:
		return bad.Inputf("rare events are estimated for one interleaver, not for uniform interleaving")
	case n > maxRareBits:
		return bad.Inputf("rare events are estimated for up to %d sent bits, not %d", maxRareBits, n)
	}
	return nil
}

// Rare measures a point whose errors may be too rare to count. It counts where
// that is quicker, as Reach does, and else estimates by multilevel splitting; the
// point's Method says which. Splitting takes about a million decodings at any
// error rate down to 1e-24, and repeats from the seed on any number of workers.
//
// It ends when the interval is as narrow as that of limit.Errors counted errors
// (RareErrors if 0), after some 7 repeats for each of those errors, after limit.Time,
// or with the repeat that passes limit.Frames decodings. Work that was restored counts
// towards each. When ctx ends it keeps what was finished, and returns ctx's error.
func (s *Simulator) Rare(ctx context.Context, ebn0 float64, limit Limit) (Point, error) {
	if limit.Errors == 0 {
		limit.Errors = RareErrors
	}
	if err := s.CheckRare(); err != nil {
		return Point{}, err
	}
	ebn0 = snap(ebn0)
	timed, cancel := ctx, context.CancelFunc(func() {})
	if limit.Time > 0 {
		timed, cancel = context.WithTimeout(ctx, limit.Time-s.rarePoint(ebn0).spent())
	}
	defer cancel()
	p, err := s.rare(timed, ebn0, limit)
	if errors.Is(err, context.DeadlineExceeded) || errors.Is(err, errSpent) {
		err = ctx.Err()
	}
	return p, err
}

var errSpent = errors.New("the frames are spent")

func (s *Simulator) rare(ctx context.Context, ebn0 float64, limit Limit) (Point, error) {
	if s.rares[ebn0] == nil {
		probe, err := s.Count(ctx, Shard{EbN0: ebn0, Limit: Limit{Errors: countableErrors, Frames: countableFrames}})
		if err != nil {
			return s.rarePoint(ebn0), err
		}
		if probe.BlockErrors == countableErrors {
			return s.Reach(ctx, ebn0, Limit{Errors: max(limit.Errors, RareErrors), Frames: limit.Frames})
		}
		s.rares[ebn0] = &rare.Point{Version: rare.Version, EsN0: ebn0 + s.settings.Offset(s.design), Seed: s.Seed}
	}
	s.asked[ebn0], s.estimated[ebn0] = true, true
	work, factor := s.rares[ebn0], factorOf(limit.Errors)
	spent := func() bool { return limit.Frames > 0 && work.Estimate().Decodings >= limit.Frames }
	if work.Settled(factor) || spent() {
		return s.rarePoint(ebn0), nil
	}
	estimator, err := s.rareEstimator(ctx)
	if err != nil {
		return s.rarePoint(ebn0), err
	}
	err = estimator.Refine(ctx, work, factor, func() error {
		state, err := json.Marshal(work)
		if err == nil && s.Progress != nil {
			err = s.Progress(Update{Point: s.rarePoint(ebn0), State: string(state)})
		}
		if err == nil && spent() {
			return errSpent
		}
		return err
	})
	return s.rarePoint(ebn0), err
}

// factorOf returns how far the interval of a count of so many errors reaches above it.
func factorOf(errors int64) float64 {
	if errors < rareRough {
		return rare.Rough
	}
	_, high := Interval(errors, maxFrames)
	// Rounded, since the last digits differ between CPUs.
	return math.Ceil(high*maxFrames/float64(errors)*1000) / 1000
}

// rareRough is the errors below which Rare takes only a first look: two repeats
// of each route, which is a third of the work, and gives a lower bound.
const rareRough = 5

// rareEstimator lists the code's light events and codewords when first called.
func (s *Simulator) rareEstimator(ctx context.Context) (*rare.Estimator, error) {
	if s.estimator != nil {
		return s.estimator, nil
	}
	_, build, err := system.Of(s.design).Codec(s.settings.Options)
	if err != nil {
		return nil, err
	}
	code := rare.Code{
		NewCodec: build, CRC: iterative.CRCOf(s.settings.Options),
		Modulation: channel.Modulation(s.settings.Modulation), Channel: channel.Kind(s.settings.Channel),
	}
	code.K, _ = s.design.Size()
	if s.guides == nil {
		if s.guides, err = guidesOf(ctx, s.design, build, s.Workers); err != nil {
			return nil, err
		}
	}
	code.Guides = *s.guides
	s.estimator = rare.New(code, s.Workers)
	return s.estimator, nil
}

func guidesOf(ctx context.Context, d design.Design, build system.Builder, workers int) (*rare.Guides, error) {
	entry := system.Of(d)
	events, err := entry.Events(ctx)
	if err != nil {
		return nil, err
	}
	enumerator, err := entry.Enumerator()
	if errors.Is(err, system.ErrClosedForm) {
		return &rare.Guides{Events: events}, nil
	} else if err != nil {
		return nil, err
	}
	_, words, err := distance.Codewords(ctx, enumerator, distance.Options{Workers: workers, Terms: rare.Terms})
	if err != nil {
		return nil, err
	}
	encoder, err := build()
	if err != nil {
		return nil, err
	}
	guides := &rare.Guides{Events: events, Period: words[0].Period}
	if guides.Pairs, err = system.Pairs(ctx, d, events); err != nil {
		return nil, err
	}
	guides.Codewords, err = rare.Codewords(ctx, encoder, words)
	return guides, err
}

func (s *Simulator) rarePoint(ebn0 float64) Point {
	if work := s.rares[ebn0]; work != nil && len(work.Repeats) > 0 {
		return pointOf(ebn0, work)
	}
	return NewPoint(ebn0, s.Point(ebn0).EsN0, 1, Count{})
}

// RestoreRare takes the State of an earlier Update, of the same design and
// settings, for Rare to continue. It passes over one of another seed, or of a
// release that estimates differently.
func (s *Simulator) RestoreRare(ebn0 float64, state string) error {
	work, err := rare.Parse(state)
	if err != nil || work.Version != rare.Version || work.Seed != s.Seed {
		return err
	}
	if own := s.rares[snap(ebn0)]; own == nil || len(own.Repeats) < len(work.Repeats) {
		s.rares[snap(ebn0)] = work
	}
	return nil
}
