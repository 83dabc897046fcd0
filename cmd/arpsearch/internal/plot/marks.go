package plot

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
)

type lineStyle int

const (
	noLine lineStyle = iota
	solid
	dashed
	dotted
	dashDotted
	thin
)

const (
	lineWidth    vg.Length = 0.9
	thinWidth    vg.Length = 0.5
	markerRadius vg.Length = 2.1
)

func setLine(c vg.Canvas, style lineStyle, colour color.Color) {
	c.SetColor(colour)
	c.SetLineWidth(lineWidth)
	if style == thin {
		c.SetLineWidth(thinWidth)
	}
	c.SetLineDash(map[lineStyle][]vg.Length{dashed: {4, 2}, dotted: {1, 1.5}, dashDotted: {5, 1.5, 1, 1.5}}[style], 0)
}

func polyline(points ...vg.Point) vg.Path {
	var path vg.Path
	for i, p := range points {
		if i == 0 {
			path.Move(p)
		} else {
			path.Line(p)
		}
	}
	return path
}

// shape is a marker: a regular polygon, turned and scaled to look as large as
// the others. The zero shape is no marker.
type shape struct {
	corners     int
	turn, scale float64
}

var (
	circle  = shape{24, 0, 1}
	square  = shape{4, 0.125, 1.25}
	up      = shape{3, 0.25, 1.35}
	down    = shape{3, 0.75, 1.35}
	markers = []shape{circle, square, up, {4, 0, 1.3}, {5, 0.25, 1.15}, {3, 0.5, 1.35}}
)

func (s shape) appendTo(path *vg.Path, at vg.Point, radius vg.Length) {
	for i := range s.corners {
		sin, cos := math.Sincos(2 * math.Pi * (s.turn + float64(i)/float64(s.corners)))
		corner := at.Add(vg.Point{X: vg.Length(cos), Y: vg.Length(sin)}.Scale(radius * vg.Length(s.scale)))
		if i == 0 {
			path.Move(corner)
		} else {
			path.Line(corner)
		}
	}
	path.Close()
}

// mark draws the markers of a series.
func (s series) mark(c vg.Canvas, points ...vg.Point) {
	const perPath = 512 // viewers choke on one huge path
	radius := s.radius
	if radius == 0 {
		radius = markerRadius
	}
	for ; len(points) > 0 && s.marker != (shape{}); points = points[min(perPath, len(points)):] {
		var path vg.Path
		for _, p := range points[:min(perPath, len(points))] {
			s.marker.appendTo(&path, p, radius)
		}
		switch {
		case !s.hollow:
			c.SetColor(s.color)
			c.Fill(path)
			continue
		case radius <= markerRadius: // a larger one is a ring around other markers
			c.SetColor(color.White)
			c.Fill(path)
		}
		setLine(c, solid, s.color)
		c.SetLineWidth(0.7)
		c.Stroke(path)
	}
}
