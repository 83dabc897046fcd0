package design

// Layout numbers the bits of a turbo code before puncturing, its mother code:
// first the K systematic bits, then K bits for each parity stream of encoder 1,
// the same for encoder 2, and last the tail steps of encoder 1 and encoder 2.
// Encoders are numbered 0 and 1 here, and each counts its own time.
type Layout struct {
	K        int
	Parities int // parity streams of one encoder
	Tail     int // tail steps of one encoder; 0 when tail-biting
}

// Layout returns the numbering of t's mother code.
func (t Turbo) Layout() Layout {
	l := Layout{K: t.K, Parities: len(t.Component.Feedforward)}
	if t.Termination.HasTails() {
		l.Tail = t.Component.Memory()
	}
	return l
}

// Len returns the number of bits of the mother code.
func (l Layout) Len() int { return l.TailInput(2, 0) }

// Parity returns the number of an encoder's parity bit of the given stream at
// time i. Times from K on are the tail. Systematic bit i has the number i.
func (l Layout) Parity(encoder, stream, i int) int {
	if i >= l.K {
		return l.TailInput(encoder, i-l.K) + 1 + stream
	}
	return (1+encoder*l.Parities+stream)*l.K + i
}

// TailInput returns the number of an encoder's input bit at a tail step.
func (l Layout) TailInput(encoder, step int) int {
	return (1+2*l.Parities)*l.K + (encoder*l.Tail+step)*(1+l.Parities)
}

// Sent lists the bits of the mother code in the order in which they are sent;
// rate matching may list one several times.
//
// Without rate matching the order is, for each time i: the systematic bit,
// encoder 1's parities, encoder 2's parities. Then come the tail steps, as the
// Termination says: under Tails those of encoder 1 and of encoder 2, each as its
// input and its parities.
func (t Turbo) Sent() []int {
	if t.RateMatching != nil {
		return t.RateMatching.sent(t)
	}
	return t.masked(nil)
}

// masked lists the bits that the masks send, and the parity bits in extra.
func (t Turbo) masked(extra map[int]bool) []int {
	sent := make([]int, 0, t.maskedSize()+len(extra))
	for i := range t.K {
		if t.Masks.X.Sends(i) {
			sent = append(sent, i)
		}
		sent = t.appendParities(sent, i, extra)
	}
	return t.appendTails(sent)
}

// appendParities appends both encoders' parity bits of time i that the masks send, or extra holds.
func (t Turbo) appendParities(sent []int, i int, extra map[int]bool) []int {
	l := t.Layout()
	for encoder := range 2 {
		for stream, mask := range t.Masks.Of(encoder) {
			if bit := l.Parity(encoder, stream, i); mask.Sends(i) || extra[bit] {
				sent = append(sent, bit)
			}
		}
	}
	return sent
}
