package plot

import (
	"bytes"
	"image"
	"image/color"
	"io"
	"math"
	"strings"
	"time"

	"codeberg.org/go-pdf/fpdf"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// pdf is a canvas that embeds a Unicode subset of its fonts, as publishers ask.
// Gonum's own writes Latin-1 only, which garbles a minus sign or a Greek letter.
type pdf struct {
	doc           *fpdf.Fpdf
	width, height vg.Length
	embedded      map[string]bool
}

func newPDF(width, height vg.Length) *pdf {
	doc := fpdf.NewCustom(&fpdf.InitType{UnitStr: "pt", Size: fpdf.SizeType{Wd: width.Points(), Ht: height.Points()}})
	doc.SetCatalogSort(true)
	doc.SetCreationDate(time.Unix(0, 0).UTC())
	doc.SetModificationDate(time.Unix(0, 0).UTC())
	doc.AddPage()
	doc.SetLineJoinStyle("round")
	return &pdf{doc, width, height, map[string]bool{}}
}

// xy returns a point as fpdf counts it, from the top of the page.
func (c *pdf) xy(p vg.Point) (x, y float64) { return p.X.Points(), (c.height - p.Y).Points() }

func (c *pdf) Size() (width, height vg.Length) { return c.width, c.height }
func (c *pdf) SetLineWidth(width vg.Length)    { c.doc.SetLineWidth(width.Points()) }
func (c *pdf) Push()                           { c.doc.TransformBegin() }
func (c *pdf) Pop()                            { c.doc.TransformEnd() }
func (c *pdf) Translate(p vg.Point)            { c.doc.TransformTranslate(p.X.Points(), -p.Y.Points()) }
func (c *pdf) Rotate(radians float64) {
	c.doc.TransformRotate(radians*180/math.Pi, 0, c.height.Points())
}
func (c *pdf) Scale(x, y float64)  { c.doc.TransformScale(100*x, 100*y, 0, c.height.Points()) }
func (c *pdf) Stroke(path vg.Path) { c.paint(path, "D") }
func (c *pdf) Fill(path vg.Path)   { c.paint(path, "F") }

func (c *pdf) DrawImage(vg.Rectangle, image.Image) { panic("plot: figures hold no images") }

func (c *pdf) SetLineDash(pattern []vg.Length, offset vg.Length) {
	dashes := make([]float64, len(pattern))
	for i, length := range pattern {
		dashes[i] = length.Points()
	}
	c.doc.SetDashPattern(dashes, offset.Points())
}

func (c *pdf) SetColor(colour color.Color) {
	v := color.RGBAModel.Convert(colour).(color.RGBA)
	r, g, b := int(v.R), int(v.G), int(v.B)
	c.doc.SetDrawColor(r, g, b)
	c.doc.SetFillColor(r, g, b)
	c.doc.SetTextColor(r, g, b)
}

func (c *pdf) paint(path vg.Path, style string) {
	for _, step := range path {
		switch step.Type {
		case vg.MoveComp:
			c.doc.MoveTo(c.xy(step.Pos))
		case vg.LineComp:
			c.doc.LineTo(c.xy(step.Pos))
		case vg.CloseComp:
			c.doc.ClosePath()
		default:
			panic("plot: figures hold only straight lines")
		}
	}
	if len(path) > 0 {
		c.doc.DrawPath(style)
	}
}

func (c *pdf) FillString(face font.Face, at vg.Point, text string) {
	name := face.Name()
	if !c.embedded[name] {
		var file bytes.Buffer
		_, err := face.Face.WriteSourceTo(nil, &file)
		c.doc.SetError(err)
		c.doc.AddUTF8FontFromBytes(name, "", file.Bytes())
		c.embedded[name] = true
	}
	c.doc.SetFont(name, "", face.Font.Size.Points())
	x, y := c.xy(at)
	c.doc.Text(x, y, strings.Map(func(r rune) rune {
		if glyph, err := face.Face.GlyphIndex(nil, r); err != nil || glyph == 0 || r > math.MaxUint16 {
			return '?'
		}
		return r
	}, text))
}

func (c *pdf) WriteTo(w io.Writer) (int64, error) {
	var file bytes.Buffer
	if err := c.doc.Output(&file); err != nil {
		return 0, err
	}
	return file.WriteTo(w)
}
