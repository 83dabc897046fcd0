// Package flat writes several values as one JSON object.
package flat

import (
	"bytes"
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
