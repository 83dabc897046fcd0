package plot

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	gap        vg.Length = 3
	tickLength vg.Length = 3
)

// page is a figure with a place for each of its parts.
type page struct {
	Figure
	width, height  vg.Length
	frame          vg.Rectangle
	xTicks, yTicks []tick
	legend         legend
}

func (f Figure) layOut() page {
	p := page{Figure: f, width: vg.Length(f.Width) * vg.Inch, height: vg.Length(f.Height) * vg.Inch}
	xSpacing := vg.Length(32)
	if f.x.whole && f.x.max < 100 {
		xSpacing = 20
	}
	p.xTicks, p.yTicks = f.x.ticks(max(int(p.width/xSpacing), 2)), f.y.ticks(max(int(p.height/25), 2))
	var widest vg.Length
	for _, t := range p.yTicks {
		widest = max(widest, textWidth(t.label, smallSize))
	}
	p.frame.Min = vg.Point{X: labelSize + widest + 3*gap, Y: labelSize + smallSize + 3*gap}
	p.frame.Max = vg.Point{X: p.width - 3*gap, Y: p.height - 2*gap}
	if f.Title != "" {
		p.Title = shorten(plain(f.Title), labelSize, p.frame.Size().X)
		p.frame.Max.Y -= labelSize + gap
	}
	if size := p.frame.Size(); f.square {
		side := min(size.X, size.Y)
		p.frame.Max = p.frame.Min.Add(vg.Point{X: side, Y: side})
	}
	p.placeLegend()
	return p
}

func (p page) at(v XY) vg.Point {
	size := p.frame.Size()
	return p.frame.Min.Add(vg.Point{X: size.X * vg.Length(p.x.fraction(v.X)), Y: size.Y * vg.Length(p.y.fraction(v.Y))})
}

// places returns where the points lie that the axes can show.
func (p page) places(points []XY) []vg.Point {
	var places []vg.Point
	for _, v := range points {
		if p.x.shows(v.X) && p.y.shows(v.Y) {
			places = append(places, p.at(v))
		}
	}
	return places
}

func (p page) draw(c draw.Canvas) {
	c.SetColor(color.White)
	c.Fill(c.Rectangle.Path())
	p.drawAxes(c)
	inside := draw.Canvas{Canvas: c.Canvas, Rectangle: p.frame}
	for _, s := range p.series {
		places := p.places(s.points)
		if s.line != noLine && len(places) > 1 {
			setLine(c, s.line, s.color)
			for _, piece := range inside.ClipLinesXY(places) {
				c.Stroke(polyline(piece...))
			}
		}
		p.drawBars(inside, s)
	}
	for _, s := range p.series {
		s.mark(c, p.places(s.points)...)
	}
	p.legend.draw(c)
}

func (p page) drawBars(c draw.Canvas, s series) {
	const halfCap = 1.6
	setLine(c, solid, s.color)
	if s.capped {
		setLine(c, thin, s.color)
	}
	for _, bar := range s.bars {
		low, high := bar[0], bar[1]
		cut := low.Y < p.y.min
		low.Y = max(low.Y, p.y.min)
		ends := p.places([]XY{low, high})
		c.Stroke(polyline(ends...))
		for i, end := range ends {
			if s.capped && !(cut && i == 0) {
				c.Stroke(polyline(end.Sub(vg.Point{X: halfCap}), end.Add(vg.Point{X: halfCap})))
			}
		}
	}
}

func (p page) drawAxes(c draw.Canvas) {
	low, high := p.frame.Min, p.frame.Max
	rule := func(t tick, from, to, inward vg.Point) {
		shade, length := color.Gray{0xd4}, tickLength
		if t.label == "" {
			shade, length = color.Gray{0xee}, tickLength/2
		}
		setLine(c, thin, shade)
		c.SetLineWidth(0.35)
		c.Stroke(polyline(from, to))
		setLine(c, thin, color.Black)
		c.Stroke(append(polyline(from, from.Add(inward.Scale(length))), polyline(to, to.Sub(inward.Scale(length)))...))
	}
	for _, t := range p.yTicks {
		y := p.at(XY{p.x.min, t.value}).Y
		rule(t, vg.Point{X: low.X, Y: y}, vg.Point{X: high.X, Y: y}, vg.Point{X: 1})
		write(c, t.label, smallSize, vg.Point{X: low.X - gap, Y: y}, alignRight)
	}
	for _, t := range p.xTicks {
		x := p.at(XY{t.value, p.y.min}).X
		rule(t, vg.Point{X: x, Y: low.Y}, vg.Point{X: x, Y: high.Y}, vg.Point{Y: 1})
		write(c, t.label, smallSize, vg.Point{X: x, Y: low.Y - gap - smallSize/2}, alignCentre)
	}
	setLine(c, thin, color.Black)
	c.Stroke(p.frame.Path())

	centre := low.Add(high).Scale(0.5)
	write(c, p.x.label, labelSize, vg.Point{X: centre.X, Y: low.Y - smallSize - 1.5*gap - labelSize/2}, alignCentre)
	write(c, p.Title, labelSize, vg.Point{X: centre.X, Y: high.Y + gap + labelSize/2 + 1}, alignCentre)
	c.Push()
	c.Translate(vg.Point{X: gap/2 + labelSize/2, Y: centre.Y})
	c.Rotate(math.Pi / 2)
	write(c, p.y.label, labelSize, vg.Point{}, alignCentre)
	c.Pop()
}
