package qctc

import (
	"cmp"
	"slices"
	"strings"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/arith"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/byvalue"
)

// Mode is the rule for where a retransmission starts in the buffer.
type Mode string

const (
	// SSPM goes on where the last sub-packet ended. The start is not signalled,
	// so a missed sub-packet misplaces those after it.
	SSPM Mode = "sspm"
	// FSPM takes, of the starts at 1/4, 2/4 and 3/4 of the buffer, the one
	// nearest to the last bit sent, and signals it.
	FSPM Mode = "fspm"
	// FSPMCircular takes, of all four quarters, the one nearest to the next bit
	// around the circle.
	FSPMCircular Mode = "fspm-circular"
	// PCCM starts at the same place every time: partial Chase combining.
	PCCM Mode = "pccm"
	// RV takes LTE's redundancy versions in the order 0, 2, 3, 1.
	RV Mode = "rv"
)

// ParseMode reads the name of a Mode; "chase" is PCCM.
func ParseMode(text string) (Mode, error) {
	switch mode := Mode(strings.ToLower(strings.TrimSpace(text))); mode {
	case SSPM, FSPM, FSPMCircular, PCCM, RV:
		return mode, nil
	case "chase":
		return PCCM, nil
	}
	return "",
		bad.Inputf("mode %q is unknown; use %s, %s, %s, %s (Chase combining) or %s",
			text, SSPM, FSPM, FSPMCircular, PCCM, RV)
}

// Limits beyond which NewPlan refuses.
const (
	MaxTransmissions = 64
	maxRepetition    = 32 // of a sub-packet's length over K
)

// SubPacket is a run of the buffer, which wraps at its end.
type SubPacket struct {
	Start  int `json:"start"`
	Length int `json:"length"`
}

// Plan says what each transmission of a packet sends.
type Plan struct {
	Mode Mode
	// Mother is the code that is encoded and decoded, and Buffer lists positions
	// of its block.
	Mother     design.Design
	Buffer     []int
	SubPackets []SubPacket
	// Family holds the rates of the nested codes that ordered the buffer, the
	// design's own first. It is empty unless the design is a masked turbo code.
	Family []design.Rate
}

// NewPlan returns the plan for a design with sub-packets of the given
// lengths, where 0 is the design's own. The buffer depends on the design:
//
//   - a QCTC or a rate-matched LTE code has its own, which skips any filler bits;
//   - another turbo code has its sent bits, then what each of those relatives
//     adds that is the same code at a lower rate, then all its other bits;
//   - any other system has only its sent bits, and so repeats them.
//
// The empty mode is RV for a rate-matched LTE code, and SSPM otherwise.
func NewPlan(d design.Design, relatives []design.Turbo, mode Mode, lengths []int) (Plan, error) {
	d = byvalue.Design(d)
	if d == nil {
		return Plan{}, bad.Inputf("the design is nil")
	}
	err := d.Validate()
	for _, r := range relatives {
		err = cmp.Or(err, r.Validate())
	}
	if err != nil {
		return Plan{}, err
	}
	k, n := d.Size()
	if len(lengths) < 1 || len(lengths) > MaxTransmissions {
		return Plan{}, bad.Inputf("%d transmissions are out of range; use 1 to %d", len(lengths), MaxTransmissions)
	}
	b, fallback := bufferOf(d, relatives), SSPM
	if b.versions != nil {
		fallback = RV
	}
	mode, err = ParseMode(string(cmp.Or(mode, fallback)))
	if err != nil {
		return Plan{}, err
	}
	if mode == RV && b.versions == nil {
		return Plan{}, bad.Inputf("mode %s needs an LTE code with rate matching, such as lte:992:4/5; "+
			"only that has redundancy versions", RV)
	}
	p := Plan{Mode: mode, Mother: b.mother, Buffer: b.bits, Family: b.family}
	start := b.first
	for i, length := range lengths {
		if length < 0 || length > maxRepetition*k {
			return Plan{},
				bad.Inputf("a sub-packet of %d bits is out of range; use 1 to %d for K=%d", length, maxRepetition*k, k)
		}
		if i > 0 {
			start = b.after(mode, p.SubPackets[i-1])
		}
		p.SubPackets = append(p.SubPackets, SubPacket{start, cmp.Or(length, n)})
	}
	return p, nil
}

// after returns the start of the sub-packet that follows the given one.
func (b buffer) after(mode Mode, previous SubPacket) int {
	size := len(b.bits)
	last := (previous.Start + previous.Length - 1) % size
	next := (last + 1) % size
	quarters := []int{0, size / 4, size / 2, 3 * size / 4}
	switch mode {
	case SSPM:
		return next
	case FSPM:
		return slices.MinFunc(quarters[1:], func(x, y int) int { return max(x-last, last-x) - max(y-last, last-y) })
	case FSPMCircular:
		away := func(start int) int { return arith.Circular(start, next, size) }
		return slices.MinFunc(quarters, func(x, y int) int { return away(x) - away(y) })
	case RV:
		return b.versions[(slices.Index(b.versions, previous.Start)+1)%len(b.versions)]
	}
	return previous.Start
}

// Span is a stretch of the buffer, From included and To not, whose positions
// have all gathered the same energy, in units of the energy of one sent bit.
type Span struct {
	From   int     `json:"from"`
	To     int     `json:"to"`
	Energy float64 `json:"energy"`
}

// Energy returns the mean energy of each buffer position, when sub-packet i
// has arrived for arrivals[i] out of the given number of packets.
func (p Plan) Energy(arrivals []int64, packets int64) []Span {
	copies := make([]int64, len(p.Buffer))
	for i, count := range arrivals {
		for j := range p.SubPackets[i].Length {
			copies[(p.SubPackets[i].Start+j)%len(copies)] += count
		}
	}
	var spans []Span
	for at, count := range copies {
		if at == 0 || count != copies[at-1] {
			spans = append(spans, Span{From: at, Energy: float64(count) / float64(max(packets, 1))})
		}
		spans[len(spans)-1].To = at + 1
	}
	return spans
}
