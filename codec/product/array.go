package product

import (
	"cmp"
	"math"
	"math/bits"

	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/bch"
	"github.com/arpsearch/arpsearch/internal/iterative"
	"github.com/arpsearch/arpsearch/internal/kernel/chase"
)

const lanes = chase.Lanes

// direction is the array as the rows, or as the columns, see it: in groups of
// eight lines, each laid out for package chase and padded to whole tiles.
type direction struct {
	code    *bch.Code
	line    chase.Decoder
	weights []int32 // of its extrinsics in each half-iteration, in 1/256
	padded  int     // the length of a line with its padding
	// syndromes[g][b] is the syndrome of the byte b at positions 8g to 8g+7.
	syndromes [][256]uint32

	channel, input, extrinsic []int32
	decided                   []byte // a bit for each element of the above
}

// array is the iterative decoder. An unextended line code is decoded as the
// extended one with its parity bit punctured, so the array may be one row and
// one column larger than the design's.
type array struct {
	directions [2]direction
	stopEarly  bool
	word       word // of an extrinsic
}

// word is a signed number of few bits, as hardware keeps an LLR. The zero word has no limit.
type word struct{ step, largest float64 }

func newWord(width int, step float64) word {
	if width == 0 {
		return word{}
	}
	return word{step, float64(int(1)<<(width-1) - 1)}
}

func (w word) limited() bool { return w.step != 0 }

// round returns the nearest value that the word can hold.
func (w word) round(v int32) int32 {
	return int32(math.Round(min(max(math.Round(float64(v)/w.step), -w.largest), w.largest) * w.step))
}

// extended returns a line code with its extension bit.
func extended(c design.LineCode) design.LineCode {
	if !c.Extended {
		c.N, c.Extended = c.N+1, true
	}
	return c
}

func newArray(d design.Product, o codec.Options) *array {
	a := &array{stopEarly: o.Stop != codec.StopNone, word: newWord(o.ExtrinsicBits, o.LLRStep*chase.Unit)}
	for i, c := range []design.LineCode{extended(d.Rows), extended(d.Columns)} {
		dir := &a.directions[i]
		dir.code = bch.New(c.N, c.K, c.T, true)
		if o.Algorithm == codec.MaxLog {
			dir.line = chase.NewTrellis(dir.code)
		} else {
			dir.line = chase.New(dir.code, bits.Len(uint(cmp.Or(o.List, defaultPatterns[c.T]))))
		}
		usual := func(iteration, _ int) float64 { return defaultScales[c.T][min(iteration, len(defaultScales[c.T])-1)] }
		for _, scale := range iterative.ScheduleOf(o, usual) {
			dir.weights = append(dir.weights, int32(math.Round(256*scale)))
		}
		dir.syndromes = make([][256]uint32, (c.N+lanes-1)/lanes)
		dir.padded = len(dir.syndromes) * lanes
		for j, column := range dir.code.Columns {
			for b := range 256 {
				dir.syndromes[j/lanes][b] ^= column * uint32(b>>(j%lanes)&1)
			}
		}
	}
	size := a.directions[0].padded * a.directions[1].padded
	for i := range a.directions {
		dir := &a.directions[i]
		dir.channel, dir.input, dir.extrinsic = make([]int32, size), make([]int32, size), make([]int32, size)
		dir.decided = make([]byte, size/lanes)
	}
	return a
}

// at returns where the direction keeps a position of a line.
func (d *direction) at(line, position int) int {
	return (line/lanes*d.padded+position)*lanes + line%lanes
}

// place returns where each direction keeps a cell of the design.
func (a *array) place(d design.Product, cell int) [2]int32 {
	row, column := cell/d.Rows.N, cell%d.Rows.N
	return [2]int32{int32(a.directions[0].at(row, column)), int32(a.directions[1].at(column, row))}
}

// decode iterates on the channel values. It returns the direction that holds
// the decisions, the passes that it ran, and whether they ended on a codeword.
func (a *array) decode(feed iterative.Feed) (direction, passes int, codeword bool) {
	rows := &a.directions[0]
	codeword = a.decide(0, rows.channel, rows.channel)
	weight := int32(0) // nothing of the last frame is taken over
	for ; passes < len(rows.weights) && !(codeword && a.stopEarly) && !feed.Ended(); passes++ {
		direction = passes % 2
		a.pass(direction, weight)
		codeword = a.decide(direction, a.directions[direction].input, a.directions[direction].extrinsic)
		weight = a.directions[direction].weights[passes]
	}
	return direction, passes, codeword
}

// pass decodes every line of one direction, given the other's extrinsics.
func (a *array) pass(direction int, weight int32) {
	own, other := &a.directions[direction], &a.directions[1-direction]
	for line := 0; line < other.padded; line += lanes {
		for position := 0; position < own.padded; position += lanes {
			at := own.at(line, position)
			chase.Exchange((*chase.Tile)(own.input[at:]), (*chase.Tile)(own.channel[at:]),
				(*chase.Tile)(other.extrinsic[other.at(position, line):]), weight)
		}
		from, to := own.at(line, 0), own.at(line, own.code.N)
		own.line.Extrinsic(own.extrinsic[from:to], own.input[from:to])
		for i := from; a.word.limited() && i < to; i++ {
			own.extrinsic[i] = a.word.round(own.extrinsic[i])
		}
	}
}

// decide takes the signs of y+extrinsic, and reports whether every row and
// column is then a codeword: the extra half-iteration that detects errors.
func (a *array) decide(direction int, y, extrinsic []int32) (codeword bool) {
	own, other := &a.directions[direction], &a.directions[1-direction]
	var failed uint32
	for line := 0; line < other.code.N; line += lanes {
		at := own.at(line, 0)
		syndromes := chase.Decide(own.decided[at/lanes:], y[at:], extrinsic[at:], own.code.Columns)
		for _, s := range syndromes[:min(lanes, other.code.N-line)] {
			failed |= s
		}
	}
	for position := 0; position < own.code.N && failed == 0; position++ {
		for group := range other.syndromes {
			failed ^= other.syndromes[group][own.decided[group*own.padded+position]]
		}
	}
	return failed == 0
}
