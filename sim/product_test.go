package sim

import (
	"math"
	"strconv"
	"testing"

	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/internal/tooltest"
	"github.com/arpsearch/arpsearch/published"
)

// AFF3CT's curves have 8 iterations and 5 least reliable positions.
func TestProductCodesAreNoWorseThanAFF3CTs(t *testing.T) {
	for k, name := range map[string]string{"26": "btc:26/32x26/32", "21": "btc:21/32x21/32"} {
		rows := tooltest.Reference(t, "aff3ct_tpc_bch_32_"+k+"_p5_i8.csv")
		s := simulator(t, name, Settings{Options: codec.Options{Iterations: 8, List: 16}})
		for _, row := range rows[1:] {
			ebn0, _ := strconv.ParseFloat(row[0], 64)
			frames, _ := strconv.ParseInt(row[1], 10, 64)
			errors, _ := strconv.ParseInt(row[2], 10, 64)
			if frames > 10000 && !*long {
				continue
			}
			p, err := s.Extend(t.Context(), ebn0, Limit{Frames: frames})
			if _, high := Interval(errors, frames); err != nil || p.Low > high {
				t.Errorf("%s at %v dB: %d errors in %d frames, against AFF3CT's %d; %v", name, ebn0, p.BlockErrors, frames, errors, err)
			}
		}
	}
}

// A quick run can only show that nothing is badly amiss.
func TestProductCodesReachThePapersBitErrorRate(t *testing.T) {
	bits, slack := 3e6, 20.0
	if *long {
		bits, slack = 5e8, 1
	}
	for name, claim := range published.ProductClaims() {
		s := simulator(t, name, Settings{Modulation: "qpsk"})
		k, _ := s.design.Size()
		p, err := s.Extend(t.Context(), claim.Simulated.EbN0+0.2, Limit{Frames: int64(math.Ceil(bits / float64(k)))})
		if err != nil || p.BER > slack*claim.Simulated.BER {
			t.Errorf("%s: BER %.2g at %v dB; %v", name, p.BER, p.EbN0, err)
		}
	}
}
