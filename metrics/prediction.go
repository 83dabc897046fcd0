package metrics

import (
	"math"

	"github.com/arpsearch/arpsearch/metrics/bound"
)

// The keys of a prediction in Record.Details.
const (
	detailThreshold = "threshold_db"
	detailTarget    = "predicted_bler"
	detailPredicted = "predicted_ebn0_db"
)

// hopeless is the Eb/N0 in dB that stands for a target that is never reached.
const hopeless = 99

// SetPrediction writes into r.Details, which must not be nil, the Eb/N0 that a
// bound.Prediction gives for a target BLER (predicted_ebn0_db), with that
// target (predicted_bler) and the threshold behind it (threshold_db). A figure
// that is never reached is written as 99 dB.
func (r Record) SetPrediction(threshold, target float64) {
	// Rounding keeps the last bits, which differ between CPUs, out of a ranking.
	rounded := func(db float64) float64 { return math.Round(1000*min(db, hopeless)) / 1000 }
	threshold = rounded(threshold)
	prediction := bound.Prediction{Union: bound.Of(r.Design, r.Dmin), Threshold: threshold}
	r.Details[detailThreshold] = threshold
	r.Details[detailTarget] = target
	r.Details[detailPredicted] = rounded(prediction.EbN0(target))
}

// renewPrediction makes the prediction of a merged record again, from the
// codewords that it now knows, for the target of the first source that has one.
func (r Record) renewPrediction(sources ...Record) {
	for _, source := range sources {
		if target := source.Details[detailTarget]; target > 0 && r.Measured() {
			r.SetPrediction(source.Details[detailThreshold], target)
			return
		}
	}
}
