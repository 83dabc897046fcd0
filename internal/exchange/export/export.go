// Package export writes designs, test vectors and curves for other tools.
package export

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/exchange/formats"
	"github.com/arpsearch/arpsearch/internal/system"
)

// File is an export, with what its user should be told.
type File struct {
	Content []byte
	// Notes say what the format cannot hold, or cannot say of itself.
	Notes []string
}

// Source is what an export is made from.
type Source struct {
	Design design.Design
	Name   string
	// Inverse asks for the inverse of the interleaver.
	Inverse bool
	// Prefix starts the identifiers in C and Verilog.
	Prefix string
	// Parallelism is the number of lanes in Verilog; 0 asks for the serial generator.
	Parallelism int
	// Path is where the file will be, for the commands that a note suggests.
	Path string
	// Iterations is for a command that runs a decoder; 0 stands for the default.
	Iterations int
}

type format struct {
	name, extension string
	write           func(interleaver) (File, error)
}

var interleaverFormats = []format{
	{"table", ".txt", writeTable},
	{"csv", ".csv", writeCSV},
	{"aff3ct", ".itl", writeAFF3CT},
	{"matlab", ".m", writeMATLAB},
	{"npy", ".npy", writeNPY},
	{"c", ".h", writeC},
	{"verilog", ".v", writeVerilog},
	{"mem", ".mem", writeMem},
	{"coe", ".coe", writeCOE},
	{"mif", ".mif", writeMIF},
	{"dot", ".dot", writeDOT},
}

// InterleaverFormats lists the formats that Interleaver writes.
func InterleaverFormats() []string {
	var names []string
	for _, f := range interleaverFormats {
		names = append(names, f.name)
	}
	return names
}

// FormatOf returns the interleaver format that a file's name suggests, or "".
func FormatOf(path string) string {
	extension := strings.ToLower(filepath.Ext(path))
	for _, f := range interleaverFormats {
		if extension == f.extension || extension == "."+f.name {
			return f.name
		}
	}
	return ""
}

// Permutation returns Pi of a valid design, or an error if it has no interleaver.
func Permutation(d design.Design) ([]int, error) {
	il, places := system.Interleaver(d)
	if places == 0 {
		return nil, bad.Inputf("a design of system %s has no interleaver; it exports as json, design-csv and vectors",
			d.System())
	}
	return il.Permutation(places), nil
}

// Interleaver writes the interleaver of a valid design, with as much of the
// rest of the design as the format can hold.
func Interleaver(name string, source Source) (File, error) {
	at := slices.IndexFunc(interleaverFormats, func(f format) bool { return f.name == name })
	if at < 0 {
		return File{}, bad.Inputf("format %q is unknown", name)
	}
	table, err := Permutation(source.Design)
	if err != nil {
		return File{}, err
	}
	t, relation := system.Of(source.Design).Turbo()
	il := interleaver{Source: source, Turbo: t, Whole: relation != system.Contains, Table: table}
	il.Couples, _ = system.As[design.DoubleBinary](source.Design)
	if source.Inverse {
		il.Table = design.Inverse(il.Table)
	}
	file, err := interleaverFormats[at].write(il)
	if !il.Whole {
		file.Notes = append(file.Notes, il.partNote())
	}
	if il.ofCouples() {
		file.Notes = append(file.Notes, couplesNote)
	}
	return file, err
}

// partNote says what a design has beside its turbo code.
func (il interleaver) partNote() string {
	if short, ok := system.As[design.Shortened](il.Design); ok && short.Filler {
		return fmt.Sprintf("Of the %d inputs, the first %d are filler bits: 0, and unsent like their parity 1.",
			il.Turbo.K, short.Known)
	} else if ok {
		return fmt.Sprintf("The code is shortened: of the %d inputs, those at %v (from 0) are 0 and are not sent.",
			il.Turbo.K, short.Zeros())
	}
	return "The precoder and its interleaver Pi1 are left out: only the json export holds them."
}

// interleaver is what the formats and their templates draw on.
type interleaver struct {
	Source
	// A design has one of these two.
	Turbo   design.Turbo
	Couples design.DoubleBinary
	// Whole says that Turbo is the design, not a part of it.
	Whole bool
	// Table is zero-based: Pi, or its inverse.
	Table []int
}

// ofCouples reports whether the table is that of a double-binary code.
func (il interleaver) ofCouples() bool { return il.Couples.K > 0 }

// Word names the table, in words that the readers of package formats know.
func (il interleaver) Word() string {
	if il.Inverse {
		return "deinterleaver"
	}
	return "interleaver"
}

// Meaning says which permutation the table holds.
func (il interleaver) Meaning() string {
	if il.Inverse {
		return formats.InverseMark + ": natural[i] = interleaved[table[i]]"
	}
	return "Pi, not its inverse: interleaved[i] = natural[table[i]]"
}

// Comment returns the lines that open a source file, each after a comment mark.
// The name is quoted, so nothing in it can end the comment.
func (il interleaver) Comment(mark string) string {
	k, n := il.Design.Size()
	t := il.Turbo
	memory := t.Component.Memory()
	lines := []string{fmt.Sprintf("arpsearch design %s: K=%d, N=%d, rate %v, termination %s.",
		il.Design.ID(), k, n, design.RateOf(il.Design), cmp.Or(t.Termination, design.TailBiting))}
	if il.Name != "" {
		lines = append(lines, "Its name is "+strconv.QuoteToASCII(il.Name)+".")
	}
	if il.ofCouples() {
		return commented(mark, append(lines, couplesComment(il.Couples)...))
	}
	polynomials := fmt.Sprintf("Feedback %v = %s", t.Component.Feedback, t.Component.Feedback.Powers(memory))
	for _, g := range t.Component.Feedforward {
		polynomials += fmt.Sprintf(", feedforward %v = %s", g, g.Powers(memory))
	}
	lines = append(lines, polynomials+".")
	if !il.Whole {
		lines = append(lines, il.partNote())
	}
	return commented(mark, lines)
}

func commented(mark string, lines []string) string {
	return mark + " " + strings.Join(lines, "\n"+mark+" ")
}

func (il interleaver) bareNote() string {
	return "The table counts from 0 and holds " + il.Meaning() + "."
}

func writeTable(il interleaver) (File, error) {
	return File{[]byte(formats.Join(il.Table, "\n") + "\n"), []string{il.bareNote()}}, nil
}

func writeNPY(il interleaver) (File, error) {
	return File{formats.NPY(il.Table), []string{il.bareNote()}}, nil
}

func writeCSV(il interleaver) (File, error) {
	out := []byte("i,pi\n")
	if il.Inverse {
		out = []byte("i,pi_inverse\n")
	}
	for i, v := range il.Table {
		out = fmt.Appendf(out, "%d,%d\n", i, v)
	}
	return File{Content: out}, nil
}

func writeDOT(il interleaver) (File, error) {
	if il.Inverse {
		return File{}, bad.Inputf("the correlation graph is the same for Pi and its inverse; leave out --deinterleaver")
	}
	k, vertex := len(il.Table), "information bit"
	if il.ofCouples() {
		vertex = "couple"
	}
	out := fmt.Appendf(nil, `%s
// The correlation graph has a vertex for each %s, counted from 0.
// Black edges join neighbours in natural order; blue ones join Pi(i) and Pi(i+1).
graph correlation {
  layout=neato
  node [shape=circle]
`, il.Comment("//"), vertex)
	for i := range k {
		out = fmt.Appendf(out, "  %d -- %d\n", i, (i+1)%k)
	}
	out = append(out, "  edge [color=\"#0072b2\"]\n"...)
	for i, v := range il.Table {
		out = fmt.Appendf(out, "  %d -- %d\n", v, il.Table[(i+1)%k])
	}
	return File{Content: append(out, "}\n"...)}, nil
}
