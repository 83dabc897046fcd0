package main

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

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/resolve"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/exchange/formats"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/published"
	"github.com/arpsearch/arpsearch/sim"
)

// results is designs with their error-rate curves. A curve from a file may be
// of a design that is not among the records.
type results struct {
	records []metrics.Record
	ids     []string // of the records
	curves  []sim.Curve
	// target is the BLER of a comparison that a file held, or 0.
	target float64
}

// indexOf returns the place of a design among the records, or -1.
func (r results) indexOf(id string) int { return slices.Index(r.ids, id) }

func (r results) simulated(record metrics.Record) bool {
	id := record.Design.ID()
	return slices.ContainsFunc(r.curves, func(c sim.Curve) bool { return c.Design == id })
}

func (r *results) add(record metrics.Record) (isNew bool) {
	id := record.Design.ID()
	if r.indexOf(id) >= 0 {
		return false
	}
	r.records, r.ids = append(r.records, record), append(r.ids, id)
	return true
}

// results reads arguments that are each a DESIGN, which brings its stored
// curves, or a file with the JSON of simulate or compare.
func (a *app) results(flags *resolve.Flags, args []string) (r results, err error) {
	if len(args) == 0 {
		return r, a.addDesigns(&r, flags, nil)
	}
	for _, arg := range args {
		held, err := a.addCurveFile(&r, arg)
		if err == nil && !held {
			err = a.addDesigns(&r, flags, []string{arg})
		}
		if err != nil {
			return r, err
		}
	}
	return r, nil
}

func (a *app) addDesigns(r *results, flags *resolve.Flags, args []string) error {
	records, err := a.designs(flags, args)
	if err != nil {
		return err
	}
	return a.addRecords(r, records)
}

// addRecords adds records with all that the database knows of them.
func (a *app) addRecords(r *results, records []metrics.Record) error {
	for _, record := range records {
		record, _, err := evaluation{app: a}.known(record)
		if err != nil {
			return err
		}
		if !r.add(record) {
			continue
		}
		curves, err := a.storedCurves(record)
		if err != nil {
			return err
		}
		r.curves = append(r.curves, curves...)
	}
	return nil
}

var curvesKey = regexp.MustCompile(`"curves"\s*:`)

// addCurveFile reports whether path is a file of curves, and adds them if so.
func (a *app) addCurveFile(r *results, path string) (held bool, err error) {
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
				a.status.Printf("warning: %s: %s", path, warning)
			}
			err = cmp.Or(err, a.addRecords(r, []metrics.Record{{Design: named.Design, Name: named.Name, Note: named.Note}}))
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
			if p.Frames == 0 {
				return true, bad.Inputf("%s has a point without frames; it must be the JSON of simulate or compare, and that of harq goes to 'plot harq'", path)
			}
			if p.Frames < 0 || p.BlockErrors < 0 || p.BlockErrors > p.Frames || p.BER < 0 || p.BER > 1 || max(p.EbN0, -p.EbN0, p.EsN0, -p.EsN0) > 1000 {
				return true, bad.Inputf("%s: the point at %g dB, with %d block errors in %d frames and BER %g, is impossible", path, p.EbN0, p.BlockErrors, p.Frames, p.BER)
			}
			c.Points[i] = sim.NewPoint(p.EbN0, p.EsN0, 1, p.Count)
			c.Points[i].BER = p.BER
			if math.Abs(c.Points[i].BLER-p.BLER) > 0.01*p.BLER {
				return true, bad.Inputf("%s: the point at %g dB says BLER %g, but has %d block errors in %d frames", path, p.EbN0, p.BLER, p.BlockErrors, p.Frames)
			}
		}
		slices.SortStableFunc(c.Points, func(a, b sim.Point) int { return cmp.Compare(a.EbN0, b.EbN0) })
		if record, found := a.designOf(c, designs); found {
			r.add(record)
		}
		r.curves = append(r.curves, c)
	}
	r.target = cmp.Or(r.target, file.BLER)
	return true, nil
}

// designOf looks for the design of a curve beside it, among the published
// names, and in the database.
func (a *app) designOf(c sim.Curve, beside []design.Design) (r metrics.Record, found bool) {
	if published.IsName(c.Name) {
		if code, err := published.Lookup(c.Name); err == nil {
			beside = append(slices.Clip(beside), code.Design)
		}
	}
	if at := slices.IndexFunc(beside, func(d design.Design) bool { return d.ID() == c.Design }); at >= 0 {
		r, _, err := evaluation{app: a}.known(metrics.Record{Design: beside[at], Name: c.Name})
		return r, err == nil
	}
	store, err := a.readDB()
	if err == nil {
		r, err = store.Get(c.Design)
	}
	return r, err == nil && r.Design.ID() == c.Design
}

// curvesVar adds the flag that chooses among curves.
func curvesVar(cmd *cobra.Command, numbers *[]int) {
	cmd.Flags().IntSliceVar(numbers, "curves", nil, "take only the curves of these `NUMBERS`, such as 1,3, where there are several")
}

// choose keeps the curves of the given numbers, or all. It fails if there are none.
func (r *results) choose(numbers []int) error {
	if len(r.curves) == 0 {
		name := "DESIGN"
		if len(r.records) > 0 {
			name = labelOf(r.records[0])
		}
		return bad.Inputf("no error rates are stored for that; %s measures some", commandLine([]string{"arpsearch", "simulate", name}))
	}
	var chosen []sim.Curve
	for _, number := range numbers {
		if number < 1 || number > len(r.curves) {
			return bad.Inputf("there is no curve %d; the curves are:%s", number, r.listCurves())
		}
		chosen = append(chosen, r.curves[number-1])
	}
	if chosen != nil {
		r.curves = chosen
	}
	return nil
}

func (r results) listCurves() (list string) {
	for i, c := range r.curves {
		list += fmt.Sprintf("\n  %d  %q: %v", i+1, cmp.Or(c.Name, c.Design), c.Settings)
	}
	return list
}

// legends names each curve by its design and by the settings in which it
// differs from the others, and returns the settings that all share.
func (r results) legends() (labels []string, shared string) {
	partsOf := func(c sim.Curve) []string { return strings.Split(c.Settings.String(), ", ") }
	var common []string
	for i, c := range r.curves {
		if i == 0 {
			common = partsOf(c)
		}
		common = slices.DeleteFunc(common, func(part string) bool { return !slices.Contains(partsOf(c), part) })
	}
	for _, c := range r.curves {
		// A genie flatters a curve, so its legend always says so.
		own := slices.DeleteFunc(partsOf(c), func(part string) bool { return slices.Contains(common, part) && !strings.Contains(part, "genie") })
		labels = append(labels, strings.Join(append([]string{legendOf(c.Name, c.Design)}, own...), ", "))
	}
	return labels, strings.Join(common, ", ")
}
