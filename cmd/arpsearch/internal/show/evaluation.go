package show

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/app"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/term"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/cell"
	"github.com/arpsearch/arpsearch/internal/exchange/formats"
	"github.com/arpsearch/arpsearch/internal/flat"
	"github.com/arpsearch/arpsearch/internal/system"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/metrics/bound"
)

// derived is what eval prints beside a record.
type derived struct {
	NominalRate design.Rate `json:"nominal_rate"`
	Bits        *sentBits   `json:"sent_bits,omitempty"`
	Parallelism []int       `json:"parallelism,omitempty"`
	// Parameters is P0 to P3, or P and Q0 to Q3, of a double-binary code that has them.
	Parameters []int        `json:"standard_form,omitempty"`
	Floor      []floorPoint `json:"predicted_floor,omitempty"`
	// Terms is the number of terms in the union bound behind Floor.
	Terms    int      `json:"union_bound_terms,omitempty"`
	Warnings []string `json:"warnings,omitempty"`
}

// sentBits itemises N.
type sentBits struct {
	Systematic int `json:"systematic"`
	Parity1    int `json:"parity1"`
	Parity2    int `json:"parity2"`
	Tail       int `json:"tail"`
}

// floorPoint is the Eb/N0 that a bound.Prediction gives for a BLER.
type floorPoint struct {
	BLER float64 `json:"bler"`
	EbN0 float64 `json:"ebn0_db"`
	// Region is "floor" or "waterfall", whichever has more of the errors there.
	Region string `json:"region"`
}

func derive(r metrics.Record) derived {
	d := derived{NominalRate: r.NominalRate()}
	t, relation := system.Of(r.Design).Turbo()
	if relation >= system.Equivalent {
		d.Parallelism = metrics.Parallelism(t.Permutation())
	}
	if couples, ok := system.As[design.DoubleBinary](r.Design); ok {
		d.Parameters = couples.Parameters()
	}
	if relation != system.None {
		var unsent []int
		if short, ok := system.As[design.Shortened](r.Design); ok {
			unsent = short.Unsent()
		}
		d.Bits = Itemise(t, unsent...)
		if decodable, warning := metrics.SelfDecodable(t); !decodable {
			d.Warnings = append(d.Warnings, warning)
		}
	}
	if !r.Measured() {
		return d
	}
	if r.Dmin.Upper == 0 {
		d.Warnings = append(d.Warnings, "the distance is 0: the code loses information, "+
			"since the witness and the all-zero input send the same bits")
	}
	if r.Unchecked {
		d.Warnings = append(d.Warnings,
			"the standard check was cut short, so the distance may lie far below its upper bound")
	}
	return d
}

// predict fills in the Eb/N0 that r should need for low error rates.
func (d *derived) predict(ctx context.Context, r metrics.Record) error {
	if !r.Checked() {
		return nil
	}
	prediction, err := bound.Predict(ctx, r.Design, r.Dmin)
	if err != nil {
		return err
	}
	for _, bler := range []float64{1e-5, 1e-7, 1e-9} {
		ebn0 := prediction.EbN0(bler)
		if math.IsInf(ebn0, 0) {
			continue
		}
		// Rounding down could pass the limit.
		point := floorPoint{BLER: bler, EbN0: math.Ceil(ebn0*100) / 100, Region: "waterfall"}
		if prediction.OnFloor(ebn0) {
			point.Region = "floor"
		}
		d.Floor, d.Terms = append(d.Floor, point), len(prediction.Union.Terms)
	}
	return nil
}

// Itemise counts the sent bits of each kind, less those at some rising places.
func Itemise(t design.Turbo, unsent ...int) *sentBits {
	var bits sentBits
	l := t.Layout()
	for place, bit := range t.Sent() {
		switch {
		case len(unsent) > 0 && unsent[0] == place:
			unsent = unsent[1:]
		case bit < l.K:
			bits.Systematic++
		case bit < l.Parity(1, 0, 0):
			bits.Parity1++
		case bit < l.TailInput(0, 0):
			bits.Parity2++
		default:
			bits.Tail++
		}
	}
	return &bits
}

// Evaluation writes all that is known of one design.
func Evaluation(a *app.App, r metrics.Record) error { return EvaluationWithin(a, r, 0) }

// EvaluationWithin leaves out the predicted Eb/N0 if that takes longer than a limit other than 0.
func EvaluationWithin(a *app.App, r metrics.Record, limit time.Duration) error {
	ctx, cancel := app.Within(a.Interrupt, limit)
	defer cancel()
	d := derive(r)
	// After an interrupt the rest is still worth printing.
	if err := d.predict(ctx, r); errors.Is(err, context.DeadlineExceeded) {
		a.Status.Printf("the time ran out before the Eb/N0 was predicted")
	} else if err != nil && ctx.Err() == nil {
		return err
	}
	for _, warning := range d.Warnings {
		a.Status.Printf("warning: %s", warning)
	}
	if a.JSON {
		object, err := flat.Marshal(r, d)
		if err != nil {
			return err
		}
		return a.PrintJSON(json.RawMessage(object))
	}
	s := sheet{term.Table{Header: []string{"", ""}}}
	s.design(r, d)
	s.metrics(r, d)
	s.origin(r.Origin)
	tables := []term.Table{s.Table}
	if len(r.Dmin.Spectrum) > 0 {
		spectrum := term.Table{Header: []string{"weight", "multiplicity", "information weight"}}
		for _, t := range r.Dmin.Spectrum {
			spectrum.Add(t.Weight, cell.Count(t.Multiplicity, t.Exact), cell.Count(t.InformationWeight, t.Exact))
		}
		tables = append(tables, spectrum)
	}
	return term.Write(a.Stdout, term.Text, tables...)
}

// sheet is a table of labelled lines.
type sheet struct{ term.Table }

// line adds a line, unless it is empty.
func (s *sheet) line(label, format string, args ...any) {
	if text := fmt.Sprintf(format, args...); text != "" {
		s.Add(label, text)
	}
}

func (s *sheet) design(r metrics.Record, d derived) {
	k, n := r.Design.Size()
	s.line("id", "%s", r.Design.ID())
	s.line("name", "%s", r.Name)
	s.line("note", "%s", r.Note)
	s.line("system", "%s", r.Design.System())
	s.line("K", "%d", k)
	items := ""
	if b := d.Bits; b != nil {
		items = fmt.Sprintf(" = %d systematic + %d + %d parity", b.Systematic, b.Parity1, b.Parity2)
		if b.Tail > 0 {
			items += fmt.Sprintf(" + %d tail", b.Tail)
		}
	}
	s.line("N", "%d%s", n, items)
	if rate := design.RateOf(r.Design); rate == d.NominalRate {
		s.line("rate", "%v = %.4g", rate, rate.Float())
	} else if d.Bits == nil {
		s.line("rate", "%v = %.4g; nominally %v", rate, rate.Float(), d.NominalRate)
	} else {
		s.line("rate", "%v = %.4g with the tail bits; nominally %v", rate, rate.Float(), d.NominalRate)
	}
	for _, field := range system.Of(r.Design).Fields() {
		s.line(field.Label, "%s", field.Text)
	}
}

func (s *sheet) metrics(r metrics.Record, d derived) {
	if r.Span > 0 {
		s.line("span", "%d", r.Span)
		s.line("girth", "%d", r.Girth)
	}
	if len(d.Parallelism) > 1 {
		s.line("contention-free", "for %s decoders", formats.Join(d.Parallelism[1:], ", "))
	}
	if n := r.Needed; n.Known() {
		s.line("needed", "%s dB (%s) at BLER %s, %s", neededCell(n), intervalCell(n), n.Target(), cmp.Or(n.Link, "BPSK on AWGN"))
	}
	s.details(r.Details)
	if !r.Measured() {
		return
	}
	switch m := r.Dmin; {
	case m.Upper == 0:
		s.line("distance", "0: the code loses information")
	case m.Proven():
		s.line("distance", "%d, proven (%s)", m.Upper, m.LowerMethod)
	default:
		s.line("distance", "<=%d, the lightest codeword found (%s); proven >=%d (%s)",
			m.Upper, m.UpperMethod, m.Lower, m.LowerMethod)
	}
	s.line("multiplicity", "%s, with information weight %s", cell.Multiplicity(r),
		cell.Count(r.Dmin.InformationWeight, r.Dmin.CountsExact))
	s.line("witness", "input ones at %s", formats.Join(r.Dmin.Witness, ", "))
	label := "predicted Eb/N0"
	for _, p := range d.Floor {
		s.line(label, "%.2f dB for BLER %.0e, in the %s", p.EbN0, p.BLER, p.Region)
		label = ""
	}
	if len(d.Floor) > 0 {
		s.line("", "(an estimate for BPSK on AWGN: waterfall plus %v)", bound.Of(r.Design, r.Dmin))
	}
}

func (s *sheet) origin(o metrics.Origin) {
	if o.Command != "" {
		s.line("found by", "%s", o.Command)
		s.line("", "%s", strings.TrimSuffix(fmt.Sprintf("seed %d, version %s, run %s", o.Seed, o.Version, o.Run),
			", run "))
	}
}
