package kernel

import (
	"math"
	"math/bits"
	"unsafe"

	"github.com/arpsearch/arpsearch/internal/trellis"
)

// vectorBytes scales the entries of a table, which the assembly uses as offsets.
const vectorBytes = 2 * Lanes

// arithmetic is what the vectors of a decoder hold, and how it joins two paths.
type arithmetic int

const (
	integerMax arithmetic = iota
	floatMax
	floatLog
)

// The assembly routines, by arithmetic.
var (
	sweeps = [...]func(cells *Vector, order *int32, parity *Vector, steps int, wiring *int32, states int,
		costs *Vector, parities int, sums *int32, additions int, store *Vector, direction int){
		tableSweep, tableSweepMax, tableSweepLog,
	}
	outputs = [...]func(cells *Vector, order *int32, parity *Vector, steps int, wiring *int32, states int,
		costs *Vector, parities int, sums *int32, additions int,
		store, beta, spare, shape *Vector, decided *uint16){
		tableOutput, tableOutputMax, tableOutputLog,
	}
)

// wire is one branch: the state at its other end, and its entry in the costs.
type wire struct{ state, cost int32 }

// table runs any trellis. The cost of a branch is the sum of the LLRs of its
// ones, and the state metrics are normalized at every step.
type table struct {
	arithmetic
	memory, states, parities int
	// The branches of input 0 and 1 into each state, out of it, and out of it
	// during the tail, where both are the one branch that is allowed.
	forth, back, tail [][2]wire
	// Costs holds zero, the input's LLR, the parities' LLRs, and then the sum
	// of each pair of earlier entries that sums lists.
	costs []Vector
	sums  [][2]int32
	store []Vector // the metrics before and after each step of the last sweep
	spare [trellis.MaxStates]Vector
}

func newTable(tr *trellis.Trellis, parities int, a arithmetic) *table {
	t := &table{arithmetic: a, memory: tr.Memory, states: tr.States, parities: parities}
	entries := map[uint]int32{0: 0}
	for j := range parities + 1 {
		entries[1<<j] = int32(j+1) * vectorBytes
	}
	var entry func(label uint) int32
	entry = func(label uint) int32 {
		if _, ok := entries[label]; !ok {
			top := uint(1) << (bits.Len(label) - 1)
			sum := [2]int32{entry(label - top), entries[top]}
			t.sums = append(t.sums, sum)
			entries[label] = int32(len(entries)) * vectorBytes
		}
		return entries[label]
	}
	entry(3) // the assembly expects at least one sum
	branch := func(from, u, end uint8) wire {
		return wire{int32(end) * vectorBytes, entry(uint(tr.Parity[from][u]&(1<<parities-1))<<1 | uint(u))}
	}
	for s := range uint8(tr.States) {
		out := [2]wire{branch(s, 0, tr.Next[s][0]), branch(s, 1, tr.Next[s][1])}
		t.back = append(t.back, out)
		t.tail = append(t.tail, [2]wire{out[tr.Tail[s]], out[tr.Tail[s]]})
		from := tr.Prev[s]
		t.forth = append(t.forth, [2]wire{branch(from[0], 0, from[0]), branch(from[1], 1, from[1])})
	}
	t.costs = Vectors(len(entries))
	return t
}

// sweep advances metrics over the steps of order: from the first if direction
// is 1, and from the last if it is -1.
func (t *table) sweep(metrics *[trellis.MaxStates]Vector, wiring [][2]wire, cells []Cell, order []int32,
	parity []Vector, direction int,
) {
	steps, i := len(order), 0
	if steps == 0 {
		return
	}
	if direction < 0 {
		i = steps - 1
	}
	store := t.store[:(steps+1)*t.states]
	copy(store, metrics[:t.states])
	if useAVX2 {
		sweeps[t.arithmetic](&cells[0].Systematic, &order[i], &parity[i*t.parities], steps,
			&wiring[0][0].state, t.states, &t.costs[0], t.parities, &t.sums[0][0], len(t.sums), &store[0], direction)
	} else {
		for n := range steps {
			t.branches(&cells[order[i]/8], parity[i*t.parities:])
			t.step(store[(n+1)*t.states:], store[n*t.states:], wiring)
			i += direction
		}
	}
	copy(metrics[:], store[steps*t.states:])
}

// output takes beta back over the steps of the last forward sweep, and writes
// their extrinsics and decisions.
func (t *table) output(beta *[trellis.MaxStates]Vector, cells []Cell, order []int32, parity []Vector,
	shape *shape, decided []uint16,
) {
	steps := len(order)
	if steps == 0 {
		return
	}
	if useAVX2 {
		outputs[t.arithmetic](&cells[0].Systematic, &order[steps-1], &parity[(steps-1)*t.parities], steps,
			&t.back[0][0].state, t.states, &t.costs[0], t.parities, &t.sums[0][0], len(t.sums),
			&t.store[steps*t.states], &beta[0], &t.spare[0], &shape[0], unsafe.SliceData(decided))
	} else {
		from, to := beta, &t.spare
		for i := steps - 1; i >= 0; i-- {
			cell := &cells[order[i]/8]
			t.branches(cell, parity[i*t.parities:])
			ones := t.emit(cell, t.store[i*t.states:], from[:], shape)
			if decided != nil {
				decided[order[i]/8] = ones
			}
			t.step(to[:], from[:], t.back)
			from, to = to, from
		}
	}
	if steps%2 == 1 {
		copy(beta[:t.states], t.spare[:])
	}
}

func (t *table) branches(cell *Cell, parity []Vector) {
	t.add(&t.costs[1], &cell.Systematic, &cell.Extrinsic)
	copy(t.costs[2:], parity[:t.parities])
	for i, sum := range t.sums {
		t.add(&t.costs[2+t.parities+i], &t.costs[sum[0]/vectorBytes], &t.costs[sum[1]/vectorBytes])
	}
}

// ends returns the metric at the other end of a branch, and the branch's cost.
func (t *table) ends(w wire, metrics []Vector) (metric, cost *Vector) {
	return &metrics[w.state/vectorBytes], &t.costs[w.cost/vectorBytes]
}

func (t *table) step(to, from []Vector, wiring [][2]wire) {
	if t.arithmetic != integerMax {
		t.stepFloats(to, from, wiring)
		return
	}
	reference := &from[0]
	for s, w := range wiring {
		m0, c0 := t.ends(w[0], from)
		m1, c1 := t.ends(w[1], from)
		next := &to[s]
		for l := range Lanes {
			next[l] = min(m0[l]+c0[l], m1[l]+c1[l]) - reference[l]
		}
	}
}

// emit writes a step's extrinsic and returns the lanes that decide 1.
func (t *table) emit(cell *Cell, alpha, beta []Vector, shape *shape) (ones uint16) {
	if t.arithmetic != integerMax {
		return t.emitFloats(cell, alpha, beta, shape)
	}
	best := [2]Vector{Splat(math.MaxInt16), Splat(math.MaxInt16)}
	for s, w := range t.back {
		m0, c0 := t.ends(w[0], beta)
		m1, c1 := t.ends(w[1], beta)
		for l, a := range &alpha[s] {
			best[0][l] = min(best[0][l], a+m0[l]+c0[l])
			best[1][l] = min(best[1][l], a+m1[l]+c1[l])
		}
	}
	for l, input := range &t.costs[1] {
		posterior := best[1][l] - best[0][l]
		ones |= uint16(posterior) >> 15 << l
		shape[shapeWeakest][l] = min(shape[shapeWeakest][l], max(posterior, -posterior))
		extrinsic := product(posterior-input, shape[shapeScale][l])
		cell.Extrinsic[l] = max(min(extrinsic, shape[shapeUpper][l]), shape[shapeLower][l])
	}
	return ones
}

func (a arithmetic) add(dst, x, y *Vector) {
	if a != integerMax {
		addFloats(Floats(dst), Floats(x), Floats(y))
		return
	}
	for l := range Lanes {
		dst[l] = x[l] + y[l]
	}
}

// product returns x*factor/32768, with halves rounded up.
func product(x, factor int16) int16 { return int16((int32(x)*int32(factor) + 1<<14) >> 15) }
