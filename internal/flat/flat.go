// Package flat writes several values as one JSON object.
package flat

import (
	"bytes"
	"cmp"
	"encoding/json"
)

// Marshal returns an object with the fields of each part in turn. Each part
// must marshal to an object, and no two may share a field.
func Marshal(parts ...any) ([]byte, error) {
	var fields [][]byte
	for _, part := range parts {
		object, err := json.Marshal(part)
		if err != nil {
			return nil, err
		}
		if inner := object[1 : len(object)-1]; len(inner) > 0 {
			fields = append(fields, inner)
		}
	}
	return append(append([]byte("{"), bytes.Join(fields, []byte(","))...), '}'), nil
}

// Figures is named numbers with one object among them, under the key "needed".
type Figures[T comparable] struct {
	Numbers map[string]float64
	Needed  T
}

// JSON returns the object, or nil if it would be empty.
func (f Figures[T]) JSON() ([]byte, error) {
	var none T
	if len(f.Numbers) == 0 && f.Needed == none {
		return nil, nil
	}
	if f.Numbers == nil {
		f.Numbers = map[string]float64{}
	}
	return Marshal(f.Numbers, struct {
		Needed T `json:"needed,omitzero"`
	}{f.Needed})
}

// ReadFigures reads what Figures.JSON wrote.
func ReadFigures[T comparable](data []byte) (numbers map[string]float64, needed T, err error) {
	var fields map[string]json.RawMessage
	if len(data) > 0 {
		err = json.Unmarshal(data, &fields)
	}
	for key, value := range fields {
		if key == "needed" {
			err = cmp.Or(err, json.Unmarshal(value, &needed))
			continue
		}
		var number float64
		err = cmp.Or(err, json.Unmarshal(value, &number))
		if numbers == nil {
			numbers = map[string]float64{}
		}
		numbers[key] = number
	}
	return numbers, needed, err
}
