// Package kernel holds the inner loops of the simulator. Each works on 16
// frames at once, a frame to a lane, and exists twice: in AVX2 assembly, which
// the program in _gen writes, and in plain Go. The two give the same bits.
//
// The fastest kernel that the CPU has is chosen at start. The environment
// variable ARPSEARCH_KERNEL forces one by name: avx2 or portable.
package kernel

//go:generate go run -C _gen . -out ../avx2_amd64.s -stubs ../avx2_amd64.go -pkg kernel

import (
	"os"
	"slices"
	"strings"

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

const variable = "ARPSEARCH_KERNEL"

var useAVX2 = hasAVX2 && os.Getenv(variable) != "portable"

// Name returns the name of the kernel in use.
func Name() string {
	if useAVX2 {
		return "avx2"
	}
	return "portable"
}

// Check returns an error if the environment names a kernel that cannot run.
func Check() error {
	names := []string{"portable"}
	if hasAVX2 {
		names = append(names, "avx2")
	}
	if name := os.Getenv(variable); name != "" && !slices.Contains(names, name) {
		return bad.Inputf("%s=%s names no kernel that this CPU can run; use %s", variable, name, strings.Join(names, " or "))
	}
	return nil
}

func need(ok bool) {
	if !ok {
		panic("kernel: wrong buffer length")
	}
}
