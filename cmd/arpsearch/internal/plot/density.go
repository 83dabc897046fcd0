package plot

// Densities draws probability densities of LLRs, whose points are in rising order.
func Densities(lines []Line) Figure {
	f := Figure{x: newAxis("LLR"), y: newAxis("Probability density")}
	for i, l := range lines {
		s := nth(i, l.Label)
		s.line, s.marker, s.points = solid, shape{}, l.Points
		f.series = append(f.series, s)
	}
	f.fitFromZero()
	return f
}
