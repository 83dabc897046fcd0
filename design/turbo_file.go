package design

import (
	"encoding/json"

	"github.com/arpsearch/arpsearch/internal/bad"
)

// turboFields is what a design file says of a turbo code, after its header.
type turboFields struct {
	Feedback     Polynomial    `json:"feedback"`
	Feedforward  []Polynomial  `json:"feedforward"`
	Termination  Termination   `json:"termination"`
	Interleaver  *Interleaver  `json:"interleaver"`
	Masks        Masks         `json:"masks"`
	RateMatching *RateMatching `json:"rate_matching,omitempty"`
}

func (t Turbo) fields() turboFields {
	il := t.Interleaver
	if il.IsARP() {
		il = il.reduced(t.K)
	}
	return turboFields{t.Component.Feedback, t.Component.Feedforward, t.Termination, &il, t.Masks, t.RateMatching}
}

// turbo fills in the defaults: the standard component, tail-biting, and masks
// that send everything.
func (f turboFields) turbo(k int) (Turbo, error) {
	if f.Interleaver == nil {
		return Turbo{}, bad.Inputf(`the design file has no "interleaver"`)
	}
	t := Turbo{k, Component{f.Feedback, f.Feedforward}, f.Termination, *f.Interleaver, f.Masks, f.RateMatching}
	standard := StandardComponent(min(max(len(t.Masks.Parity), 1), 6))
	if t.Component.Feedback == 0 {
		t.Component.Feedback = standard.Feedback
	}
	if t.Component.Feedforward == nil && t.Component.Memory() == standard.Memory() {
		t.Component.Feedforward = standard.Feedforward
	}
	if t.Termination == "" {
		t.Termination = TailBiting
	}
	if t.Masks.X == "" {
		t.Masks.X = "1"
	}
	if t.Masks.Parity == nil {
		for range t.Component.Feedforward {
			t.Masks.Parity = append(t.Masks.Parity, "1")
		}
	}
	return t, nil
}

// MarshalJSON implements Design. It fails on an invalid design.
func (t Turbo) MarshalJSON() ([]byte, error) {
	if err := t.Validate(); err != nil {
		return nil, err
	}
	return json.Marshal(struct {
		header
		turboFields
	}{headerOf(t), t.fields()})
}

func parseTurbo(data []byte) (Turbo, error) {
	var file struct {
		K int `json:"k"`
		turboFields
	}
	if err := decode(data, &file); err != nil {
		return Turbo{}, err
	}
	return file.turbo(file.K)
}

type interleaverFields struct {
	Type  string `json:"type"`
	P     *int   `json:"p,omitempty"`
	S     []int  `json:"s,omitempty"`
	Table []int  `json:"table,omitempty"`
}

// MarshalJSON writes {"type": "arp", "p": ..., "s": [...]} or
// {"type": "table", "table": [...]}.
func (il Interleaver) MarshalJSON() ([]byte, error) {
	if il.IsARP() {
		return json.Marshal(interleaverFields{Type: "arp", P: &il.P, S: il.S})
	}
	return json.Marshal(interleaverFields{Type: "table", Table: il.Table})
}

// UnmarshalJSON reads what MarshalJSON writes; the type may be left out.
func (il *Interleaver) UnmarshalJSON(data []byte) error {
	var f interleaverFields
	if err := decodeStrict(data, &f); err != nil {
		return err
	}
	switch {
	case (f.Type == "arp" || f.Type == "") && f.P != nil && f.S != nil && f.Table == nil:
		*il = Interleaver{P: *f.P, S: f.S}
	case (f.Type == "table" || f.Type == "") && f.Table != nil && f.P == nil && f.S == nil:
		*il = Interleaver{Table: f.Table}
	default:
		return bad.Inputf(`an interleaver is of type "arp" with "p" and "s", or of type "table" with "table"`)
	}
	return nil
}

// UnmarshalJSON refuses unknown fields.
func (m *Masks) UnmarshalJSON(data []byte) error {
	type plain Masks
	return decodeStrict(data, (*plain)(m))
}

// UnmarshalJSON refuses unknown fields.
func (r *RateMatching) UnmarshalJSON(data []byte) error {
	type plain RateMatching
	return decodeStrict(data, (*plain)(r))
}
