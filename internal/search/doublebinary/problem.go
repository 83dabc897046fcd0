package doublebinary

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/arith"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/system"
	"github.com/arpsearch/arpsearch/published"
	"github.com/arpsearch/arpsearch/search"
)

const (
	usualKeep = 5
	// standardQ is the period of the standards' interleavers.
	standardQ = 4
	// maxUsualQ bounds the periods that a search tries unasked. The roots of a proof
	// grow in number with it.
	maxUsualQ = 16
	// bestQ is the period that does best, over the root of the couples. At 752 couples Q=8
	// meets given targets over ten times as often as Q=4 or 16. The next best has a third of the shards.
	bestQ = 1.0 / 3
	// usualSpan is the default least span, over the root of the couples. It is half
	// of the most that any interleaver has, and about the least of DVB-RCS's.
	usualSpan = 0.7
	// familySpan takes its place for a standard's whole set. At the top rates the decoder sticks on
	// couples that are close in both trellises: with 752 couples at rate 6/7, the usual span loses
	// 0.5 dB at BLER 1e-8, and this one none. The standards' own forms leave too little choice for it.
	familySpan = 1.05
)

// problem is a request, checked and with its defaults.
type problem struct {
	// members is the codes that share the interleaver, highest rate first. Their own
	// interleavers are stand-ins.
	members      []design.DoubleBinary
	couples      int
	periods      []int
	standardForm bool
	// alternate makes i and Pi(i) differ in parity, as the standards do. Under a mask that
	// sends Y only at even times, each couple then meets it in one encoder.
	alternate  bool
	minSpan    int
	keep       int
	seed       uint64
	shardSteps int64
}

var identity = design.Interleaver{P: 1, S: []int{0}}

func newProblem(s search.Settings, kind search.DoubleBinary) (p problem, err error) {
	p = problem{couples: s.K / 2, standardForm: kind.StandardForm, keep: cmp.Or(s.Keep, usualKeep), seed: s.Seed}
	if p.members, err = membersOf(s, kind); err != nil {
		return p, err
	}
	for i := range p.members {
		p.members[i].K, p.members[i].Interleaver = s.K, identity
		if err := p.members[i].Validate(); err != nil {
			return p, err
		}
		p.alternate = p.alternate || p.members[i].Buffer == nil && p.members[i].Y.Period()%2 == 0
	}
	span := usualSpan
	if len(p.members) > 1 {
		p.keep = cmp.Or(s.Keep, 1)
		if !p.standardForm {
			span = familySpan
		}
	}
	p.shardSteps = min(stepsPerCouple*int64(p.couples*len(p.members)), mostSteps)
	root := math.Sqrt(float64(p.couples))
	p.minSpan = cmp.Or(s.MinSpan, int(span*root))
	if most := int(math.Sqrt2 * root); p.minSpan < 0 || p.minSpan > most {
		return p, bad.Inputf("a span of %d cannot be had; %d couples allow a span of up to %d", p.minSpan, p.couples, most)
	}
	if p.keep < 1 {
		return p, bad.Inputf("%d designs cannot be kept; keep 1 or more", p.keep)
	}
	p.periods, err = p.periodsFor(s.Q)
	return p, err
}

// membersOf takes the component and the puncturing from a standard, and nothing of its interleavers.
func membersOf(s search.Settings, kind search.DoubleBinary) (members []design.DoubleBinary, err error) {
	usual := "dvb-rcs"
	if s.States == search.SixteenStates {
		usual = "dvb-rcs2"
	}
	standard := cmp.Or(kind.Standard, usual)
	if published.Parameters(standard) == nil {
		return nil, bad.Inputf("standard %q is unknown; use dvb-rcs, dvb-rcs2 or wimax", standard)
	}
	codes, _ := published.Table(standard)
	first, _ := system.As[design.DoubleBinary](codes[0].Design)
	if s.States != "" && string(s.States) != strconv.Itoa(first.States) {
		return nil, bad.Inputf("the states are %s, but %s has %d; a double-binary code has 8, or 16 as in dvb-rcs2",
			s.States, standard, first.States)
	}
	if kind.Y != "" || kind.W != "" {
		d := design.DoubleBinary{States: first.States, Y: cmp.Or(kind.Y, "1"), W: cmp.Or(kind.W, "0")}
		if rate := system.Of(d).NominalRate(); s.Rate != (design.Rate{}) && s.Rate != rate {
			return nil, bad.Inputf("the masks give rate %v, not %v", rate, s.Rate)
		}
		return []design.DoubleBinary{d}, nil
	}
	var rates []string
	for _, code := range slices.Backward(codes) {
		if k, _ := code.Design.Size(); k == first.K {
			rates = append(rates, code.Rate.String())
		}
	}
	if s.Rate != (design.Rate{}) {
		if first.Buffer == nil && !slices.Contains(rates, s.Rate.String()) {
			return nil, bad.Inputf("%s has no rate %v; take one of %s, or give the masks y and w",
				standard, s.Rate, strings.Join(rates, ", "))
		}
		rates = []string{s.Rate.String()}
	}
	// Masks serve any size, but a buffer has the parameters of its own.
	size := first.K
	if first.Buffer != nil {
		size = s.K
	}
	for _, rate := range rates {
		code, err := published.Lookup(standard + ":" + strconv.Itoa(size) + ":" + rate)
		if err != nil {
			return nil, err
		}
		d, _ := system.As[design.DoubleBinary](code.Design)
		members = append(members, d)
	}
	return members, nil
}

// periodsFor returns the values of Q among which the shards take turns.
func (p problem) periodsFor(q int) ([]int, error) {
	if p.standardForm {
		if q != 0 && q != standardQ || p.couples%standardQ != 0 {
			return nil, bad.Inputf("the standards' form has Q=%d, and so needs a K that 8 divides", standardQ)
		}
		return []int{standardQ}, nil
	}
	if q != 0 {
		if q < 1 || q > design.MaxPeriod || p.couples%q != 0 {
			return nil, bad.Inputf("Q=%d must divide the %d couples, and be at most %d", q, p.couples, design.MaxPeriod)
		}
		return []int{q}, nil
	}
	var all []int
	for _, q := range arith.Divisors(p.couples) {
		if q <= maxUsualQ && q < p.couples {
			all = append(all, q)
		}
	}
	// An odd period is doubled by the exchange of A and B, and gains nothing by it.
	good := slices.DeleteFunc(slices.Clone(all), func(q int) bool { return q < standardQ || q%2 == 1 })
	if len(good) == 0 {
		return all[len(all)-1:], nil
	}
	best := bestQ * math.Sqrt(float64(p.couples))
	off := func(q int) float64 { return max(float64(q)/best, best/float64(q)) }
	slices.SortStableFunc(good, func(a, b int) int { return cmp.Compare(off(a), off(b)) })
	return append(good[:min(len(good), 2)], good[0]), nil
}

// family returns the members with an interleaver.
func (p problem) family(il design.Interleaver) []design.DoubleBinary {
	family := slices.Clone(p.members)
	for i := range family {
		family[i].Interleaver = il
	}
	return family
}
