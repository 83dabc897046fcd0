package plot

import (
	"context"
	"encoding/json"
	"slices"

	"github.com/spf13/cobra"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/app"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/cmd/exit"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/draw"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/plot"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/exchange/formats"
)

func newExitPlot(a *app.App) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "exit FILE",
		Short: "EXIT charts or priors, from the JSON or CSV of exit",
		Example: `  arpsearch exit r1-167413:6:1504:4/5 --ebn0 2,3 --json > exit.json
  arpsearch plot exit exit.json -o exit.pdf`,
		Args: cobra.ExactArgs(1),
	}
	var labels []string
	labelsVar(cmd, &labels)
	return drawing(a, cmd, func(_ context.Context, args []string) (plot.Figure, error) {
		const source = "the output of 'arpsearch exit DESIGN --json', or with --format csv"
		data, err := formats.ReadFile(args[0])
		if err != nil {
			return plot.Figure{}, bad.Inputf("%w; this plot takes %s", err, source)
		}
		text, _ := formats.Text(data) // what is no text is no JSON either
		r, err := exit.FromCSV(text)
		if err != nil {
			return plot.Figure{}, bad.Inputf("%s: %w", args[0], err)
		}
		uneven := func(c exit.Measured) bool { return len(c.First) == 0 || len(c.First) != len(c.Second) }
		if r.Charts == nil &&
			(json.Unmarshal([]byte(text), &r) != nil || len(r.Charts) == 0 || slices.ContainsFunc(r.Charts, uneven)) {
			return plot.Figure{}, bad.Inputf("%s is not %s", args[0], source)
		}
		for i := range min(len(labels), len(r.Charts)) {
			r.Charts[i].Label = labels[i]
		}
		return r.Figure(), draw.Relabel(make([]string, len(r.Charts)), labels)
	})
}
