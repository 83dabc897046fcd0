package show

import (
	"fmt"
	"slices"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/app"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/term"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/exchange"
	"github.com/arpsearch/arpsearch/internal/cell"
	"github.com/arpsearch/arpsearch/sim"
	"github.com/arpsearch/arpsearch/study"
)

// Curves writes {"curves": [...]} under --json, and else tables.
func Curves(a *app.App, curves []study.Curve, format term.Format) error {
	if a.JSON {
		return a.PrintJSON(struct {
			Curves []study.Curve `json:"curves"`
		}{curves})
	}
	if format == term.CSV {
		plain := make([]sim.Curve, len(curves))
		for i, c := range curves {
			plain[i] = c.Curve
		}
		return exchange.WriteCurves(a.Stdout, plain...)
	}
	var tables []term.Table
	for _, c := range curves {
		tables = append(tables, curveTable(c))
		if floor, has := floorTable(c.Points); has {
			tables = append(tables, floor)
		}
	}
	return term.Write(a.Stdout, format, tables...)
}

func curveTable(c study.Curve) term.Table {
	k, n := c.Record.Design.Size()
	table := term.Table{
		Title:  fmt.Sprintf("%s  K=%d  N=%d  rate %v", c.Design, k, n, design.RateOf(c.Record.Design)),
		Header: []string{"Eb/N0", "Es/N0", "frames", "errors", "BLER", "95% low", "95% high", "BER", "iter", "Mb/s"},
		Notes:  []string{c.Settings.String() + "."},
	}
	if c.Name != "" {
		table.Title = c.Name + "  " + table.Title
	}
	var undetected int64
	for _, p := range c.Points {
		frames, errors := cell.PointCounts(p)
		bler, ber := cell.PointRates(p)
		iterations, speed := "-", "-"
		if !p.Estimated() {
			iterations = fmt.Sprintf("%.2f", float64(p.Iterations)/float64(p.Frames))
			speed = fmt.Sprintf("%.1f", float64(p.Frames)*float64(k)/1e6/max(p.Seconds, 1e-9))
		}
		table.Add(fmt.Sprintf("%.3f", p.EbN0), fmt.Sprintf("%.3f", p.EsN0), frames, errors, bler,
			fmt.Sprintf("%.2e", p.Low), fmt.Sprintf("%.2e", p.High), ber, iterations, speed)
		undetected += p.Undetected
	}
	if slices.ContainsFunc(c.Points, func(p sim.Point) bool { return p.BLER == 0 && !p.Estimated() }) {
		table.Notes = append(table.Notes, "< marks the upper bound of a point with no errors.")
	}
	if slices.ContainsFunc(c.Points, sim.Point.Estimated) {
		table.Notes = append(table.Notes, EstimateNote)
	}
	if undetected > 0 {
		table.Notes = append(table.Notes,
			fmt.Sprintf("%d of the block errors passed the decoder's check undetected.", undetected))
	}
	if c.Earlier > 0 {
		table.Notes = append(table.Notes, fmt.Sprintf("The totals include %d frames from earlier runs.", c.Earlier))
	}
	return table
}
