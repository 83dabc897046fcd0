package growth

import (
	"encoding/binary"
	"slices"

	"github.com/arpsearch/arpsearch/internal/arith"
)

// The window lane.
//
// A fixed split of the systematic weight lets each trellis see only its part of what
// a lone 1 costs, in case the other trellis uses the same free ones. In a long block it
// rarely can. So in the last lane both trellises pay the whole systematic weight, but
// each only in its windows: the Mode.Window positions on either side of an uncovered 1,
// and those ahead of each end of a growing event. A free 1 is then paid for at most
// once, unless it lies in windows of both. Taking off the weight of all such positions,
// whether they turn out to be ones or not, leaves a lower bound.

const (
	// MaxWindow is the largest Mode.Window.
	MaxWindow = 32

	windowShift       = 48
	windowTop   lanes = 0x8000 << windowShift
)

// AllowsWindow reports whether walks on the code may have a Mode.Window. Claims count
// each systematic bit once, so none may be repeated, and the matrices must span two windows.
func (c *Code) AllowsWindow(window int) bool {
	repeats := slices.ContainsFunc(c.sections[0], func(at section) bool { return at.systematic > 1 })
	matrixWords := 2 * window * max(c.classes[0], c.classes[1]) * c.trellis.States * c.trellis.States
	return window > 0 && window <= MaxWindow && 2*window < c.K && !repeats && matrixWords <= maxMatrixWords
}

// windowTable is what the claims in one trellis need to know of the interleaver.
type windowTable struct {
	// twins has each position's place in the other trellis, and goes on for a window
	// past K. A position that costs nothing, or must be 0, has the spare place.
	twins []int32
	// close counts, for each position, those that cost something and lie within a
	// window of it in both trellises. It is 0 throughout under a high span.
	close []uint8
}

// spare returns the place in claims.foreign that no window holds.
func spare(k int) int { return k + MaxWindow }

func (c *Code) newWindowTable(t, window int, rank int32) windowTable {
	sections := c.sections[t]
	tb := windowTable{twins: make([]int32, c.K+window), close: make([]uint8, c.K)}
	for x := range tb.twins {
		tb.twins[x] = int32(spare(c.K))
		if at := sections[x]; at.systematic > 0 && at.rank >= rank {
			tb.twins[x] = at.counterpart
		}
	}
	for x, a := range sections[:c.K] {
		for d, b := range sections[x+1 : x+1+window] {
			if arith.Circular(int(a.counterpart), int(b.counterpart), c.K) <= window {
				tb.close[x] += b.systematic
				tb.close[(x+1+d)%c.K] += a.systematic
			}
		}
	}
	return tb
}

// claims records the windows of both trellises while one event grows. That of the end
// which is being walked is not among them, since it moves at every step.
type claims struct {
	tables    *[2]windowTable
	k, window int32
	// foreign has, for each position of a trellis, the number of the other trellis'
	// windows that pay for it. At most two begin at one position, so a byte is enough.
	foreign [2][]uint8
	// shared is the sum of foreign over the windows of either trellis. It is at least
	// the weight of the positions that both pay for.
	shared int
}

// pushClaims returns empty claims. The caller erases them again, and lowers claimDepth.
func (w *Walker) pushClaims() *claims {
	if w.claimDepth == len(w.claimStack) {
		w.claimStack = append(w.claimStack, new(claims))
	}
	c := w.claimStack[w.claimDepth]
	w.claimDepth++
	if c.k != w.k {
		c.foreign = [2][]uint8{make([]uint8, spare(w.Code.K)+1), make([]uint8, spare(w.Code.K)+1)}
	}
	c.tables, c.k, c.window, c.shared = &w.Tables.windows, w.k, int32(w.Tables.mode.Window), 0
	return c
}

// wrap reduces a position from -K to 2K-1 modulo K.
func (c *claims) wrap(x int32) int32 {
	x += c.k & (x >> 31)
	return x - c.k&((c.k-1-x)>>31)
}

// overlap returns the sum of foreign over the window of trellis t that begins at lo.
func (c *claims) overlap(t int, lo int32) (sum int) {
	foreign := c.foreign[t&1]
	lo = c.wrap(lo)
	if lo+c.window > c.k {
		for i := range c.window {
			sum += int(foreign[c.wrap(lo+i)])
		}
		return sum
	}
	const everyOther, allLanes = 0x00ff00ff00ff00ff, 0x0001000100010001
	bytes, keep := (*[MaxWindow]uint8)(foreign[lo:]), &windowMasks[c.window]
	word := func(i int) uint64 { return binary.LittleEndian.Uint64(bytes[8*i:]) & keep[i] }
	// A count is at most 2*MaxWindow, so two can be added within a byte.
	low, high := word(0)+word(1), word(2)+word(3)
	return int((low&everyOther + low>>8&everyOther + high&everyOther + high>>8&everyOther) * allLanes >> 48)
}

// windowMasks selects the first so many bytes of a longest window.
var windowMasks = func() (masks [MaxWindow + 1][MaxWindow / 8]uint64) {
	for n := range masks {
		for i := range n {
			masks[n][i/8] |= 0xff << (i % 8 * 8)
		}
	}
	return masks
}()

// What mark adds to a count.
const enter, erase uint8 = 1, 0xff

// mark enters or erases the window of trellis t that begins at lo. It leaves shared alone.
func (c *claims) mark(t int, lo int32, change uint8) {
	foreign := c.foreign[1-t&1]
	for _, twin := range c.tables[t&1].twins[c.wrap(lo):][:c.window] {
		foreign[twin] += change
	}
}

// claim is mark that keeps shared up to date.
func (c *claims) claim(t int, lo int32, change uint8) {
	c.shared += int(int8(change)) * c.overlap(t, lo)
	c.mark(t, lo, change)
}

// claimAround is claim for the windows on both sides of a position.
func (c *claims) claimAround(t int, at int32, change uint8) {
	c.claim(t, at-c.window, change)
	c.claim(t, at+1, change)
}

// markNode marks the windows of a node whose pivot is to be covered: those of all
// uncovered ones, but for the side of the pivot on which the walk begins. Those of the
// other trellis come first, when nothing is shared yet.
func (c *claims) markNode(t int, own, other *subcode, pivot int, change uint8) {
	for i := 1; i < len(other.constraints)-1; i++ {
		if m := &other.constraints[i]; !m.covered {
			at := c.wrap(other.origin + m.lo)
			c.mark(1-t, at-c.window, change)
			c.mark(1-t, at+1, change)
		}
	}
	for i := 1; i < len(own.constraints)-1; i++ {
		m := &own.constraints[i]
		if at := c.wrap(own.origin + m.lo); i == pivot {
			c.claim(t, at+1, change)
		} else if !m.covered {
			c.claimAround(t, at, change)
		}
	}
}

// Where the window of an event's moving end begins, in windows from that end.
const backward, forward = -1, 0

// beyond returns the position before which a moving end stands, once it has passed x.
func beyond(x, side int32) int32 { return x + 1 + side }

// cuts reports whether a bound that is over its limit rules out an event whose moving
// end is in state s before position x.
func (w *Walker) cuts(e *event, bound lanes, x int32, s uint8, side int32) bool {
	return bound&w.fixedTops != 0 || e.outweighs(bound, x, s, side)
}

// outweighs reports whether the window lane passes its limit by more than both trellises
// may have paid for. An end in state 0 has no window.
func (e *event) outweighs(bound lanes, x int32, s uint8, side int32) bool {
	c := e.claims
	excess := int(bound>>windowShift) - int(^windowTop>>windowShift) - c.shared
	return excess > 0 && (s == 0 || excess > c.overlap(e.t, c.wrap(e.own.origin+x)+side*c.window))
}

// brought bounds what the windows of a new 1 at x would add to shared, in the window
// lane. They may meet those that are claimed, and that of the moving end, which is next to x.
func (e *event) brought(x int32) lanes {
	c, y := e.claims, e.own.sections[x].counterpart
	withClaimed := c.overlap(1-e.t, y-c.window) + c.overlap(1-e.t, y+1)
	return lanes(withClaimed+int(c.tables[e.t].close[c.wrap(e.own.origin+x)])) << windowShift
}
