package tables

import (
	"fmt"
	"strings"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/term"
	"github.com/arpsearch/arpsearch/design"
)

// tablesQCTC has a line for each pattern, with a mask for each output of the two encoders.
func (t options) tablesQCTC(rows []tableRow) ([]term.Table, error) {
	columns := []column{rateColumn, each("period", func(row tableRow) string { return fmt.Sprint(row.period()) })}
	for i, heading := range []string{"X", "Y0", "Y1", "X'", "Y0'", "Y1'"} {
		columns = append(columns, each(heading, func(row tableRow) string { return string(row.outputs()[i]) }))
	}
	// The paper's test of self-decodability is that these are below 1.
	constituents := each("constituent rate*", func(row tableRow) string {
		masks := row.outputs()
		rate := func(y0, y1 design.Mask) float64 {
			return float64(row.period()) / float64(masks[0].Ones()+y0.Ones()+y1.Ones())
		}
		return fmt.Sprintf("%.3g, %.3g", rate(masks[1], masks[2]), rate(masks[4], masks[5]))
	})
	columns = append(columns, t.beside(constituents, distanceColumn)...)
	table := tabulate("Table 1: puncturing patterns", groups(rows, tableRow.masks), columns...)
	if t.computed && !t.search {
		table.Notes = []string{"The distances are at K = 1024, with a random interleaver of ours."}
	}
	return []term.Table{table}, nil
}

func (row tableRow) period() int { return row.turbo().Masks.Period() }

// outputs returns one period of the masks X, Y0, Y1, X', Y0' and Y1'.
func (row tableRow) outputs() (all [6]design.Mask) {
	masks, period := row.turbo().Masks, row.period()
	all[0] = masks.X
	copy(all[1:3], masks.Of(0))
	copy(all[4:], masks.Of(1))
	for i, mask := range all {
		if mask == "" {
			mask = "0"
		}
		all[i] = design.Mask(strings.Repeat(string(mask), period)[:period])
	}
	return all
}
