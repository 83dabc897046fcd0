package chase

import (
	"sync"

	"github.com/arpsearch/arpsearch/internal/bch"
)

// A position takes 10 bits of a table entry; nowhere fills the unused ones.
const (
	positionBits = 10
	positionMask = 1<<positionBits - 1
	nowhere      = bch.MaxN
)

const parityBit = 1 << 31

// syndromeTable decodes an extended BCH code whose number of errors is known
// to have the parity of T. It is indexed by the syndrome without the check of
// the extension bit, and is never written after it is built.
type syndromeTable struct {
	// columns have their top bit set, where a syndrome keeps its parity.
	columns []uint32
	// decodable has a bit for each syndrome. Most test patterns end here, in a
	// table 32 times smaller than errors.
	decodable []uint32
	errors    []uint32 // three positions each
}

// lastTables shares the tables among the workers of a simulation, without
// keeping those of every code that a program has ever decoded.
var lastTables struct {
	sync.Mutex
	codes  [2]*bch.Code
	tables [2]*syndromeTable
	next   int
}

func tableOf(c *bch.Code) *syndromeTable {
	last := &lastTables
	last.Lock()
	defer last.Unlock()
	for i, held := range last.codes {
		if held != nil && held.Family == c.Family && held.N == c.N {
			return last.tables[i]
		}
	}
	last.next ^= 1
	last.codes[last.next], last.tables[last.next] = c, newSyndromeTable(c)
	return last.tables[last.next]
}

func newSyndromeTable(c *bch.Code) *syndromeTable {
	size := 1 << c.Degree()
	t := &syndromeTable{columns: make([]uint32, c.N), decodable: make([]uint32, (size+31)/32), errors: make([]uint32, size)}
	for j, column := range c.Columns {
		t.columns[j] = column&uint32(size-1) | parityBit
	}
	var add func(left, below int, syndrome, positions uint32)
	add = func(left, below int, syndrome, positions uint32) {
		if left%2 == 0 {
			t.decodable[syndrome/32] |= 1 << (syndrome % 32)
			t.errors[syndrome] = positions & (1<<(3*positionBits) - 1)
		}
		for j := 0; j < below && left > 0; j++ {
			add(left-1, j, syndrome^t.columns[j]&^parityBit, positions<<positionBits|uint32(j))
		}
	}
	add(c.T, c.N, 0, nowhere|nowhere<<positionBits|nowhere<<(2*positionBits))
	return t
}
