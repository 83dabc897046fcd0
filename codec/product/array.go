package product

import (
	"cmp"
	"math"
	"math/bits"

	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/bch"
)

// direction is the array as the rows, or as the columns, see it: their lines
// are contiguous in every slice.
type direction struct {
	code    *bch.Code
	line    lineDecoder
	channel []int32
	input   []int32 // the channel and the other direction's extrinsics
}

// array is the iterative decoder. An unextended line code is decoded as the
// extended one with its parity bit punctured, so the array may be one row and
// one column larger than the design's.
type array struct {
	directions [2]direction
	weights    []int32 // of the extrinsics of each iteration, in 1/256
	stopEarly  bool
	extrinsic  []int32
	decided    []byte // a bit a cell, in the order of the last pass
}

func newArray(d design.Product, o codec.Options) *array {
	a := &array{stopEarly: o.Stop != codec.StopNone}
	for i := range o.Iterations {
		scale := cmp.Or(o.Scale, defaultScales[min(i, len(defaultScales)-1)])
		a.weights = append(a.weights, int32(math.Round(256*scale)))
	}
	for i, c := range []design.LineCode{d.Rows, d.Columns} {
		if !c.Extended {
			c.N++
		}
		dir := &a.directions[i]
		dir.code = bch.New(c.N, c.K, c.T, true)
		if c.T == 0 {
			dir.line = &parityDecoder{before: make([][2]float64, c.N)}
		} else {
			dir.line = newListDecoder(dir.code, bits.Len(uint(cmp.Or(o.List, defaultPatterns[c.T]))))
		}
	}
	width, height := a.size()
	for i := range a.directions {
		a.directions[i].channel, a.directions[i].input = make([]int32, width*height), make([]int32, width*height)
	}
	a.extrinsic, a.decided = make([]int32, max(width, height)), make([]byte, width*height)
	return a
}

func (a *array) size() (width, height int) { return a.directions[0].code.N, a.directions[1].code.N }

// place returns where each direction keeps a cell of the design.
func (a *array) place(d design.Product, cell int) [2]int32 {
	width, height := a.size()
	row, column := cell/d.Rows.N, cell%d.Rows.N
	return [2]int32{int32(row*width + column), int32(column*height + row)}
}

// set writes the channel value of a cell.
func (a *array) set(place [2]int32, y int32) {
	a.directions[0].channel[place[0]], a.directions[1].channel[place[1]] = y, y
}

// decode iterates on the channel values. It returns the direction in whose
// order decided stands, and whether that is a codeword.
func (a *array) decode() (direction int, codeword bool) {
	rows := &a.directions[0]
	copy(rows.input, rows.channel)
	for cell, y := range rows.channel {
		a.decided[cell] = byte(uint32(y) >> 31)
	}
	for pass := range 2 * len(a.weights) {
		if a.stopEarly && a.isCodeword(direction) {
			return direction, true
		}
		direction = pass % 2
		a.pass(direction, a.weights[pass/2])
	}
	return direction, a.isCodeword(direction)
}

// pass decodes every line of one direction.
func (a *array) pass(direction int, weight int32) {
	own, other := &a.directions[direction], &a.directions[1-direction]
	n, lines := own.code.N, other.code.N
	extrinsic, channel, next := a.extrinsic[:n], own.channel, other.input
	for i := range lines {
		y := own.input[i*n:][:n]
		own.line.extrinsic(extrinsic, y)
		decided, channel, at := a.decided[i*n:][:n], channel[i*n:][:n], i
		for j, e := range extrinsic {
			decided[j] = byte(uint32(y[j]+e) >> 31)
			next[at] = channel[j] + (e*weight+128)>>8
			at += lines
		}
	}
}

// isCodeword is the extra half-iteration that detects errors. It checks first
// the lines across the last pass, which fail soonest.
func (a *array) isCodeword(direction int) bool {
	own, other := a.directions[direction].code, a.directions[1-direction].code
	for j := range own.N {
		if other.Syndrome(a.decided[j:], own.N) != 0 {
			return false
		}
	}
	// The remaining lines are now known to be sums of these.
	for i := range other.K {
		if own.Syndrome(a.decided[i*own.N:], 1) != 0 {
			return false
		}
	}
	return true
}
