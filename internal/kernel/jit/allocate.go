package jit

import (
	"math"
	"slices"
)

const (
	never = math.MaxInt // the next use of a value that has none
	empty = Value(-1)   // the content of a free register
)

// allocator gives registers to straight-line code. When none is free it takes
// that of the value whose next use is farthest away (Belady, 1966), and saves
// the value first unless it is in memory already.
type allocator struct {
	*Program
	held  []Value // by register
	uses  [][]int // by value: the instructions still to come that read it
	slots []int   // the free vectors of the scratch memory
}

// flush assembles the pending instructions.
func (p *Program) flush() {
	a := allocator{Program: p, held: slices.Repeat([]Value{empty}, p.registers()), uses: make([][]int, len(p.sources))}
	for slot := p.spills - 1; slot > 0; slot-- {
		a.slots = append(a.slots, slot)
	}
	for i, in := range p.pending {
		for _, v := range in.operands() {
			a.uses[v] = append(a.uses[v], i)
		}
	}
	for _, in := range p.pending {
		a.assemble(in)
		a.freeSlots(in)
	}
	p.pending = p.pending[:0]
}

func (in instruction) operands() []Value {
	switch {
	case in.action == prefetch:
		return nil
	case in.action == computeHalf && in.z != Zero:
		return []Value{in.x, in.y, in.z}
	case in.action == compute, in.action == computeHalf:
		return []Value{in.x, in.y}
	}
	return []Value{in.x}
}

func (a *allocator) assemble(in instruction) {
	switch in.action {
	case compute:
		x, y := a.pair(in)
		a.retire(in)
		a.arithmetic(in.op, a.take(in.result), x, y)
	case computeHalf:
		x, y := a.pair(in)
		result := a.take(in.result)
		if in.z != Zero {
			a.copyTo(result, in.z)
		}
		a.arithmeticHalf(in.op, result, x, y, in.half, in.z == Zero)
		a.retire(in)
	case store:
		a.store(in.op, in.places[0], a.register(in.x))
		if in.op == opStore && !a.sources[in.x].valid {
			a.sources[in.x] = source{in.places[0], opLoad, true}
		}
		a.retire(in)
	case storeSigns:
		a.signs(in.places, a.register(in.x), spillPointer.At(0))
		a.retire(in)
	case prefetch:
		a.prefetch(in.places[0])
	}
}

// pair returns the operands of an instruction; the second may be in memory.
func (a *allocator) pair(in instruction) (register, operand) {
	x, y := in.x, in.y
	if in.op.commutes && a.fromMemory(x) && !a.fromMemory(y) {
		x, y = y, x
	}
	first := a.register(x)
	if a.fromMemory(y) {
		return first, inMemory(a.sources[y].place)
	}
	return first, inRegister(a.register(y))
}

// fromMemory reports whether the instruction in hand should read v from memory:
// v is in no register, and is not needed again before the values that are.
func (a *allocator) fromMemory(v Value) bool {
	if slices.Contains(a.held, v) || a.sources[v].load != opLoad {
		return false
	}
	if len(a.uses[v]) == 1 {
		return true
	}
	rival := a.held[a.victim()]
	return rival != empty && (a.nextUse(rival) < a.uses[v][1] || !a.sources[rival].valid)
}

func (a *allocator) nextUse(v Value) int {
	if v == empty || len(a.uses[v]) == 0 {
		return never
	}
	return a.uses[v][0]
}

// victim returns a free register, or else the one that is needed last.
func (a *allocator) victim() (best register) {
	for r, v := range a.held {
		if a.nextUse(v) > a.nextUse(a.held[best]) {
			best = register(r)
		}
	}
	return best
}

// take returns a register for v.
func (a *allocator) take(v Value) register {
	r := a.victim()
	if old := a.held[r]; a.nextUse(old) != never && !a.sources[old].valid {
		a.sources[old] = source{a.slot(), opLoad, true}
		a.store(opStore, a.sources[old].place, r)
	}
	a.held[r] = v
	return r
}

func (a *allocator) slot() Place {
	if len(a.slots) == 0 {
		a.slots = append(a.slots, a.spills)
		a.spills++
	}
	last := len(a.slots) - 1
	slot := a.slots[last]
	a.slots = a.slots[:last]
	return spillPointer.At(slot * a.bytes())
}

// register returns the register of v, which it loads if need be.
func (a *allocator) register(v Value) register {
	if r := slices.Index(a.held, v); r >= 0 {
		return register(r)
	}
	r := a.take(v)
	a.fetch(r, v)
	return r
}

func (a *allocator) copyTo(r register, v Value) {
	if from := slices.Index(a.held, v); from >= 0 {
		a.load(opLoad, r, inRegister(register(from)))
		return
	}
	a.fetch(r, v)
}

func (a *allocator) fetch(r register, v Value) {
	s := a.sources[v]
	if !s.valid {
		panic("jit: a value is used beyond the start or the end of a loop")
	}
	a.load(s.load, r, inMemory(s.place))
}

// retire frees the registers that an instruction is the last to read.
func (a *allocator) retire(in instruction) {
	for _, v := range in.operands() {
		a.uses[v] = a.uses[v][1:]
		if r := slices.Index(a.held, v); r >= 0 && len(a.uses[v]) == 0 {
			a.held[r] = empty
		}
	}
}

// freeSlots frees the scratch memory that an instruction was the last to read.
func (a *allocator) freeSlots(in instruction) {
	for _, v := range in.operands() {
		if s := &a.sources[v]; v != Zero && len(a.uses[v]) == 0 && s.valid && s.place.base == spillPointer {
			a.slots = append(a.slots, s.place.offset/a.bytes())
			s.valid = false
		}
	}
}
