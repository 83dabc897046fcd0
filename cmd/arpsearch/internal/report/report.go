// Package report writes results as one HTML file that needs nothing else: no
// network, no other file.
package report

import (
	"bytes"
	"crypto/sha256"
	_ "embed"
	"encoding/base64"
	"html/template"
	"io"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/plot"
)

// Report is the content of a page. Every string in it is shown as text.
type Report struct {
	Title, Summary string
	// LeadTables and LeadFigures bear out the Summary, and stand side by side under it.
	LeadTables, Tables   []Table
	LeadFigures, Figures []Figure
	// Appendix ends the page.
	Appendix []Table
	// Origins are the commands that found the designs.
	Origins []string
	// Commands repeat the rest of the work, in order.
	Commands []string
	// Files are offered for download, such as the designs.
	Files   []File
	Version string
}

// Table can be sorted by any column. A column sorts by number where its cells
// hold one, such as 12, <=9, 4/5 or 1.2e-03.
type Table struct {
	Title  string
	Header []string
	Rows   [][]string
	Notes  []string
}

// Figure is a plot with its caption.
type Figure struct {
	Caption string
	Plot    plot.Figure
}

// File is a download that the page carries within itself.
type File struct {
	Name    string
	Content []byte
}

var (
	//go:embed page.html
	page string
	//go:embed sort.js
	script string
	//go:embed style.css
	style string
)

// longestUnbroken is the most characters of a cell that stays on one line: an id, an
// interval or a published name, but not a long mask or a list of shifts.
const longestUnbroken = 22

// Write writes the page.
func (r Report) Write(w io.Writer) error {
	digest := sha256.Sum256([]byte(script))
	t := template.Must(template.New("page").Funcs(template.FuncMap{
		"script": func() template.JS { return template.JS(script) },
		"style":  func() template.CSS { return template.CSS(style) },
		// The page's policy lets only this script run.
		"scriptHash": func() string { return base64.StdEncoding.EncodeToString(digest[:]) },
		"long":       func(cell string) bool { return len(cell) > longestUnbroken },
		"svg":        inlineSVG,
		"download": func(f File) template.URL {
			return template.URL("data:application/octet-stream;base64," + base64.StdEncoding.EncodeToString(f.Content))
		},
	}).Parse(page))
	return t.Execute(w, r)
}

// inlineSVG relies on package plot to escape the text in its pictures.
func inlineSVG(f plot.Figure) (template.HTML, error) {
	var picture bytes.Buffer
	if err := f.Write(&picture, plot.SVG); err != nil {
		return "", err
	}
	_, element, _ := bytes.Cut(picture.Bytes(), []byte("<svg "))
	return template.HTML("<svg " + string(element)), nil
}
