// Package layers builds ARP interleavers one layer at a time.
//
// Layer l is the positions l modulo Q of the interleaved order, and S[l] shifts
// it. A light codeword whose ones all lie in placed layers is there whatever the
// other layers do, so each layer is tested as it is placed, for the codewords
// that it completes. A [Builder] keeps the list of those up to a limit, and
// shortens it by taking out the layers that they run through and placing them
// anew. When the list is empty, the limit rises.
//
// The limit is a Hamming weight, so an empty list means a distance above it, as
// far as the tests can see. A member is one code of a rate-compatible family. A
// class is the positions that agree modulo Q in natural order, and each layer
// lands on one. Rotating a codeword by the period of the ARP and the masks gives
// another, so the list holds one of each set of rotations.
package layers

import (
	"math/bits"
	"sync"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/arith"
	"github.com/arpsearch/arpsearch/internal/distance/growth"
	"github.com/arpsearch/arpsearch/internal/distance/sieve"
)

// Problem is the part of a design that a Builder does not choose. Builders may
// share it, and with it the tables that it makes on demand.
type Problem struct {
	// Members are the codes that the interleaver must serve: one, or a family
	// with one K and termination. Their interleavers are ignored.
	Members []design.Turbo
	// ClassMap gives each layer its natural class; its length is Q.
	ClassMap []int
	// FreeMap lets layers trade classes whose systematic bits are sent alike.
	FreeMap bool

	mutex      sync.Mutex
	events     map[tableKey]func() *sieve.Table
	bounds     map[tableKey]func() *growth.Tables
	inputLists map[tableKey]func() *inputList
}

type tableKey struct{ member, limit, inner int }

// MaxLimit is the highest limit that a Builder can work to.
const MaxLimit = sieve.MaxLimit

// K returns the block length.
func (p *Problem) K() int { return p.Members[0].K }

// period returns the rotation under which the members' masks and any ARP of the
// problem repeat.
func (p *Problem) period() int {
	period := len(p.ClassMap)
	for _, m := range p.Members {
		period = arith.LCM(period, m.Masks.Period())
	}
	return period
}

func (p *Problem) terminated() bool { return p.Members[0].Termination.HasTails() }

// sievable reports whether the problem fits package sieve.
func (p *Problem) sievable() bool { return p.period() == len(p.ClassMap) && p.period() <= sieve.MaxQ }

// alike reports whether two natural classes may trade places.
func (p *Problem) alike(a, b int) bool {
	if a == b || !p.FreeMap {
		return a == b
	}
	for _, m := range p.Members {
		if m.Masks.X.Sends(a) != m.Masks.X.Sends(b) {
			return false
		}
	}
	return true
}

// code returns a member with some interleaver that has the class map.
func (p *Problem) code(member int) *growth.Code {
	d := p.Members[member]
	d.Interleaver = design.Interleaver{P: 1, S: make([]int, len(p.ClassMap))}
	for layer, class := range p.ClassMap {
		d.Interleaver.S[layer] = class - layer
	}
	code := growth.NewCode(d)
	if period := p.period(); period <= design.MaxPeriod {
		code.SetClasses(period)
	}
	return code
}

// keptTables is the number of event tables per member beyond which they are all
// dropped; they take tens of megabytes each, and the limits only rise.
const keptTables = 4

func (p *Problem) eventTable(member, limit, inner int) *sieve.Table {
	// Neighbouring limits share a table: a limit is rounded up to four significant bits.
	grain := 1 << max(bits.Len(uint(limit))-4, 0)
	limit = (limit + grain - 1) / grain * grain
	return cached(p, &p.events, tableKey{member, limit, inner}, func() *sieve.Table {
		return sieve.NewTable(p.Members[member], p.ClassMap, limit, inner)
	})
}

func (p *Problem) boundTables(member int, mode growth.Mode) *growth.Tables {
	return cached(p, &p.bounds, tableKey{member, mode.Penalty, mode.Inner}, func() *growth.Tables {
		return p.code(member).NewTables(mode, 0)
	})
}

func (p *Problem) inputList(member, limit int) *inputList {
	return cached(p, &p.inputLists, tableKey{member: member, limit: limit}, func() *inputList {
		return newInputList(p.Members[member], len(p.ClassMap), p.period(), limit)
	})
}

// Forget frees the tables; they are made again when they are needed.
func (p *Problem) Forget() {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.events, p.bounds, p.inputLists = nil, nil, nil
}

// cached builds a table once, outside the lock.
func cached[T any](p *Problem, cache *map[tableKey]func() T, key tableKey, build func() T) T {
	p.mutex.Lock()
	get, ok := (*cache)[key]
	if !ok {
		if *cache == nil || len(*cache) >= keptTables*len(p.Members) {
			*cache = map[tableKey]func() T{}
		}
		get = sync.OnceValue(build)
		(*cache)[key] = get
	}
	p.mutex.Unlock()
	return get()
}
