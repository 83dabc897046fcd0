package export

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/formats"
	"github.com/arpsearch/arpsearch/sim"
)

// CurvesCSV writes a row for each point of each curve.
func CurvesCSV(curves []sim.Curve) []byte {
	rows := [][]string{{"design", "name", "modulation", "channel", "settings", "ebn0_db", "esn0_db",
		"frames", "block_errors", "bit_errors", "bler", "bler_low", "bler_high", "ber", "seconds"}}
	number := func(v float64) string { return strconv.FormatFloat(v, 'g', 9, 64) }
	for _, c := range curves {
		about := []string{c.Design, c.Name, c.Settings.Modulation, c.Settings.Channel, c.Settings.String()}
		for i, text := range about {
			about[i] = formats.CSVText(text)
		}
		for _, p := range c.Points {
			rows = append(rows, append(about[:len(about):len(about)], number(p.EbN0), number(p.EsN0),
				fmt.Sprint(p.Frames), fmt.Sprint(p.BlockErrors), fmt.Sprint(p.BitErrors),
				number(p.BLER), number(p.Low), number(p.High), number(p.BER), number(p.Seconds)))
		}
	}
	return csvOf(rows)
}

// CurveAFF3CT writes the result table of AFF3CT, which its plotter PyBER reads.
// A code of k information bits gets its throughput, and one of k = 0 none.
func CurveAFF3CT(c sim.Curve, k int) File {
	// The quotes keep a text on its line, and no | in it may pass for a column.
	text := func(s string) string { return strings.NewReplacer("|", `\x7c`, "=", `\x3d`).Replace(strconv.Quote(s)) }
	out := fmt.Appendf(nil, `# * Simulation ------------------------------------
#    ** Noise type (E) = EBN0
#    ** Simulator = arpsearch
#    ** Design = %s
#    ** Name = %s
#    ** Settings = %s
#    Es/N0 |    Eb/N0 ||          FRA |         BE |       FE |      BER |      FER ||  SIM_THR |    ET/RT
`, text(c.Design), text(c.Name), text(c.Settings.String()))
	var file File
	for _, p := range c.Points {
		throughput, seconds := 0.0, int(p.Seconds)
		if p.Seconds > 0 {
			throughput = float64(p.Frames) * float64(k) / p.Seconds / 1e6
		}
		out = fmt.Appendf(out, "  %8.3f | %8.3f || %12d | %10d | %8d | %8.2e | %8.2e || %8.3f | %02dh%02d'%02d\n",
			p.EsN0, p.EbN0, p.Frames, p.BitErrors, p.BlockErrors, p.BER, p.BLER, throughput, seconds/3600, seconds/60%60, seconds%60)
		if p.BlockErrors == 0 {
			file.Notes = []string{"AFF3CT's table has no confidence intervals, so a point without errors has the rate 0 there; curve-csv keeps its upper bound."}
		}
	}
	file.Content = out
	return file
}
