package kernel

import (
	"slices"
	"unsafe"

	"github.com/arpsearch/arpsearch/internal/kernel/jit"
	"github.com/arpsearch/arpsearch/internal/trellis"
)

// This file writes the sweeps of one code, a block of steps at a time, with the
// trellis unrolled. The table of table.go is their plain twin.
//
// A folded sweep has vectors of twice the width. The low half works on the first
// steps of a range. The high half works on the last, as the first steps of the
// trellis reversed in time, so its alpha is the true beta and its beta the true
// alpha. A folded forward sweep thus runs from both ends to the middle, and a
// folded backward sweep from there out to the ends.

const (
	// stride is the distance between the forward metrics that a block keeps. The
	// backward sweep computes those between again, which is cheaper than a trip to
	// the second cache. On Ice Lake 2 loses 10% at K=6144, and 4 loses 4% with AVX2.
	// On Zen 3, 2 loses 3%; 4 gains as much at K=6144, but with 16 states it loses
	// 10% when the machine is busy.
	stride       = 3
	keptPerBlock = (block + stride - 1) / stride

	orderBytes = 4
)

// The pointers that a sweep is called with. Those to a step are for each half,
// and point to the first step of the block that is swept first.
const (
	atRunning jit.Pointer = iota
	atCells
	atKept
	atDecided
	atOrder
	_ // that of the high half
	atParity
	_ // likewise
)

// sweepKind is the direction of a sweep and what it writes.
type sweepKind int

const (
	forwardKeeping   sweepKind = iota // the forward metrics of every stride-th step
	backwardOnly                      // nothing
	backwardEmitting                  // extrinsics
	backwardDeciding                  // extrinsics, decisions and the weakest posterior
	sweepKinds
)

// sweepWriter is a sweep under construction.
type sweepWriter struct {
	*jit.Program
	costPlan
	kind                     sweepKind
	memory, states, parities int
	halves                   []jit.Half
	input                    [2]ones // in each half
	weakest                  jit.Value
}

func writeSweep(tr *trellis.Trellis, parities int, kind sweepKind, folded bool) *jit.Program {
	streams := onesOf(tr, parities)
	w := &sweepWriter{
		Program: jit.New(folded), costPlan: planCosts(termsOf(streams, tr.Memory, folded), 2*tr.States),
		kind: kind, memory: tr.Memory, states: tr.States, parities: parities,
		halves: []jit.Half{jit.Low}, input: [2]ones{streams[0], streams[0]},
	}
	if folded {
		w.halves = append(w.halves, jit.High)
		w.input[jit.High] = streams[0].reversed(tr.Memory)
	}
	w.enter()
	w.Loop(w.moves(), func() {
		metrics := w.resume()
		if kind == forwardKeeping {
			w.suspend(w.forwardBlock(metrics))
		} else {
			w.suspend(w.backwardBlock(metrics))
		}
	})
	w.leave()
	return w.Program
}

func (w *sweepWriter) folded() bool { return len(w.halves) == 2 }

// moves returns how far each pointer moves from one block to the next.
func (w *sweepWriter) moves() (moves [jit.Pointers]int) {
	steps := block
	if w.kind != forwardKeeping {
		steps = -block
	}
	moves[atKept] = steps / block * keptPerBlock * w.states * w.Bytes()
	for _, half := range w.halves {
		moves[atOrder+jit.Pointer(half)] = along(half, steps) * orderBytes
		moves[atParity+jit.Pointer(half)] = along(half, steps) * w.parities * vectorBytes
	}
	return moves
}

// along returns a distance in a half's own time as one in true time.
func along(half jit.Half, steps int) int {
	if half == jit.High {
		return -steps
	}
	return steps
}

// edge returns where a half's metric of a state is before and after the sweep.
func (w *sweepWriter) edge(half jit.Half, state int) jit.Place {
	metrics := unsafe.Offsetof(running{}.beta)
	if (w.kind == forwardKeeping) == (half == jit.Low) {
		metrics = unsafe.Offsetof(running{}.alpha)
	}
	if half == jit.High {
		state = reverse(state, w.memory)
	}
	return atRunning.At(int(metrics) + state*vectorBytes)
}

// carried returns where a state's metric is between blocks. That of state 0 is
// zero, so its place serves the weakest posterior.
func (w *sweepWriter) carried(state int) jit.Place {
	return atRunning.At(int(unsafe.Offsetof(running{}.carried)) + state*w.Bytes())
}

func shapePlace(i int) jit.Place {
	return atRunning.At(int(unsafe.Offsetof(running{}.shape)) + i*vectorBytes)
}

// enter takes the metrics from the edge at which the sweep begins.
func (w *sweepWriter) enter() {
	metrics := make([]jit.Value, w.states)
	for s := range metrics {
		metrics[s] = w.Broadcast(w.edge(jit.Low, s))
		if w.folded() {
			metrics[s] = w.Join(metrics[s], w.Broadcast(w.edge(jit.High, s)))
		}
	}
	w.weakest = w.Broadcast(shapePlace(shapeWeakest))
	w.suspend(metrics)
}

// suspend normalizes the metrics and leaves them for the next block.
func (w *sweepWriter) suspend(metrics []jit.Value) {
	for s := 1; s < w.states; s++ {
		w.Store(w.carried(s), w.Subtract(metrics[s], metrics[0]))
	}
	if w.kind == backwardDeciding {
		w.Store(w.carried(0), w.weakest)
	}
}

// resume returns what suspend has left.
func (w *sweepWriter) resume() []jit.Value {
	w.weakest = w.Load(w.carried(0))
	return w.loadMetrics(w.carried, true)
}

// loadMetrics reads a metric for each state; that of state 0 is zero if they are normalized.
func (w *sweepWriter) loadMetrics(place func(state int) jit.Place, normalized bool) []jit.Value {
	metrics := make([]jit.Value, w.states)
	for s := range metrics {
		if s > 0 || !normalized {
			metrics[s] = w.Load(place(s))
		}
	}
	return metrics
}

// leave puts the metrics back in that place, and the weakest posterior in the shape.
func (w *sweepWriter) leave() {
	for s, metric := range w.resume() {
		for _, half := range w.halves {
			w.StoreHalf(w.edge(half, s), half, metric)
		}
	}
	if w.kind != backwardDeciding {
		return
	}
	weakest := shapePlace(shapeWeakest)
	if w.folded() {
		w.StoreHalf(weakest, jit.High, w.weakest)
		w.weakest = w.Min(w.weakest, w.Broadcast(weakest))
	}
	w.StoreHalf(weakest, jit.Low, w.weakest)
}

// orderEntry returns the place of 8 times the number of a step's cell.
func orderEntry(half jit.Half, step int) jit.Place {
	return (atOrder + jit.Pointer(half)).At(along(half, step) * orderBytes)
}

// cellShift turns an entry of the order, 8 times a number, into the offset of its 64-byte
// cell, and decisionShift into that of its 2 bytes of decisions.
const cellShift, decisionShift = 3, -2

func systematicPlace(half jit.Half, step int) jit.Place {
	return atCells.At(0).Indexed(orderEntry(half, step), cellShift)
}

func extrinsicPlace(half jit.Half, step int) jit.Place {
	return atCells.At(vectorBytes).Indexed(orderEntry(half, step), cellShift)
}

func (w *sweepWriter) parityPlace(half jit.Half, step, stream int) jit.Place {
	return (atParity + jit.Pointer(half)).At((along(half, step)*w.parities + stream - 1) * vectorBytes)
}

// keptPlace returns where a forward metric is kept, some blocks after the one in hand.
func (w *sweepWriter) keptPlace(blocks, step, state int) jit.Place {
	return atKept.At(((blocks*keptPerBlock+step/stride)*w.states + state) * w.Bytes())
}

// stepCosts is the branch costs of one step. Each is computed at its first use.
type stepCosts struct {
	*sweepWriter
	step   int
	values map[int]jit.Value // by entry of the plan
}

func (w *sweepWriter) costsOf(step int) stepCosts {
	return stepCosts{w, step, map[int]jit.Value{absent: jit.Zero}}
}

func (c stepCosts) of(branch int) jit.Value { return c.value(c.entry[branch]) }

func (c stepCosts) sumAll() {
	for branch := range c.entry {
		c.of(branch)
	}
}

func (c stepCosts) value(entry int) jit.Value {
	v, known := c.values[entry]
	switch {
	case known:
	case entry < len(c.terms):
		v = c.load(c.terms[entry])
	default:
		sum := c.sums[entry-len(c.terms)]
		v = c.Add(c.value(sum[0]), c.value(sum[1]))
	}
	c.values[entry] = v
	return v
}

// load returns the LLRs of a term: in each half a parity, the input (stream 0), or zero.
func (c stepCosts) load(t term) jit.Value {
	low, high, v := t.streams[jit.Low], t.streams[jit.High], jit.Zero
	if low > 0 {
		v = c.Load256(c.parityPlace(jit.Low, c.step, low))
	}
	if high > 0 {
		parity := c.Broadcast(c.parityPlace(jit.High, c.step, high))
		if low == 0 {
			v = parity
		} else {
			v = c.Join(v, parity)
		}
	}
	// A whole cell has the systematic LLR in its low half, and the extrinsic in its high half.
	if low == 0 {
		cell, extrinsic := c.Load(systematicPlace(jit.Low, c.step)), c.Broadcast(extrinsicPlace(jit.Low, c.step))
		if !c.folded() {
			return c.Add(cell, extrinsic)
		}
		v = c.AddHalf(jit.Low, extrinsic, cell, v)
	}
	if high == 0 {
		cell := systematicPlace(jit.High, c.step)
		v = c.AddHalf(jit.High, c.Broadcast(cell), c.Load(cell), v)
	}
	return v
}

// inputs returns the systematic LLR plus the prior.
func (c stepCosts) inputs() jit.Value {
	var in []jit.Value
	for _, half := range c.halves {
		in = append(in, c.value(slices.IndexFunc(c.terms, func(t term) bool { return t.streams[half] == 0 })))
	}
	return c.Join(in[0], in[len(in)-1])
}

// prefetchCells asks for the cells of a step, which may lie a block outside the one in hand.
func (w *sweepWriter) prefetchCells(step int) {
	for _, half := range w.halves {
		w.Prefetch(systematicPlace(half, step))
	}
}

func (w *sweepWriter) forwardBlock(alpha []jit.Value) []jit.Value {
	costs := w.costsOf(0)
	for step := range block {
		// Costs that are summed a step early do not hold up the recursion: 3% on Zen 3.
		next := w.costsOf(step + 1)
		if !w.folded() && step+1 < block {
			costs.sumAll()
			next.sumAll()
		}
		if step%stride == 0 {
			w.keep(step, alpha)
		}
		w.prefetchCells(step + block)
		alpha, costs = w.forwardStep(alpha, costs), next
	}
	return alpha
}

func (w *sweepWriter) keep(step int, alpha []jit.Value) {
	for s, metric := range alpha {
		if metric != jit.Zero {
			w.Store(w.keptPlace(0, step, s), metric)
		}
		if s*w.Bytes()%cacheLine == 0 {
			w.Prefetch(w.keptPlace(1, step, s))
		}
	}
}

// forwardStep adds, compares and selects. Branches are numbered as costs.go says.
func (w *sweepWriter) forwardStep(alpha []jit.Value, costs stepCosts) []jit.Value {
	next := make([]jit.Value, w.states)
	for butterfly := range w.states / 2 {
		even, odd := alpha[2*butterfly], alpha[2*butterfly+1]
		for _, to := range []int{butterfly, butterfly + w.states/2} {
			next[to] = w.Min(w.Add(even, costs.of(2*to)), w.Add(odd, costs.of(2*to+1)))
		}
	}
	return next
}

// backwardBlock takes the kept metrics from the last to the first. From each it
// runs forward to the next, and then backward over those steps.
func (w *sweepWriter) backwardBlock(beta []jit.Value) []jit.Value {
	for first := (block - 1) / stride * stride; first >= 0; first -= stride {
		steps := min(stride, block-first)
		costs, alpha := make([]stepCosts, steps), make([][]jit.Value, steps)
		for i := range costs {
			costs[i] = w.costsOf(first + i)
		}
		if w.kind != backwardOnly {
			alpha[0] = w.loadMetrics(func(s int) jit.Place { return w.keptPlace(0, first, s) }, first == 0)
			for i := 1; i < steps; i++ {
				alpha[i] = w.forwardStep(alpha[i-1], costs[i-1])
			}
		}
		for i := steps - 1; i >= 0; i-- {
			w.prefetchCells(first + i - block)
			beta = w.backwardStep(alpha[i], beta, costs[i])
		}
	}
	return beta
}

// backwardStep returns the metrics before a step. Given alpha, it uses the sums
// of that recursion again for the posterior, and emits it.
func (w *sweepWriter) backwardStep(alpha, beta []jit.Value, costs stepCosts) []jit.Value {
	// best holds the cheapest path so far, by the input of its branch in each half.
	best := map[[2]int]jit.Value{}
	previous := make([]jit.Value, w.states)
	for from := range previous {
		branches := []int{from, from + w.states}
		var onward [2]jit.Value
		for i, branch := range branches {
			onward[i] = w.Add(beta[branch/2], costs.of(branch))
		}
		previous[from] = w.Min(onward[0], onward[1])
		if alpha == nil {
			continue
		}
		for i, branch := range branches {
			path, inputs := w.Add(onward[i], alpha[from]), [2]int{w.input[0].has(branch), w.input[1].has(branch)}
			if other, ok := best[inputs]; ok {
				path = w.Min(path, other)
			}
			best[inputs] = path
		}
	}
	if alpha != nil {
		w.emit(w.Subtract(w.cheapest(best, 1), w.cheapest(best, 0)), costs)
	}
	return previous
}

// cheapest returns the cost of the best path with input u.
func (w *sweepWriter) cheapest(best map[[2]int]jit.Value, u int) jit.Value {
	inLow, mixed := best[[2]int{u, 1 - u}]
	if !mixed {
		return best[[2]int{u, u}]
	}
	return w.Min(best[[2]int{u, u}], w.Join(inLow, best[[2]int{1 - u, u}]))
}

// emit writes the scaled and saturated extrinsic of a step, and perhaps its decision.
func (w *sweepWriter) emit(posterior jit.Value, costs stepCosts) {
	if w.kind == backwardDeciding {
		var decided [2]jit.Place
		for _, half := range w.halves {
			decided[half] = atDecided.At(0).Indexed(orderEntry(half, costs.step), decisionShift)
		}
		w.StoreSigns(decided, posterior)
		w.weakest = w.Min(w.weakest, w.Abs(posterior))
	}
	extrinsic := w.Product(w.Subtract(posterior, costs.inputs()), w.Broadcast(shapePlace(shapeScale)))
	extrinsic = w.Max(w.Min(extrinsic, w.Broadcast(shapePlace(shapeUpper))), w.Broadcast(shapePlace(shapeLower)))
	for _, half := range w.halves {
		w.StoreHalf(extrinsicPlace(half, costs.step), half, extrinsic)
	}
}
