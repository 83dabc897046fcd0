package sim

import (
	"math"
	"strconv"
	"testing"

	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/internal/portable"
	"github.com/arpsearch/arpsearch/internal/tooltest"
)

// aff3ctCurve returns the Eb/N0, the block errors and the BLER of a reference curve's points.
func aff3ctCurve(t *testing.T, name string) (ebn0, errors, bler []float64) {
	for _, row := range tooltest.Reference(t, name)[1:] {
		number := func(column int) float64 { x, _ := strconv.ParseFloat(row[column], 64); return x }
		ebn0, errors, bler = append(ebn0, number(0)), append(errors, number(2)), append(bler, number(3))
	}
	return ebn0, errors, bler
}

// The slope of AFF3CT's curve turns the ratio of two error rates into decibels.
func TestDoubleBinaryCodesLieOnAFF3CTsCurves(t *testing.T) {
	const allowed = 0.05
	// AFF3CT's Eb does not count the CRC.
	withCRC := portable.DB(1472.0 / 1504)
	theirs := with(codec.Options{Scales: "0.5x4,0.85", Stop: codec.StopCRC, CRC: "32"})
	for name, file := range map[string]string{
		"dvb-rcs:1504:1/2":  "aff3ct_turbo_db_n3008_k1504_bcjr_i8_ref_dvb_rcs1.csv",
		"dvb-rcs2:1504:1/3": "aff3ct_turbo_db_n4512_k1504_bcjr_i8_ref_dvb_rcs2.csv",
		"dvb-rcs2:1504:1/2": "aff3ct_turbo_db_n3008_k1504_bcjr_i8_ref_dvb_rcs2.csv",
		"dvb-rcs2:1504:4/5": "aff3ct_turbo_db_n1880_k1504_bcjr_i8_ref_dvb_rcs2.csv",
	} {
		s := simulator(t, name, theirs)
		ebn0, errors, bler := aff3ctCurve(t, file)
		for i := range bler {
			if bler[i] > 0.5 || bler[i] < either(5e-2, 4e-5) {
				continue
			}
			wanted := int64(min(max(2e5*bler[i], 100), either(300.0, 1000)))
			p, err := s.Extend(t.Context(), ebn0[i]+withCRC, Limit{Errors: wanted})
			if err != nil {
				t.Fatal(err)
			}
			slope := math.Log(bler[i-1]/bler[i+1]) / (ebn0[i+1] - ebn0[i-1])
			loss, sigma := math.Log(p.BLER/bler[i])/slope, math.Sqrt(1/errors[i]+1/float64(p.BlockErrors))/slope
			t.Logf("%-18s %.1f dB: %.2e, AFF3CT %.2e: %+.3f ± %.3f dB", name, ebn0[i], p.BLER, bler[i], loss, sigma)
			if !(math.Abs(loss) < allowed) {
				t.Fail()
			}
		}
	}
}
