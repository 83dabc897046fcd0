package dmin

import (
	"encoding/binary"
	"sync"

	"github.com/arpsearch/arpsearch/internal/distance/growth"
)

// pool counts the codewords that estimators find, each once however often it
// is found. It is safe for concurrent use.
type pool struct {
	code  *growth.Code
	mutex sync.Mutex
	// lines has one entry for each set of rotations, keyed by its ones.
	lines map[string]line
}

func newPool(code *growth.Code) *pool { return &pool{code: code, lines: map[string]line{}} }

func (p *pool) add(ones []int32, weight int) {
	canonical, rotations := p.code.Canonical(ones)
	key, _ := binary.Append(nil, binary.LittleEndian, canonical)
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.lines[string(key)] = orbitLine(canonical, weight, rotations)
}

// absorb adds what other holds, which must no longer be in use.
func (p *pool) absorb(other *pool) {
	for key, l := range other.lines {
		p.lines[key] = l
	}
}

func (p *pool) tally() (t tally) {
	for _, l := range p.lines {
		t.add(l)
	}
	return t
}
