// Package portable computes elementary functions that give the same bits on
// every CPU, which those of package math do not. It uses only operations that
// IEEE 754 defines exactly, and rounds each product by an explicit conversion
// so that the compiler cannot fuse it with a sum.
package portable

import "math"

// Exp returns e^x, with a relative error below 1e-13.
func Exp(x float64) float64 {
	switch {
	case x < -750:
		return 0
	case !(x < 750):
		return x + math.Inf(1)
	}
	n := math.Round(x / math.Ln2)
	r := x - float64(n*math.Ln2)
	sum := 1.0
	for i := 13.0; i > 0; i-- {
		sum = 1 + sum*r/i
	}
	return math.Ldexp(sum, int(n))
}

// Log returns the natural logarithm, with a relative error below 1e-13.
func Log(x float64) float64 {
	if !(x > 0) || math.IsInf(x, 1) {
		return math.Log(x)
	}
	fraction, n := math.Frexp(x)
	if fraction < math.Sqrt2/2 {
		fraction, n = fraction+fraction, n-1
	}
	// log f = 2 atanh s
	s := (fraction - 1) / (fraction + 1)
	sum := 0.0
	for i := 21.0; i > 0; i -= 2 {
		sum = 2/i + float64(sum*s*s)
	}
	return float64(sum*s) + float64(float64(n)*math.Ln2)
}

// FromDB returns the power ratio of a figure in dB.
func FromDB(db float64) float64 { return Exp(float64(db * (math.Ln10 / 10))) }

// DB returns a power ratio in dB.
func DB(ratio float64) float64 { return float64(Log(ratio) * (10 / math.Ln10)) }
