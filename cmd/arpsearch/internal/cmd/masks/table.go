package masks

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/term"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/exchange/formats"
	"github.com/arpsearch/arpsearch/metrics/bound"
)

func (r masksReport) table() term.Table {
	t := term.Table{
		Title:  fmt.Sprintf("Masks of rate %v for K=%d, best first", r.Masks[0].Rate, r.K),
		Header: []string{"rate", "x", "parity", "dfree", "events", "threshold", "distance", "cost", "notes"},
		Notes: []string{
			"dfree and events (per 100 bits) are exact, for the weaker component code. The rest are estimates.",
			"threshold: the Eb/N0 in dB from which decoding converges, measured to about 0.02 dB.",
			"distance: what a good interleaver can be expected to reach. cost weighs the two; lower is better.",
		},
	}
	if r.Nested {
		t.Title = fmt.Sprintf("Nested masks for K=%d", r.K)
	} else {
		t.Notes = append(t.Notes, "front: no other row is better in both.")
	}
	decibels := func(x *float64) string {
		if x == nil {
			return "-"
		}
		return fmt.Sprintf("%.2f", *x)
	}
	for _, row := range r.Masks {
		perBit := func(s bound.Spectrum) float64 { return float64(s.Terms[0].Multiplicity) / float64(s.Period) }
		weaker := slices.MinFunc(row.Spectra[:], func(a, b bound.Spectrum) int {
			return cmp.Or(cmp.Compare(a.Terms[0].Weight, b.Terms[0].Weight), cmp.Compare(perBit(b), perBit(a)))
		})
		parity := maskList(row.Masks.Parity)
		if len(row.Masks.Parity2) > 0 {
			parity += " and " + maskList(row.Masks.Parity2)
		}
		t.Add(row.Rate, row.Masks.X, parity, weaker.Terms[0].Weight, fmt.Sprintf("%.0f", 100*perBit(weaker)),
			decibels(row.Threshold), fmt.Sprintf("%.1f", row.Distance), decibels(row.Cost), row.notes())
	}
	if slices.ContainsFunc(r.Masks, func(row maskRow) bool { return !row.SelfDecodable }) {
		t.Notes = append(t.Notes, "!: not self-decodable, as one encoder alone has rate 1.")
	}
	t.Notes = append(t.Notes, "Class map for the first row: "+formats.Join(r.Masks[0].ClassMap, " "))
	return t
}

func (row maskRow) notes() string {
	var notes []string
	if row.Front {
		notes = append(notes, "front")
	}
	switch row.Source {
	case "found":
	case "given":
		notes = append(notes, "given")
	default:
		notes = append(notes, "published")
	}
	if !row.SelfDecodable {
		notes = append(notes, "!")
	}
	return strings.Join(notes, " ")
}

func maskList(list []design.Mask) string {
	words := make([]string, len(list))
	for i, m := range list {
		words[i] = string(m)
	}
	return strings.Join(words, ",")
}
