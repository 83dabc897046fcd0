package published

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/bad"
)

// doubleBinary is a standard with a double-binary code. Its sizes are in the
// table of its name.
type doubleBinary struct {
	name   string
	states int
	// buffered lists the usual rates of a standard that reaches any by a buffer.
	// The others have only the rates of their masks.
	buffered []string
	errata   []string
}

const unseen = "The standard's text was not seen. The code is that of public implementations, two or more " +
	"of which agree unless noted, and it has met no vector printed in the standard."

var (
	dvbRCS = doubleBinary{name: "dvb-rcs", states: 8, errata: []string{
		unseen,
		"That A and B are exchanged at even times rests on one implementation, and on the published distance 31 at K=424.",
	}}
	dvbRCS2 = doubleBinary{name: "dvb-rcs2", states: 16, errata: []string{
		unseen,
		"The interleavers of K=1024, 1536, 2048 and 2456 rest on one implementation.",
		"Every size is given with every rate. The standard's waveforms use only some of the pairs.",
	}}
	wimax = doubleBinary{name: "wimax", states: 8, buffered: []string{"1/3", "1/2", "2/3", "3/4", "5/6"}, errata: []string{
		unseen,
		"The sub-block interleaver above K=480, and the place of W in the buffer, rest on one implementation.",
		"Every size is given with every rate. Scrambling and the offsets of retransmissions are left out.",
	}}
)

func (s doubleBinary) source() source { return source{s.name, s.table, s.lookup, s.errata} }

// rates returns a row for each rate, with its masks if it has any.
func (s doubleBinary) rates() (rates []row) {
	for _, rate := range s.buffered {
		rates = append(rates, row{"rate": rate})
	}
	for _, r := range rows("double-binary-masks.csv") {
		if r["standard"] == s.name {
			rates = append(rates, r)
		}
	}
	return rates
}

func (r row) parameters() (p []int) {
	for _, field := range strings.Fields(r["parameters"]) {
		p = append(p, must(strconv.Atoi(field)))
	}
	return p
}

// Parameters returns the interleavers of a double-binary source by K, in its own
// numbers: P0 to P3, or P and Q0 to Q3. It returns nil for another source.
func Parameters(source string) map[int][]int {
	if source != dvbRCS.name && source != dvbRCS2.name && source != wimax.name {
		return nil
	}
	bySize := map[int][]int{}
	for _, size := range rows(source + ".csv") {
		bySize[size.int("k")] = size.parameters()
	}
	return bySize
}

func (s doubleBinary) code(size, rate row) Code {
	p := size.parameters()
	d := design.DoubleBinary{K: size.int("k"), States: s.states, Y: design.Mask(rate["y"]), W: design.Mask(rate["w"])}
	if s.states == 8 {
		d.Interleaver = design.RCSInterleaver(d.Couples(), p[0], p[1], p[2], p[3])
	} else {
		d.Interleaver = design.RCS2Interleaver(d.Couples(), p[0], p[1], p[2], p[3], p[4])
	}
	if s.buffered != nil {
		d.Buffer = &design.SubblockBuffer{M: size.int("m"), J: size.int("j"), N: lengthAt(d.K, rate.rate())}
	}
	code := Code{Name: fmt.Sprintf("%s:%d:%v", s.name, d.K, rate.rate()), Rate: rate.rate(), Design: d}
	if size["sources"] == "1" && s.buffered != nil {
		code.Remark = "The sub-block interleaver of this size rests on one implementation."
	} else if size["sources"] == "1" {
		code.Remark = "The parameters of this size rest on one implementation."
	}
	return code
}

func (s doubleBinary) table() (codes []Code) {
	rates := s.rates()
	for _, size := range rows(s.name + ".csv") {
		for _, rate := range rates {
			codes = append(codes, s.code(size, rate))
		}
	}
	return codes
}

func (s doubleBinary) lookup(fields []string) (Code, error) {
	if len(fields) != 2 {
		return Code{}, bad.Inputf("the name must be %s:K:RATE with K in bits, such as %s", s.name, s.table()[0].Name)
	}
	size, err := rowOfSize(rows(s.name+".csv"), fields[0])
	if err != nil {
		return Code{}, bad.Inputf("%w (K counts bits, not couples)", err)
	}
	rate, err := parseRate(fields[1])
	if err != nil {
		return Code{}, err
	}
	if s.buffered != nil {
		return s.code(size, row{"rate": rate.String()}), nil
	}
	var known []string
	for _, r := range s.rates() {
		if r.rate() == rate {
			return s.code(size, r), nil
		}
		known = append(known, r["rate"])
	}
	return Code{}, bad.Inputf("the standard has no rate %v; it has %s", rate, strings.Join(known, ", "))
}
