package btc_test

import (
	"context"
	"math"
	"math/big"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/codec/product"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/metrics/btc"
	"github.com/arpsearch/arpsearch/metrics/dmin"
	"github.com/arpsearch/arpsearch/published"
)

// word returns the codeword of the given input ones.
func word(d design.Product, ones ...int) *big.Int {
	encoder, _ := product.NewEncoder(d)
	k, n := d.Size()
	input, sent, w := make([]codec.Bits, k), make([]codec.Bits, n), new(big.Int)
	for _, i := range ones {
		input[i] = 1
	}
	encoder.Encode(sent, input)
	for i, bit := range sent {
		w.SetBit(w, i, uint(bit))
	}
	return w
}

func weight(w *big.Int) (ones int) {
	for _, limb := range w.Bits() {
		ones += bits.OnesCount(uint(limb))
	}
	return ones
}

func TestPublishedCodes(t *testing.T) {
	for name, want := range map[string]struct {
		n, distance  int
		multiplicity int64
		ebn0         float64
	}{
		"btc:424:1/2":  {848, 24, 600160, 4.26},
		"btc:424:3/4":  {562, 8, 161595, 6.97},
		"btc:848:1/2":  {1694, 32, 3141075, 3.18},
		"btc:848:2/3":  {1270, 16, 1798930, 4.81},
		"btc:1272:1/2": {2378, 36, 13935289, 2.54},
		"btc:1272:2/3": {1874, 16, 4316130, 4.80},
		"btc:1272:3/4": {1696, 12, 4920720, 5.61},
	} {
		code, err := published.Lookup(name)
		if err != nil {
			t.Fatal(err)
		}
		d := code.Design.(design.Product)
		_, n := d.Size()
		distance, multiplicity := btc.Nominal(d)
		if ebn0 := btc.NominalEbN0(d, 1e-11); n != want.n || distance != want.distance || multiplicity != want.multiplicity || math.Abs(ebn0-want.ebn0) > 0.005 {
			t.Errorf("%s: got %d, %d, %d, %.3f; want %v", name, n, distance, multiplicity, ebn0, want)
		}
		r, _ := btc.Distance(t.Context(), d)
		if r.Lower != distance || r.Upper != distance || !r.CountsExact || r.Multiplicity >= multiplicity || weight(word(d, r.Witness...)) != distance {
			t.Errorf("%s: got %+v", name, r)
		}
	}
}

// bruteForce returns the whole spectrum, indexed by weight.
func bruteForce(d design.Product) []dmin.Term {
	k, n := d.Size()
	rows := make([]*big.Int, k)
	for i := range rows {
		rows[i] = word(d, i)
	}
	terms, w := make([]dmin.Term, n+1), new(big.Int)
	for step := uint(1); step < 1<<k; step++ {
		t := &terms[weight(w.Xor(w, rows[bits.TrailingZeros(step)]))]
		t.Multiplicity++
		t.InformationWeight += int64(bits.OnesCount(step ^ step>>1))
	}
	return terms
}

func TestDistanceAgainstBruteForce(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	lineCodes := []string{"4/5", "6/7", "4/7", "4/8", "5/9", "5/10", "3/8", "5/13", "4/13", "5/16", "4/15", "2/9"}
	proven, exact, open := 0, 0, 0
	for tried := 0; tried < 400; {
		var d design.Product
		d.Rows, _ = design.ParseLineCode(lineCodes[random.IntN(len(lineCodes))])
		d.Columns, _ = design.ParseLineCode(lineCodes[random.IntN(len(lineCodes))])
		stuffing := d.Rows.K*d.Columns.K - design.MinK
		d.StuffSent = random.IntN(max(stuffing, 0) + 1)
		d.StuffUnsent = stuffing - d.StuffSent
		d.Punctured = []int{0, 0, 1, 2, 5, 20}[random.IntN(6)]
		d.CRC = []design.CRC{0, 0, 0x3, 0xb, 0x107}[random.IntN(5)]
		if d.Validate() != nil {
			continue
		}
		tried++
		r, _ := btc.Distance(t.Context(), d)
		want := bruteForce(d)
		distance := slices.IndexFunc(want, func(t dmin.Term) bool { return t.Multiplicity > 0 })
		if r.Lower > distance || weight(word(d, r.Witness...)) != r.Upper || r.CountsExact && !r.Proven() {
			t.Fatalf("%v: got %+v, want distance %d", d, r, distance)
		}
		for _, got := range append(r.Spectrum, dmin.Term{Weight: r.Upper, Multiplicity: r.Multiplicity, InformationWeight: r.InformationWeight, Exact: r.CountsExact}) {
			all := want[got.Weight]
			if got.Multiplicity > all.Multiplicity || got.InformationWeight > all.InformationWeight ||
				got.Exact && (got.Multiplicity != all.Multiplicity || got.InformationWeight != all.InformationWeight) {
				t.Fatalf("%v: got %+v, want %+v", d, got, all)
			}
		}
		switch {
		case r.CountsExact:
			exact++
		case r.Proven():
			proven++
		default:
			open++
		}
	}
	if exact < 200 || proven == 0 || open == 0 {
		t.Errorf("%d exact, %d only proven and %d open results: each kind should be tested", exact, proven, open)
	}
}

func TestCancelledDistanceIsStillTrue(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	d, _ := design.ParseProduct("36/49x36/49:23+1")
	r, err := btc.Distance(ctx, d)
	if err != nil || r.Lower != 36 || r.CountsExact || weight(word(d, r.Witness...)) != r.Upper {
		t.Errorf("got %+v, %v", r, err)
	}
}
