package jit

import (
	"encoding/binary"
	"math"
)

// The encodings are those of the Intel 64 and IA-32 Architectures Software
// Developer's Manual, volume 2, chapter 2.

// register numbers a vector, mask or general register.
type register int

// The general registers, as call_amd64.s fills them.
const (
	indexRegister register = 0 // AX
	turnsRegister register = 1 // CX
	signsRegister register = 2 // DX
)

// BX, SI, DI and R8 to R13
var pointerRegisters = [Pointers + 1]register{3, 6, 7, 8, 9, 10, 11, 12, 13}

// The mask registers: those that select a half, and one for signs.
var halfMasks = [...]register{Low: 1, High: 2}

const signsMask register = 3

// The implied prefixes and the opcode maps.
const (
	prefix66, prefixF3, prefixF2 = 1, 2, 3
	map0F, map0F38, map0F3A      = 1, 2, 3
)

type opcode struct {
	prefix, table, code byte
	w                   byte // the W bit
	registerBytes       int  // where they are fewer than those of a vector
	memoryBytes         int  // likewise
	commutes            bool
}

var (
	opAdd      = opcode{prefix: prefix66, table: map0F, code: 0xfd, commutes: true}   // VPADDW
	opSubtract = opcode{prefix: prefix66, table: map0F, code: 0xf9}                   // VPSUBW
	opMin      = opcode{prefix: prefix66, table: map0F, code: 0xea, commutes: true}   // VPMINSW
	opMax      = opcode{prefix: prefix66, table: map0F, code: 0xee, commutes: true}   // VPMAXSW
	opProduct  = opcode{prefix: prefix66, table: map0F38, code: 0x0b, commutes: true} // VPMULHRSW
	opAbs      = opcode{prefix: prefix66, table: map0F38, code: 0x1d}                 // VPABSW
	opJoin     = opcode{prefix: prefix66, table: map0F38, code: 0x66, w: 1}           // VPBLENDMW
	opPack     = opcode{prefix: prefix66, table: map0F, code: 0x63}                   // VPACKSSWB
	opCompare  = opcode{prefix: prefix66, table: map0F3A, code: 0x3f, w: 1}           // VPCMPW
	opSigns    = opcode{prefix: prefix66, table: map0F, code: 0xd7}                   // VPMOVMSKB

	// VMOVDQU
	opLoad     = opcode{prefix: prefixF3, table: map0F, code: 0x6f}
	opLoadLow  = opcode{prefix: prefixF3, table: map0F, code: 0x6f, registerBytes: 32, memoryBytes: 32}
	opStore    = opcode{prefix: prefixF3, table: map0F, code: 0x7f}
	opStoreLow = opcode{prefix: prefixF3, table: map0F, code: 0x7f, registerBytes: 32, memoryBytes: 32}

	opBroadcast = opcode{prefix: prefix66, table: map0F38, code: 0x5b, memoryBytes: 32} // VBROADCASTI32X8
	opStoreHigh = opcode{prefix: prefix66, table: map0F3A, code: 0x3b, memoryBytes: 32} // VEXTRACTI32X8

	opToMask   = opcode{prefix: prefixF2, table: map0F, code: 0x92, registerBytes: 16} // KMOVD
	opFromMask = opcode{prefix: prefixF2, table: map0F, code: 0x93, registerBytes: 16} // KMOVD
)

// operand is a register or a place.
type operand struct {
	register
	place  Place
	memory bool
}

func inRegister(r register) operand { return operand{register: r} }
func inMemory(p Place) operand      { return operand{place: p, memory: true} }

// extension returns the bits X and B, which extend an operand's register numbers.
func (o operand) extension() byte {
	if o.memory {
		return byte(pointerRegisters[o.place.base] >> 3)
	}
	return byte(o.register >> 3)
}

// assembler collects machine code.
type assembler struct {
	wide   bool
	code   []byte
	loaded index // what indexRegister holds
}

func (a *assembler) bytes() int {
	if a.wide {
		return 64
	}
	return 32
}

func (a *assembler) registers() int {
	if a.wide {
		return 32
	}
	return 16
}

func (a *assembler) put(code ...byte) { a.code = append(a.code, code...) }
func (a *assembler) put32(x int)      { a.code = binary.LittleEndian.AppendUint32(a.code, uint32(x)) }

// address spells the operands. A short offset counts in units of some bytes.
func (a *assembler) address(r register, o operand, unit int) {
	const direct, short, long, withIndex, noIndex = 0xc0, 0x40, 0x80, 4, 4 << 3
	field := byte(r&7) << 3
	if !o.memory {
		a.put(direct | field | byte(o.register&7))
		return
	}
	base, offset := byte(pointerRegisters[o.place.base]&7), o.place.offset
	mode := byte(long)
	if offset%unit == 0 && offset/unit >= math.MinInt8 && offset/unit <= math.MaxInt8 {
		mode = short
	}
	switch {
	case o.place.index.used:
		a.put(mode|field|withIndex, byte(max(o.place.index.shift, 0))<<6|byte(indexRegister)<<3|base)
	case base == withIndex:
		a.put(mode|field|withIndex, noIndex|base)
	default:
		a.put(mode | field | base)
	}
	if mode == short {
		a.put(byte(offset / unit))
	} else {
		a.put32(offset)
	}
}

// prepare loads the index of an operand.
func (a *assembler) prepare(o operand) {
	i := o.place.index
	if !i.used || i == a.loaded {
		return
	}
	a.scalar(nil, []byte{0x8b}, indexRegister, i.base.At(i.offset)) // MOVL
	if i.shift < 0 {
		a.shiftRight(indexRegister, -i.shift)
	}
	a.loaded = i
}

// scalar spells an instruction on one of the first 8 general registers and a place.
func (a *assembler) scalar(prefix, code []byte, r register, place Place) {
	const rex = 0x40
	o := inMemory(place)
	a.prepare(o)
	a.put(prefix...)
	a.put(rex | o.extension())
	a.put(code...)
	a.address(r, o, 1)
}

func (a *assembler) shiftRight(r register, bits int) { a.put(0xc1, 0xe8|byte(r), byte(bits)) } // SHRL

// vex spells an instruction of AVX2, or one on masks.
func (a *assembler) vex(op opcode, r, second register, o operand) {
	a.prepare(o)
	last := ^byte(second)&15<<3 | op.prefix
	if op.registerBytes != 16 {
		last |= 1 << 2
	}
	high := ^byte(r) & 8 << 4
	if op.table == map0F && o.extension() == 0 {
		a.put(0xc5, high|last, op.code)
	} else {
		a.put(0xc4, high|^o.extension()&3<<5|op.table, last, op.code)
	}
	a.address(r, o, 1)
}

// evex spells an instruction of AVX-512. Lanes outside a mask other than 0 are kept, or zeroed.
func (a *assembler) evex(op opcode, r, second register, o operand, mask register, zeroing bool) {
	a.prepare(o)
	last, unit := 2<<5|^byte(second)&16>>1|byte(mask), a.bytes()
	if op.registerBytes == 32 {
		last ^= 3 << 5
	}
	if zeroing {
		last |= 1 << 7
	}
	if op.memoryBytes != 0 {
		unit = op.memoryBytes
	}
	first := ^byte(r)&8<<4 | ^o.extension()&3<<5 | ^byte(r)&16 | op.table
	a.put(0x62, first, op.w<<7|^byte(second)&15<<3|1<<2|op.prefix, last, op.code)
	a.address(r, o, unit)
}

// vector spells an instruction without a mask. One with two operands has a second of 0.
func (a *assembler) vector(op opcode, r, second register, o operand) {
	if a.wide {
		a.evex(op, r, second, o, 0, false)
	} else {
		a.vex(op, r, second, o)
	}
}

func (a *assembler) arithmetic(op opcode, result, x register, y operand) {
	switch op {
	case opAbs:
		a.vector(op, result, 0, y)
	case opJoin:
		a.evex(op, result, x, y, halfMasks[High], false)
	default:
		a.vector(op, result, x, y)
	}
}

func (a *assembler) arithmeticHalf(op opcode, result, x register, y operand, half Half, zeroing bool) {
	a.evex(op, result, x, y, halfMasks[half], zeroing)
}

func (a *assembler) load(op opcode, r register, from operand) { a.vector(op, r, 0, from) }

func (a *assembler) store(op opcode, to Place, r register) {
	a.vector(op, r, 0, inMemory(to))
	if op == opStoreHigh {
		a.put(byte(High))
	}
}

// signs stores the signs of each half of a wide vector, or of a narrow one that
// was packed with itself.
func (a *assembler) signs(to [2]Place, x register, zero Place) {
	store16 := func(to Place) { a.scalar([]byte{0x66}, []byte{0x89}, signsRegister, to) } // MOVW
	if !a.wide {
		// Each 8 signs come twice, and the middle of the 32 has them all.
		a.vex(opSigns, signsRegister, 0, inRegister(x))
		a.shiftRight(signsRegister, 8)
		store16(to[Low])
		return
	}
	const less = 1
	a.vector(opCompare, signsMask, x, inMemory(zero))
	a.put(less)
	a.vex(opFromMask, signsRegister, 0, inRegister(signsMask))
	store16(to[Low])
	a.shiftRight(signsRegister, 16)
	store16(to[High])
}

func (a *assembler) prefetch(line Place) { a.scalar(nil, []byte{0x0f, 0x18}, 1, line) } // PREFETCHT0

func (a *assembler) begin() {
	if !a.wide {
		return
	}
	for half, mask := range halfMasks {
		a.put(0xb8 | byte(signsRegister)) // MOVL
		a.put32(0xffff << (16 * half))
		a.vex(opToMask, mask, 0, inRegister(signsRegister))
	}
}

// align begins a loop, and returns its address.
func (a *assembler) align() int {
	for len(a.code)%16 != 0 {
		a.put(0x90) // NOP
	}
	a.loaded = index{}
	return len(a.code)
}

func (a *assembler) move(p Pointer, bytes int) {
	r := byte(pointerRegisters[p])
	a.put(0x48|r>>3, 0x81, 0xc0|r&7) // ADDQ
	a.put32(bytes)
	a.loaded = index{}
}

func (a *assembler) repeat(top int) {
	a.put(0x48, 0xff, 0xc8|byte(turnsRegister)) // DECQ
	a.put(0x0f, 0x85)                           // JNZ
	a.put32(top - len(a.code) - 4)
}

func (a *assembler) end() { a.put(0xc5, 0xf8, 0x77, 0xc3) } // VZEROUPPER, RET
