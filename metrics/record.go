// Package metrics holds the record of a design with what is known about it,
// fills it, and ranks records. The packages below it compute one metric each.
package metrics

import (
	"cmp"
	"encoding/json"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/flat"
	"github.com/arpsearch/arpsearch/internal/system"
	"github.com/arpsearch/arpsearch/metrics/dmin"
)

// Record is a design and what is known about it. Its JSON is one flat object,
// which is also a design file.
type Record struct {
	Design design.Design `json:"-"`
	Name   string        `json:"name,omitempty"`
	Note   string        `json:"note,omitempty"`
	// Span and Girth are 0 for a system that has no interleaver.
	Span  int `json:"span,omitempty"`
	Girth int `json:"girth,omitempty"`
	// Dmin is the zero value until the distance has been measured.
	Dmin dmin.Result `json:"dmin,omitzero"`
	// Unchecked says that Dmin is from a standard check that was cut short. Its
	// bounds are true, but the upper one may be many times the distance.
	Unchecked bool `json:"unchecked,omitempty"`
	// Details holds figures that only some systems or searches have.
	Details map[string]float64 `json:"details,omitempty"`
	// Needed is set by a search for a target BLER. In JSON it stands among the details.
	Needed Needed `json:"-"`
	Origin Origin `json:"origin,omitzero"`
}

// Origin says how a design was found, well enough to find it again.
type Origin struct {
	// Catalogue marks a design that ships with arpsearch.
	Catalogue bool `json:"catalogue,omitempty"`
	// Run identifies the run in a database.
	Run      string          `json:"run,omitempty"`
	Command  string          `json:"command,omitempty"`
	Seed     uint64          `json:"seed"`
	Settings json.RawMessage `json:"settings,omitempty"`
	Version  string          `json:"version,omitempty"`
}

// Measured reports whether Dmin holds a result.
func (r Record) Measured() bool { return r.Dmin.UpperMethod != "" || len(r.Dmin.Witness) > 0 }

// Checked reports whether Dmin has had the whole standard check. Only then may
// it rank a design, or predict an error rate.
func (r Record) Checked() bool { return r.Measured() && !r.Unchecked }

// NominalRate returns the rate by which the design is known: that of its masks,
// which leaves out tail bits, or else the true one.
func (r Record) NominalRate() design.Rate { return system.Of(r.Design).NominalRate() }

// Compare orders records best first: by the weight of the lightest known
// codeword, then the lower multiplicity, the span and the girth. Records that
// are not Checked come last. It returns 0 for a tie.
func Compare(a, b Record) int {
	distance := func(r Record) dmin.Result {
		if !r.Checked() {
			return dmin.Result{Upper: -1}
		}
		return r.Dmin
	}
	return cmp.Or(
		cmp.Compare(distance(b).Upper, distance(a).Upper),
		cmp.Compare(distance(a).Multiplicity, distance(b).Multiplicity),
		cmp.Compare(b.Span, a.Span),
		cmp.Compare(b.Girth, a.Girth))
}

// recordFields is a Record without its JSON methods.
type recordFields Record

// recordJSON is the fields of a Record as they are written.
type recordJSON struct {
	recordFields
	Details json.RawMessage `json:"details,omitempty"`
	Origin  Origin          `json:"origin,omitzero"`
}

// MarshalJSON writes the design's fields and then the record's.
func (r Record) MarshalJSON() ([]byte, error) {
	details, err := flat.Figures[Needed]{Numbers: r.Details, Needed: r.Needed}.JSON()
	if err != nil {
		return nil, err
	}
	return flat.Marshal(r.Design, recordJSON{recordFields(r), details, r.Origin})
}

// UnmarshalJSON reads what MarshalJSON writes and believes its metrics. Read a
// file of unknown origin with design.Parse instead.
func (r *Record) UnmarshalJSON(data []byte) error {
	d, err := design.Parse(data)
	if err != nil {
		return err
	}
	var written recordJSON
	if err := json.Unmarshal(data, &written); err != nil {
		return err
	}
	*r = Record(written.recordFields)
	r.Design, r.Origin = d, written.Origin
	r.Details, r.Needed, err = flat.ReadFigures[Needed](written.Details)
	return err
}
