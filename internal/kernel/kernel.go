// Package kernel holds the inner loops of the simulator. Each works on 16
// frames at once, a frame to a lane, and exists in plain Go and for AVX2, and
// the busiest also for AVX-512. All give the same bits.
//
// The program in _gen writes the assembly that serves every code. The sweeps of
// the fixed-point decoder are written for each code at its first use: see unroll.go.
//
// The fastest kernel that the CPU has is chosen at start. The environment
// variable ARPSEARCH_KERNEL forces one by name: avx512, avx2 or portable.
package kernel

//go:generate go run -C _gen . -out ../avx2_amd64.s -stubs ../avx2_amd64.go -pkg kernel

import (
	"os"
	"slices"
	"strings"
	"unsafe"

	"github.com/arpsearch/arpsearch/internal/bad"
)

// Lanes is the number of frames in a Vector.
const Lanes = 16

// AllLanes is the mask of every lane; lane l is the bit 1<<l.
const AllLanes = 1<<Lanes - 1

// Vector holds one value for each frame.
type Vector = [Lanes]int16

// Splat returns x in every lane.
func Splat(x int16) Vector {
	return Vector{x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x}
}

// cacheLine is the size of a line in bytes. A vector that straddles two takes twice as long to store.
const cacheLine = 64

// Aligned returns n zeros that start on a cache line.
func Aligned[T Vector | float32 | uint64 | running](n int) []T {
	bytes := make([]byte, n*int(unsafe.Sizeof(*new(T)))+cacheLine)
	skip := -uintptr(unsafe.Pointer(&bytes[0])) % cacheLine
	return unsafe.Slice((*T)(unsafe.Pointer(&bytes[skip])), n)
}

// Vectors returns n zero vectors that start on a cache line.
func Vectors(n int) []Vector { return Aligned[Vector](n) }

const variable = "ARPSEARCH_KERNEL"

var useAVX2, useAVX512 = choose(os.Getenv(variable))

// choose returns the instructions of the named kernel, or of the best that the CPU has.
func choose(name string) (avx2, avx512 bool) {
	avx2 = hasAVX2 && name != "portable"
	return avx2, avx2 && hasAVX512 && name != "avx2"
}

// Name returns the name of the kernel in use.
func Name() string {
	switch {
	case useAVX512:
		return "avx512"
	case useAVX2:
		return "avx2"
	}
	return "portable"
}

// AVX2 reports whether routines may use AVX2.
func AVX2() bool { return useAVX2 }

// Names returns the kernels that the CPU can run, slowest first.
func Names() []string {
	names := []string{"portable"}
	if hasAVX2 {
		names = append(names, "avx2")
	}
	if hasAVX512 {
		names = append(names, "avx512")
	}
	return names
}

// Check returns an error if the environment names a kernel that cannot run.
func Check() error {
	if name := os.Getenv(variable); name != "" && !slices.Contains(Names(), name) {
		return bad.Inputf("%s=%s names no kernel that this CPU can run; use %s", variable, name,
			strings.Join(Names(), " or "))
	}
	return nil
}

func need(ok bool) {
	if !ok {
		panic("kernel: wrong buffer length")
	}
}
