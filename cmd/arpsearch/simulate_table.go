package main

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/term"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/sim"
)

// measuredCurve is a curve with what its table says beside it.
type measuredCurve struct {
	sim.Curve
	design  design.Design
	earlier int64 // frames that the database already held
}

// printCurves writes {"curves": [...]} under --json, and else tables.
func (a *app) printCurves(curves []measuredCurve, format term.Format) error {
	if a.json {
		return a.printJSON(struct {
			Curves []measuredCurve `json:"curves"`
		}{curves})
	}
	if format == term.CSV {
		return term.Write(a.stdout, format, pointsTable(curves))
	}
	var tables []term.Table
	for _, c := range curves {
		tables = append(tables, c.table())
	}
	return term.Write(a.stdout, format, tables...)
}

// rateCell is an error rate, or its upper bound where no error occurred.
func rateCell(rate, high float64) string {
	if rate == 0 {
		return fmt.Sprintf("<%.2e", high)
	}
	return fmt.Sprintf("%.2e", rate)
}

func (c measuredCurve) table() term.Table {
	k, n := c.design.Size()
	table := term.Table{
		Title:  fmt.Sprintf("%s  K=%d  N=%d  rate %v", c.Design, k, n, design.RateOf(c.design)),
		Header: []string{"Eb/N0", "Es/N0", "frames", "errors", "BLER", "95% low", "95% high", "BER", "iter", "Mb/s"},
		Notes:  []string{c.Settings.String() + "."},
	}
	if c.Name != "" {
		table.Title = c.Name + "  " + table.Title
	}
	var undetected int64
	for _, p := range c.Points {
		frames := float64(p.Frames)
		table.Add(fmt.Sprintf("%.3f", p.EbN0), fmt.Sprintf("%.3f", p.EsN0), p.Frames, p.BlockErrors, rateCell(p.BLER, p.High),
			fmt.Sprintf("%.2e", p.Low), fmt.Sprintf("%.2e", p.High), fmt.Sprintf("%.2e", p.BER),
			fmt.Sprintf("%.2f", float64(p.Iterations)/frames), fmt.Sprintf("%.1f", frames*float64(k)/1e6/max(p.Seconds, 1e-9)))
		undetected += p.Undetected
	}
	if slices.ContainsFunc(c.Points, func(p sim.Point) bool { return p.BlockErrors == 0 }) {
		table.Notes = append(table.Notes, "< marks the upper bound of a point with no errors.")
	}
	if undetected > 0 {
		table.Notes = append(table.Notes, fmt.Sprintf("%d of the block errors passed the decoder's check undetected.", undetected))
	}
	if c.earlier > 0 {
		table.Notes = append(table.Notes, fmt.Sprintf("The totals include %d frames from earlier runs.", c.earlier))
	}
	return table
}

// pointsTable has the fields of the JSON, a point to a row.
func pointsTable(curves []measuredCurve) term.Table {
	table := term.Table{Header: []string{"design", "name", "settings", "ebn0_db", "esn0_db", "frames", "block_errors", "bit_errors",
		"undetected_errors", "iterations", "bler", "ber", "bler_low", "bler_high", "seconds"}}
	short := func(x float64) string { return strconv.FormatFloat(x, 'g', 6, 64) }
	for _, c := range curves {
		for _, p := range c.Points {
			table.Add(c.Design, c.Name, c.Settings, p.EbN0, p.EsN0, p.Frames, p.BlockErrors, p.BitErrors,
				p.Undetected, p.Iterations, short(p.BLER), short(p.BER), short(p.Low), short(p.High), short(p.Seconds))
		}
	}
	return table
}
