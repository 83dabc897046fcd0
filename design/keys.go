package design

import (
	"bytes"
	"encoding/json"
	"slices"
	"strings"

	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/spelling"
)

// innerKeys lists the keys that belong inside another, and the flags that stand
// for them, with how they are written.
var innerKeys = []struct {
	keys    []string
	example string
}{
	{[]string{"x", "y", "w", "y1", "y2", "w2", "parity", "parity2"}, `"masks": {"x": "1", "parity": ["1000"]}`},
	{[]string{"p", "s", "table"}, `"interleaver": {"p": 13, "s": [0, 73, 99, 24]} or {"table": [...]}`},
	{[]string{"rho", "phi", "grid", "select", "precode", "p1", "s1"}, `"system": "precoded", "precoder": {"phi": 0.1}`},
	{[]string{"rv", "position"}, `"rate_matching": {"type": "lte", "n": 120, "rv": 2}`},
	{[]string{"t", "extended"}, `"rows": {"n": 32, "k": 26, "t": 1, "extended": true}`},
}

// checkKeys refuses the keys of a design file that were meant to choose the code
// but would be passed over. Any other key may stand beside the design.
func checkKeys(data []byte, system fileKind) error {
	members, err := membersOf(data)
	if err != nil {
		return err
	}
	own := append([]string{"system", "k"}, system.keys...)
	values := map[string]json.RawMessage{}
	var others []member
	for _, m := range members {
		key := strings.ToLower(m.key) // as encoding/json matches it
		switch first, repeated := values[key]; {
		case string(m.value) == "null":
		case !slices.Contains(own, key):
			others = append(others, m)
		case repeated && !bytes.Equal(first, m.value):
			return bad.Inputf("the design file gives %q twice; keep one", key)
		default:
			values[key] = m.value
		}
	}
	for _, m := range others {
		if err := m.checkPlace(system); err != nil {
			return err
		}
		for _, key := range own {
			// Beside the key itself, a like word with another kind of value is the author's own.
			value, present := values[key]
			if misspells(m.key, key) && (!present || value[0] == m.value[0]) {
				return bad.Inputf("the design file has the key %q; write %q, or give it a name less like that",
					m.key, key)
			}
		}
	}
	return nil
}

// member is a key of a JSON object and its value.
type member struct {
	key   string
	value json.RawMessage
}

// membersOf lists the members of a valid JSON object, repeated keys included.
func membersOf(data []byte) (members []member, err error) {
	decoder := json.NewDecoder(bytes.NewReader(data))
	_, err = decoder.Token() // the opening brace
	for err == nil && decoder.More() {
		var m member
		token, _ := decoder.Token() // Decode meets the same error
		m.key, _ = token.(string)
		err = decoder.Decode(&m.value)
		members = append(members, m)
	}
	return members, err
}

// checkPlace refuses a key that belongs deeper in the file, or to another system.
func (m member) checkPlace(system fileKind) error {
	key := strings.ToLower(m.key)
	for _, inner := range innerKeys {
		if slices.Contains(inner.keys, key) {
			return bad.Inputf("the design file has %q at its top level, where it has no effect; write it as in %s",
				m.key, inner.example)
		}
	}
	for _, other := range fileKinds {
		for _, foreign := range other.keys {
			// With its precoder misspelt, a precoded code's file would pass for a turbo code's.
			meant := key == foreign || foreign == "precoder" && misspells(key, foreign)
			// Any design's file may state its length and its states for the reader.
			if meant && foreign != "n" && foreign != "states" && !slices.Contains(system.keys, foreign) {
				return bad.Inputf(`the design file has %q, which a design of system %s does not; `+
					`remove it, or write "system": %q and %q`, m.key, system.name, other.name, foreign)
			}
		}
	}
	return nil
}

var wordGaps = strings.NewReplacer("_", "", "-", "", " ", "")

// misspells reports whether typed is a slip for key. Slips seldom hit the first
// letter, and "tasks" is not "masks".
func misspells(typed, key string) bool {
	typed, key = wordGaps.Replace(strings.ToLower(typed)), wordGaps.Replace(key)
	return strings.HasPrefix(typed, key[:1]) && spelling.Resembles(typed, key)
}
