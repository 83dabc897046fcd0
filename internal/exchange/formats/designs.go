package formats

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/published"
)

// Named is a design read from a file, with what the file calls it.
type Named struct {
	Name, Note string
	Design     design.Design
	// Warnings tell the user what was assumed or looks wrong.
	Warnings []string
}

// ErrNoDesigns is matched by the error for a file that is neither JSON designs
// nor a table of them. It may still hold a permutation.
var ErrNoDesigns = errors.New("the file is neither a JSON design nor a table of designs with the columns K, P and S; " +
	"a permutation goes after --interleaver")

// A table is broken up and wrapped to fit a page of LaTeX, and so cannot be read back.
var (
	errLaTeX   = bad.Inputf("a table in LaTeX is not read; write it with --format csv, or --json")
	latexTable = regexp.MustCompile(`(?m)^\s*\\begin\{tabular`)
	// Another's may still hold a permutation.
	ourLaTeX = regexp.MustCompile(`^\\begin\{flushleft\}\n`)
)

// printedTables matches the start of what the command tables prints as text or Markdown.
var printedTables = regexp.MustCompile(`^(### )?\S+: interleavers, Pi`)

// ReadDesigns returns the designs of a file, or of standard input for "-": a
// design file, the JSON that search and list print, or a table with a design in
// each row. It returns at least one, and none if any is invalid.
func ReadDesigns(path string) ([]Named, error) {
	data, err := ReadFile(path)
	if err != nil {
		return nil, err
	}
	designs, err := ParseDesigns(data)
	return designs, inFile(path, err)
}

// ParseDesigns is ReadDesigns for the bytes of a file.
func ParseDesigns(data []byte) ([]Named, error) {
	if bytes.HasPrefix(data, []byte(NPYMagic)) {
		return nil, bad.Inputf("%w", ErrNoDesigns)
	}
	text, err := Text(data)
	if err != nil {
		return nil, err
	}
	return parseDesigns(text)
}

var (
	jsonStart = regexp.MustCompile(`^\s*((//|#|` + "```" + `)[^\n]*\n\s*)*(\[\s*)?\{\s*[^\d\s{]`)
	designKey = regexp.MustCompile(`(?i)\b(designs|system|interleaver)["']?\s*:\s*[{"'\[]\s*[^\d\s]`)
)

func holdsDesigns(text string) bool {
	if jsonStart.MatchString(text) {
		return designKey.MatchString(text)
	}
	_, found := findTable(text)
	return found
}

func parseDesigns(text string) ([]Named, error) {
	var (
		designs []Named
		err     error
	)
	if err := checkLists(text); err != nil {
		return nil, err
	}
	if jsonStart.MatchString(text) {
		designs, err = parseJSONStream(standardJSON(text))
	} else if table, found := findTable(text); found {
		designs, err = table.designs()
	} else if designs = qppRows(text); designs == nil {
		err = bad.Inputf("%w", ErrNoDesigns)
		if ourLaTeX.MatchString(text) {
			err = errLaTeX
		}
	}
	if err != nil && printedTables.MatchString(text) {
		err = bad.Inputf("these printed tables keep interleavers and masks apart; write them with --format csv, or --json")
	}
	if err == nil && len(designs) == 0 {
		err = bad.Inputf("the file lists no design")
	}
	if err != nil {
		return nil, err
	}
	for i := range designs {
		designs[i].dropBorrowedName()
	}
	return designs, nil
}

// dropBorrowedName takes a published code's name from a design that is not that code.
func (n *Named) dropBorrowedName() {
	if !published.IsName(n.Name) || !strings.Contains(n.Name, ":") {
		return
	}
	if code, err := published.Lookup(n.Name); err != nil || code.Design.ID() != n.Design.ID() {
		n.Warnings = append(n.Warnings,
			fmt.Sprintf("the design is not the published %s, so it loses that name", clip(n.Name)))
		n.Name = ""
	}
}

// parseJSONStream reads one JSON value, or one on each line.
func parseJSONStream(text string) ([]Named, error) {
	var objects []json.RawMessage
	for decoder := json.NewDecoder(strings.NewReader(text)); ; {
		var value json.RawMessage
		err := decoder.Decode(&value)
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			offset := len(text)
			if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
				offset = min(offset, int(syntax.Offset))
			}
			return nil, bad.Inputf("the file is not valid JSON: line %d: %w", 1+strings.Count(text[:offset], "\n"), err)
		}
		objects = append(objects, members(value)...)
	}
	designs := make([]Named, len(objects))
	for i, object := range objects {
		d, err := design.Parse(object)
		if err != nil && len(objects) > 1 {
			err = bad.Inputf("design %d of %d: %w", i+1, len(objects), err)
		}
		if err != nil {
			return nil, err
		}
		var about struct {
			Name, Note  string
			ID, N, Rate json.RawMessage
		}
		if json.Unmarshal(object, &about) != nil {
			return nil, bad.Inputf("design %d: the name and the note must be JSON strings", i+1)
		}
		designs[i] = Named{Name: about.Name, Note: about.Note, Design: d}
		stated := record{"id": unquoted(about.ID), "n": unquoted(about.N), "rate": unquoted(about.Rate)}
		subject := "the file"
		if len(objects) > 1 {
			subject = fmt.Sprint("entry ", i+1)
		}
		for _, warning := range stated.disagreements(d) {
			designs[i].Warnings = append(designs[i].Warnings, subject+" says "+warning)
		}
	}
	return designs, nil
}

func unquoted(value json.RawMessage) string { return strings.Trim(string(value), `"`) }

// members returns the designs of an array, of {"designs": [...]} or of test
// vectors, or else the value itself.
func members(value json.RawMessage) []json.RawMessage {
	var vectors struct{ Design, K, Frames json.RawMessage }
	if json.Unmarshal(value, &vectors) == nil && vectors.K == nil && vectors.Frames != nil && vectors.Design != nil {
		return []json.RawMessage{vectors.Design}
	}
	var wrapper struct{ Designs []json.RawMessage }
	if json.Unmarshal(value, &wrapper) != nil {
		_ = json.Unmarshal(value, &wrapper.Designs) // design.Parse words what is neither
	}
	if wrapper.Designs == nil {
		return []json.RawMessage{value}
	}
	return wrapper.Designs
}
