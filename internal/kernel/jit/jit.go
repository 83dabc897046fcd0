// Package jit turns straight-line arithmetic on vectors of 16-bit integers into
// x86 machine code while the program runs. A trellis is fastest when its wiring
// is written into the instructions, and there are too many codes to ship a
// routine for each.
//
// The caller writes a Program as it would write equations: each operation returns
// a new Value. The package chooses the registers (allocate.go), spells the
// instructions (encode.go), and maps them into memory that can be run but no
// longer written. The routines check no bounds.
package jit

// Half names a half of a 512-bit vector.
type Half int

const (
	Low Half = iota
	High
)

// Pointer numbers the addresses that a routine is called with.
type Pointer int

// Pointers is how many there are.
const Pointers = 8

// spillPointer addresses the routine's own scratch memory.
const spillPointer Pointer = Pointers

// Place is an address: a pointer, an offset in bytes, and perhaps an index.
type Place struct {
	base   Pointer
	offset int
	index  index
}

// index is a 32-bit number in memory, multiplied by 2 to the power shift.
type index struct {
	used          bool
	base          Pointer
	offset, shift int
}

// At returns the place some bytes after a pointer.
func (p Pointer) At(offset int) Place { return Place{base: p, offset: offset} }

// Indexed adds to a place the unsigned 32-bit number that is stored at entry,
// times 2 to the power shift. The shift is at most 3, and may be negative.
func (p Place) Indexed(entry Place, shift int) Place {
	p.index = index{true, entry.base, entry.offset, shift}
	return p
}

// Value is a vector that a Program has loaded or computed. It can be used until
// the next Loop begins or ends.
type Value int

// Zero is the vector of zeros. Adding it costs nothing.
const Zero Value = 0

// source is how a value that is in no register is fetched.
type source struct {
	place Place
	load  opcode
	valid bool
}

type action int

const (
	compute     action = iota // result = x op y
	computeHalf               // the same in one half, and z in the other
	store
	storeSigns
	prefetch
)

type instruction struct {
	action
	op              opcode
	result, x, y, z Value
	half            Half
	places          [2]Place
}

// Program is a routine under construction.
type Program struct {
	assembler
	sources []source      // by value
	pending []instruction // since the last Loop began or ended
	spills  int           // vectors of scratch memory
}

// New returns an empty program for AVX2, or if wide for the 512-bit vectors of
// AVX-512 (F, BW, DQ and VL).
func New(wide bool) *Program {
	// The first vector of the scratch memory is never written.
	p := &Program{assembler: assembler{wide: wide}, spills: 1}
	p.Load(spillPointer.At(0))
	p.begin()
	return p
}

// Bytes returns the size of the program's vectors.
func (p *Program) Bytes() int { return p.bytes() }

func (p *Program) value(s source) Value {
	p.sources = append(p.sources, s)
	return Value(len(p.sources) - 1)
}

// Load returns the vector at a place. It may be read again at any use of the
// value, so the place must not change before the last.
func (p *Program) Load(from Place) Value { return p.value(source{from, opLoad, true}) }

// Load256 is Load of 256 bits. In a wide program the high half is zero.
func (p *Program) Load256(from Place) Value {
	if !p.wide {
		return p.Load(from)
	}
	return p.value(source{from, opLoadLow, true})
}

// Broadcast is Load of 256 bits. In a wide program they fill both halves.
func (p *Program) Broadcast(from Place) Value {
	if !p.wide {
		return p.Load(from)
	}
	return p.value(source{from, opBroadcast, true})
}

func (p *Program) compute(in instruction) Value {
	in.result = p.value(source{})
	p.pending = append(p.pending, in)
	return in.result
}

// Add returns x+y, which wraps around.
func (p *Program) Add(x, y Value) Value {
	switch Zero {
	case x:
		return y
	case y:
		return x
	}
	return p.compute(instruction{op: opAdd, x: x, y: y})
}

// Subtract returns x-y, which wraps around.
func (p *Program) Subtract(x, y Value) Value {
	if x == y {
		return Zero
	}
	return p.compute(instruction{op: opSubtract, x: x, y: y})
}

// Min returns the lesser of x and y.
func (p *Program) Min(x, y Value) Value { return p.compute(instruction{op: opMin, x: x, y: y}) }

// Max returns the greater of x and y.
func (p *Program) Max(x, y Value) Value { return p.compute(instruction{op: opMax, x: x, y: y}) }

// Product returns x*y/32768, with halves rounded up.
func (p *Program) Product(x, y Value) Value { return p.compute(instruction{op: opProduct, x: x, y: y}) }

// Abs returns the magnitude of x.
func (p *Program) Abs(x Value) Value { return p.compute(instruction{op: opAbs, x: x, y: x}) }

// Join returns the low half of one wide vector and the high half of another.
func (p *Program) Join(low, high Value) Value {
	if low == high {
		return low
	}
	return p.compute(instruction{op: opJoin, x: low, y: high})
}

// AddHalf returns x+y in one half of a wide vector, and rest in the other.
func (p *Program) AddHalf(half Half, x, y, rest Value) Value {
	return p.compute(instruction{action: computeHalf, op: opAdd, half: half, x: x, y: y, z: rest})
}

// Store writes a vector. As with Load, the place must then not change before the value's last use.
func (p *Program) Store(to Place, x Value) {
	p.pending = append(p.pending, instruction{action: store, op: opStore, x: x, places: [2]Place{to}})
}

// StoreHalf writes 256 bits of a vector. Only a wide one has a high half.
func (p *Program) StoreHalf(to Place, half Half, x Value) {
	op := [...]opcode{Low: opStoreLow, High: opStoreHigh}[half]
	p.pending = append(p.pending, instruction{action: store, op: op, x: x, places: [2]Place{to}})
}

// StoreSigns writes the 16 sign bits of each half of x to a place of its own.
func (p *Program) StoreSigns(to [2]Place, x Value) {
	if !p.wide {
		x = p.compute(instruction{op: opPack, x: x, y: x})
	}
	p.pending = append(p.pending, instruction{action: storeSigns, x: x, places: to})
}

// Prefetch asks for a cache line. The place need not exist, but its index must.
func (p *Program) Prefetch(line Place) {
	p.pending = append(p.pending, instruction{action: prefetch, places: [2]Place{line}})
}

// Loop repeats body as often as the routine's caller asks, and after each turn
// moves each pointer by its number of bytes. A program has at most one loop.
func (p *Program) Loop(moves [Pointers]int, body func()) {
	p.flush()
	top := p.align()
	body()
	p.flush()
	for pointer, bytes := range moves {
		if bytes != 0 {
			p.move(Pointer(pointer), bytes)
		}
	}
	p.repeat(top)
}
