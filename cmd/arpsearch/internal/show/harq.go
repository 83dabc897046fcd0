package show

import (
	"fmt"
	"math"
	"strings"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/app"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/term"
	"github.com/arpsearch/arpsearch/internal/cell"
	"github.com/arpsearch/arpsearch/internal/exchange/formats"
	"github.com/arpsearch/arpsearch/sim"
	"github.com/arpsearch/arpsearch/study"
)

// HARQ writes curves, and if asked the energy of each buffer position.
func HARQ(a *app.App, curves []*study.HARQCurve, format term.Format, energy bool) error {
	if a.JSON {
		return a.PrintJSON(struct {
			Curves []*study.HARQCurve `json:"curves"`
		}{curves})
	}
	if format == term.CSV {
		return term.Write(a.Stdout, format, harqPointsTable(curves))
	}
	var tables []term.Table
	for _, curve := range curves {
		tables = append(tables, harqTable(curve))
		if energy {
			tables = append(tables, EnergyTable(curve))
		}
	}
	if len(curves) > 0 && curves[0].BLER > 0 {
		tables = append(tables, neededTable(curves))
	}
	return term.Write(a.Stdout, format, tables...)
}

func harqTable(c *study.HARQCurve) term.Table {
	var runs []string
	for _, s := range c.SubPackets {
		runs = append(runs, fmt.Sprintf("%d from %d", s.Length, s.Start))
	}
	table := term.Table{
		Title: fmt.Sprintf("%s  K=%d", c.Label(), c.K),
		Header: []string{"Es/N0", "packets", "throughput", "transmissions",
			"residual BLER", "95% low", "95% high", "undetected"},
		Notes: []string{c.Settings.String() + ". Throughput is delivered information bits per sent bit.",
			fmt.Sprintf("Sub-packets of a buffer of %d bits: %s.", c.Buffer, strings.Join(runs, ", "))},
	}
	switch last := len(c.Family) - 1; {
	case last == 0:
		table.Notes = append(table.Notes,
			"No published or stored code extends this one, so its punctured bits follow in an even order.")
	case last > 0:
		table.Notes = append(table.Notes, fmt.Sprintf("The buffer follows a family of %d codes, from rate %v to %v.",
			last+1, c.Family[0], c.Family[last]))
	}
	if c.Miss > 0 {
		table.Notes = append(table.Notes, fmt.Sprintf("Each sub-packet is missed with probability %g.", c.Miss))
	}
	for _, p := range c.Points {
		table.Add(fmt.Sprintf("%.2f", p.EsN0), p.Packets,
			fmt.Sprintf("%.4f", p.Throughput), fmt.Sprintf("%.3f", p.Transmissions),
			cell.Rate(p.BLER, p.High), fmt.Sprintf("%.2e", p.Low), fmt.Sprintf("%.2e", p.High), p.Undetected)
	}
	return table
}

// EnergyTable lists what each stretch of the buffer has gathered.
func EnergyTable(c *study.HARQCurve) term.Table {
	table := term.Table{Title: c.Label() + ": mean energy of a buffer position, in sent bits",
		Header: []string{"Es/N0", "first", "last", "energy"}}
	for _, p := range c.Points {
		for _, s := range p.Energy {
			table.Add(fmt.Sprintf("%.2f", p.EsN0), s.From, s.To-1, fmt.Sprintf("%.3f", s.Energy))
		}
	}
	return table
}

// neededTable sets the curves beside the first.
func neededTable(curves []*study.HARQCurve) term.Table {
	table := term.Table{
		Title:  fmt.Sprintf("Es/N0 in dB at which a share of %g is still undelivered", curves[0].BLER),
		Header: []string{"scheme", "transmissions", "Es/N0", "95% low", "95% high", "more than the first"},
	}
	decibels := func(db float64) string {
		if math.IsNaN(db) || math.IsInf(db, 0) {
			return "-"
		}
		return fmt.Sprintf("%.2f", db)
	}
	for _, curve := range curves {
		for i, e := range curve.Needed {
			gap := sim.Estimate{DB: math.NaN()}
			if curve != curves[0] {
				gap = curves[0].Needed[i].Gain(e)
			}
			needed := "not reached"
			if e.Reached() {
				needed = decibels(e.DB)
			}
			table.Add(curve.Label(), i+1, needed, decibels(e.Low), decibels(e.High), decibels(gap.DB))
		}
	}
	return table
}

// harqPointsTable has the fields of the JSON, a point to a row.
func harqPointsTable(curves []*study.HARQCurve) term.Table {
	table := term.Table{Header: []string{"design", "name", "mode", "settings",
		"miss", "esn0_db", "packets", "sent", "delivered", "undetected_errors",
		"throughput", "mean_transmissions", "residual_bler", "residual_bler_low", "residual_bler_high", "energy"}}
	for _, c := range curves {
		for _, p := range c.Points {
			var energy []string
			for _, s := range p.Energy {
				energy = append(energy, fmt.Sprintf("%d..%d=%.6g", s.From, s.To-1, s.Energy))
			}
			table.Add(c.Design, c.Name, c.Mode, c.Settings, c.Miss, p.EsN0, p.Packets,
				formats.Join(p.Sent, " "), formats.Join(p.Delivered, " "), p.Undetected,
				p.Throughput, p.Transmissions, p.BLER, p.Low, p.High, strings.Join(energy, " "))
		}
	}
	return table
}
