package show

import (
	"fmt"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/term"
	"github.com/arpsearch/arpsearch/internal/cell"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/sim"
	"github.com/arpsearch/arpsearch/study"
)

const splittingNote = "~ marks a figure from estimates by multilevel splitting, not from counts."

// verdictTable has the Eb/N0 that a winner needs, beside its rivals and the limit.
func verdictTable(v study.Verdict) term.Table {
	table := term.Table{
		Title:  fmt.Sprintf("K=%d, rate %v, at BLER %s", v.K, v.Rate, metrics.Needed{BLER: v.BLER}.Target()),
		Header: []string{"code", "Eb/N0 needed, dB", "95% interval", "our gain, dB", "95% interval"},
	}
	table.Add("ours, "+v.Design, neededCell(v.Needed), intervalCell(v.Needed), "-", "-")
	for _, r := range v.Rivals {
		gain, interval := cell.Estimate(r.Gain, "%+.2f")
		table.Add(r.Name, neededCell(r.Needed), intervalCell(r.Needed), gain, interval)
	}
	if v.Normal != nil {
		table.Add("limit (normal approximation)", fmt.Sprintf("%.2f", *v.Normal), "-", "-", "-")
	}
	if v.Needed.Link != "" {
		table.Notes = append(table.Notes, v.Needed.Link+".")
	}
	if v.Needed.Method == string(sim.Splitting) {
		table.Notes = append(table.Notes, splittingNote)
	}
	table.Notes = append(table.Notes, v.Summary())
	return table
}

func neededCell(n metrics.Needed) string {
	switch {
	case !n.Known():
		return "-"
	case n.Method == string(sim.Splitting):
		return fmt.Sprintf("~%.2f", n.EbN0)
	}
	return fmt.Sprintf("%.2f", n.EbN0)
}

func intervalCell(n metrics.Needed) string {
	if !n.Known() {
		return "-"
	}
	_, interval := cell.Estimate(&sim.Estimate{DB: n.EbN0, Low: n.Low, High: n.High}, "%.2f")
	return interval
}

// addNeeded gives a summary the columns of the Eb/N0 needed, if any record has one.
func addNeeded(table *term.Table, records []metrics.Record) {
	var known, estimated, linked bool
	for _, r := range records {
		known, linked = known || r.Needed.Known(), linked || r.Needed.Link != ""
		estimated = estimated || r.Needed.Method == string(sim.Splitting)
	}
	if !known {
		return
	}
	insertColumn(table, "Eb/N0", records, func(r metrics.Record) string { return neededCell(r.Needed) })
	insertColumn(table, "at BLER", records, func(r metrics.Record) string {
		switch {
		case !r.Needed.Known():
			return "-"
		case r.Needed.Link != "":
			return r.Needed.Target() + "*"
		}
		return r.Needed.Target()
	})
	if estimated {
		table.Notes = append(table.Notes, splittingNote)
	}
	if linked {
		table.Notes = append(table.Notes, "* marks another modulation, channel or decoder than the default.")
	}
}
