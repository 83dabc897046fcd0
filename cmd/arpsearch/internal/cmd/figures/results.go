package figures

import (
	"cmp"
	"fmt"
	"reflect"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/cmd/exit"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/show"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/term"
	"github.com/arpsearch/arpsearch/internal/cell"
	"github.com/arpsearch/arpsearch/internal/experiment"
	"github.com/arpsearch/arpsearch/sim"
	"github.com/arpsearch/arpsearch/study"
)

// results is what the figures of one run have measured.
type results struct {
	Curves     []study.Curve      `json:"curves,omitempty"`
	Charts     []exit.Report      `json:"exit,omitempty"`
	HARQ       []*study.HARQCurve `json:"harq,omitempty"`
	Likelihood []likelihood       `json:"likelihood,omitempty"`
	Multilevel []sim.Point        `json:"multilevel,omitempty"`
	// energies is those of HARQ whose figure shows the gathered energy.
	energies []*study.HARQCurve
}

// likelihood is how near the decoder of one design is to ML.
type likelihood struct {
	Name string `json:"name"`
	experiment.Likelihood
}

func (c *options) print(r results) (err error) {
	if reflect.ValueOf(r).IsZero() {
		return nil
	}
	if c.JSON {
		return c.PrintJSON(r)
	}
	if r.Curves != nil {
		err = show.Curves(c.App, r.Curves, c.format)
	}
	if r.HARQ != nil {
		c.separate(r.Curves != nil)
		err = cmp.Or(err, show.HARQ(c.App, r.HARQ, c.format, false))
	}
	var tables []term.Table
	if c.format != term.CSV { // where the energy is a column
		for _, curve := range r.energies {
			tables = append(tables, show.EnergyTable(curve))
		}
	}
	for _, report := range r.Charts {
		tables = append(tables, report.Tables(c.format)...)
	}
	if r.Likelihood != nil {
		tables = append(tables, likelihoodTable(r.Likelihood))
	}
	if r.Multilevel != nil {
		tables = append(tables, multilevelTable(r.Multilevel))
	}
	c.separate(tables != nil && (r.Curves != nil || r.HARQ != nil))
	return cmp.Or(err, term.Write(c.Stdout, c.format, tables...))
}

func (c *options) separate(needed bool) {
	if needed {
		fmt.Fprintln(c.Stdout)
	}
}

func likelihoodTable(all []likelihood) term.Table {
	table := term.Table{
		Title:  "How near OSD is to maximum likelihood",
		Header: []string{"design", "Eb/N0", "frames", "errors", "ML fails too", "share"},
		Notes:  []string{"ML fails too where OSD's word is likelier than the one sent. That is a lower bound."},
	}
	for _, l := range all {
		share := "-"
		if l.BlockErrors > 0 {
			share = fmt.Sprintf("%.2f", float64(l.Likelier)/float64(l.BlockErrors))
		}
		table.Add(l.Name, fmt.Sprintf("%.3f", l.EbN0), l.Frames, l.BlockErrors, l.Likelier, share)
	}
	return table
}

func multilevelTable(points []sim.Point) term.Table {
	k, n := multilevelCode().Size()
	table := term.Table{
		Title:  fmt.Sprintf("multilevel 16QAM  K=%d  N=%d", k, n),
		Header: []string{"Eb/N0", "Es/N0", "frames", "errors", "BLER", "95% low", "95% high", "BER"},
		Notes: []string{fmt.Sprintf("btc:%v on the weak level and parity checks of %d bits on the strong one, "+
			"decoded in that order. These points are not stored.", multilevelCode().Weak, multilevelCode().Parity)},
	}
	for _, p := range points {
		bler, ber := cell.PointRates(p)
		table.Add(fmt.Sprintf("%.3f", p.EbN0), fmt.Sprintf("%.3f", p.EsN0), p.Frames, p.BlockErrors, bler,
			fmt.Sprintf("%.2e", p.Low), fmt.Sprintf("%.2e", p.High), ber)
	}
	return table
}
