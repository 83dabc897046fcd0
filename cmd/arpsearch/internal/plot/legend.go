package plot

import (
	"image/color"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	sampleWidth vg.Length = 16
	entryHeight           = smallSize + 1.5
)

type legend struct {
	entries     []series
	box         vg.Rectangle
	rows        int
	columnWidth vg.Length
	framed      bool
}

// placeLegend puts the legend in a corner where it hides nothing, or else
// below the axes, on a page that grows to hold it.
func (p *page) placeLegend() {
	l := &p.legend
	for _, s := range p.series {
		if s.label != "" {
			s.label = shorten(s.label, smallSize, p.width-sampleWidth-5*gap)
			l.entries = append(l.entries, s)
			l.columnWidth = max(l.columnWidth, sampleWidth+textWidth(s.label, smallSize)+3*gap)
		}
	}
	if l.rows = len(l.entries); l.rows == 0 {
		return
	}
	size := vg.Point{X: l.columnWidth, Y: vg.Length(l.rows)*entryHeight + gap}
	inset := vg.Point{X: tickLength + 1, Y: tickLength + 1}
	low, high := p.frame.Min.Add(inset), p.frame.Max.Sub(inset).Sub(size)
	for _, corner := range []vg.Point{low, high, {X: high.X, Y: low.Y}, {X: low.X, Y: high.Y}} {
		l.box = vg.Rectangle{Min: corner, Max: corner.Add(size)}
		if l.framed = high.X >= low.X && high.Y >= low.Y && p.isFree(l.box); l.framed {
			return
		}
	}
	columns := min(max(int((p.width-gap)/l.columnWidth), 1), len(l.entries))
	l.rows = (len(l.entries) + columns - 1) / columns
	columns = (len(l.entries) + l.rows - 1) / l.rows
	size = vg.Point{X: vg.Length(columns) * l.columnWidth, Y: vg.Length(l.rows)*entryHeight + gap}
	l.box.Min = vg.Point{X: min((p.frame.Min.X+p.frame.Max.X-size.X)/2, p.width-size.X)}
	l.box.Max = l.box.Min.Add(size)
	p.height += size.Y
	p.frame = p.frame.Add(vg.Point{Y: size.Y})
}

// isFree reports whether no marker, line or bar comes near a box.
func (p *page) isFree(box vg.Rectangle) bool {
	margin := vg.Point{X: 2 * markerRadius, Y: 2 * markerRadius}
	area := draw.Canvas{Rectangle: vg.Rectangle{Min: box.Min.Sub(margin), Max: box.Max.Add(margin)}}
	crosses := func(line []vg.Point) bool { return len(line) > 1 && len(area.ClipLinesXY(line)) > 0 }
	for _, s := range p.series {
		places := p.places(s.points)
		if s.line != noLine && crosses(places) {
			return false
		}
		for _, place := range places {
			if area.Contains(place) {
				return false
			}
		}
		for _, bar := range s.bars {
			if crosses(p.places(bar[:])) {
				return false
			}
		}
	}
	return true
}

func (l legend) draw(c vg.Canvas) {
	if l.framed {
		c.SetColor(color.White)
		c.Fill(l.box.Path())
		setLine(c, thin, color.Gray{0xa0})
		c.Stroke(l.box.Path())
	}
	for i, s := range l.entries {
		left := vg.Point{
			X: l.box.Min.X + gap + vg.Length(i/l.rows)*l.columnWidth,
			Y: l.box.Max.Y - gap/2 - (vg.Length(i%l.rows)+0.5)*entryHeight,
		}
		if s.line != noLine {
			setLine(c, s.line, s.color)
			c.Stroke(polyline(left, left.Add(vg.Point{X: sampleWidth})))
		}
		s.mark(c, left.Add(vg.Point{X: sampleWidth / 2}))
		write(c, s.label, smallSize, left.Add(vg.Point{X: sampleWidth + gap}), alignLeft)
	}
}
