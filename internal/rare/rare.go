package rare

import (
	"context"
	"slices"
	"time"

	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/internal/channel"
	"github.com/arpsearch/arpsearch/internal/crc"
	"github.com/arpsearch/arpsearch/internal/kernel"
	"github.com/arpsearch/arpsearch/internal/shard"
)

// Least is the error rate below which no route goes on.
const Least = 1e-24

// Code is what the estimator needs to know of a code and its link.
type Code struct {
	K          int
	NewCodec   func() (codec.Codec, error)
	CRC        *crc.CRC // that ends the input bits, or nil
	Modulation channel.Modulation
	Channel    channel.Kind
	Guides
}

// Guides is what depends on the code alone, and not on its decoder or channel.
type Guides struct {
	// Each list guides its route; an empty one leaves its route out.
	Events, Codewords, Pairs []Pattern
	// Period is the rotation of the input that maps the code to itself, or 0. It
	// only groups the failures that are named.
	Period int
}

// Estimator estimates the error rates of one code. Call one method at a time.
type Estimator struct {
	code      Code
	guides    map[Route]*guide
	splitters []*splitter // one for each worker
}

// New returns an estimator that runs on that many threads; 0 is one for each core.
func New(code Code, workers int) *Estimator {
	e := &Estimator{code: code, guides: map[Route]*guide{}, splitters: make([]*splitter, shard.Threads(workers))}
	if len(code.Events) > 0 {
		// About half of a failure is the other decoder's part in it.
		e.guides[ByEvents] = newGuide(code.K, code.Events, true, 0.5)
	}
	if len(code.Codewords) > 0 {
		e.guides[ByWords] = newGuide(code.K, code.Codewords, false, 1)
	}
	if len(code.Pairs) > 0 {
		// Pairs are about equally far, since the lighter ones have more strays. So their
		// priors are nearly even: at 1 the light ones crowd out those that rule the floor.
		e.guides[ByPairs] = newGuide(code.K, code.Pairs, true, 0.1)
	}
	return e
}

func (e *Estimator) splitter(worker int) (*splitter, error) {
	if e.splitters[worker] != nil {
		return e.splitters[worker], nil
	}
	c, err := e.code.NewCodec()
	if err != nil {
		return nil, err
	}
	k, n := c.Size()
	s := &splitter{link: link{
		codec: c, channel: channel.New(e.code.Modulation, e.code.Channel, n), check: e.code.CRC,
		llr: kernel.Vectors(n), decided: make([]codec.Bits, k),
	}}
	s.spare = s.newBatch()
	s.shared = make([]int32, max(len(e.code.Events), len(e.code.Codewords), len(e.code.Pairs)))
	for range batches {
		s.frames = append(s.frames, s.newBatch())
	}
	e.splitters[worker] = s
	return s, nil
}

// Refine adds repeats to p until its interval lies within that factor of its
// estimate, or it has mostRepeats. It calls progress after each. When ctx ends it
// keeps those that were finished, and returns the context's error.
func (e *Estimator) Refine(ctx context.Context, p *Point, factor float64, progress func() error) error {
	p.Routes = slices.DeleteFunc(slices.Clone(routes), func(route Route) bool {
		return route != Waterfall && e.guides[route] == nil
	})
	clock := time.Now()
	for {
		round, first, negligible := p.nextRound(factor)
		if len(round) == 0 {
			return nil
		}
		_, err := shard.Job[Repeat]{
			First: len(p.Repeats), End: first + len(round), Workers: len(e.splitters),
			Run: func(ctx context.Context, worker, number int) (Repeat, error) {
				s, err := e.splitter(worker)
				if err != nil {
					return Repeat{}, err
				}
				return e.repeat(ctx, s, p, number, round[number-first], negligible)
			},
			Fold: func(_ int, r Repeat) (bool, error) {
				p.Repeats = append(p.Repeats, r)
				p.Seconds += time.Since(clock).Seconds()
				clock = time.Now()
				return false, progress()
			},
		}.Do(ctx)
		if err != nil {
			return err
		}
	}
}
