// Package product encodes and decodes the block turbo codes of package design.
//
// An iteration is a soft-in soft-out pass over the rows and one over the
// columns, each handing on the channel value plus its scaled extrinsic. A BCH
// line is decoded from a Chase list, and a parity line exactly. The soft output
// is a true a-posteriori estimate, so the input must be real LLRs: values that
// are only proportional to them cost error rate.
package product

import (
	"cmp"
	"context"
	"math"
	"math/bits"
	"slices"

	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/iterative"
	"github.com/arpsearch/arpsearch/internal/kernel"
	"github.com/arpsearch/arpsearch/internal/kernel/chase"
)

const (
	defaultIterations = 6
	// certain is the channel value of a stuffed cell; no extrinsic outweighs it.
	certain = 1 << 20
)

// The defaults of a line code, by its T. The scales are by iteration, and were
// tuned near BER 1e-5: higher ones lock on to wrong codewords, and lower ones
// do not converge in time.
var (
	defaultScales = [...][]float64{
		{0.6, 0.6, 0.7, 0.8, 0.9},
		{0.5, 0.5, 0.5, 0.65, 0.8},
		{0.6, 0.65, 0.7, 0.75, 0.8},
		{0.6, 0.65, 0.7, 0.75, 0.8},
	}
	defaultPatterns = [...]int{0, 32, 64, 128}
)

// Defaults fills in o, and refuses the options that this decoder lacks. It has:
//
//   - Iterations, by default 6;
//   - Scale, where 0 is a schedule from 0.5 to 0.9 that suits each line code;
//   - Stop, by default StopAgreement, which ends on a codeword; or StopNone;
//   - List, the test patterns of a BCH line, a power of two up to 512 that
//     covers 1+log2(List) positions; 0 is 32, 64 or 128 for T = 1, 2 or 3;
//   - Algorithm codec.MaxLog, which decodes each line on its syndrome trellis, up to 13 checks;
//   - LLRBits, which rounds and saturates the channel LLRs, with LLRStep; and ExtrinsicBits,
//     by default the same, for the extrinsics.
func Defaults(d design.Product, o codec.Options) (codec.Options, error) {
	if o.CRC != "" {
		return o, bad.Inputf("a product code carries its CRC in its sent stuffing, " +
			"as in btc:26/32x26/32:0+16:crc0x11021, not as a decoder option")
	}
	foreign := iterative.Takes(o, "a product code",
		"decoder", "iterations", "scale", "stop", "list", "llr_bits", "extrinsic_bits", "llr_step")
	if err := cmp.Or(d.Validate(), o.Validate(), foreign); err != nil {
		return o, err
	}
	o.Iterations, o.Stop, o.Revision = cmp.Or(o.Iterations, defaultIterations), cmp.Or(o.Stop, codec.StopAgreement), 0
	const maxPatterns = 1 << (chase.MaxPositions - 1)
	switch {
	case o.Stop != codec.StopAgreement && o.Stop != codec.StopNone:
		return o, bad.Inputf("a product code has no stopping rule %s; use %s, which stops on a codeword, or %s",
			o.Stop, codec.StopAgreement, codec.StopNone)
	case o.List > maxPatterns || bits.OnesCount(uint(o.List)) > 1:
		return o, bad.Inputf("a list of %d test patterns is impossible for a product code; use a power of two up to %d",
			o.List, maxPatterns)
	case o.LLRBits == 0 && (o.ExtrinsicBits != 0 || o.LLRStep != 0):
		return o, bad.Inputf("a product code takes an extrinsic width or an LLR step only with an LLR width")
	case o.LLRBits != 0:
		o.ExtrinsicBits = cmp.Or(o.ExtrinsicBits, o.LLRBits)
		o.LLRStep = cmp.Or(o.LLRStep, iterative.LLRStep(d, o.LLRBits))
	}
	return o, checkTrellis(d, o)
}

func checkTrellis(d design.Product, o codec.Options) error {
	switch {
	case o.Algorithm == "":
		return nil
	case o.Algorithm != codec.MaxLog:
		return bad.Inputf("a product code has no decoder %s; "+
			"leave it out for the list decoder, or use %s for the trellis",
			o.Algorithm, codec.MaxLog)
	case o.List != 0:
		return bad.Inputf("the trellis decoder of a product code has no list of test patterns")
	}
	for _, line := range []design.LineCode{d.Rows, d.Columns} {
		if line = extended(line); line.N-line.K > chase.MaxTrellisChecks {
			return bad.Inputf("the trellis of the line code %d/%d has 2^%d states, and decoder %s reaches 2^%d",
				line.K, line.N, line.N-line.K, codec.MaxLog, chase.MaxTrellisChecks)
		}
	}
	return nil
}

// Codec is the codec.Streamer of a product code. It decodes the lanes one after
// the other, each for as long as it needs.
type Codec struct {
	*Encoder
	array         *array
	word          word       // of a channel LLR
	received      []received // the sent cells that are not known zeros
	checkedPlaces [][2]int32 // of the payload and checksum in array
	detected      codec.Bits
	passes        [codec.Lanes]int
	single        iterative.Batch
}

// received is a bit of the block, and its places in the array.
type received struct{ bit, inRows, inColumns int32 }

// NewCodec returns the codec of d with the decoder that Defaults describes.
func NewCodec(d design.Product, o codec.Options) (*Codec, error) {
	encoder, err := NewEncoder(d)
	if err != nil {
		return nil, err
	}
	if o, err = Defaults(d, o); err != nil {
		return nil, err
	}
	c := &Codec{Encoder: encoder, array: newArray(d, o), word: newWord(o.LLRBits, o.LLRStep*codec.Unit)}
	rows, columns := c.array.directions[0].channel, c.array.directions[1].channel
	for _, cell := range c.cells.Zeros {
		place := c.array.place(d, cell)
		rows[place[0]], columns[place[1]] = certain, certain
	}
	for i, cell := range c.cells.Sent {
		if place := c.array.place(d, cell); rows[place[0]] != certain {
			c.received = append(c.received, received{int32(i), place[0], place[1]})
		}
	}
	for _, cell := range slices.Concat(c.cells.Payload, c.cells.Checksum) {
		c.checkedPlaces = append(c.checkedPlaces, c.array.place(d, cell))
	}
	return c, nil
}

// Decode implements codec.Codec.
func (c *Codec) Decode(dst []codec.Bits, llr []codec.Soft) {
	c.single.Decode(context.Background(), c, dst, llr, kernel.AllLanes)
}

// Stream implements codec.Streamer.
func (c *Codec) Stream(source codec.Feed) {
	feed, first := iterative.FeedOf(source), 0
	k, _ := c.Size()
	for llr := feed.Next(); llr != nil; llr = feed.Next() {
		finished := c.decode(feed, first, llr)
		for lane := range iterative.EachLane(finished) {
			if c.detected>>lane&1 == 1 {
				feed.Doubt(first+lane, iterative.Broken)
			}
			if iterative.AllZero(c.checked, lane) && favouringZero(llr, lane) < k {
				c.detected |= 1 << lane
				feed.Doubt(first+lane, iterative.Unfounded)
			}
			feed.Done(first+lane, c.checked[:k], lane, c.Iterations(lane))
		}
		first += codec.Lanes
	}
}

// decode writes the decisions on a batch to checked, and returns the lanes that it has finished.
func (c *Codec) decode(feed iterative.Feed, first int, llr []codec.Soft) (finished codec.Bits) {
	clear(c.checked)
	var broken codec.Bits
	for lane := range codec.Lanes {
		if !feed.Wanted(first + lane) {
			continue
		}
		c.load(llr, lane)
		direction, passes, codeword := c.array.decode(feed)
		if feed.Ended() {
			break
		}
		finished |= 1 << lane
		c.passes[lane] = passes
		decided := c.array.directions[direction].decided
		for i := range c.checked {
			at := uint32(c.checkedPlaces[i][direction&1])
			c.checked[i] |= codec.Bits(decided[at/lanes]>>(at%lanes)&1) << lane
		}
		if !codeword {
			broken |= 1 << lane
		}
	}
	c.detected = ^iterative.Passed(c.crc, c.checked, broken)
	return finished
}

// favouringZero counts the positive LLRs of a lane. Fewer than K cannot decide K
// zeros. The posteriors would not show that: a Chase list makes ties look firm.
func favouringZero(llr []codec.Soft, lane int) (count int) {
	for i := range llr {
		if llr[i][lane] > 0 {
			count++
		}
	}
	return count
}

// load makes one lane of llr the channel values of the array.
func (c *Codec) load(llr []codec.Soft, lane int) {
	// The factor is odd, so that rounding meets no tie and favours neither sign.
	factor := int32(math.Round(chase.Unit/codec.Unit*(1<<16))) | 1
	rows, columns := c.array.directions[0].channel, c.array.directions[1].channel
	for _, r := range c.received {
		y := int32(llr[r.bit][lane%codec.Lanes])
		if c.word.limited() {
			y = c.word.round(y)
		}
		y = min(max((y*factor+1<<15)>>16, -chase.MaxLLR), chase.MaxLLR)
		rows[r.inRows], columns[r.inColumns] = y, y
	}
}

// Detected returns the lanes of the last Decode that the receiver knows to be
// unreliable: a row or column is no codeword, the design's CRC failed, or too
// little was received to decide anything.
func (c *Codec) Detected() codec.Bits { return c.detected }

// Iterations returns how many iterations the last Decode began on a lane.
func (c *Codec) Iterations(lane int) int { return (c.passes[lane] + 1) / 2 }
