package plot

import (
	"bytes"
	"fmt"
	"io"
	"regexp"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgsvg"
)

// svg is a canvas whose text stays editable, and keeps its width where the
// viewer has to use another font.
type svg struct {
	*vgsvg.Canvas
	widths []vg.Length // of each text element
}

func (c *svg) FillString(face font.Face, at vg.Point, text string) {
	c.widths = append(c.widths, face.Width(text))
	c.Canvas.FillString(face, at, text)
}

var svgTextStart = regexp.MustCompile(`<text [^>]*font-family:Liberation Serif`)

func (c *svg) WriteTo(w io.Writer) (int64, error) {
	var file bytes.Buffer
	if _, err := c.Canvas.WriteTo(&file); err != nil {
		return 0, err
	}
	next := 0
	n, err := w.Write(svgTextStart.ReplaceAllFunc(file.Bytes(), func(start []byte) []byte {
		next++
		return fmt.Appendf(nil, `<text xml:space="preserve" textLength="%.2f" lengthAdjust="spacingAndGlyphs"%s,Times New Roman,Times,serif`,
			c.widths[next-1].Points(), start[len("<text"):])
	}))
	return int64(n), err
}
