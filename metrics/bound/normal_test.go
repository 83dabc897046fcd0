package bound

import (
	"encoding/csv"
	"math"
	"os"
	"strconv"
	"testing"
)

func TestNormalApproximation(t *testing.T) {
	if got := NormalApproximation(64, 128, 1e-4); math.Abs(got-2.91914) > 2e-5 {
		t.Errorf("(128, 64) at 1e-4: %g dB", got)
	}
	file, err := os.Open("../../../shared/reference/biawgn-bounds.csv")
	if err != nil {
		t.Skip(err)
	}
	defer file.Close()
	reader := csv.NewReader(file)
	reader.Comment = '#'
	rows, err := reader.ReadAll()
	if err != nil || len(rows) < 2 {
		t.Fatal(err)
	}
	for _, row := range rows[1:] {
		var v [4]float64
		for i := range v {
			if v[i], err = strconv.ParseFloat(row[i], 64); err != nil {
				t.Fatal(err)
			}
		}
		if got := NormalApproximation(int(v[1]), int(v[0]), v[2]); math.Abs(got-v[3]) > 2e-5 {
			t.Errorf("%v: %g dB", row, got)
		}
	}
}
