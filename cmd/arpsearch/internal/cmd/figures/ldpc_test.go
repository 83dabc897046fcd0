package figures

import (
	"strconv"
	"testing"

	"github.com/arpsearch/arpsearch/internal/tooltest"
	"github.com/arpsearch/arpsearch/sim"
)

// R1-167414 claims to beat LDPC codes on short blocks. The rivals are Sionna's 5G codes of rate
// 1/2, with 20 iterations of belief propagation, each a little longer than ours.
func TestShortBlocksBeatLDPC(t *testing.T) {
	lines := tooltest.Reference(t, "sionna-short-codes.csv")
	rivals := map[[2]string]string{
		{"5G LDPC BP-20 (n=128)", "3.75"}:  "r1-167414:48:1/2",
		{"5G LDPC BP-20 (n=2000)", "1.75"}: "r1-167414:992:1/2",
	}
	for _, line := range lines {
		name := rivals[[2]string{line[1], line[4]}]
		if name == "" {
			continue
		}
		delete(rivals, [2]string{line[1], line[4]})
		ebn0, _ := strconv.ParseFloat(line[4], 64)
		errors, _ := strconv.ParseInt(line[6], 10, 64)
		frames, _ := strconv.ParseInt(line[7], 10, 64)
		s, err := sim.New(code(name).Design, qpsk)
		if err != nil {
			t.Fatal(err)
		}
		p, err := s.Extend(t.Context(), ebn0, sim.Limit{Errors: 40})
		if theirs, _ := sim.Interval(errors, frames); err != nil || p.High > theirs {
			t.Errorf("%s at %g dB: BLER up to %.2e, against %.2e or more: %v", name, ebn0, p.High, theirs, err)
		}
	}
	if len(rivals) > 0 {
		t.Errorf("the reference lacks %v", rivals)
	}
}
