package btc

import (
	"math"

	"gonum.org/v1/gonum/mathext"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/metrics/dmin"
)

// Nominal returns the distance d1*d2 and the multiplicity A1*A2 of the plain
// product, as if d had no stuffing, puncturing or CRC.
func Nominal(d design.Product) (distance int, multiplicity int64) {
	rows, columns := Line(d.Rows), Line(d.Columns)
	return rows.Weight * columns.Weight, rows.Multiplicity * columns.Multiplicity
}

// NominalEbN0 returns the Eb/N0 in dB at which the first term of the union
// bound, as the literature writes it for product codes,
//
//	d/(n1*n2) * A1*A2 * Q(sqrt(2*R*d*Eb/N0)),
//
// falls to the given bit error rate. It is an estimate, from Nominal.
func NominalEbN0(d design.Product, ber float64) float64 {
	distance, multiplicity := Nominal(d)
	return ebn0(d, distance, float64(distance)*float64(multiplicity)/float64(d.Rows.N*d.Columns.N), ber)
}

// EbN0 is NominalEbN0 with the weight and the payload errors that r counted.
func EbN0(d design.Product, r dmin.Result, ber float64) float64 {
	k, _ := d.Size()
	return ebn0(d, r.Upper, float64(r.InformationWeight)/float64(k), ber)
}

// ebn0 solves errors * Q(sqrt(2*R*distance*Eb/N0)) = ber.
func ebn0(d design.Product, distance int, errors, ber float64) float64 {
	root := -mathext.NormalQuantile(min(ber/errors, 0.5))
	return 10 * math.Log10(root*root/(2*design.RateOf(d).Float()*float64(distance)))
}
