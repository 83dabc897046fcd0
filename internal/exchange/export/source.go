package export

import (
	"bytes"
	"cmp"
	"embed"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"text/template"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/arith"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/exchange/formats"
	"github.com/arpsearch/arpsearch/internal/system"
	"github.com/arpsearch/arpsearch/internal/trellis"
)

//go:embed templates
var templateFiles embed.FS

// render fills a template of source code.
func render[T any](name string, data T) (File, error) {
	t := template.Must(template.New(name).Funcs(template.FuncMap{
		"wrap": wrap, "upper": strings.ToUpper, "ints": formats.Join[int],
		"add": func(a, b int) int { return a + b },
		"mul": func(a, b int) int { return a * b },
	}).ParseFS(templateFiles, "templates/"+name))
	var out bytes.Buffer
	err := t.Execute(&out, data)
	return File{Content: out.Bytes()}, err
}

// wrap prints values plus base, twelve to a line.
func wrap(values []int, base int, separator, lineEnd string) string {
	var lines []string
	for line := range slices.Chunk(values, 12) {
		line = slices.Clone(line)
		for i := range line {
			line[i] += base
		}
		lines = append(lines, "    "+formats.Join(line, separator))
	}
	return strings.Join(lines, lineEnd+"\n")
}

var identifier = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9_]{0,39}$`)

func (il *interleaver) checkPrefix() error {
	if il.Prefix = cmp.Or(il.Prefix, "arp"); !identifier.MatchString(il.Prefix) {
		return bad.Inputf("prefix %q is no identifier; use a letter and then up to 39 letters, digits or underscores",
			il.Prefix)
	}
	return nil
}

// ARP returns P and S reduced modulo K, or nil if the design has a plain table.
func (il interleaver) ARP() *design.Interleaver {
	given, places := system.Interleaver(il.Design)
	if !given.IsARP() {
		return nil
	}
	reduced := design.Interleaver{P: arith.Mod(given.P, places)}
	for _, shift := range given.S {
		reduced.S = append(reduced.S, arith.Mod(shift, places))
	}
	return &reduced
}

// N returns the number of sent bits.
func (il interleaver) N() int { _, n := il.Design.Size(); return n }

// Encoders returns the parity masks of each encoder.
func (il interleaver) Encoders() [][]design.Mask {
	return [][]design.Mask{il.Turbo.Masks.Of(0), il.Turbo.Masks.Of(1)}
}

func writeC(il interleaver) (File, error) {
	if err := il.checkPrefix(); err != nil {
		return File{}, err
	}
	if il.ofCouples() {
		return render("couples.h.tmpl", il)
	}
	return render("interleaver.h.tmpl", il)
}

// writeMATLAB writes a script with the table and, for a whole turbo code, an
// encoder. States count from 1 there.
func writeMATLAB(il interleaver) (File, error) {
	if il.ofCouples() {
		return writeCouplesMATLAB(il)
	}
	t := il.Turbo
	tr := trellis.New(t.Component.Feedback, t.Component.Feedforward)
	script := struct {
		interleaver
		Next, Parity           [2][]int
		TailInput, Circulation []int
		Sent                   []int
	}{interleaver: il, Sent: t.Sent()}
	circulation, _ := tr.Circulation(t.K)
	for state := range 1 << tr.Memory {
		for u := range 2 {
			script.Next[u] = append(script.Next[u], int(tr.Next[state][u])+1)
			script.Parity[u] = append(script.Parity[u], int(tr.Parity[state][u]))
		}
		script.TailInput = append(script.TailInput, int(tr.Tail[state]))
		script.Circulation = append(script.Circulation, int(circulation[state])+1)
	}
	return render("design.m.tmpl", script)
}

// writeVerilog writes a generator that adds one of Q increments modulo K. The
// inverse of an ARP is an ARP too; any other table is one of Q = K and P = 0.
func writeVerilog(il interleaver) (File, error) {
	if err := il.checkPrefix(); err != nil {
		return File{}, err
	}
	k, arp := len(il.Table), design.FromTable(il.Table)
	if own := il.ARP(); own != nil && !il.Inverse {
		arp = *own // many P and S give one table; the design's are those that its owner knows
	}
	var notes []string
	if !arp.IsARP() {
		arp = design.Interleaver{S: il.Table}
		notes = []string{fmt.Sprintf("The interleaver has no period up to %d, "+
			"so the generator stores all %d increments.", design.MaxPeriod, k)}
	}
	q := len(arp.S)
	increments := make([]int, q)
	for i := range increments {
		increments[i] = arith.Mod(il.Table[(i+1)%k]-il.Table[i], k)
	}
	write := writeLanes
	if il.Parallelism == 0 {
		write = func(g generator) (File, error) { return render("generator.v.tmpl", g) }
	}
	file, err := write(generator{il, k, q, arp.P, widthOf(q), arp.S, increments})
	file.Notes = append(notes, file.Notes...)
	return file, err
}

// generator is what the templates of Verilog draw on.
type generator struct {
	interleaver
	K, Q, P, LayerBits int
	S, Increments      []int
}
