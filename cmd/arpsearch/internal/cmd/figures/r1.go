package figures

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/plot"
	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/internal/experiment"
	"github.com/arpsearch/arpsearch/published"
	"github.com/arpsearch/arpsearch/sim"
	"github.com/arpsearch/arpsearch/study"
)

// osdBLER is the depth of the figures with OSD, which is some hundred times slower than the fixed decoder.
const osdBLER = 1e-3

var (
	qpsk   = sim.Settings{Modulation: "qpsk"}
	logMAP = sim.Settings{Modulation: "qpsk", Options: codec.Options{Algorithm: codec.LogMAP}}
)

func figures167414() (figures []figure) {
	for _, f := range published.Figures() {
		figures = append(figures, figure{
			Name: strconv.Itoa(f.Number), Figure: &f,
			Shows: fmt.Sprintf("K=%d, %s, %s: rates %s", f.K, f.Modulation, f.Channel, strings.Join(f.Rates, " ")),
			plan:  func(c *options) (work, error) { return c.planRates(f) },
		})
	}
	return append(figures,
		figure{Name: "22", Shows: "LTE at K=40, 64 and 96: Log-MAP beside OSD, and how near that is to ML",
			plan: planML, ownDecoders: true},
		figure{Name: "23", Shows: "LTE at K=40: Log-MAP beside OSD with an outer CRC of 8, 16 or 24 bits",
			plan: planOuterCRC, ownDecoders: true})
}

func (c *options) planRates(f published.Figure) (work, error) {
	if c.rates != nil {
		f.Rates = c.rates
	}
	settings := sim.Settings{Modulation: f.Modulation, Channel: f.Channel}
	rates := errorRates{subject: fmt.Sprint("K = ", f.K), snr: plot.EsN0}
	for _, rate := range f.Rates {
		own, err := published.Lookup(fmt.Sprintf("r1-167414:%d:%s", f.K, rate))
		if err != nil {
			return nil, err
		}
		legend := "R = " + rate
		if own.Remark != "" {
			legend += " (our interleaver)"
		}
		rates.lines = append(rates.lines, line{legend, described(own.Design, own.Name), settings})
		if baseline, err := published.Lookup(fmt.Sprintf("lte:%d:%s", f.K, rate)); c.lte && err == nil {
			lte := described(baseline.Design, baseline.Name)
			rates.lines = append(rates.lines, line{"LTE, R = " + rate, lte, settings})
		}
	}
	if _, err := published.Lookup(fmt.Sprint("lte:", f.K)); c.lte && err != nil {
		c.Status.Printf("figure %d: LTE has no K=%d", f.Number, f.K)
	}
	return rates.plan(c)
}

// withOSD is ordered-statistics decoding of order 2 after each iteration. Without a CRC it comes
// nearest ML on the posteriors of Log-MAP. With one, scaled Max-Log-MAP's leave as few as a third of the errors.
func withOSD(crc string) sim.Settings {
	s := logMAP
	if crc != "" {
		s.Algorithm = codec.MaxLog
	}
	s.OSD, s.CRC = 2, crc
	return s
}

func planML(c *options) (work, error) {
	rates := errorRates{subject: "LTE", bler: osdBLER, more: measureLikelihood}
	for _, k := range []int{40, 64, 96} {
		lte := code(fmt.Sprint("lte:", k))
		rates.lines = append(rates.lines,
			line{fmt.Sprintf("K = %d, Log-MAP", k), lte, logMAP}, line{fmt.Sprintf("K = %d, OSD", k), lte, withOSD("")})
	}
	return rates.plan(c)
}

// measureLikelihood runs each curve of OSD again, at its last point above the target.
func measureLikelihood(ctx context.Context, c *options, r *results, curves []study.Curve) ([]plot.RateCurve, error) {
	target := cmp.Or(c.simulation.BLER, osdBLER)
	for _, curve := range curves {
		s := curve.Settings
		if s.OSD == 0 || s.Stop == codec.StopGenie || len(curve.Points) == 0 {
			continue
		}
		at := curve.Points[max(len(curve.Points)-2, 0)]
		c.Status.Progress("%s  %.4g dB  comparing with ML", curve.Name, at.EbN0)
		found, err := experiment.NearML(ctx, curve.Record.Design, s, c.runAt(at.EbN0, target))
		if err != nil {
			return nil, err
		}
		r.Likelihood = append(r.Likelihood, likelihood{curve.Name, found})
	}
	return nil, nil
}

func planOuterCRC(c *options) (work, error) {
	lte := code("lte:40")
	rates := errorRates{subject: "LTE, K = 40 with the CRC", bler: osdBLER, lines: []line{{"Log-MAP", lte, logMAP}}}
	for _, crc := range []string{"8", "16", "24a"} {
		rates.lines = append(rates.lines, line{"OSD, CRC-" + strings.ToUpper(crc), lte, withOSD(crc)})
	}
	return rates.plan(c)
}

// figures167413 has a figure for each table of interleavers; section 6 has one for each group of sizes.
func figures167413() (figures []figure) {
	// Of the 15 rates of a family, these can be told apart in one picture.
	familyRates := []string{"8/23", "2/5", "1/2", "2/3", "4/5", "8/9"}
	for _, table := range []struct {
		name, section, sizes string
		least, most          int
	}{
		{"6a", "6", "48 to 100", 48, 100}, {"6b", "6", "1504", 1504, 1504}, {"6c", "6", "6144 and 8000", 6144, 8000},
		{"7.1.2", "7.1", "6000", 6000, 6000}, {"7.1.3", "7.1", "8000", 8000, 8004},
		{"7.2.3", "7.2", "96", 96, 96}, {"7.2.4", "7.2", "4000", 4000, 4000},
	} {
		plan := func(c *options) (work, error) {
			codes, _ := published.Table("r1-167413")
			rates := errorRates{subject: "Section " + table.section}
			for _, own := range codes {
				k, _ := own.Design.Size()
				crowded := own.Section == "7.2" && !slices.Contains(familyRates, own.Rate.String())
				if own.Section == table.section && k >= table.least && k <= table.most && !crowded {
					legend := fmt.Sprintf("K = %d, R = %v", k, own.Rate)
					rates.lines = append(rates.lines, line{legend, described(own.Design, own.Name), qpsk})
				}
			}
			return rates.plan(c)
		}
		figures = append(figures, figure{Name: table.name, plan: plan,
			Shows: fmt.Sprintf("BLER of the codes of section %s, K=%s", table.section, table.sizes)})
	}
	return figures
}
