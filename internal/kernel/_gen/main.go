// Command _gen writes the assembly of package kernel. Run it through
// "go generate ./internal/kernel". The Go twins there define what each routine
// computes; the comments here say how.
package main

import (
	"flag"
	"fmt"

	"github.com/mmcloughlin/avo/attr"
	b "github.com/mmcloughlin/avo/build"
	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// vector is the size of a YMM register in bytes.
const vector = 32

func main() {
	b.ConstraintExpr("!purego")
	if flag.Parse(); *forChase {
		chase()
		return
	}
	for _, a := range []arithmetic{integers, floats("Max", floatMin), floats("Log", logSum)} {
		a.sweep()
		a.output()
	}
	lanes()
	filter()
	noise()
	demappers()
	walk()
	wideRoutines()
	b.Generate()
}

// function begins a routine.
func function(name, signature string) {
	b.TEXT(name, 0, "func"+signature)
	b.Pragma("noescape")
}

func finish() {
	b.VZEROUPPER()
	b.RET()
}

// number loads an argument into a new register.
func number(name string) reg.Register { return b.Load(b.Param(name), b.GP64()) }

// pointer loads an argument and returns the memory that it points to.
func pointer(name string) op.Mem { return op.Mem{Base: number(name)} }

// argument returns the place of an argument, which spares a register.
func argument(name string) op.Mem {
	place, err := b.Param(name).Resolve()
	if err != nil {
		panic(err)
	}
	return place.Addr
}

func advance(m op.Mem, bytes int) { b.LEAQ(m.Offset(bytes), m.Base) }

var labels int

func newLabel() string {
	labels++
	return fmt.Sprint("l", labels)
}

// repeat runs body count times, which must be at least once.
func repeat(count op.Op, body func()) {
	top := newLabel()
	b.Label(top)
	body()
	b.DECQ(count)
	b.JNZ(op.LabelRef(top))
}

var constants = map[[8]uint32]op.Mem{}

// constant returns a read-only vector. A single value fills all its lanes.
func constant(values ...uint32) op.Mem {
	var v [8]uint32
	for i := range v {
		v[i] = values[i%len(values)]
	}
	if _, ok := constants[v]; !ok {
		constants[v] = b.GLOBL(fmt.Sprint("constant", len(constants)), attr.RODATA|attr.NOPTR)
		for i, x := range v {
			b.DATA(4*i, op.U32(x))
		}
	}
	return constants[v]
}

func load(from op.Op) reg.VecVirtual {
	v := b.YMM()
	b.VMOVDQU(from, v)
	return v
}

// newVector returns a register of the width that the routine in hand works with.
var newVector = b.YMM

// apply emits a three-operand instruction whose result is a new register.
func apply(instruction func(...op.Op), x, y op.Op) reg.VecVirtual {
	v := newVector()
	instruction(x, y, v)
	return v
}

func broadcastFloat(from op.Mem) reg.VecVirtual {
	v := newVector()
	b.VBROADCASTSS(from, v)
	return v
}
