package main

import (
	"fmt"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/term"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/search"
)

// searchResult is what search prints.
type searchResult struct {
	Designs       []metrics.Record `json:"designs"`
	Confirmations []comparison     `json:"confirmations,omitempty"`
	// winners has the best design, or family, of each size.
	winners [][]metrics.Record
}

func (r *searchResult) add(found []metrics.Record) {
	if len(found) > 0 {
		r.Designs, r.winners = append(r.Designs, found...), append(r.winners, familiesOf(found)[0])
	}
}

// familiesOf cuts the results of a search into the runs of falling rate that
// share an interleaver. Without --compatible each has one design.
func familiesOf(found []metrics.Record) (families [][]metrics.Record) {
	start := 0
	for i := 1; i <= len(found); i++ {
		if i == len(found) || found[i].NominalRate() == found[0].NominalRate() {
			families, start = append(families, found[start:i]), i
		}
	}
	return families
}

// print shows the ranking. As text it adds the winner in full, and of families
// shows only the best.
func (s *searching) print(result searchResult) error {
	if s.json {
		return s.printJSON(result)
	}
	if s.format == term.CSV {
		return s.printRecords(result.Designs, s.format)
	}
	if s.product {
		return term.Write(s.stdout, s.format, productRanking(result.Designs))
	}
	shown := result.Designs
	if len(result.winners[0]) > 1 {
		shown = nil
		for _, family := range result.winners {
			shown = append(shown, family...)
		}
	}
	tables := []term.Table{s.ranking(shown)}
	for _, c := range result.Confirmations {
		tables = append(tables, c.table())
	}
	err := term.Write(s.stdout, s.format, tables...)
	if err != nil || s.format != term.Text || len(result.winners) > 1 {
		return err
	}
	fmt.Fprintln(s.stdout)
	return s.printEvaluation(result.Designs[0])
}

func (s *searching) ranking(records []metrics.Record) term.Table {
	table := summaryTable(records)
	if s.options.TargetBLER == 0 {
		return table
	}
	// The designs have no names yet, so the prediction takes that column.
	last := len(table.Header) - 1
	table.Header[last] = "Eb/N0"
	for i, r := range records {
		table.Rows[i][last] = fmt.Sprintf("%.2f", r.Details[search.DetailPredicted])
	}
	table.Notes = append(table.Notes, fmt.Sprintf("Eb/N0 is an estimate in dB for BLER %.3g, "+
		"from the threshold and the union bound, on BPSK and AWGN.", s.options.TargetBLER))
	return table
}
