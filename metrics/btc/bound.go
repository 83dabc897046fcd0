package btc

import (
	"context"
	"math"
	"slices"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/metrics/bound"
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
// falls to the given bit error rate. It is an estimate, from Nominal, and is
// raised to the predicted waterfall where it would lie below.
func NominalEbN0(d design.Product, ber float64) float64 {
	distance, multiplicity := Nominal(d)
	k, n := d.Size()
	terms := []dmin.Term{{Weight: distance, Multiplicity: int64(distance) * multiplicity}}
	return max(bound.Union{K: k, N: n, Terms: terms}.EbN0(ber*float64(d.Rows.N*d.Columns.N)), waterfall(d, ber))
}

// EbN0 is NominalEbN0 with the words and the payload errors that r counted.
func EbN0(d design.Product, r dmin.Result, ber float64) float64 {
	union := bound.Of(d, r)
	union.Terms = slices.Clone(union.Terms)
	for i := range union.Terms {
		union.Terms[i].Multiplicity = union.Terms[i].InformationWeight
	}
	return max(union.EbN0(ber*float64(union.K)), waterfall(d, ber))
}

// waterfall returns the Eb/N0 in dB below which the decoder is not expected to
// reach a bit error rate, or -Inf. A wrong block has a wrong bit, so the BLER
// is then at most K times the BER.
func waterfall(d design.Product, ber float64) float64 {
	prediction, err := bound.Predict(context.Background(), d, dmin.Result{})
	prediction.Union.Terms = nil
	ebn0 := prediction.EbN0(ber * float64(prediction.Union.K))
	if err != nil || math.IsInf(ebn0, 1) {
		return math.Inf(-1)
	}
	return ebn0
}
