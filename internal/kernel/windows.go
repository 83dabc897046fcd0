package kernel

import "github.com/arpsearch/arpsearch/internal/trellis"

// ShortestWindow is the least length of a window and of a sub-block. A shorter
// one would start before every state can be reached, which Limit presumes.
const ShortestWindow = block

// Cuts says how a decoder in hardware divides its block.
type Cuts struct {
	// SubBlocks is the number of equal parts that are decoded at the same time.
	SubBlocks int
	// Window is the number of steps of a sub-block whose forward metrics are kept
	// at once. The last window of a sub-block takes what is left.
	Window int
	// Training is the number of steps that a recursion runs, from equal metrics,
	// before it reaches a cut. With 0 it starts from the metrics with which its
	// neighbour reached the cut in the pass before.
	Training int
}

// Windows is a SISO that works on sub-blocks and windows. The forward recursion
// starts anew in each sub-block, and the backward recursion in each window.
//
// The windows are taken in turn, but none sees what another wrote in the same
// pass. So the result is that of any schedule, a parallel one included.
type Windows struct {
	siso *SISO
	Cuts
	windows []window
	// metrics holds those at the start of each sub-block, and then those at the end of each window.
	metrics []Vector
	pairs   Slots // all of them
}

// window is the steps from..to-1.
type window struct{ from, to int }

// NewWindows returns a decoder that runs on the sweeps of s.
func NewWindows(s *SISO, c Cuts) *Windows {
	need(c.SubBlocks > 0 && s.k%c.SubBlocks == 0 && c.Training >= 0 && c.Training <= s.k)
	w, length := &Windows{siso: s, Cuts: c}, s.k/c.SubBlocks
	need(min(length, c.Window) >= ShortestWindow)
	for start := 0; start < s.k; start += length {
		for from := start; from < start+length; from += c.Window {
			w.windows = append(w.windows, window{from, min(from+c.Window, start+length)})
		}
	}
	w.metrics = Vectors((c.SubBlocks + len(w.windows)) * s.states)
	w.pairs = EveryPair(len(w.metrics))
	return w
}

func (w *Windows) alpha(subBlock int) []Vector {
	return w.metrics[subBlock*w.siso.states:][:w.siso.states]
}

func (w *Windows) beta(window int) []Vector {
	return w.metrics[(w.SubBlocks+window)*w.siso.states:][:w.siso.states]
}

// Forget makes the metrics at every cut equal, for new frames.
func (w *Windows) Forget() { clear(w.metrics) }

// Take fills the routed lanes from a decoder with the same cuts.
func (w *Windows) Take(from *Windows, route Route) {
	if w.Training == 0 {
		MoveLanes(w.metrics, from.metrics, w.pairs, route)
	}
}

// Pass is SISO.Pass. The ends are those that Terminate fixed. Any others stand
// for a circular trellis, whose ends meet at a cut like the rest.
func (w *Windows) Pass(cells []Cell, parity []Vector, ends *Edges, scale *Vector, clip int16, decided []uint16) {
	s := w.siso
	in := s.begin(cells, parity, scale, clip, decided)
	if w.Training > 0 {
		w.train(in, ends)
	}
	last := len(w.windows) - 1
	if ends.Fixed {
		copy(w.alpha(0), ends.Alpha[:])
		copy(w.beta(last), ends.Beta[:])
	}
	// A recursion's result replaces the metrics at a cut once those have been used.
	var firstBeta [trellis.MaxStates]Vector
	perSubBlock := len(w.windows) / w.SubBlocks
	for i, window := range w.windows {
		if i%perSubBlock == 0 {
			swap(s.alpha[:], w.alpha(i/perSubBlock))
		}
		copy(s.beta[:], w.beta(i))
		s.decodeSegments(in, window.from, window.to)
		if i == 0 {
			firstBeta = s.beta
		} else {
			copy(w.beta(i-1), s.beta[:])
		}
	}
	copy(w.alpha(0), s.alpha[:])
	copy(w.beta(last), firstBeta[:])
}

func swap(x, y []Vector) {
	for i := range y {
		x[i], y[i] = y[i], x[i]
	}
}

// train finds the metrics at every cut, before any prior is overwritten.
func (w *Windows) train(in soft, ends *Edges) {
	s := w.siso
	for i := range w.SubBlocks {
		w.trainForward(in, ends, i*(s.k/w.SubBlocks))
		copy(w.alpha(i), s.alpha[:])
	}
	for i, window := range w.windows {
		w.trainBackward(in, ends, window.to)
		copy(w.beta(i), s.beta[:])
	}
}

// trainForward leaves alpha at a cut. Training that reaches a fixed end starts from its metrics.
func (w *Windows) trainForward(in soft, ends *Edges, cut int) {
	s, from := w.siso, cut-w.Training
	clear(s.alpha[:s.states])
	switch {
	case ends.Fixed && from <= 0:
		s.alpha = ends.Alpha
	case from < 0:
		s.advance(in, s.k+from, s.k)
	}
	s.advance(in, max(from, 0), cut)
}

// trainBackward is the mirror image of trainForward.
func (w *Windows) trainBackward(in soft, ends *Edges, cut int) {
	s, to := w.siso, cut+w.Training
	clear(s.beta[:s.states])
	switch {
	case ends.Fixed && to >= s.k:
		s.beta = ends.Beta
	case to > s.k:
		s.rewind(in, 0, to-s.k)
	}
	s.rewind(in, cut, min(to, s.k))
}
