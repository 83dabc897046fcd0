package distance

import (
	"cmp"
	"encoding/binary"
	"maps"
	"slices"
	"sync"
	"sync/atomic"
)

// maxPooled bounds the memory of a pool, as its codewords of one weight.
const maxPooled = 1 << 20

// pool keeps the codewords of the few lowest weights found, each once however
// often it is found. What it ends with does not depend on the order of the
// additions. It is safe for concurrent use.
type pool struct {
	terms        int
	witnessOrder func(a, b []int32) int
	heaviest     atomic.Int64

	mutex sync.Mutex
	words map[int]map[string]Codeword // by weight, then by ones
	lines tally
}

func newPool(terms, limit int, witnessOrder func(a, b []int32) int) *pool {
	p := &pool{terms: terms, witnessOrder: witnessOrder, words: map[int]map[string]Codeword{}}
	p.heaviest.Store(int64(limit))
	return p
}

// limit returns the highest weight that the pool still takes.
func (p *pool) limit() int { return int(p.heaviest.Load()) }

func (p *pool) add(words ...Codeword) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	for _, word := range words {
		key, _ := binary.Append(nil, binary.LittleEndian, word.Ones)
		peers := p.words[word.Weight]
		_, known := peers[string(key)]
		if known || word.Weight > p.limit() || len(peers) >= maxPooled {
			continue
		}
		if peers == nil {
			peers = map[string]Codeword{}
			p.words[word.Weight] = peers
		}
		peers[string(key)] = word
		p.lines.add(p.witnessOrder, word.line())
		if len(p.lines) > p.terms {
			delete(p.words, p.lines[p.terms].Weight)
			p.lines = p.lines[:p.terms]
		}
		if len(p.lines) == p.terms {
			p.heaviest.Store(int64(p.lines[p.terms-1].Weight))
		}
	}
}

func (p *pool) tally() tally {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	return slices.Clone(p.lines)
}

// list returns the codewords by weight, and then in lexical order.
func (p *pool) list() (words []Codeword) {
	p.mutex.Lock()
	for _, peers := range p.words {
		words = slices.AppendSeq(words, maps.Values(peers))
	}
	p.mutex.Unlock()
	slices.SortFunc(words, compareCodewords)
	return words
}

func compareCodewords(a, b Codeword) int {
	return cmp.Or(cmp.Compare(a.Weight, b.Weight), slices.Compare(a.Ones, b.Ones))
}
