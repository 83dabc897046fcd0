//go:build unix && amd64 && !purego

package jit_test

import (
	"math/rand/v2"
	"slices"
	"testing"
	"unsafe"

	"github.com/arpsearch/arpsearch/internal/kernel"
	"github.com/arpsearch/arpsearch/internal/kernel/jit"
)

// known is a value of a program with what it must come to.
type known struct {
	jit.Value
	lanes []int16
}

var operations = []struct {
	write func(p *jit.Program, x, y jit.Value) jit.Value
	plain func(x, y int16) int16
}{
	{(*jit.Program).Add, func(x, y int16) int16 { return x + y }},
	{(*jit.Program).Subtract, func(x, y int16) int16 { return x - y }},
	{(*jit.Program).Min, func(x, y int16) int16 { return min(x, y) }},
	{(*jit.Program).Max, func(x, y int16) int16 { return max(x, y) }},
	{(*jit.Program).Product, func(x, y int16) int16 { return int16((int32(x)*int32(y) + 1<<14) >> 15) }},
	{
		func(p *jit.Program, x, _ jit.Value) jit.Value { return p.Abs(x) },
		func(x, _ int16) int16 { return max(x, -x) },
	},
}

// combine adds a random operation on random values to a program.
func combine(p *jit.Program, random *rand.Rand, values []known) known {
	pick := func() known { return values[random.IntN(len(values))] }
	x, y, rest, half := pick(), pick(), pick(), random.IntN(2)
	lanes := slices.Clone(rest.lanes)
	wide := len(lanes) > kernel.Lanes
	switch choice := random.IntN(len(operations) + 2); {
	case wide && choice == len(operations):
		copy(lanes, x.lanes[:kernel.Lanes])
		return known{p.Join(x.Value, rest.Value), lanes}
	case wide && choice > len(operations):
		for l := half * kernel.Lanes; l < (half+1)*kernel.Lanes; l++ {
			lanes[l] = x.lanes[l] + y.lanes[l]
		}
		return known{p.AddHalf(jit.Half(half), x.Value, y.Value, rest.Value), lanes}
	default:
		o := operations[choice%len(operations)]
		for l := range lanes {
			lanes[l] = o.plain(x.lanes[l], y.lanes[l])
		}
		return known{o.write(p, x.Value, y.Value), lanes}
	}
}

// Far more values are alive than there are registers, and every pointer is used.
func TestRandomProgramsEqualPlainArithmetic(t *testing.T) {
	const inputs, results = 50, 300
	random := rand.New(rand.NewPCG(1, 2))
	for _, name := range kernel.Names()[1:] {
		for turn := range 4 * jit.Pointers {
			p := jit.New(name == "avx512")
			from, to, lanes := jit.Pointer(turn%jit.Pointers), jit.Pointer((turn+1)%jit.Pointers), p.Bytes()/2
			in, out := make([]int16, inputs*lanes), make([]int16, results*lanes)
			for i := range in {
				in[i] = int16(random.Uint32())
			}
			values := []known{{jit.Zero, make([]int16, lanes)}}
			for i := range inputs {
				values = append(values, known{p.Load(from.At(i * p.Bytes())), in[i*lanes:][:lanes]})
			}
			var want []int16
			for range results {
				values = append(values, combine(p, random, values))
			}
			for i, v := range values[1+inputs:] {
				p.Store(to.At(i*p.Bytes()), v.Value)
				want = append(want, v.lanes...)
			}
			routine, err := p.Compile()
			if err != nil {
				t.Fatal(err)
			}
			var pointers [jit.Pointers]unsafe.Pointer
			pointers[from], pointers[to] = unsafe.Pointer(&in[0]), unsafe.Pointer(&out[0])
			routine.Run(&pointers, unsafe.Pointer(&make([]byte, routine.Scratch)[0]), 1)
			if !slices.Equal(out, want) {
				t.Fatalf("%s, program %d: the results differ", name, turn)
			}
		}
	}
}
