package ptc

import (
	"fmt"
	"maps"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/arpsearch/arpsearch/internal/distance/relax"
	"github.com/arpsearch/arpsearch/metrics/dmin"
)

// maxWords bounds the codewords that are kept of one weight.
const maxWords = 1 << 20

// pool keeps each codeword of the few lowest weights found, once. What it ends
// with does not depend on the order of the additions. It is safe for concurrent use.
type pool struct {
	terms int
	// heaviest is the highest weight that is still of interest.
	heaviest atomic.Int64

	mutex sync.Mutex
	words map[int]map[string][]int // by weight
	// method found the first codeword of the lowest weight.
	method dmin.Method
}

func newPool(terms, heaviest int) *pool {
	p := &pool{terms: terms, words: map[int]map[string][]int{}}
	p.heaviest.Store(int64(heaviest))
	return p
}

func (p *pool) limit() int { return int(p.heaviest.Load()) }

func (p *pool) weights() []int { return slices.Sorted(maps.Keys(p.words)) }

func (p *pool) upper() int {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	return p.weights()[0]
}

// add takes a codeword, as the ones of its data in rising order.
func (p *pool) add(data []int, weight int, method dmin.Method) {
	key := fmt.Sprint(data)
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if weight > p.limit() {
		return
	}
	if p.words[weight] == nil {
		p.words[weight] = map[string][]int{}
		weights := p.weights()
		if weights[0] == weight {
			p.method = method
		}
		if len(weights) > p.terms {
			delete(p.words, weights[p.terms])
		}
		if len(weights) >= p.terms {
			p.heaviest.Store(int64(weights[p.terms-1]))
		}
	}
	if len(p.words[weight]) < maxWords {
		p.words[weight][key] = data
	}
}

// addTurns takes an inner codeword with all its rotations by a period. Parity is
// its weight without the systematic bits.
func (p *pool) addTurns(v *relax.Inverse, ones []int32, period, parity int, method dmin.Method) {
	for shift := 0; shift < len(v.Pi1); shift += period {
		if weight := parity + v.Weight(ones, shift); weight <= p.limit() {
			p.add(v.Data(ones, shift), weight, method)
		}
	}
}

// absorb adds the codewords of a pool that nothing else is using.
func (p *pool) absorb(other *pool, method dmin.Method) {
	for weight, words := range other.words {
		for _, data := range words {
			p.add(data, weight, method)
		}
	}
}

// all lists the codewords by weight and then in lexical order.
func (p *pool) all() (words [][]int) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	for _, weight := range p.weights() {
		words = append(words, slices.SortedFunc(maps.Values(p.words[weight]), slices.Compare)...)
	}
	return words
}

// spectrum counts the codewords, of which none is missing up to a weight, and
// returns the first of the lightest.
func (p *pool) spectrum(complete int) (terms []dmin.Term, witness []int) {
	for _, weight := range p.weights() {
		words := p.words[weight]
		term := dmin.Term{Weight: weight, Multiplicity: int64(len(words)), Exact: weight <= complete && len(words) < maxWords}
		for _, data := range words {
			term.InformationWeight += int64(len(data))
		}
		terms = append(terms, term)
	}
	return terms, p.all()[0]
}
