package export

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/arpsearch/arpsearch/sim"
)

// CurveAFF3CT writes the result table of AFF3CT, which its plotter PyBER reads.
// A code of k information bits gets its throughput, and one of k = 0 none.
func CurveAFF3CT(c sim.Curve, k int) File {
	// PyBER takes a # with four spaces for a section, so the column names have two.
	// The quotes keep a text on its line, and no | in it may pass for a column.
	text := func(s string) string { return strings.NewReplacer("|", `\x7c`, "=", `\x3d`).Replace(strconv.Quote(s)) }
	out := fmt.Appendf(nil, `# * Simulation ------------------------------------
#    ** Noise type (E) = EBN0
#    ** Simulator = arpsearch
#    ** Design = %s
#    ** Name = %s
#    ** Settings = %s
#  Es/N0 |    Eb/N0 ||          FRA |         BE |       FE |      BER |      FER ||  SIM_THR |    ET/RT
`, text(c.Design), text(c.Name), text(c.Conditions()))
	var file File
	for _, p := range c.Points {
		if p.Estimated() {
			file.Notes = append(file.Notes, fmt.Sprintf("The point at %g dB is left out: it is an estimate, "+
				"and AFF3CT's table holds only counts; curve-csv keeps it.", p.EbN0))
			continue
		}
		if p.Frames == 0 {
			file.Notes = append(file.Notes, fmt.Sprintf("The point at %g dB is left out: it has no counts.", p.EbN0))
			continue
		}
		throughput, seconds := 0.0, int(p.Seconds)
		if p.Seconds > 0 {
			throughput = float64(p.Frames) * float64(k) / p.Seconds / 1e6
		}
		out = fmt.Appendf(out, "%8.3f | %8.3f || %12d | %10d | %8d | %8.2e | %8.2e || %8.3f | %02dh%02d'%02d\n",
			p.EsN0, p.EbN0, p.Frames, p.BitErrors, p.BlockErrors, p.BER, p.BLER,
			throughput, seconds/3600, seconds/60%60, seconds%60)
	}
	if slices.ContainsFunc(c.Points, func(p sim.Point) bool { return p.BLER == 0 && !p.Estimated() }) {
		file.Notes = append(file.Notes, "AFF3CT's table has no confidence intervals, "+
			"so a point without errors has the rate 0 there; curve-csv keeps its upper bound.")
	}
	file.Content = out
	return file
}
