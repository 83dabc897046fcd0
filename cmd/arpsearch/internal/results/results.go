// Package results gathers designs and their error-rate curves, from the database and from files.
package results

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/app"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/option"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/resolve"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/cell"
	"github.com/arpsearch/arpsearch/internal/exchange/formats"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/published"
	"github.com/arpsearch/arpsearch/sim"
)

// Set is designs with their error-rate curves. A curve from a file may be
// of a design that is not among the records.
type Set struct {
	Records []metrics.Record
	IDs     []string // of the records
	Curves  []sim.Curve
	// Target is the BLER of a comparison that a file held, or 0.
	Target float64
}

// IndexOf returns the place of a design among the records, or -1.
func (r Set) IndexOf(id string) int { return slices.Index(r.IDs, id) }

// Simulated reports whether a design has a curve.
func (r Set) Simulated(record metrics.Record) bool {
	id := record.Design.ID()
	return slices.ContainsFunc(r.Curves, func(c sim.Curve) bool { return c.Design == id })
}

// Add adds a record, unless its design is there.
func (r *Set) Add(record metrics.Record) (isNew bool) {
	id := record.Design.ID()
	if r.IndexOf(id) >= 0 {
		return false
	}
	r.Records, r.IDs = append(r.Records, record), append(r.IDs, id)
	return true
}

// Read reads arguments that are each a DESIGN, which brings its stored
// curves, or a file with the JSON of simulate or compare.
func Read(a *app.App, flags *resolve.Flags, args []string) (r Set, err error) {
	if len(args) == 0 {
		return r, addDesigns(a, &r, flags, nil)
	}
	for _, arg := range args {
		held, err := addCurveFile(a, &r, arg)
		if err == nil && !held {
			err = addDesigns(a, &r, flags, []string{arg})
		}
		if err != nil {
			return r, err
		}
	}
	return r, nil
}

func addDesigns(a *app.App, r *Set, flags *resolve.Flags, args []string) error {
	records, err := a.Designs(flags, args)
	if err != nil {
		return err
	}
	return r.AddKnown(a, records)
}

// AddKnown adds records with all that the database knows of them.
func (r *Set) AddKnown(a *app.App, records []metrics.Record) error {
	for _, record := range records {
		record, err := a.Study().Known(record)
		if err != nil {
			return err
		}
		if !r.Add(record) {
			continue
		}
		curves, err := a.Study().Curves(record)
		if err != nil {
			return err
		}
		r.Curves = append(r.Curves, curves...)
	}
	return nil
}

var curvesKey = regexp.MustCompile(`"curves"\s*:`)

// addCurveFile reports whether path is a file of curves, and adds them if so.
func addCurveFile(a *app.App, r *Set, path string) (held bool, err error) {
	if info, err := os.Stat(path); path != "-" && (err != nil || info.IsDir()) {
		return false, nil
	}
	data, err := formats.ReadFile(path)
	if err != nil {
		return false, err
	}
	text, _ := formats.Text(data) // what is no text is left to the reader of designs
	if !curvesKey.MatchString(text) {
		// A pipe cannot be read again.
		if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() {
			return false, nil
		}
		designs, err := formats.ParseDesigns(data)
		for _, named := range designs {
			for _, warning := range named.Warnings {
				a.Status.Printf("warning: %s: %s", path, warning)
			}
			err = cmp.Or(err, r.AddKnown(a,
				[]metrics.Record{{Design: named.Design, Name: named.Name, Note: named.Note}}))
		}
		return true, err
	}
	var file struct {
		BLER    float64
		Designs []json.RawMessage
		Curves  []sim.Curve
	}
	if err := json.Unmarshal([]byte(text), &file); err != nil {
		return true, bad.Inputf("%s is not the JSON of simulate or compare: %w", path, err)
	}
	var designs []design.Design
	for _, raw := range file.Designs {
		if d, err := design.Parse(raw); err == nil {
			designs = append(designs, d)
		}
	}
	for _, c := range file.Curves {
		for i, p := range c.Points {
			if p.Estimated() {
				if !(0 <= p.Low && p.Low <= p.BLER && p.BLER <= p.High && p.High <= 1 && p.BER >= 0 && p.BER <= p.BLER) {
					return true, bad.Inputf("%s: the estimate at %g dB, BLER %g in %g to %g and BER %g, is impossible",
						path, p.EbN0, p.BLER, p.Low, p.High, p.BER)
				}
				continue
			}
			if p.Frames == 0 {
				return true, bad.Inputf("%s has a point without frames; it must be the JSON of simulate or compare, "+
					"and that of harq goes to 'plot harq'", path)
			}
			if p.Frames < 0 || p.BlockErrors < 0 || p.BlockErrors > p.Frames ||
				p.BER < 0 || p.BER > 1 || max(p.EbN0, -p.EbN0, p.EsN0, -p.EsN0) > 1000 {
				return true, bad.Inputf("%s: the point at %g dB, with %d block errors in %d frames and BER %g, "+
					"is impossible", path, p.EbN0, p.BlockErrors, p.Frames, p.BER)
			}
			c.Points[i] = sim.NewPoint(p.EbN0, p.EsN0, 1, p.Count)
			c.Points[i].BER = p.BER
			if math.Abs(c.Points[i].BLER-p.BLER) > 0.01*p.BLER {
				return true, bad.Inputf("%s: the point at %g dB says BLER %g, but has %d block errors in %d frames",
					path, p.EbN0, p.BLER, p.BlockErrors, p.Frames)
			}
		}
		slices.SortStableFunc(c.Points, func(a, b sim.Point) int { return cmp.Compare(a.EbN0, b.EbN0) })
		if record, found := designOf(a, c, designs); found {
			r.Add(record)
		}
		r.Curves = append(r.Curves, c)
	}
	r.Target = cmp.Or(r.Target, file.BLER)
	return true, nil
}

// designOf looks for the design of a curve beside it, among the published
// names, and in the database.
func designOf(a *app.App, c sim.Curve, beside []design.Design) (r metrics.Record, found bool) {
	if published.IsName(c.Name) {
		if code, err := published.Lookup(c.Name); err == nil {
			beside = append(slices.Clip(beside), code.Design)
		}
	}
	if at := slices.IndexFunc(beside, func(d design.Design) bool { return d.ID() == c.Design }); at >= 0 {
		r, err := a.Study().Known(metrics.Record{Design: beside[at], Name: c.Name})
		return r, err == nil
	}
	store, err := a.Study().Reader()
	if err == nil {
		r, err = store.Get(c.Design)
	}
	return r, err == nil && r.Design.ID() == c.Design
}

// CurvesVar adds the flag that chooses among curves.
func CurvesVar(cmd *cobra.Command, numbers *[]int) {
	cmd.Flags().IntSliceVar(numbers, "curves", nil,
		"take only the curves of these `NUMBERS`, such as 1,3, where there are several")
	option.Group(cmd, "Curves", "curves")
}

// Choose keeps the curves of the given numbers, or all. It fails if there are none.
func (r *Set) Choose(numbers []int) error {
	if len(r.Curves) == 0 {
		name := "DESIGN"
		if len(r.Records) > 0 {
			name = cell.Label(r.Records[0])
		}
		return bad.Inputf("no error rates are stored for that; %s measures some",
			app.CommandLine([]string{"arpsearch", "simulate", name}))
	}
	var chosen []sim.Curve
	for _, number := range numbers {
		if number < 1 || number > len(r.Curves) {
			return bad.Inputf("there is no curve %d; the curves are:%s", number, r.ListCurves())
		}
		chosen = append(chosen, r.Curves[number-1])
	}
	if chosen != nil {
		r.Curves = chosen
	}
	return nil
}

// ListCurves numbers the curves, a line each.
func (r Set) ListCurves() (list string) {
	for i, c := range r.Curves {
		list += fmt.Sprintf("\n  %d  %q: %v", i+1, cmp.Or(c.Name, c.Design), c.Settings)
	}
	return list
}

// Legends names each curve by its design and by the settings in which it
// differs from the others, and returns the settings that all share.
func (r Set) Legends() (labels []string, shared string) {
	partsOf := func(c sim.Curve) []string { return strings.Split(c.Settings.String(), ", ") }
	var common []string
	for i, c := range r.Curves {
		if i == 0 {
			common = partsOf(c)
		}
		common = slices.DeleteFunc(common, func(part string) bool { return !slices.Contains(partsOf(c), part) })
	}
	for _, c := range r.Curves {
		// A genie flatters a curve, so its legend always says so.
		own := slices.DeleteFunc(partsOf(c), func(part string) bool {
			return slices.Contains(common, part) && !strings.Contains(part, "genie")
		})
		labels = append(labels, strings.Join(append([]string{LegendOf(c.Name, c.Design)}, own...), ", "))
	}
	return labels, strings.Join(common, ", ")
}

// LegendOf returns a design's name, or else the start of its id.
func LegendOf(name, id string) string { return cmp.Or(name, id[:min(len(id), 8)]) }
