package plot

// Asymptote is a bound that is drawn far below the measurements, and the points that a paper prints.
type Asymptote struct{ Bound, Printed []XY }

// AddAsymptotes adds one to each curve of a figure of ErrorRates, and widens the axes to hold them.
func (f *Figure) AddAsymptotes(asymptotes []Asymptote, boundLabel string) {
	var bounds, printed []series
	star := shape{4, 0, 1.5}
	for i, a := range asymptotes {
		colour := nth(i, "").color
		bounds = append(bounds, series{points: a.Bound, color: colour, line: dashed})
		printed = append(printed, series{points: a.Printed, color: colour, marker: star, hollow: true})
	}
	for _, s := range append(bounds, printed...) {
		for _, p := range s.points {
			f.x.cover(p.X)
			f.y.cover(p.Y)
		}
	}
	f.x.pad(0)
	f.y.pad(0)
	f.addKeyed(bounds, series{label: plain(boundLabel), line: dashed})
	f.addKeyed(printed, series{label: "printed in the paper", marker: star, hollow: true})
}

// Energy draws the copies that each position of a circular buffer has gathered. Each line has a
// style of its own, since they overlap.
func Energy(lines []Line) Figure {
	f := Figure{x: newAxis("Position in the circular buffer"), y: newAxis("Copies received")}
	f.y.whole = true
	styles := []lineStyle{solid, dashed, dotted}
	for i, l := range lines {
		s := nth(i, l.Label)
		s.line, s.marker, s.points = styles[i%len(styles)], shape{}, l.Points
		f.series = append(f.series, s)
	}
	f.fitFromZero()
	f.y.min = -0.04 * f.y.max // so that a line at 0 is off the frame
	return f
}
