package plot

// Densities draws probability densities of LLRs, whose points are in rising order.
func Densities(lines []Line) Figure {
	f := Figure{x: newAxis("LLR"), y: newAxis("Probability density")}
	f.y.cover(0)
	for i, l := range lines {
		s := nth(i, l.Label)
		s.line, s.marker, s.points = solid, shape{}, l.Points
		for _, p := range l.Points {
			f.x.cover(p.X)
			f.y.cover(p.Y)
		}
		f.series = append(f.series, s)
	}
	f.x.pad(0)
	f.y.pad(0)
	f.y.min = 0
	return f
}
