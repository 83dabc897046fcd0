// Package results gathers designs and their error-rate curves, from the database and from files.
package results

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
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
	// called holds, by id, how the command line asked for a design that has no name, as in best:96:1/2.
	called map[string]string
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
// curves, or a file of curves.
func Read(a *app.App, flags *resolve.Flags, args []string) (r Set, err error) {
	r.called = map[string]string{}
	if len(args) == 0 {
		return r, addDesigns(a, &r, flags, nil)
	}
	for _, arg := range args {
		held, err := addFile(a, &r, arg)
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
	if errors.Is(err, formats.ErrNoDesigns) {
		return bad.Inputf("%w; a table of error rates needs the headings Eb/N0 and BLER or BER", err)
	}
	if err != nil {
		return err
	}
	if len(args) == 1 && len(records) == 1 && strings.HasPrefix(args[0], "best:") {
		r.called[records[0].Design.ID()] = args[0]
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

// addFile reports whether path is a file of curves or a pipe, and adds what it holds if so.
func addFile(a *app.App, r *Set, path string) (held bool, err error) {
	info, err := os.Stat(path)
	if path != "-" && (err != nil || info.IsDir()) {
		return false, nil
	}
	data, err := formats.ReadFile(path)
	if err != nil {
		return false, err
	}
	name := strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))
	if path == "-" {
		name = "standard input"
	}
	file, err := formats.ParseCurves(data, name)
	switch {
	case !errors.Is(err, formats.ErrNoCurves):
	case path != "-" && info.Mode().IsRegular():
		return false, nil
	default: // a pipe cannot be read again
		return true, addPiped(a, r, path, data)
	}
	if err != nil {
		return true, bad.Inputf("%s: %w", path, err)
	}
	for _, c := range file.Curves {
		if record, found := designOf(a, c, file.Designs); found {
			r.Add(record)
			c.Settings = settingsOf(a, c, record)
		}
		r.Curves = append(r.Curves, c)
	}
	r.Target = cmp.Or(r.Target, file.BLER)
	return true, nil
}

func addPiped(a *app.App, r *Set, path string, data []byte) error {
	designs, err := formats.ParseDesigns(data)
	for _, named := range designs {
		for _, warning := range named.Warnings {
			a.Status.Printf("warning: %s: %s", path, warning)
		}
		err = cmp.Or(err, r.AddKnown(a, []metrics.Record{{Design: named.Design, Name: named.Name, Note: named.Note}}))
	}
	return err
}

// settingsOf returns a curve's settings. Those that a table has as text are
// recognised if they are the design's defaults, or those of a stored curve.
func settingsOf(a *app.App, c sim.Curve, record metrics.Record) sim.Settings {
	if c.Remark == "" {
		return c.Settings
	}
	usual, _ := sim.Settings{}.For(record.Design)
	stored, _ := a.Study().Curves(record) // without them the curve only lacks its predicted lines
	for _, known := range append(stored, sim.Curve{Settings: usual}) {
		if known.Conditions() == c.Remark {
			return known.Settings
		}
	}
	return c.Settings
}

// designOf looks for the design of a curve beside it, among the published
// names, and in the database.
func designOf(a *app.App, c sim.Curve, beside []design.Design) (r metrics.Record, found bool) {
	if c.Design == "" {
		return r, false
	}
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

// HasVariants reports whether some design has several curves.
func (r Set) HasVariants() bool {
	seen := map[string]bool{}
	return slices.ContainsFunc(r.Curves, func(c sim.Curve) (again bool) {
		again, seen[c.Design] = seen[c.Design], c.Design != ""
		return again
	})
}

// ListCurves numbers the curves, a line each.
func (r Set) ListCurves() (list string) {
	for i, c := range r.Curves {
		list += fmt.Sprintf("\n  %d  %q: %s", i+1, cmp.Or(c.Name, c.Design), cmp.Or(c.Conditions(), "from a file"))
	}
	return list
}

// Legends names each curve by its design, and adds the settings that were chosen
// for it and set it apart from another. It also returns the settings that all share.
func (r Set) Legends() (labels []string, shared string) {
	partsOf := func(conditions string) []string { return strings.Split(conditions, ", ") }
	var common []string
	for _, c := range r.Curves {
		parts := partsOf(c.Conditions())
		switch {
		case c.Conditions() == "":
		case common == nil:
			common = parts
		default:
			common = slices.DeleteFunc(common, func(part string) bool { return !slices.Contains(parts, part) })
		}
	}
	for _, c := range r.Curves {
		implied := slices.Concat(common, []string{""})
		if at := r.IndexOf(c.Design); at >= 0 {
			usual, _ := sim.Settings{}.For(r.Records[at].Design)
			implied = append(implied, partsOf(usual.String())...)
		}
		// A genie flatters a curve, so its legend always says so.
		own := slices.DeleteFunc(partsOf(c.Conditions()), func(part string) bool {
			return slices.Contains(implied, part) && !strings.Contains(part, "genie")
		})
		name := LegendOf(cmp.Or(c.Name, r.called[c.Design]), c.Design)
		labels = append(labels, strings.Join(append([]string{name}, own...), ", "))
	}
	if slices.ContainsFunc(r.Curves, func(c sim.Curve) bool { return c.Conditions() == "" }) {
		return labels, ""
	}
	return labels, strings.Join(common, ", ")
}

// LegendOf returns a design's name, or else the start of its id.
func LegendOf(name, id string) string { return cmp.Or(name, id[:min(len(id), 8)]) }
