package show

import (
	"fmt"
	"slices"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/term"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/cell"
	"github.com/arpsearch/arpsearch/sim"
	"github.com/arpsearch/arpsearch/study"
)

// ComparisonTable has a column for each design.
func ComparisonTable(c study.Comparison) term.Table {
	table := term.Table{Title: fmt.Sprintf("At BLER %.3g", c.BLER), Header: []string{"design"}}
	for _, label := range []string{"K", "N", "rate", "dmin", "multiplicity", "span", "girth",
		"Eb/N0 needed, dB", "  95% interval", "gain over the first, dB", "  95% interval",
		"union bound there", "  its terms", "predicted Eb/N0, dB", "normal approximation, dB"} {
		table.Add(label)
	}
	for i, r := range c.Designs {
		s := c.Results[i]
		k, n := r.Design.Size()
		needed, neededInterval := cell.Estimate(&s.EbN0, "%.2f")
		gain, gainInterval := cell.Estimate(s.Gain, "%+.2f")
		if s.Method == sim.Splitting && s.EbN0.Reached() {
			needed = "~" + needed
		}
		table.Header = append(table.Header, cell.Label(r))
		for row, cell := range []string{fmt.Sprint(k), fmt.Sprint(n), design.RateOf(r.Design).String(),
			cell.Distance(r), cell.Multiplicity(r), cell.OrGap(r.Span),
			cell.OrGap(r.Girth), needed, neededInterval, gain, gainInterval,
			cell.Optional(s.Floor, "%.1e"), cell.OrGap(s.Terms),
			cell.Optional(s.FloorEbN0, "%.2f"), cell.Optional(s.Normal, "%.2f")} {
			table.Rows[row] = append(table.Rows[row], cell)
		}
		if note := c.Curves[i].Settings.String() + "."; !slices.Contains(table.Notes, note) {
			table.Notes = append(table.Notes, note)
		}
	}
	table.Notes = append(table.Notes,
		"The union bound counts only the lightest codewords; a real decoder usually lies above it.",
		"The predicted Eb/N0 is an estimate from that bound and the default decoder's waterfall.")
	if slices.ContainsFunc(c.Results, func(s study.Standing) bool { return s.Method == sim.Splitting }) {
		table.Notes = append(table.Notes, splittingNote)
	}
	if slices.ContainsFunc(c.Designs, HasBounds) {
		table.Notes = append(table.Notes, BoundsNote)
	}
	if i := slices.IndexFunc(c.Results, func(s study.Standing) bool { return !s.EbN0.Reached() }); i >= 0 {
		more := "--frames or --time"
		if c.Results[i].Method == sim.Splitting {
			more = "--time" // --frames would ask for a count
		}
		table.Notes = append(table.Notes, "Where the target is not reached, allow more "+more+", or raise --bler.")
	}
	return table
}
