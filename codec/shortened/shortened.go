// Package shortened encodes and decodes a turbo code of which some inputs are known
// to be 0. The turbo decoder gets the greatest LLR for each of them.
package shortened

import (
	"context"

	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/codec/turbo"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/iterative"
	"github.com/arpsearch/arpsearch/internal/kernel"
)

// Defaults is turbo.Defaults for the code that d shortens. It refuses a CRC that the known bits would spoil.
func Defaults(d design.Shortened, o codec.Options) (codec.Options, error) {
	if err := d.Validate(); err != nil {
		return o, err
	}
	o, err := turbo.Defaults(d.Turbo, o)
	if err != nil || o.CRC == "" {
		return o, err
	}
	// Zeros before a message leave its CRC as it is, if the register starts from zero.
	if !d.Filler || iterative.CRCOf(o).Failed(make([]codec.Bits, d.Turbo.K)) != 0 {
		return o, bad.Inputf("the decoder of a shortened code checks no CRC, except one of LTE's after filler bits")
	}
	_, err = iterative.DefaultsOfSize(d.Turbo.K-d.Known, o, o.Iterations)
	return o, err
}

// Codec encodes and decodes batches of frames. It implements codec.Streamer.
type Codec struct {
	turbo *turbo.Codec
	// inInput and inSent are the places of the known and the unsent bits among the turbo code's.
	inInput, inSent []int

	input, sent, decided []codec.Bits
	llr                  []codec.Soft
	single               iterative.Batch
}

// NewCodec returns a codec for d, or the error of Defaults.
func NewCodec(d design.Shortened, o codec.Options) (*Codec, error) {
	o, err := Defaults(d, o)
	if err != nil {
		return nil, err
	}
	_, sent := d.Turbo.Size()
	if m := d.Turbo.RateMatching; d.Filler && m != nil {
		// The decoder must hear of every known bit, so it reads the whole buffer, with the rest erased.
		whole := *m
		whole.N = max(m.N, d.Turbo.Layout().Len())
		d.Turbo.RateMatching = &whole
	}
	k, n := d.Turbo.Size()
	c := &Codec{
		inInput: d.Zeros(), input: make([]codec.Bits, k), decided: make([]codec.Bits, k-d.Known),
		sent: make([]codec.Bits, n), llr: kernel.Vectors(n),
	}
	for _, place := range d.Unsent() {
		c.llr[place] = kernel.Splat(codec.MaxLLR)
		if place < sent {
			c.inSent = append(c.inSent, place)
		}
	}
	for place := sent; place < n; place++ {
		c.inSent = append(c.inSent, place)
	}
	c.turbo, err = turbo.NewCodec(d.Turbo, o)
	return c, err
}

// Size implements codec.Codec.
func (c *Codec) Size() (k, n int) { return len(c.decided), len(c.sent) - len(c.inSent) }

// Encode implements codec.Codec.
func (c *Codec) Encode(dst, input []codec.Bits) {
	if k, n := c.Size(); len(dst) != n || len(input) != k {
		panic("shortened: wrong buffer length")
	}
	copyAround(c.input, input, c.inInput)
	c.turbo.Encode(c.sent, c.input)
	copyWithout(dst, c.sent, c.inSent)
}

// Decode implements codec.Codec.
func (c *Codec) Decode(dst []codec.Bits, llr []codec.Soft) {
	c.single.Decode(context.Background(), c, dst, llr, kernel.AllLanes)
}

// Stream implements codec.Streamer.
func (c *Codec) Stream(feed codec.Feed) {
	long := longFeed{iterative.FeedOf(feed), c}
	if watcher, ok := feed.(iterative.Watcher); ok {
		c.turbo.Stream(longWatcher{long, watcher})
	} else {
		c.turbo.Stream(long)
	}
}

// longWatcher is the longFeed of a feed that hears of outcomes.
type longWatcher struct {
	longFeed
	to iterative.Watcher
}

func (w longWatcher) WantsPosteriors() bool { return w.to.WantsPosteriors() }

func (w longWatcher) Outcome(frame int, o iterative.Outcome) {
	if long := o.Posteriors; long != nil {
		o.Posteriors = make([]float64, len(w.c.decided))
		copyWithout(o.Posteriors, long, w.c.inInput)
	}
	w.to.Outcome(frame, o)
}

// longFeed is a feed as the turbo decoder sees it, with the known bits in place.
type longFeed struct {
	iterative.Feed
	c *Codec
}

func (f longFeed) Next() []codec.Soft {
	llr := f.Feed.Next()
	if llr == nil {
		return nil
	}
	copyAround(f.c.llr, llr, f.c.inSent)
	return f.c.llr
}

func (f longFeed) Correct(frame int, decided []codec.Bits, lane int) bool {
	copyWithout(f.c.decided, decided, f.c.inInput)
	return f.Feed.Correct(frame, f.c.decided, lane)
}

func (f longFeed) Done(frame int, decided []codec.Bits, lane, iterations int) {
	copyWithout(f.c.decided, decided, f.c.inInput)
	f.Feed.Done(frame, f.c.decided, lane, iterations)
}

// copyAround copies short to the places of long that are not among the rising holes.
func copyAround[T any](long, short []T, holes []int) {
	from := 0
	for _, hole := range holes {
		short, from = short[copy(long[from:hole], short):], hole+1
	}
	copy(long[from:], short)
}

// copyWithout undoes copyAround.
func copyWithout[T any](short, long []T, holes []int) {
	from := 0
	for _, hole := range holes {
		short, from = short[copy(short, long[from:hole]):], hole+1
	}
	copy(short, long[from:])
}

// Encoder is the plain twin of the codec's encoder, for one frame of a bit a byte.
type Encoder struct {
	turbo *turbo.Encoder
	// known marks the turbo code's input bits that are 0, and unsent its sent bits that are left out.
	known, unsent []bool
}

// NewEncoder returns an encoder for d, or what is wrong with d.
func NewEncoder(d design.Shortened) (*Encoder, error) {
	if err := d.Validate(); err != nil {
		return nil, err
	}
	inner, err := turbo.NewEncoder(d.Turbo)
	k, n := d.Turbo.Size()
	e := &Encoder{inner, make([]bool, k), make([]bool, n)}
	for _, zero := range d.Zeros() {
		e.known[zero] = true
	}
	for _, place := range d.Unsent() {
		e.unsent[place] = true
	}
	return e, err
}

// Encode writes the sent bits of an input to word.
func (e *Encoder) Encode(word, input []byte) {
	longInput, longWord := make([]byte, len(e.known)), make([]byte, len(e.unsent))
	for i := range longInput {
		if !e.known[i] {
			longInput[i], input = input[0], input[1:]
		}
	}
	e.turbo.Encode(longWord, longInput)
	for place, unsent := range e.unsent {
		if !unsent {
			word[0], word = longWord[place], word[1:]
		}
	}
}
