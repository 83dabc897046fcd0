package exit

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/plot"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/term"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/exchange/formats"
	"github.com/arpsearch/arpsearch/metrics/exit"
)

// Tables returns the points of a single chart and the summary of all. CSV has
// one table, with the points of every chart.
func (r Report) Tables(format term.Format) []term.Table {
	if format == term.CSV || r.Chart == priorsChart {
		return []term.Table{r.points()}
	}
	summary := term.Table{
		Title:  fmt.Sprintf("After %d iterations on the %s chart", r.Iterations, r.Chart),
		Header: []string{"design", "structure", "rho", "phi", "Eb/N0", "IE1", "IE2", "to (1,1)", ""},
		Notes: []string{fmt.Sprintf("Estimates from %d frames of the %s decoder, on BPSK and AWGN.",
			r.Frames, r.Decoder)},
	}
	if r.Uniform {
		summary.Notes = append(summary.Notes, "The interleavers are random, and new for every 16 frames.")
	}
	for _, c := range r.Charts {
		best := ""
		if c.Best {
			best = "best"
		}
		summary.Add(c.Label, c.Structure, fmt.Sprintf("%.3f", c.Rho), fmt.Sprintf("%.3f", c.Phi),
			c.EbN0, bitsCell(c.End[0]), bitsCell(c.End[1]), bitsCell(c.Shortfall), best)
		if c.Threshold != nil && c.EbN0 == r.Charts[0].EbN0 {
			summary.Notes = append(summary.Notes,
				fmt.Sprintf("%s: 8 iterations of the fixed decoder converge from %.2f dB.", c.Label, *c.Threshold))
		}
	}
	if len(r.Charts) > 1 {
		return []term.Table{summary}
	}
	points := r.points()
	for i, row := range points.Rows {
		points.Rows[i] = row[2:]
	}
	points.Header = points.Header[2:]
	return []term.Table{points, summary}
}

func bitsCell(information float64) string { return fmt.Sprintf("%.4f", information) }

func (r Report) points() term.Table {
	if r.Chart == priorsChart {
		t := term.Table{Header: []string{"design", "Eb/N0", "LLR", "density"}}
		for _, c := range r.Charts {
			for _, p := range c.Priors {
				t.Add(c.Label, c.EbN0, fmt.Sprintf("%.1f", p.LLR), fmt.Sprintf("%.5f", p.Density))
			}
		}
		return t
	}
	t := term.Table{Header: []string{"design", "Eb/N0", "IA1", "IE1", "IA2", "IE2"}}
	for _, c := range r.Charts {
		for i, first := range c.First {
			t.Add(c.Label, c.EbN0, bitsCell(first.Prior), bitsCell(first.Extrinsic),
				bitsCell(c.Second[i].Prior), bitsCell(c.Second[i].Extrinsic))
		}
	}
	return t
}

// FromCSV reads back the table of points. For any other text the report has no charts.
func FromCSV(text string) (r Report, err error) {
	rows, err := formats.ParseColumns(text, []string{"design"}, []string{"Eb/N0", "IA1", "IE1", "IA2", "IE2"})
	if rows == nil && err == nil {
		r.Chart = priorsChart
		rows, err = formats.ParseColumns(text, []string{"design"}, []string{"Eb/N0", "LLR", "density"})
	}
	if rows == nil {
		return Report{}, err
	}
	for _, row := range rows {
		label, v := row.Texts[0], row.Numbers
		at := slices.IndexFunc(r.Charts, func(c Measured) bool { return c.Label == label && c.EbN0 == v[0] })
		if at < 0 {
			at, r.Charts = len(r.Charts), append(r.Charts, Measured{Label: label})
		}
		c := &r.Charts[at]
		c.EbN0 = v[0]
		if r.Chart == priorsChart {
			c.Priors = append(c.Priors, exit.Density{LLR: v[1], Density: v[2]})
			continue
		}
		if most := slices.Max(v[1:]); most > 1 {
			return Report{}, bad.Inputf("line %d: a mutual information is at most 1, not %g", row.Line, most)
		}
		c.First = append(c.First, exit.Point{Prior: v[1], Extrinsic: v[2]})
		c.Second = append(c.Second, exit.Point{Prior: v[3], Extrinsic: v[4]})
	}
	// A spreadsheet may have sorted the rows.
	byPrior := func(a, b exit.Point) int { return cmp.Compare(a.Prior, b.Prior) }
	for _, c := range r.Charts {
		slices.SortStableFunc(c.First, byPrior)
		slices.SortStableFunc(c.Second, byPrior)
		slices.SortStableFunc(c.Priors, func(a, b exit.Density) int { return cmp.Compare(a.LLR, b.LLR) })
	}
	return r, nil
}

// Figure draws the charts.
func (r Report) Figure() plot.Figure {
	curve := func(points []exit.Point) (line []plot.XY) {
		for _, p := range points {
			line = append(line, plot.XY{X: p.Prior, Y: p.Extrinsic})
		}
		return line
	}
	severalSNRs := slices.ContainsFunc(r.Charts, func(c Measured) bool { return c.EbN0 != r.Charts[0].EbN0 })
	var transfers []plot.Transfer
	var densities []plot.Line
	for _, c := range r.Charts {
		if severalSNRs || len(r.Charts) == 1 {
			c.Label = fmt.Sprintf("%s, %g dB", c.Label, c.EbN0)
		}
		transfer := plot.Transfer{Label: c.Label, First: curve(c.First), Second: curve(c.Second)}
		density := plot.Line{Label: c.Label}
		if r.Chart == modifiedChart && len(r.Charts) == 1 {
			transfer.Trajectory = []plot.XY{{}}
			for i, second := range transfer.Second {
				transfer.Trajectory = append(transfer.Trajectory, transfer.First[i], plot.XY{X: second.Y, Y: second.X})
			}
		}
		for _, p := range c.Priors {
			density.Points = append(density.Points, plot.XY{X: p.LLR, Y: p.Density})
		}
		transfers, densities = append(transfers, transfer), append(densities, density)
	}
	if r.Chart == priorsChart {
		return plot.Densities(densities)
	}
	return plot.EXIT(transfers)
}
