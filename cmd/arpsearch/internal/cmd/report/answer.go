package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/show"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/term"
	"github.com/arpsearch/arpsearch/internal/cell"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/sim"
)

// answer says in a sentence or two what the page shows.
func (c *options) answer() string {
	if len(c.Curves) == 0 {
		return cmp.Or(searchAnswer(c.Records), distanceAnswer(c.Records))
	}
	labels, _ := c.Legends()
	best, needed := -1, make([]sim.Estimate, len(c.Curves))
	for i, curve := range c.Curves {
		needed[i] = curve.Needed(c.bler)
		// The first curve is the reference, and so the best only if it is alone.
		if c.bler > 0 && needed[i].Reached() && (best <= 0 || needed[i].DB < needed[best].DB) {
			best = i
		}
	}
	switch {
	case c.bler == 0:
		return "The curves have no block error rate in common; simulate further, or choose one with --bler."
	case best < 0:
		return fmt.Sprintf("No curve crosses a block error rate of %.3g; simulate further.", c.bler)
	}
	text := fmt.Sprintf("At a block error rate of %.3g, %s needs an Eb/N0 of %s%.2f dB",
		c.bler, labels[best], estimateMark(c.Curves[best], c.bler), needed[best].DB)
	gain := needed[best].Gain(needed[0])
	_, interval := cell.Estimate(&gain, "%+.2f")
	switch {
	case len(c.Curves) == 1:
		return text + "."
	case best == 0 || !gain.Reached():
		return text + ". There is no gain to give until the first curve and another both cross that rate."
	case math.IsInf(gain.Low, 0) && math.IsInf(gain.High, 0):
		return fmt.Sprintf("%s: a gain of %+.2f dB over %s, with no interval.", text, gain.DB, labels[0])
	case gain.Low > 0:
		text += fmt.Sprintf(": %.2f dB less than %s", gain.DB, labels[0])
	case gain.High < 0:
		text += fmt.Sprintf(": %.2f dB more than %s", -gain.DB, labels[0])
	default:
		text += ": no clear difference from " + labels[0]
	}
	return fmt.Sprintf("%s (95%% interval of the gain: %s dB).", text, interval)
}

// estimateMark returns ~ if the first point below a BLER, or else the last, is estimated and not counted.
func estimateMark(c sim.Curve, bler float64) string {
	for i, p := range c.Points {
		if p.BLER < bler || i == len(c.Points)-1 {
			return map[bool]string{true: "~"}[p.Estimated()]
		}
	}
	return ""
}

// searchAnswer names the design that needs the least Eb/N0 among those that searches
// have measured like the first such, or returns "".
func searchAnswer(records []metrics.Record) string {
	var best metrics.Record
	for _, r := range records {
		n, least := r.Needed, best.Needed
		if n.Known() && (!least.Known() || n.BLER == least.BLER && n.Link == least.Link && n.EbN0 < least.EbN0) {
			best = r
		}
	}
	n := best.Needed
	if !n.Known() || len(sizesOf(records)) != 1 {
		return ""
	}
	return fmt.Sprintf("Of the designs measured at a block error rate of %.3g (%s), %s needs the least Eb/N0: "+
		"about %.2f dB (95%% interval %.2f to %.2f).",
		n.BLER, cmp.Or(n.Link, "BPSK on AWGN"), cell.Label(best), n.EbN0, n.Low, n.High)
}

func distanceAnswer(records []metrics.Record) string {
	const advice = "No error rates are on record; 'arpsearch compare' measures the gain in dB."
	if len(sizesOf(records)) != 1 {
		return advice
	}
	best := slices.MaxFunc(records, func(a, b metrics.Record) int { return cmp.Compare(a.Dmin.Upper, b.Dmin.Upper) })
	certainty := map[bool]string{true: "proven", false: "an upper bound"}[best.Dmin.Proven()]
	return fmt.Sprintf("The highest minimum distance here is %d (%s), that of %s. %s",
		best.Dmin.Upper, certainty, cell.Label(best), advice)
}

// sizesOf names each size and rate once.
func sizesOf(records []metrics.Record) (sizes []string) {
	for _, r := range records {
		k, _ := r.Design.Size()
		if size := fmt.Sprintf("K=%d, rate %v", k, r.NominalRate()); !slices.Contains(sizes, size) {
			sizes = append(sizes, size)
		}
	}
	return sizes
}

// lowestReached returns the lowest power of ten that every curve crosses, with its
// whole interval if it has one, or 0.
func lowestReached(curves []sim.Curve) (bler float64) {
	const lowest = -12
	for exponent := -1; exponent >= lowest; exponent-- {
		if !slices.ContainsFunc(curves, func(c sim.Curve) bool {
			e := c.Needed(math.Pow10(exponent))
			quoted := slices.ContainsFunc(c.Points, func(p sim.Point) bool { return p.Method == sim.Quoted })
			crosses := slices.ContainsFunc(c.Points, func(p sim.Point) bool { return p.BLER < math.Pow10(exponent) })
			return !e.Reached() || !crosses || !quoted && (math.IsInf(e.Low, 0) || math.IsInf(e.High, 0))
		}) {
			bler = math.Pow10(exponent)
		}
	}
	return bler
}

func (c *options) neededTable() term.Table {
	table := term.Table{
		Title:  fmt.Sprintf("At a block error rate of %.3g", c.bler),
		Header: []string{"curve", "Eb/N0 needed, dB", "95% interval", "gain over the first, dB", "95% interval"},
		Notes:  []string{"Read from the points at the end of the page."},
	}
	labels, _ := c.Legends()
	marks := ""
	for i, curve := range c.Curves {
		estimate, gain := curve.Needed(c.bler), (*sim.Estimate)(nil)
		if i > 0 {
			gain = new(estimate.Gain(c.Curves[0].Needed(c.bler)))
		}
		needed, neededInterval := cell.Estimate(&estimate, "%.2f")
		gained, gainedInterval := cell.Estimate(gain, "%+.2f")
		if mark := estimateMark(curve, c.bler); estimate.Reached() {
			needed, marks = mark+needed, marks+mark
		}
		table.Add(labels[i], needed, neededInterval, gained, gainedInterval)
	}
	if marks != "" {
		table.Notes = append(table.Notes, "~ marks a figure from estimates of rare events, not from counts.")
	}
	table.Notes = append(table.Notes, c.conditions()...)
	return table
}

// conditions gives the settings once if all curves share them, and else those of each.
func (c *options) conditions() (notes []string) {
	labels, shared := c.Legends()
	differs := func(curve sim.Curve) bool { return curve.Conditions() != shared }
	if shared != "" && !slices.ContainsFunc(c.Curves, differs) {
		return []string{shared + "."}
	}
	for i, curve := range c.Curves {
		notes = append(notes, labels[i]+": "+cmp.Or(curve.Conditions(), "from a file, with unknown settings")+".")
	}
	return notes
}

func (c *options) pointTable() term.Table {
	table := term.Table{
		Title:  "Error rates",
		Header: []string{"curve", "Eb/N0", "Es/N0", "frames", "errors", "BLER", "95% low", "95% high", "BER"},
		Notes:  append(c.conditions(), "< marks the upper bound of a point with no errors."),
	}
	labels, _ := c.Legends()
	for i, curve := range c.Curves {
		for _, p := range curve.Points {
			frames, errors := cell.PointCounts(p)
			bler, ber := cell.PointRates(p)
			esn0 := strings.Replace(fmt.Sprintf("%.3f", p.EsN0), "NaN", "-", 1)
			low, high := fmt.Sprintf("%.2e", p.Low), fmt.Sprintf("%.2e", p.High)
			if p.Method == sim.Quoted {
				low, high = "-", "-"
			}
			table.Add(labels[i], fmt.Sprintf("%.3f", p.EbN0), esn0, frames, errors, bler, low, high, ber)
			if p.Estimated() && !slices.Contains(table.Notes, show.EstimateNote) {
				table.Notes = append(table.Notes, show.EstimateNote)
			}
		}
	}
	return table
}
