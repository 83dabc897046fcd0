package distance_test

import (
	"encoding/csv"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/arpsearch/arpsearch/codec/doublebinary"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/distance"
	"github.com/arpsearch/arpsearch/internal/sample"
	"github.com/arpsearch/arpsearch/published"
)

var long = flag.Bool("long", false, "prove the long codes too")

func encoderOf(d design.DoubleBinary) func(word, input []byte) {
	return func(word, input []byte) { copy(word, doublebinary.Encode(d, input)) }
}

func TestDoubleBinaryProofMatchesBruteForce(t *testing.T) {
	r := rand.New(rand.NewPCG(2004, 31))
	withSums, unperiodic := 0, 0
	for range 150 {
		d, terms := sample.DoubleBinary(r, 10), 1+r.IntN(5)
		want := bruteForce(d, encoderOf(d))[:terms]
		got := must(distance.Prove(t.Context(), must(distance.DoubleBinary(d)), distance.Options{Terms: terms, Workers: 1}))
		if terms == 1 {
			got.Spectrum = []distance.Term{{
				Weight: got.Upper, Multiplicity: got.Multiplicity, InformationWeight: got.InformationWeight,
				Exact: got.CountsExact,
			}}
		}
		if !got.Proven() || !slices.Equal(got.Spectrum, want) {
			t.Fatalf("%s: got %+v, want %+v", must(d.MarshalJSON()), got, want)
		}
		if want[terms-1].Weight >= 2*want[0].Weight {
			withSums++
		}
		if d.Buffer == nil && d.Couples()%d.Y.Period() != 0 {
			unperiodic++
		}
	}
	if withSums < 10 || unperiodic < 10 {
		t.Errorf("only %d spectra reach sums of codewords, and %d masks are cut", withSums, unperiodic)
	}
}

// A separate program enumerated these. Those of wimax:48:1/3 and wimax:72:1/3 are
// codewords that never pass state 0.
func TestDistancesOfTheDoubleBinaryStandards(t *testing.T) {
	table := must(os.ReadFile("testdata/double-binary.csv"))
	for _, row := range must(csv.NewReader(strings.NewReader(string(table))).ReadAll())[1:] {
		d := must(published.Lookup(row[0])).Design.(design.DoubleBinary)
		var witness []int
		for _, one := range strings.Fields(row[4]) {
			witness = append(witness, must(strconv.Atoi(one)))
		}
		if weight := must(distance.Weight(d, encoderOf(d), witness)); strconv.Itoa(weight) != row[1] {
			t.Errorf("%s: the witness weighs %d, want %s", row[0], weight, row[1])
		}
		if !*long && d.K > 456 {
			continue
		}
		t.Run(row[0], func(t *testing.T) {
			got := must(distance.Prove(t.Context(), must(distance.DoubleBinary(d)), distance.Options{}))
			counts := strings.Fields(fmt.Sprint(got.Upper, got.Multiplicity, got.InformationWeight))
			if !got.Proven() || !got.CountsExact || !slices.Equal(counts, row[1:4]) {
				t.Errorf("got %+v, want %v", got, row[1:4])
			}
		})
	}
}

// A mask whose period does not divide the block leaves 2,256 roots, too many for a capped pass.
func TestStandardCheckFindsACodewordWithoutAPeriod(t *testing.T) {
	if !*long {
		t.Skip("takes ten seconds; run make accuracy")
	}
	d := design.DoubleBinary{
		K: 1504, States: 8, Y: "100", W: "0",
		Interleaver: design.Interleaver{P: 477, S: []int{710, 570, 638, 532, 197, 260, 84, 593}},
	}
	got := must(distance.Check(t.Context(), must(distance.DoubleBinary(d)), distance.Options{}))
	if weight := must(distance.Weight(d, encoderOf(d), got.Witness)); got.Upper != 10 || weight != 10 {
		t.Errorf("got %+v with a witness of weight %d, want distance 10", got, weight)
	}
}
