package show

import (
	"fmt"
	"slices"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/term"
	"github.com/arpsearch/arpsearch/internal/spelling"
	"github.com/arpsearch/arpsearch/sim"
)

// EstimateNote explains the marks of cell.PointRates.
const EstimateNote = "~ marks an estimate by multilevel splitting, and >~ one that may miss failures: " +
	"only its 95% low is a bound."

// floorTable explains the deepest estimated point of a curve, if it has one.
func floorTable(points []sim.Point) (table term.Table, has bool) {
	// Shares under this are mostly the luck of one repeat.
	const leastShare, mostRows = 0.02, 8
	for _, p := range slices.Backward(points) {
		if !p.Estimated() || p.BLER == 0 {
			continue
		}
		percent := func(share float64) string { return fmt.Sprintf("%.0f%%", 100*share) }
		table = term.Table{
			Title:  fmt.Sprintf("What fails at %.3f dB", p.EbN0),
			Header: []string{"share", "failure", "weight", "wrong input bits"},
			Notes: []string{fmt.Sprintf("In all: %s codewords, %s other failures of up to 16 bits, %s of more. "+
				"Weight is that of a row's bits when encoded; in a circular code a row stands for its rotations too.",
				percent(p.Floor.Codewords), percent(p.Floor.Local), percent(p.Floor.Waterfall))},
		}
		if p.Method == sim.SplittingBound {
			table.Notes = append(table.Notes, "These are shares of the failures found; whole kinds may be missing.")
		}
		for _, f := range p.Floor.Failures {
			if f.Share >= leastShare && len(table.Rows) < mostRows {
				kind := map[bool]string{true: "codeword", false: "decoder stuck"}[f.Codeword]
				table.Add("~"+percent(f.Share), kind, f.Weight, spelling.Join(f.Ones, " "))
			}
		}
		return table, true
	}
	return table, false
}
