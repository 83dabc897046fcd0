package show

import "testing"

func TestAMissingPredictionIsNoFigure(t *testing.T) {
	var s sheet
	s.details(map[string]float64{"threshold_db": 1.5, "predicted_ebn0_db": 99, "shard": 99})
	want := []string{"1.50 dB, an estimate", "unknown: the model gives no figure for this code", "99"}
	if len(s.Rows) != len(want) {
		t.Fatalf("rows %q, want the values %q", s.Rows, want)
	}
	for i, row := range s.Rows {
		if row[1] != want[i] {
			t.Errorf("%s is %q, want %q", row[0], row[1], want[i])
		}
	}
}
