package published

import (
	"fmt"
	"math/bits"
	"slices"
	"strconv"
	"strings"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/spelling"
)

// terminated is a standard with a tail of its own, a formula for its interleaver, and a file
// NAME-masks.csv with a row for each rate.
type terminated struct {
	name, section string
	feedback      design.Polynomial
	termination   design.Termination
	// sizes are those of its table. A name may also take one of otherSizes.
	sizes, otherSizes []int
	permutation       func(k int) []int
}

var ccsds = terminated{
	name: "ccsds", section: "6", feedback: 0o23, termination: design.TailsCCSDS,
	sizes:       []int{1784, 3568, 7136, 8920},
	permutation: permutationCCSDS,
}

var cdma2000 = terminated{
	name: "cdma2000", feedback: 0o13, termination: design.TailsCDMA2000,
	sizes: []int{378, 570, 762, 1146, 1530, 2298, 3066, 4602, 6138, 9210, 12282, 20730},
	// EV-DO's packets, each less 6 bits.
	otherSizes:  []int{122, 250, 506, 1018, 2042, 4090, 5114, 8186},
	permutation: permutationCDMA2000,
}

var notesCDMA2000 = []string{
	"The standard was not seen. The codes are those of the programs 1xbts (EV-DO) and CML, which differ in two " +
		"points, where 1xbts is followed: at rate 1/5 CML's tail steps send X X X Y W, not X X Y W W; " +
		"and at rates 1/4 and 1/5 CML alternates the two encoders' tail steps.",
	"EV-DO's sizes 122, 250, 506, 1018, 2042, 4090, 5114 and 8186 are not in the table, but have names too. " +
		"Their interleavers use multipliers that rest on 1xbts alone.",
}

func (s terminated) code(k int, r row) Code {
	t := design.Turbo{
		K:           k,
		Component:   design.Component{Feedback: s.feedback},
		Termination: s.termination,
		Interleaver: design.FromTable(s.permutation(k)),
		Masks:       design.Masks{X: "1", Parity: r.maskList("parity")},
	}
	if r["parity2"] != r["parity"] {
		t.Masks.Parity2 = r.maskList("parity2")
	}
	for octal := range strings.FieldsSeq(r["feedforward"]) {
		t.Component.Feedforward = append(t.Component.Feedforward, must(design.ParsePolynomial(octal)))
	}
	return Code{Name: fmt.Sprintf("%s:%d:%v", s.name, k, r.rate()), Section: s.section, Rate: r.rate(), Design: t}
}

func (r row) maskList(column string) (masks []design.Mask) {
	for mask := range strings.FieldsSeq(r[column]) {
		masks = append(masks, design.Mask(mask))
	}
	return masks
}

func (s terminated) table() (codes []Code) {
	for _, k := range s.sizes {
		for _, r := range rows(s.name + "-masks.csv") {
			codes = append(codes, s.code(k, r))
		}
	}
	return codes
}

func (s terminated) lookup(fields []string) (Code, error) {
	if len(fields) != 2 {
		return Code{}, bad.Inputf("the name must be %s:K:RATE, such as %[1]s:%d:1/3", s.name, s.sizes[0])
	}
	sizes := slices.Sorted(slices.Values(slices.Concat(s.sizes, s.otherSizes)))
	k, _ := strconv.Atoi(fields[0])
	if !slices.Contains(sizes, k) {
		return Code{}, bad.Inputf("there is no K=%s; the sizes are %s", fields[0], spelling.Join(sizes, ", "))
	}
	rate, err := parseRate(fields[1])
	if err != nil {
		return Code{}, err
	}
	var rates []string
	for _, r := range rows(s.name + "-masks.csv") {
		if r.rate() == rate {
			return s.code(k, r), nil
		}
		rates = append(rates, r["rate"])
	}
	return Code{}, bad.Inputf("there is no rate %v; the rates are %s", rate, strings.Join(rates, ", "))
}

// permutationCCSDS is that of CCSDS 131.0-B-2 section 6, in its letters but counted from 0.
func permutationCCSDS(k int) []int {
	primes, k2 := [4]int{31, 37, 43, 47}, k/8
	table := make([]int, k)
	for s := range table {
		m, i := s%2, s/(2*k2)
		j, t := s/2-i*k2, (19*i+1)%4
		c := (primes[t]*j + 21*m) % k2
		table[s] = 8*c + 2*t + 1 - m
	}
	return table
}

// permutationCDMA2000 deals a counter to 32 rows in bit-reversed order. Each row steps through its
// 2^n columns by a multiplier of its own, and addresses beyond the block are dropped.
func permutationCDMA2000(k int) []int {
	const height = 32
	n := bits.Len(uint(k-1)) - 5
	var multipliers [height]int
	for i, r := range rows("cdma2000-lut.csv") {
		// A multiplier is unknown only where its row lies wholly beyond the largest block.
		if column := fmt.Sprint("n", n); r[column] != "" {
			multipliers[i] = r.int(column)
		}
	}
	table := make([]int, 0, k)
	for counter := range height << n {
		r := counter % height
		position := int(bits.Reverse8(uint8(r))>>3)<<n + (counter/height+1)*multipliers[r]%(1<<n)
		if position < k {
			table = append(table, position)
		}
	}
	return table
}
