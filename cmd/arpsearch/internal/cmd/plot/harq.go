package plot

import (
	"cmp"
	"context"
	"encoding/json"
	"slices"

	"github.com/spf13/cobra"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/app"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/draw"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/plot"
	"github.com/arpsearch/arpsearch/codec/qctc"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/exchange/formats"
	"github.com/arpsearch/arpsearch/sim"
	"github.com/arpsearch/arpsearch/study"
)

func newHARQPlot(a *app.App) *cobra.Command {
	cmd := &cobra.Command{
		Use:     "harq FILE...",
		Aliases: []string{"throughput"},
		Short:   "Throughput against Es/N0, from the JSON or CSV of harq",
		Example: `  arpsearch harq qctc:992:4/5 --mode sspm,pccm --json > harq.json
  arpsearch plot harq harq.json --label sequential --label Chase -o harq.pdf`,
		Args: cobra.MinimumNArgs(1),
	}
	var labels []string
	labelsVar(cmd, &labels)
	return drawing(a, cmd, func(_ context.Context, args []string) (plot.Figure, error) {
		var curves []*study.HARQCurve
		for _, path := range args {
			more, err := readHARQ(path)
			if err != nil {
				return plot.Figure{}, err
			}
			curves = append(curves, more...)
		}
		return draw.Throughput(curves, labels), draw.Relabel(make([]string, len(curves)), labels)
	})
}

func readHARQ(path string) ([]*study.HARQCurve, error) {
	const source = "the output of 'arpsearch harq DESIGN --json', or with --format csv"
	data, err := formats.ReadFile(path)
	if err != nil {
		return nil, bad.Inputf("%w; this plot takes %s", err, source)
	}
	var file struct{ Curves []*study.HARQCurve }
	text, err := formats.Text(data)
	if curves, err := harqFromCSV(text); err != nil {
		return nil, bad.Inputf("%s: %w", path, err)
	} else if curves != nil {
		return curves, nil
	}
	if err != nil || json.Unmarshal([]byte(text), &file) != nil || len(file.Curves) == 0 ||
		slices.ContainsFunc(file.Curves, func(c *study.HARQCurve) bool { return c == nil || c.Mode == "" }) {
		return nil, bad.Inputf("%s is not %s", path, source)
	}
	return file.Curves, nil
}

// harqFromCSV reads what the plot needs from the CSV of harq. It returns nil for any other text.
func harqFromCSV(text string) (curves []*study.HARQCurve, err error) {
	rows, err := formats.ParseColumns(text, []string{"design", "name", "mode", "settings", "miss"},
		[]string{"esn0_db", "throughput"})
	// A spreadsheet may have sorted the rows, so those of a curve need not be neighbours.
	latest := map[[5]string]*study.HARQCurve{}
	for _, row := range rows {
		mode, err := qctc.ParseMode(row.Texts[2])
		if err != nil {
			return nil, bad.Inputf("line %d: %w", row.Line, err)
		}
		row.Texts[2] = string(mode) // in one spelling
		p := sim.HARQPoint{EsN0: row.Numbers[0], Throughput: row.Numbers[1]}
		c := latest[[5]string(row.Texts)]
		// Runs that differ only in their sub-packets are told apart by a repeated Es/N0.
		if c == nil || slices.ContainsFunc(c.Points, func(old sim.HARQPoint) bool { return old.EsN0 == p.EsN0 }) {
			c = &study.HARQCurve{Design: row.Texts[0], Name: row.Texts[1], Mode: mode}
			curves, latest[[5]string(row.Texts)] = append(curves, c), c
		}
		c.Points = append(c.Points, p)
	}
	for _, c := range curves {
		slices.SortFunc(c.Points, func(a, b sim.HARQPoint) int { return cmp.Compare(a.EsN0, b.EsN0) })
	}
	return curves, err
}
