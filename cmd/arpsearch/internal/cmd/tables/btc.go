package tables

import (
	"fmt"
	"math"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/term"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/cell"
	"github.com/arpsearch/arpsearch/internal/system"
	"github.com/arpsearch/arpsearch/metrics/btc"
	"github.com/arpsearch/arpsearch/published"
)

// productFigures is what tables adds to the row of a published product code.
type productFigures struct {
	// These leave out the stuffing, as the paper does.
	NominalDmin         int     `json:"nominal_dmin"`
	NominalMultiplicity int64   `json:"nominal_multiplicity"`
	NominalBound        float64 `json:"nominal_bound_ebn0_db"`
	// Bound is from the words that the stuffing leaves, if they were counted.
	Bound   float64                `json:"bound_ebn0_db,omitempty"`
	Printed published.ProductClaim `json:"printed"`
}

// product returns nil for a row of another system.
func (row tableRow) product() *productFigures {
	d, isProduct := system.As[design.Product](row.code.Design)
	if !isProduct {
		return nil
	}
	f := &productFigures{Printed: published.ProductClaims()[row.code.Name]}
	f.NominalDmin, f.NominalMultiplicity = btc.Nominal(d)
	f.NominalBound = math.Round(100*btc.NominalEbN0(d, f.Printed.Bound.BER)) / 100
	if row.record.Dmin.CountsExact {
		f.Bound = math.Round(100*btc.EbN0(d, row.record.Dmin, f.Printed.Bound.BER)) / 100
	}
	return f
}

// productTables lays out rows that are all product codes.
func productTables(rows []tableRow) []term.Table {
	codes := term.Table{
		Title:  "btc: sizes and minimum distances",
		Header: []string{"K", "rate", "rows", "columns", "stuffing", "N", "K/N", "dmin", "A1*A2", "mult", "checks"},
		Notes: []string{"Stuffing is unsent + sent. N and the distances are computed here, " +
			"and checked against the paper. " +
			"A1*A2 counts the lightest words of the plain product, and mult those that the stuffing leaves."},
	}
	rates := term.Table{
		Title:  "btc: Eb/N0 in dB on QPSK and AWGN",
		Header: []string{"K", "rate", "paper, BER 1e-6", "paper, BER 1e-11", "bound from A1*A2", "bound from mult"},
		Notes: []string{"The paper simulates BER 1e-6, and takes BER 1e-11 from the union bound. " +
			"The last two columns are " +
			"computed for 1e-11 from the bound's first term, and so are estimates."},
	}
	remarks := 0
	for _, row := range rows {
		d, _ := system.As[design.Product](row.code.Design)
		f := row.product()
		k, n := d.Size()
		verdict, bound := "ok", "-"
		if n != f.Printed.N || f.NominalDmin != f.Printed.Dmin {
			verdict = fmt.Sprintf("printed N=%d, dmin=%d", f.Printed.N, f.Printed.Dmin)
		}
		if row.code.Remark != "" {
			verdict += " " + footnote(remarks)
			codes.Notes = append(codes.Notes, footnote(remarks)+" "+row.code.Remark)
			remarks++
		}
		if f.Bound != 0 {
			bound = fmt.Sprintf("%.2f", f.Bound)
		}
		codes.Add(k, row.code.Rate, d.Rows, d.Columns, fmt.Sprintf("%d+%d", d.StuffUnsent, d.StuffSent),
			n, fmt.Sprintf("%.3f", design.RateOf(d).Float()),
			cell.Distance(row.record), f.NominalMultiplicity, cell.Multiplicity(row.record), verdict)
		rates.Add(k, row.code.Rate, fmt.Sprintf("%.2f", f.Printed.Simulated.EbN0),
			fmt.Sprintf("%.2f", f.Printed.Bound.EbN0), fmt.Sprintf("%.2f", f.NominalBound), bound)
	}
	return []term.Table{codes, rates}
}
