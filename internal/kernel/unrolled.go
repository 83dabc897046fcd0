package kernel

import (
	"sync"
	"unsafe"

	"github.com/arpsearch/arpsearch/internal/kernel/jit"
	"github.com/arpsearch/arpsearch/internal/trellis"
)

// sweepSet is the machine code of one component code at one width.
type sweepSet struct {
	routines [sweepKinds]*jit.Routine
	scratch  int // bytes
}

type sweepKey struct {
	trellis  trellis.Trellis
	parities int
	folded   bool
}

// compiled holds a func() *sweepSet for each sweepKey that was asked for.
var compiled sync.Map

// sweepsOf returns the sweeps of a code, or nil if the system lets no new code run.
func sweepsOf(key sweepKey) *sweepSet {
	once, _ := compiled.LoadOrStore(key, sync.OnceValue(func() *sweepSet {
		set := &sweepSet{}
		for kind := range sweepKinds {
			if key.folded && kind == backwardOnly {
				continue // the folded forward sweep runs both recursions
			}
			routine, err := writeSweep(&key.trellis, key.parities, kind, key.folded).Compile()
			if err != nil {
				return nil
			}
			set.routines[kind], set.scratch = routine, max(set.scratch, routine.Scratch)
		}
		return set
	}))
	return once.(func() *sweepSet)()
}

// unrolled is the sweeps of a code with the memory that they work in.
type unrolled struct {
	*sweepSet
	spill []Vector
	kept  []Vector // the forward metrics from the last forward sweep
}

// newUnrolled returns sweeps over at most some steps in all, or nil if there are none.
func newUnrolled(key sweepKey, steps int) *unrolled {
	set := sweepsOf(key)
	if set == nil {
		return nil
	}
	kept := Vectors(steps / block * keptPerBlock * key.trellis.States)
	return &unrolled{set, Vectors(set.scratch / vectorBytes), kept}
}

// span is the steps of an unrolled sweep: whole blocks from step first on, and
// if it is folded as many back from step last.
type span struct{ first, last, blocks int }

// run sweeps a span, if it has any blocks.
func (s *SISO) run(u *unrolled, kind sweepKind, in soft, over span) {
	if over.blocks == 0 {
		return
	}
	// A backward sweep starts at the last block.
	skipped, keptByBlock := 0, keptPerBlock*s.states
	if kind != forwardKeeping {
		skipped = over.blocks - 1
	}
	low := over.first + skipped*block
	high := low
	if u == s.folded {
		high, keptByBlock = over.last-skipped*block, 2*keptByBlock
	}
	need(over.blocks*keptByBlock <= len(u.kept))
	u.routines[kind].Run(&[jit.Pointers]unsafe.Pointer{
		atRunning:    unsafe.Pointer(s.running),
		atCells:      unsafe.Pointer(&in.cells[0]),
		atKept:       unsafe.Pointer(&u.kept[skipped*keptByBlock]),
		atDecided:    unsafe.Pointer(unsafe.SliceData(in.decided)),
		atOrder:      unsafe.Pointer(&s.order[margin+low]),
		atOrder + 1:  unsafe.Pointer(&s.order[margin+high]),
		atParity:     unsafe.Pointer(&in.parity[low*s.parities]),
		atParity + 1: unsafe.Pointer(&in.parity[high*s.parities]),
	}, unsafe.Pointer(&u.spill[0]), over.blocks)
}
