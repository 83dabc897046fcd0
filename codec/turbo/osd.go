package turbo

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/internal/crc"
)

// word is a set of columns.
type word []uint64

func (w word) has(column int) bool { return w[column/64]>>(column%64)&1 == 1 }
func (w word) flip(column int)     { w[column/64] ^= 1 << (column % 64) }

func (w word) sum(x, y word) {
	for i := range w {
		w[i] = x[i] ^ y[i]
	}
}

// osd is ordered-statistics decoding (Fossorier and Lin, 1995) that takes its
// order from the turbo decoder's posteriors, and judges by the channel alone.
// Its columns are the K input bits and then the other bits that are sent.
type osd struct {
	slots []int // of each column
	// The codewords, those that pass the CRC if there is one, are origin plus
	// the sums of generator's rows.
	generator []word
	origin    word

	rows    []word
	ranking []int
	hard    word           // the channel's decisions
	weights [][256]float64 // the cost of contradicting them, a byte at a time
	levels  []word         // a candidate's difference from hard, by number of flips
	best    word           // the same for the best candidate so far
	least   float64
	decided []codec.Bits
}

func newOSD(encoder *slicedEncoder, a *arena, check *crc.CRC, order int) *osd {
	slots := make([]int, a.k)
	for i := range slots {
		slots[i] = 2 * i
	}
	once, columns := a.distinct(append(slots, a.slots...))
	newWord := func() word { return make(word, (len(once)+63)/64) }
	o := &osd{slots: once, ranking: make([]int, len(once)), hard: newWord(), best: newWord(),
		decided: make([]codec.Bits, a.k)}
	o.weights = make([][256]float64, 8*len(o.hard))
	for range order + 1 {
		o.levels = append(o.levels, newWord())
	}
	coded, free := make([]codec.Bits, len(columns)), a.k
	encode := func() word {
		if check != nil {
			check.Attach(coded[:a.k])
		}
		encoder.encode(coded[a.k:], coded[:a.k])
		w := newWord()
		for i, column := range columns {
			w[column/64] |= uint64(coded[i]&1) << (column % 64)
		}
		clear(coded)
		return w
	}
	if check != nil {
		free -= check.Width
	}
	o.origin = encode()
	for i := range free {
		coded[i] = 1
		row := encode()
		row.sum(row, o.origin)
		o.generator, o.rows = append(o.generator, row), append(o.rows, newWord())
	}
	return o
}

// begin starts a frame with the channel LLRs of the arena.
func (o *osd) begin(llr []float64) {
	clear(o.hard)
	o.least = math.Inf(1)
	for column, slot := range o.slots {
		if llr[slot] < 0 {
			o.hard.flip(column)
		}
		table, bit := &o.weights[column/8], 1<<(column%8)
		for lower := range bit {
			table[bit+lower] = table[lower] + math.Abs(llr[slot])
		}
	}
}

// improve tries the words near the posteriors, and returns the input of the
// best since begin. It gives up once ended says so.
func (o *osd) improve(posterior []float64, ended func() bool) []codec.Bits {
	for i := range o.ranking {
		o.ranking[i] = i
	}
	slices.SortFunc(o.ranking, func(x, y int) int {
		return cmp.Or(cmp.Compare(math.Abs(posterior[o.slots[y]]), math.Abs(posterior[o.slots[x]])), x-y)
	})
	base := o.levels[0]
	copy(base, o.origin)
	for i, row := range o.generator {
		copy(o.rows[i], row)
	}
	rank := 0
	for _, column := range o.ranking {
		if !o.eliminate(rank, column) {
			continue
		}
		// This row is zero in the earlier pivot columns, so they keep their bits.
		if base.has(column) != (posterior[o.slots[column]] < 0) {
			base.sum(base, o.rows[rank])
		}
		if rank++; rank == len(o.rows) {
			break
		}
	}
	base.sum(base, o.hard)
	o.try(0, len(o.rows), ended)
	for i := range o.decided {
		o.decided[i] = everyLane(o.best.has(i) != o.hard.has(i))
	}
	return o.decided
}

// eliminate makes row rank the only one with the column, unless the column
// depends on the earlier pivots.
func (o *osd) eliminate(rank, column int) bool {
	at := slices.IndexFunc(o.rows[rank:], func(row word) bool { return row.has(column) })
	if at < 0 {
		return false
	}
	o.rows[rank], o.rows[rank+at] = o.rows[rank+at], o.rows[rank]
	for i, row := range o.rows {
		if i != rank && row.has(column) {
			row.sum(row, o.rows[rank])
		}
	}
	return true
}

// try judges the candidate of a level, and those with more flips among the first rows.
func (o *osd) try(level, rows int, ended func() bool) {
	candidate, cost := o.levels[level], 0.0
	for i := 0; i < len(candidate) && cost < o.least; i++ {
		w, tables := candidate[i], o.weights[8*i:][:8]
		for j := range tables {
			cost += tables[j][uint8(bits.RotateLeft64(w, -8*j))]
		}
	}
	if cost < o.least {
		o.least = cost
		copy(o.best, candidate)
	}
	for row := rows - 1; row >= 0 && level+1 < len(o.levels); row-- {
		if level == 0 && ended() {
			return
		}
		o.levels[level+1].sum(candidate, o.rows[row])
		o.try(level+1, row, ended)
	}
}
