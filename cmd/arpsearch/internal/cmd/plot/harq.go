package plot

import (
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
	data, err := formats.ReadFile(path)
	if err != nil {
		return nil, bad.Inputf("%w; this plot takes the output of 'arpsearch harq DESIGN --json'", err)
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
		return nil, bad.Inputf("%s is not the output of 'arpsearch harq DESIGN --json'", path)
	}
	return file.Curves, nil
}

// harqFromCSV reads what the plot needs from the CSV of harq. It returns nil for any other text.
func harqFromCSV(text string) (curves []*study.HARQCurve, err error) {
	rows, err := formats.ParseColumns(text, []string{"design", "name", "mode", "settings", "miss"},
		[]string{"esn0_db", "throughput"})
	for i, row := range rows {
		if i == 0 || !slices.Equal(row.Texts, rows[i-1].Texts) {
			mode, err := qctc.ParseMode(row.Texts[2])
			if err != nil {
				return nil, err
			}
			curves = append(curves, &study.HARQCurve{Design: row.Texts[0], Name: row.Texts[1], Mode: mode})
		}
		c := curves[len(curves)-1]
		c.Points = append(c.Points, sim.HARQPoint{EsN0: row.Numbers[0], Throughput: row.Numbers[1]})
	}
	return curves, err
}
