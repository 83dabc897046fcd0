package kernel

import "math"

// signs holds for each byte 8 floats of zero, with the signs of its bits.
var signs = func() []float32 {
	table := Aligned[float32](256 * 8)
	for i := range table {
		table[i] = math.Float32frombits(uint32(i/8>>(i%8)) << 31)
	}
	return table
}()

// Antipodal sends each bit as +amplitude for 0 and -amplitude for 1, adds the
// noise, Lanes samples a position, and writes the sum times scale, rounded and
// saturated. That product must lie within ±2^31.
func Antipodal(dst []Vector, bits []uint16, noise []float32, amplitude, scale float32) {
	need(len(bits) == len(dst) && len(noise) >= Lanes*len(dst))
	if useAVX2 && len(dst) > 0 {
		antipodal(&dst[0], &bits[0], &noise[0], len(dst), &signs[0], amplitude, scale)
		return
	}
	sent := [2]float32{amplitude, -amplitude}
	for i, word := range bits {
		for l := range Lanes {
			dst[i][l] = saturate((sent[word>>l&1] + noise[Lanes*i+l]) * scale)
		}
	}
}

// Constellation is up to 8 points on a line, or 8 in the plane.
type Constellation struct {
	Width, Dimensions int // the bits and the coordinates of a symbol
	// Points[d][label] is coordinate d; bit j of a symbol is 1<<j in its label.
	Points [2][8]float32
}

// Demap sends symbols of c.Width bits, multiplies each by its gain and adds
// noise. For each bit it writes scale times the squared distance to the nearest
// point with a 1 less that to the nearest with a 0. A symbol takes Lanes gains,
// and Lanes noise samples for each dimension.
func (c *Constellation) Demap(dst []Vector, bits []uint16, noise, gain []float32, scale float32) {
	symbols := len(dst) / c.Width
	need(len(bits) == symbols*c.Width && len(gain) >= Lanes*symbols && len(noise) >= Lanes*symbols*c.Dimensions)
	if useAVX2 && symbols > 0 {
		routine := demappers[c.Dimensions-1][c.Width-1]
		routine(&dst[0], &bits[0], &noise[0], &gain[0], symbols, &c.Points[0][0], scale)
		return
	}
	for s := range symbols {
		for l := range Lanes {
			label := 0
			for j, word := range bits[s*c.Width:][:c.Width] {
				label |= int(word>>l&1) << j
			}
			distance := c.distances(label, gain[s*Lanes+l], noise[s*c.Dimensions*Lanes+l:])
			for j := range c.Width {
				nearest := [2]float32{math.MaxFloat32, math.MaxFloat32}
				for p, d := range distance[:1<<c.Width] {
					nearest[p>>j&1] = min(nearest[p>>j&1], d)
				}
				dst[s*c.Width+j][l] = saturate((nearest[1] - nearest[0]) * scale)
			}
		}
	}
}

var demappers = [2][3]func(dst *Vector, bits *uint16, noise, gain *float32, symbols int,
	points *float32, scale float32){
	{demap1x1, demap2x1, demap3x1},
	{2: demap3x2},
}

func (c *Constellation) distances(label int, gain float32, noise []float32) (distance [8]float32) {
	for d, points := range c.Points[:c.Dimensions] {
		y := float32(gain*points[label]) + noise[d*Lanes]
		for p, x := range points[:1<<c.Width] {
			miss := y - float32(gain*x)
			distance[p] += float32(miss * miss)
		}
	}
	return distance
}

func saturate(x float32) int16 {
	return int16(math.RoundToEven(float64(min(max(x, -math.MaxInt16), math.MaxInt16))))
}
