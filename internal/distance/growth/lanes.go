package growth

// lanes is four weights of 16 bits, one for each way to split the systematic
// weight between the trellises. A running weight starts from a bias that makes
// the top bit of a lane come on when the lane passes its limit.
type lanes = uint64

const (
	laneTops lanes = 0x8000800080008000
	// MaxLimit is the largest weight up to which a walk can enumerate. Three
	// times as much, and a few bounds on top, must fit a lane.
	MaxLimit = 4000
)

func over(w lanes) bool { return w&laneTops != 0 }

// Uncapped is the value of Mode.Inner that leaves no codeword out.
const Uncapped = -1

// Mode says which codewords a walk looks for.
//
// An inner 1 is one that neither opens nor closes its event; a 1 can be inner
// in both trellises and then counts twice. A codeword whose graph of events has
// c independent cycles has 2c-2 of them. Each cycle needs a coincidence in the
// interleaver, so the light codewords of a long block have few.
type Mode struct {
	// Inner caps the inner ones of a codeword, or is Uncapped.
	Inner int
	// Penalty is a weight that two of the lanes add for each inner 1, while
	// their limit grows by Inner times as much. It changes no result, but lets
	// the bound see the cap.
	Penalty int
	// Window, if above 0, gives an uncapped walk the window lane; see claims.go. The
	// code must allow it. It changes no result, but the steps and the shards.
	Window int
}

// Exact is the mode that misses nothing.
var Exact = Mode{Inner: Uncapped}

// Windowed returns Exact with a window, which may be 0.
func Windowed(window int) Mode { return Mode{Inner: Uncapped, Window: window} }

// stepCost is what Walk.Poll is told of one step. Claims double its time.
func (m Mode) stepCost() int64 {
	if m.Window > 0 {
		return 2
	}
	return 1
}

// Capped returns the mode with a cap on the inner ones, and a penalty that suits
// codewords of about the given weight.
// The penalty sets only the speed, but a check's budgets make its bounds depend on that.
func Capped(inner, weight int) Mode {
	const leastPenalty, mostPenalty, weightPerUnit = 2, 8, 16
	return Mode{Inner: inner, Penalty: min(leastPenalty+weight/weightPerUnit, mostPenalty)}
}

// charges is what each lane pays, under one mode.
type charges struct {
	// weight is the price of one sent 1.
	weight lanes
	// share is the part of a free 1's systematic weight that each trellis pays.
	share [2]lanes
	// inner is the price of an inner 1.
	inner lanes
}

func pack(a, b, c, d int) lanes { return lanes(a) | lanes(b)<<16 | lanes(c)<<32 | lanes(d)<<48 }

// charges gives all the systematic weight to one trellis in lane 0 and to the
// other in lane 1. Lane 0 is in plain units and never has a penalty.
func (m Mode) charges() charges {
	if m.Window > 0 {
		// Lane 2 counts in halves, and gives one to each trellis. Lane 3 is the window lane.
		return charges{weight: pack(1, 1, 2, 1), share: [2]lanes{pack(1, 0, 1, 1), pack(0, 1, 1, 1)}}
	}
	if m.Inner == Uncapped {
		// Lanes 2 and 3 count in thirds, and give two of them to either trellis.
		return charges{weight: pack(1, 1, 3, 3), share: [2]lanes{pack(1, 0, 2, 1), pack(0, 1, 1, 2)}}
	}
	share := [2]lanes{pack(1, 0, 1, 0), pack(0, 1, 0, 1)}
	return charges{weight: pack(1, 1, 1, 1), share: share, inner: pack(0, 0, m.Penalty, m.Penalty)}
}

// bias returns the starting weight of a walk up to limit.
func (m Mode) bias(limit int) lanes {
	ch := m.charges()
	return ^laneTops - lanes(limit)*ch.weight - lanes(max(m.Inner, 0))*ch.inner
}

// saturate packs lanes into an entry of package minplus.
func saturate(w lanes) (entry uint32) {
	for lane := range 4 {
		entry |= uint32(min(w>>(16*lane)&0xffff, 0xff)) << (8 * lane)
	}
	return entry
}
