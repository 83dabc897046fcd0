package show

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// detailLines gives each key of a record's details its label, and the format of its value.
var detailLines = []struct{ key, label, format string }{
	{"span_pi1", "span of Pi1", "%g"},
	{"span_pi2", "span of Pi2", "%g"},
	{"span_pi12", "span of Pi12", "%g"},
	{"girth_pi1", "girth of Pi1", "%g"},
	{"girth_pi2", "girth of Pi2", "%g"},
	{"girth_pi12", "girth of Pi12", "%g"},
	{"threshold_db", "threshold", "%.2f dB, an estimate"},
	{"predicted_bler", "target BLER", "%.3g"},
	{"predicted_ebn0_db", "predicted there", "%.2f dB, an estimate"},
	{"confirmed_ebn0_db", "simulated there", "%.2f dB"},
	{"shard", "found in shard", "%.0f"},
}

// unpredictedDB is what metrics.Record.SetPrediction writes for a figure that its model never reaches.
const unpredictedDB = 99

// details adds the figures that only some systems or searches have. A key of another release becomes its words.
func (s *sheet) details(details map[string]float64) {
	left := maps.Clone(details)
	for _, line := range detailLines {
		if value, has := left[line.key]; has {
			text := fmt.Sprintf(line.format, value)
			if strings.HasSuffix(line.key, "_db") && value == unpredictedDB {
				text = "unknown: the model gives no figure for this code"
			}
			s.Add(line.label, text)
			delete(left, line.key)
		}
	}
	for _, key := range slices.Sorted(maps.Keys(left)) {
		s.line(strings.ReplaceAll(key, "_", " "), "%.4g", left[key])
	}
}
