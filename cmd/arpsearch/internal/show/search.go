package show

import (
	"fmt"
	"slices"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/app"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/term"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/cell"
	"github.com/arpsearch/arpsearch/internal/system"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/metrics/btc"
	"github.com/arpsearch/arpsearch/search/products"
	"github.com/arpsearch/arpsearch/study"
)

// Search shows the ranking. As text it adds the winner in full, and of families
// shows only the best.
func Search(a *app.App, result study.Found, format term.Format) error {
	if a.JSON {
		return a.PrintJSON(result)
	}
	if format == term.CSV {
		return Records(a, result.Designs, format)
	}
	if _, product := system.As[design.Product](result.Designs[0].Design); product {
		return term.Write(a.Stdout, format, productRanking(result.Designs))
	}
	shown := result.Designs
	if len(result.Winners[0]) > 1 {
		shown = nil
		for _, family := range result.Winners {
			shown = append(shown, family...)
		}
	}
	tables := []term.Table{ranking(shown, result)}
	for _, c := range result.Confirmations {
		tables = append(tables, ComparisonTable(c))
	}
	var verdicts []term.Table
	for _, v := range result.Verdicts {
		verdicts = append(verdicts, verdictTable(v))
	}
	if format != term.Text || len(result.Winners) > 1 {
		return term.Write(a.Stdout, format, append(tables, verdicts...)...)
	}
	if err := term.Write(a.Stdout, format, tables...); err != nil {
		return err
	}
	fmt.Fprintln(a.Stdout)
	if err := Evaluation(a, result.Designs[0]); err != nil || verdicts == nil {
		return err
	}
	fmt.Fprintln(a.Stdout)
	return term.Write(a.Stdout, format, verdicts...)
}

func ranking(records []metrics.Record, result study.Found) term.Table {
	table := SummaryTable(records)
	if result.TargetBLER == 0 || !records[0].Needed.Known() {
		return table
	}
	judge := "race"
	if result.Confirmations != nil {
		judge = "confirmation"
	}
	table.Notes = append(table.Notes, "The order is that of the "+judge+". Eb/N0 is in dB, measured on fresh noise.")
	return table
}

// productBER is where the bounds of products are compared, as in the btc tables.
const productBER = 1e-11

func productRanking(records []metrics.Record) term.Table {
	table := term.Table{
		Header: []string{"name", "K", "N", "K/N", "dmin", "mult", "Eb/N0"},
		Notes: []string{fmt.Sprintf("Eb/N0 is an estimate in dB for BER %g, from the union bound of the "+
			"lightest words, or from the predicted waterfall where that comes later.", productBER)},
	}
	if slices.ContainsFunc(records, HasBounds) {
		table.Notes = append(table.Notes, BoundsNote,
			"Where there were too many words to try, the rank and Eb/N0 take the count without stuffing.")
	}
	for _, r := range records {
		d, _ := system.As[design.Product](r.Design)
		k, n := d.Size()
		ebn0 := btc.EbN0(d, r.Dmin, productBER)
		if d.Punctured > 0 && !r.Dmin.CountsExact || products.Undercounted(r) {
			ebn0 = max(ebn0, btc.NominalEbN0(d, productBER))
		}
		table.Add(r.Name, k, n, fmt.Sprintf("%.3f", design.RateOf(d).Float()),
			cell.Distance(r), cell.Multiplicity(r), fmt.Sprintf("%.2f", ebn0))
	}
	return table
}
