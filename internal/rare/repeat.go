package rare

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math/bits"
	"slices"

	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/internal/portable"
	"github.com/arpsearch/arpsearch/internal/rng"
)

// Route is a way down to the real channel; the package comment describes each.
type Route string

// The routes.
const (
	Waterfall Route = "waterfall"
	ByEvents  Route = "events"
	ByWords   Route = "codewords"
	ByPairs   Route = "pairs"
)

// The classes of failure. Those that hold nothing of these lists go by their
// wrong bits: 1 or 2, up to 4, up to 8, up to 16, and more.
const (
	listedClass = iota // the wrong bits are those of a listed codeword
	pairClass          // they are few, and hold a listed pair of events
	nearClass          // they are few, and hold most of a listed codeword
	sizeClass
	classes   = sizeClass + 5
	manyClass = classes - 1
)

// FewBits is the most wrong bits of a failure that is local to one place in the block.
const FewBits = 16

// keptFailures is how many failures a repeat names, to keep a stored point small.
const keptFailures = 12

// Repeat is one independent run down one route.
type Repeat struct {
	Route     Route `json:"route"`
	Decodings int64 `json:"decodings"`
	// Classes holds what the run found of each class of failure.
	Classes [classes]Rates `json:"classes"`
	// Failures is the likeliest of those with few wrong bits.
	Failures []Failure `json:"failures,omitempty"`
}

// Rates is the error rates that some failures make.
type Rates struct {
	BLER float64 `json:"bler"`
	BER  float64 `json:"ber"`
	// Codewords is the part of BLER in which the decoder ended on a light
	// codeword, or on one that is likelier than the one sent.
	Codewords float64 `json:"codewords,omitempty"`
}

// Failure is one set of wrong input bits, together with its rotations.
type Failure struct {
	Ones []int32 `json:"ones"`
	// Weight is that of the codeword which has those input ones.
	Weight int `json:"weight"`
	Class  int `json:"class"`
	Rates
}

// repeat runs the repeat of that number. Its result depends on nothing but its arguments.
func (e *Estimator) repeat(ctx context.Context, s *splitter, p *Point, number int, route Route, negligible float64) (Repeat, error) {
	s.guide, s.decodings = e.guides[route], 0
	s.random = rng.New(p.Seed, uint64(number), choiceStream)
	s.normal.Seed(rng.Key(p.Seed, uint64(number), noiseStream))
	r := Repeat{Route: route}
	arrived, err := s.descend(ctx, level{esn0: p.EsN0}, negligible)
	if arrived {
		e.classify(&r, s, level{esn0: p.EsN0})
	}
	r.Decodings = s.decodings
	return r, err
}

// The random streams of a repeat. They differ from those of a plain simulation,
// so that an estimate and a count of one seed are independent.
const (
	noiseStream = 0x72617265 + iota
	choiceStream
)

// classify shares out the population's error rate among its failures.
func (e *Estimator) classify(r *Repeat, s *splitter, real level) {
	named := map[string]Failure{}
	for _, b := range s.frames {
		s.decode(b, b.state, real)
		s.codec.Encode(s.spare.sent, s.decided)
		for lane := range codec.Lanes {
			f, likelier := s.failureIn(b, lane)
			f.BLER = portable.Exp(s.logMass) / population
			if s.guide != nil {
				f.BLER *= s.credit(b, lane, f.Ones)
			}
			f.BER = f.BLER * float64(len(f.Ones)) / float64(len(b.input))
			f.Class = e.classOf(f.Ones, s.shared)
			if likelier || f.Class == listedClass {
				f.Codewords = f.BLER
			}
			r.Classes[f.Class].add(f.Rates, 1)
			if len(f.Ones) <= FewBits {
				f.Ones = firstRotation(f.Ones, e.code.K, cmp.Or(e.code.Period, e.code.K))
				f.addTo(named, 1)
			}
		}
	}
	r.Failures = likeliest(named, keptFailures)
}

// failureIn compares the decisions in a lane, which the spare batch holds
// encoded, with the frame. It also says whether they are the likelier codeword.
func (s *splitter) failureIn(b *batch, lane int) (f Failure, likelier bool) {
	for i, word := range b.input {
		if (word^s.decided[i])>>lane&1 == 1 {
			f.Ones = append(f.Ones, int32(i))
		}
	}
	lead := 0.0
	for i, word := range b.sent {
		if (word^s.spare.sent[i])>>lane&1 == 1 {
			f.Weight++
			lead += sign(word, lane) * float64(s.llr[i][lane])
		}
	}
	return f, lead <= 0
}

// credit returns the part of a failure that belongs to its frame's own pattern.
//
// A route can reach a failure from every pattern that it holds, so those must
// share it. Any rule whose parts add up to 1 is right in the mean. Parts that
// follow the patterns' likelihoods (their square roots, to share more evenly)
// give it to those from which it is in fact reached.
func (s *splitter) credit(b *batch, lane int, wrong []int32) float64 {
	against := func(p *Pattern) (sum float64) {
		for _, i := range p.Sent {
			sum += sign(b.sent[i], lane) * float64(s.llr[i][lane])
		}
		return sum / (2 * codec.Unit)
	}
	held, _ := s.guide.heldBy(wrong, s.shared)
	own, total := against(b.toward[lane]), 0.0
	for _, p := range held {
		total += portable.Exp(min(max(own-against(p), -100), 100))
	}
	return 1 / max(total, 1)
}

func (e *Estimator) classOf(wrong, scratch []int32) int {
	holds := func(route Route) (some, exactly bool) {
		if g := e.guides[route]; g != nil {
			held, exactly := g.heldBy(wrong, scratch)
			return len(held) > 0 && len(wrong) <= FewBits, exactly
		}
		return false, false
	}
	near, listed := holds(ByWords)
	switch paired, _ := holds(ByPairs); {
	case listed:
		return listedClass
	case paired:
		return pairClass
	case near:
		return nearClass
	}
	return min(sizeClass+max(bits.Len(uint(len(wrong)-1))-1, 0), manyClass)
}

// firstRotation returns the rotation of ones, by the code's period, that ends first.
func firstRotation(ones []int32, k, period int) []int32 {
	first := ones
	for _, one := range ones {
		turned := rotated(ones, k-int(one)/period*period, k)
		if cmp.Or(cmp.Compare(slices.Max(turned), slices.Max(first)), slices.Compare(turned, first)) < 0 {
			first = turned
		}
	}
	return first
}

// rotated returns ones moved on by turn around a block of k, in rising order.
func rotated(ones []int32, turn, k int) []int32 {
	turned := make([]int32, len(ones))
	for i, one := range ones {
		turned[i] = (one + int32(turn)) % int32(k)
	}
	slices.Sort(turned)
	return turned
}

func (r *Rates) add(other Rates, times float64) {
	r.BLER += float64(times * other.BLER)
	r.BER += float64(times * other.BER)
	r.Codewords += float64(times * other.Codewords)
}

// addTo adds a multiple of f's rates to those of the same failure in named.
func (f Failure) addTo(named map[string]Failure, times float64) {
	name, rates := fmt.Sprint(f.Ones, f.Class), f.Rates
	f.Rates = named[name].Rates
	f.add(rates, times)
	named[name] = f
}

func likeliest(named map[string]Failure, most int) []Failure {
	sorted := slices.SortedFunc(maps.Values(named), func(f, g Failure) int {
		return cmp.Or(cmp.Compare(g.BLER, f.BLER), slices.Compare(f.Ones, g.Ones), f.Class-g.Class)
	})
	return sorted[:min(most, len(sorted))]
}
