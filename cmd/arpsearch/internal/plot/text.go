package plot

import (
	"image/color"
	"strings"
	"unicode"

	xfont "golang.org/x/image/font"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/font/liberation"
	"gonum.org/v1/plot/vg"
)

// Labels switch style with these control characters. Text from a user passes
// through plain, so nothing in it is ever taken for markup.
const (
	italic      = "\x01"
	subscript   = "\x02"
	superscript = "\x03"
	roman       = "\x04"
)

const (
	labelSize vg.Length = 9
	smallSize vg.Length = 8
)

// plain replaces what no picture can show, such as control characters.
func plain(text string) string {
	return strings.Map(func(r rune) rune {
		if !unicode.IsGraphic(r) {
			return ' '
		}
		return r
	}, text)
}

// symbol sets a variable in italics, with a subscript.
func symbol(name, index string) string { return italic + name + subscript + index + roman }

var fonts = font.NewCache(liberation.Collection())

// run is a piece of a label in one style.
type run struct {
	text string
	face font.Face
	rise vg.Length
}

func runsOf(label string, size vg.Length) []run {
	var runs []run
	for style := roman; label != ""; {
		end := strings.IndexAny(label, italic+subscript+superscript+roman)
		if end == 0 {
			style, label = label[:1], label[1:]
			continue
		}
		if end < 0 {
			end = len(label)
		}
		r, f, scaled := run{text: label[:end]}, font.Font{Typeface: "Liberation", Variant: "Serif"}, size
		switch style {
		case italic:
			f.Style = xfont.StyleItalic
		case subscript:
			scaled, r.rise = 0.75*size, -0.2*size
		case superscript:
			scaled, r.rise = 0.75*size, 0.4*size
		}
		r.face = fonts.Lookup(f, scaled)
		runs, label = append(runs, r), label[end:]
	}
	return runs
}

func textWidth(label string, size vg.Length) (width vg.Length) {
	for _, r := range runsOf(label, size) {
		width += r.face.Width(r.text)
	}
	return width
}

// shorten cuts the middle out of a label that is wider than width.
func shorten(label string, size, width vg.Length) string {
	const mostRunes = 400
	runes := []rune(label)
	for keep := min(len(runes), mostRunes) / 2; keep > 0 && (len(label) > 4*mostRunes || textWidth(label, size) > width); keep-- {
		label = string(runes[:keep]) + "…" + string(runes[len(runes)-keep:])
	}
	return label
}

// Where a label's anchor lies along its width.
const (
	alignLeft   = 0
	alignCentre = 0.5
	alignRight  = 1
)

// write draws a label whose digits are centred on at.Y.
func write(c vg.Canvas, label string, size vg.Length, at vg.Point, align vg.Length) {
	at.X -= align * textWidth(label, size)
	at.Y -= 0.33 * size
	c.SetColor(color.Black)
	for _, r := range runsOf(label, size) {
		c.FillString(r.face, vg.Point{X: at.X, Y: at.Y + r.rise}, r.text)
		at.X += r.face.Width(r.text)
	}
}
