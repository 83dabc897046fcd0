package design

import (
	"bytes"
	"encoding/json"
	"errors"
	"slices"
	"strings"

	"github.com/arpsearch/arpsearch/internal/bad"
)

// Format is the version of the design files that this release writes.
const Format = 1

// fileKind says how the design files of one system are read.
type fileKind struct {
	name  System
	parse func(data []byte) (Design, error)
	// keys are those at the top of the file that choose the code, beside "system" and "k".
	keys []string
}

// fileKinds has a line for each system.
var fileKinds = []fileKind{
	kindOf(parseTurbo, "feedback feedforward termination interleaver masks rate_matching"),
	kindOf(parsePrecoded, "feedback feedforward termination interleaver masks rate_matching precoder"),
	kindOf(parseShortened, "feedback feedforward termination interleaver masks rate_matching known_bits filler"),
	kindOf(parseQCTC, "feedback feedforward termination interleaver start n"),
	kindOf(parseProduct, "rows columns stuff_unsent stuff_sent punctured crc"),
	kindOf(parseDoubleBinary, "states interleaver masks rate_matching"),
}

func kindOf[D Design](parse func([]byte) (D, error), keys string) fileKind {
	var zero D
	return fileKind{zero.System(), func(data []byte) (Design, error) { return parse(data) }, strings.Fields(keys)}
}

// header opens the design file of every system. Its id, n and rate are for
// the reader's information: Parse computes them again.
type header struct {
	Format int    `json:"format"`
	System System `json:"system"`
	ID     string `json:"id"`
	K      int    `json:"k"`
	N      int    `json:"n"`
	Rate   string `json:"rate"`
}

func headerOf(d Design) header {
	k, n := d.Size()
	return header{Format: Format, System: d.System(), ID: d.ID(), K: k, N: n, Rate: RateOf(d).String()}
}

// Parse reads and validates a design file. It takes only the design: metrics
// and other fields beside it are ignored, but a key of the design that is
// misplaced, misspelt or repeated is refused.
func Parse(data []byte) (Design, error) {
	data = bytes.TrimPrefix(data, []byte("\ufeff"))
	head := struct {
		Format int    `json:"format"`
		System System `json:"system"`
	}{Format, SystemTurbo}
	if err := decode(data, &head); err != nil {
		return nil, err
	}
	if head.Format < 1 || head.Format > Format {
		return nil, bad.Inputf("the design file has format %d, and this release reads up to format %d; "+
			"a newer arpsearch may read it", head.Format, Format)
	}
	at := slices.IndexFunc(fileKinds, func(kind fileKind) bool { return kind.name == head.System })
	if at < 0 {
		return nil, bad.Inputf("the design file is of system %q, which this release does not know", head.System)
	}
	if err := checkKeys(data, fileKinds[at]); err != nil {
		return nil, err
	}
	d, err := fileKinds[at].parse(data)
	if err == nil {
		err = d.Validate()
	}
	if err != nil {
		return nil, err
	}
	return d, nil
}

// decode unmarshals a design file and words its errors for the file's author.
func decode[T any](data []byte, into *T) error {
	err := json.Unmarshal(data, into)
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		line := 1 + bytes.Count(data[:syntax.Offset], []byte("\n"))
		return bad.Inputf("the design file is not valid JSON: line %d: %v", line, syntax)
	}
	if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		if mismatch.Field == "" {
			return bad.Inputf("the design file holds a JSON %s; it must hold one object", mismatch.Value)
		}
		return bad.Inputf("the design file's field %q cannot be a JSON %s", mismatch.Field, mismatch.Value)
	}
	if err != nil {
		return bad.Inputf("in the design file: %w", err)
	}
	return nil
}

// decodeStrict unmarshals a part of a design, in which an unknown field is a
// slip that would silently give another code.
func decodeStrict[T any](data []byte, into *T) error {
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	return decoder.Decode(into)
}
