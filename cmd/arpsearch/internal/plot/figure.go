// Package plot draws the figures of a paper on turbo codes, from plain numbers.
//
// A function for each kind makes a [Figure], which is written as SVG, PNG or
// PDF. Series differ in marker as well as colour, so they survive a grey print.
// A hollow marker always stands for a bound, a filled one for a value.
package plot

import (
	"bytes"
	"image/color"
	"io"
	"math"
	"path/filepath"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/safefile"
	"github.com/arpsearch/arpsearch/internal/bad"
)

// XY is a point of a curve.
type XY struct{ X, Y float64 }

// Figure is a picture that is ready to be written.
type Figure struct {
	// Title stands above the axes. A paper has a caption instead.
	Title string
	// Width and Height are in inches. The zero values fit one column of a
	// two-column paper. A legend that finds no free corner adds to the height.
	Width, Height float64

	x, y   axis
	square bool
	series []series
}

// series is a set of points and the way to draw them. One with a label has an
// entry in the legend, even if it has no points.
type series struct {
	label  string
	points []XY
	color  color.Color
	line   lineStyle
	marker shape
	hollow bool
	radius vg.Length // of the marker; 0 for the usual one
	bars   [][2]XY   // intervals or stems
	capped bool      // the bars end in short strokes
}

// palette is the colours of Okabe and Ito, which the colour-blind tell apart.
var palette = []color.Color{
	color.RGBA{0x00, 0x72, 0xb2, 0xff}, color.RGBA{0xd5, 0x5e, 0x00, 0xff}, color.RGBA{0x00, 0x9e, 0x73, 0xff},
	color.RGBA{0xcc, 0x79, 0xa7, 0xff}, color.RGBA{0xe6, 0x9f, 0x00, 0xff}, color.RGBA{0x56, 0xb4, 0xe9, 0xff}, color.Black,
}

var neutral = color.Gray{0x50}

// nth returns the i-th series of a figure, with its own colour and marker.
func nth(i int, label string) series {
	return series{label: plain(label), color: palette[i%len(palette)], marker: markers[i%len(markers)]}
}

// Format is a kind of picture file, named as its extension.
type Format string

// The formats that Write knows.
const (
	SVG Format = "svg"
	PNG Format = "png"
	PDF Format = "pdf"
)

// FormatOf returns the format that a file's extension asks for.
func FormatOf(path string) (Format, error) {
	switch format := Format(strings.ToLower(strings.TrimPrefix(filepath.Ext(path), "."))); format {
	case SVG, PNG, PDF:
		return format, nil
	}
	return "", bad.Inputf("cannot tell the picture's format from %q; end its name in .svg, .png or .pdf", path)
}

// Save writes the figure to a file, in the format of its extension.
func (f Figure) Save(path string) error {
	format, err := FormatOf(path)
	if err != nil {
		return err
	}
	var picture bytes.Buffer
	if err := f.Write(&picture, format); err != nil {
		return err
	}
	return safefile.Write(path, picture.Bytes())
}

// Write draws the figure. The same figure always gives the same bytes.
func (f Figure) Write(w io.Writer, format Format) error {
	const dotsPerInch, leastInches, mostInches = 300, 1.5, 20.0
	if f.Width == 0 {
		f.Width = 3.5
	}
	if f.Height == 0 {
		f.Height = 0.8 * f.Width
		if f.square {
			f.Height = f.Width - 0.1
		}
	}
	if !(min(f.Width, f.Height) >= leastInches*0.8 && f.Width >= leastInches && max(f.Width, f.Height) <= mostInches) {
		return bad.Inputf("a figure of %g by %g inches is out of range; each side must be %g to %g", f.Width, f.Height, leastInches, mostInches)
	}
	page := f.layOut()
	var canvas interface {
		vg.CanvasSizer
		io.WriterTo
	}
	switch format {
	case SVG:
		canvas = &svg{Canvas: vgsvg.New(page.width, page.height)}
	case PNG:
		canvas = vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(page.width, page.height), vgimg.UseDPI(dotsPerInch))}
	case PDF:
		canvas = newPDF(page.width, page.height)
	default:
		return bad.Inputf("picture format %q is unknown; use svg, png or pdf", format)
	}
	page.draw(draw.New(canvas))
	_, err := canvas.WriteTo(w)
	return err
}

func finite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }

// fitFromZero fits the axes to the points of all series, with y starting at 0.
func (f *Figure) fitFromZero() {
	f.y.cover(0)
	for _, s := range f.series {
		for _, p := range s.points {
			f.x.cover(p.X)
			f.y.cover(p.Y)
		}
	}
	f.x.pad(0)
	f.y.pad(0)
	f.y.min = 0
}
