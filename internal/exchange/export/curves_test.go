package export

import (
	"strings"
	"testing"

	"github.com/arpsearch/arpsearch/sim"
)

func sampleCurve(name string) sim.Curve {
	return sim.Curve{Design: "00ff", Name: name, Settings: sim.Settings{Modulation: "bpsk", Channel: "awgn"}, Points: []sim.Point{
		sim.NewPoint(1, -3.771, 40, sim.Count{Frames: 3200, BlockErrors: 1, BitErrors: 12, Seconds: 3723}),
		sim.NewPoint(9, 4.229, 40, sim.Count{Frames: 1000}),
	}}
}

// PyBER wants a section before the column names, and as many fields as names.
func TestCurveAFF3CT(t *testing.T) {
	file := CurveAFF3CT(sampleCurve("a | b\n1 | 2"), 40)
	var table [][]string
	for line := range strings.Lines(string(file.Content)) {
		if strings.Contains(line, "|") || line[0] != '#' {
			table = append(table, strings.Fields(strings.NewReplacer("|", " ", "#", " ").Replace(line)))
		}
	}
	if !strings.HasPrefix(string(file.Content), "# * Simulation ---") || !strings.Contains(string(file.Content), "\n#  Es/N0") || len(table) != 3 || len(file.Notes) != 1 {
		t.Fatalf("got %s with notes %q", file.Content, file.Notes)
	}
	expectLines(t, strings.Join(table[0], " ")+"\n"+strings.Join(table[1], " "),
		"Es/N0 Eb/N0 FRA BE FE BER FER SIM_THR ET/RT", "-3.771 1.000 3200 12 1 9.38e-05 3.13e-04 0.000 01h02'03")
}
