// Package export is the command arpsearch export.
package export

import (
	"bytes"
	"cmp"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/app"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/option"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/resolve"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/results"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/safefile"
	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/exchange"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/exchange/export"
	"github.com/arpsearch/arpsearch/sim"
)

var exportFormats = append(exchange.Formats(), "vectors", "curve-csv", "curve-aff3ct")

// options is the flags of export.
type options struct {
	*app.App
	flags          *resolve.Flags
	format, output string
	source         export.Source
	decoder        codec.Options
	frames         int
	ebn0           []float64
	curves         []int
}

// New returns the command.
func New(a *app.App) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "export [DESIGN]",
		Short: "Write a design, test vectors or curves for other tools",
		Long: `Write a design for another tool. Tables count from 0, except MATLAB's, and hold Pi:
interleaved[i] = natural[Pi(i)]. What a format cannot hold is said on standard error.

  json          the design file, with the metrics that are on record
  design-csv    the design as a row of the table that import reads
  table, csv    the permutation: one number a line, or the columns i and pi
  npy           the permutation as a NumPy array
  aff3ct        AFF3CT's interleaver file; its command line goes to standard error
  matlab        a script for MATLAB or Octave with the table and an encoder
  c             a header with the table, P, S and the masks
  verilog       an address generator that only adds, and its test bench; see --parallelism
  mem, coe, mif the permutation as a ROM, for $readmemh, Xilinx and Intel
  dot           the correlation graph, for Graphviz
  vectors       frames to check an encoder and a decoder bit for bit; -o names a folder
  curve-csv     the stored error rates, or those in a file that plot reads
  curve-aff3ct  one such curve as AFF3CT's result table, for PyBER

Without --format, the extension of -o decides; without both, the format is json.`,
		Example: `  arpsearch export best:1504:4/5 -o uplink.m
  arpsearch export r1-167413:6:1504:4/5 --format verilog --deinterleaver
  arpsearch export lte:40 --format vectors --llr-bits 6 --frames 100 -o vectors`,
		GroupID: app.GroupFiles,
		Args:    cobra.MaximumNArgs(1),
	}
	c := &options{App: a, flags: option.Design(cmd), output: "-", frames: codec.Lanes}
	option.Var(cmd, &c.format, option.Lowered, "format", "the `FORMAT`, one of those above")
	option.Complete(cmd, "format", exportFormats...)
	option.OutputVar(cmd, &c.output, "write to `FILE`; - is standard output")
	cmd.Flags().BoolVar(&c.source.Inverse, "deinterleaver", false, "write the inverse of Pi")
	cmd.Flags().StringVar(&c.source.Prefix, "prefix", "arp", "start the identifiers in C and Verilog with `NAME`")
	option.Var(cmd, &c.source.Parallelism, option.Count, "parallelism",
		"give Verilog a bank and an address for each of `N` lanes; decode vectors in N sub-blocks")
	option.Var(cmd, &c.frames, option.Count, "frames", "make vectors of `N` frames (default 16)")
	option.Var(cmd, &c.ebn0, option.SNRs, "ebn0",
		"send the vectors at these `POINTS` in turn (default 8 from the Shannon limit up)")
	option.Decoder(cmd, &c.decoder)
	results.CurvesVar(cmd, &c.curves)
	app.MarkSavesNothing(cmd)
	option.Group(cmd, "File", "format output deinterleaver prefix parallelism")
	option.Group(cmd, "Test vectors", "frames ebn0")
	cmd.RunE = func(_ *cobra.Command, args []string) error { return c.run(args) }
	return cmd
}

func (c *options) run(args []string) error {
	if c.format == "" && c.output != "-" && !strings.EqualFold(filepath.Ext(c.output), ".json") {
		c.format = export.FormatOf(c.output)
		if c.format == "" {
			return bad.Inputf("cannot tell the format from the name %s; give --format", c.output)
		}
	}
	c.format = cmp.Or(c.format, "json")
	switch {
	case !slices.Contains(exportFormats, c.format):
		return bad.Inputf("format %q is unknown; use %s", c.format, strings.Join(exportFormats, ", "))
	case c.source.Inverse && !slices.Contains(export.InterleaverFormats(), c.format):
		return bad.Inputf("--deinterleaver needs a format that holds a table, which %s is not", c.format)
	case c.source.Parallelism > 0 && c.format != "verilog" && c.format != "vectors":
		return bad.Inputf("--parallelism is for the formats verilog and vectors, not %s", c.format)
	case c.format == "vectors":
		c.decoder.Parallelism = c.source.Parallelism
		return c.vectors(args)
	case c.JSON && c.output == "-" && c.format != "json":
		return bad.Inputf("--json and --format %s both ask for standard output; add -o FILE", c.format)
	}
	if err := c.CheckOutput(c.output); err != nil {
		return err
	}
	write := c.designFile
	if strings.HasPrefix(c.format, "curve-") {
		write = c.curveFile
	}
	file, err := write(args)
	if err != nil {
		return err
	}
	return c.Deliver(c.output, file.Content, file.Notes...)
}

func (c *options) designFile(args []string) (file export.File, err error) {
	r, err := c.Design(c.flags, args)
	if err != nil {
		return file, err
	}
	switch c.format {
	case "json", "design-csv":
		var out bytes.Buffer
		file.Notes, err = exchange.WriteDesign(&out, c.format, r)
		file.Content = out.Bytes()
	default:
		c.source.Design, c.source.Name, c.source.Iterations = r.Design, r.Name, c.decoder.Iterations
		if c.output != "-" {
			c.source.Path = c.output
		}
		return export.Interleaver(c.format, c.source)
	}
	return file, err
}

func (c *options) curveFile(args []string) (file export.File, err error) {
	r, err := results.Read(c.App, c.flags, args)
	if err == nil {
		err = r.Choose(c.curves)
	}
	if err != nil {
		return file, err
	}
	if c.format == "curve-csv" {
		var out bytes.Buffer
		err := exchange.WriteCurves(&out, r.Curves...)
		return export.File{Content: out.Bytes()}, err
	}
	if len(r.Curves) > 1 {
		return file, bad.Inputf("AFF3CT's table holds one curve; choose it with --curves:%s", r.ListCurves())
	}
	k := 0
	if at := r.IndexOf(r.Curves[0].Design); at >= 0 {
		k, _ = r.Records[at].Design.Size()
	}
	return export.CurveAFF3CT(r.Curves[0], k), nil
}

func (c *options) vectors(args []string) error {
	r, err := c.Design(c.flags, args)
	if err != nil {
		return err
	}
	if c.ebn0 == nil {
		c.ebn0 = export.Ladder(r.Design)
	} else if slices.Min(c.ebn0) < sim.MinEbN0 || slices.Max(c.ebn0) > sim.MaxEbN0 {
		return bad.Inputf("--ebn0 is out of range; it must be %d to %d dB", sim.MinEbN0, sim.MaxEbN0)
	}
	vectors, err := export.NewVectors(r.Design, c.decoder, c.frames, c.ebn0, c.Seed)
	if err != nil {
		return err
	}
	var done app.Written
	if algorithm := vectors.Decoder.Algorithm; algorithm == codec.MaxLog || algorithm == codec.LogMAP {
		done.Notes = []string{"This decoder runs in floating point, " +
			"so hardware cannot match its wrong frames bit for bit."}
	}
	whole, err := export.JSON(vectors)
	if err != nil {
		return err
	}
	if c.output == "-" {
		return c.Deliver(c.output, whole, done.Notes...)
	}
	if err := os.MkdirAll(c.output, 0o777); err != nil {
		return bad.Inputf("-o names the folder of the vectors: %w", err)
	}
	files := vectors.Files()
	files["vectors.json"] = whole
	var set []safefile.File
	for _, name := range slices.Sorted(maps.Keys(files)) {
		path := filepath.Join(c.output, name)
		done.Files, set = append(done.Files, path), append(set, safefile.File{Path: path, Content: files[name]})
	}
	if err := c.WriteFiles(set...); err != nil {
		return err
	}
	return c.Announce(done)
}
