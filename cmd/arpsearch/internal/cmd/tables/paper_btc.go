package tables

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/term"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/cell"
	"github.com/arpsearch/arpsearch/internal/system"
	"github.com/arpsearch/arpsearch/metrics/bound"
	"github.com/arpsearch/arpsearch/metrics/btc"
	"github.com/arpsearch/arpsearch/metrics/dmin"
	"github.com/arpsearch/arpsearch/published"
	"github.com/arpsearch/arpsearch/sim"
)

// The bit error rates of the paper's two operating points.
const simulatedBER, boundBER = 1e-6, 1e-11

// leastErrors at each of two points gives the Eb/N0 between them to about 0.05 dB.
const leastErrors = 20

var productHeadings = []string{
	"Description", "Stuffing bits", "dmin", "Coded bits", "Effective rate",
	"Eb/N0, BER 1e-6", "C/N, BER 1e-6", "CER, BER 1e-6",
	"Eb/N0, BER 1e-11", "C/N, BER 1e-11", "CER, BER 1e-11",
}

// tablesBTC has a column for each code, and a line for each of productHeadings.
func (t options) tablesBTC(rows []tableRow) (tables []term.Table, _ error) {
	for _, codes := range groups(rows, func(row tableRow) string { return row.code.Section }) {
		table := term.Table{
			Title: codes[0].code.Section + ": block turbo codes on QPSK", Header: []string{""},
			Notes: []string{"Eb/N0 and C/N are in dB. BER 1e-6 is simulated, and 1e-11 is from the union bound."},
		}
		var printed, computed [][]string
		unmeasured := false
		for _, row := range codes {
			table.Header = append(table.Header, fmt.Sprintf("%s bits, rate %v", row.size(), row.code.Rate))
			if !t.search {
				printed = append(printed, row.printedProduct())
			}
			if row.code.Misprint != "" {
				table.Notes = append(table.Notes, fmt.Sprintf("%s bits, rate %v does not add up as printed; it is %v.",
					row.size(), row.code.Rate, row.code.Design))
			}
			if !t.search && !t.computed {
				continue
			}
			point, measured, err := t.simulated(row)
			if err != nil {
				return nil, err
			}
			computed, unmeasured = append(computed, row.computedProduct(point, measured)), unmeasured || !measured
		}
		for i, heading := range productHeadings {
			if printed != nil {
				table.Rows = append(table.Rows, across(heading, printed, i))
				heading = "here*"
			}
			if computed != nil {
				table.Rows = append(table.Rows, across(heading, computed, i))
			}
		}
		if computed != nil {
			table.Notes = append(table.Notes, "Our error rates are estimates: at BER 1e-6 between two stored points, "+
				"and at 1e-11 from the first term of the union bound.")
		}
		if unmeasured {
			table.Notes = append(table.Notes, fmt.Sprintf(
				"A gap needs stored QPSK points of %d errors around BER 1e-6. 'arpsearch figures btc all' "+
					"measures them for the paper's codes, and 'simulate' for any.", leastErrors))
		}
		tables = append(tables, table)
	}
	return tables, nil
}

// across returns one line of a table that is held by columns.
func across(heading string, columns [][]string, line int) []string {
	cells := []string{heading}
	for _, column := range columns {
		cells = append(cells, column[line])
	}
	return cells
}

func (row tableRow) printedProduct() []string {
	claim := published.ProductClaims()[row.code.Name]
	d, _ := system.As[design.Product](row.code.Design)
	k, _ := d.Size()
	cells := append(description(cmp.Or(row.code.Misprint, d.String())),
		strconv.Itoa(claim.Dmin), strconv.Itoa(claim.N), fmt.Sprintf("%.3g", float64(k)/float64(claim.N)))
	for _, p := range []published.ErrorRatePoint{claim.Simulated, claim.Bound} {
		cells = append(cells, fmt.Sprint(p.EbN0), fmt.Sprint(p.EsN0), scientific(p.BLER, -1))
	}
	return cells
}

func (row tableRow) computedProduct(simulated published.ErrorRatePoint, measured bool) []string {
	d, _ := system.As[design.Product](row.code.Design)
	k, n := d.Size()
	distance, multiplicity := btc.Nominal(d)
	union := bound.Union{K: k, N: n, Terms: []dmin.Term{{Weight: distance, Multiplicity: multiplicity}}}
	ebn0 := btc.NominalEbN0(d, boundBER)
	point := func(ebn0, bler float64) []string {
		offset := sim.Settings{Modulation: "qpsk"}.Offset(d)
		return []string{fmt.Sprintf("%.2f", ebn0), fmt.Sprintf("%.2f", ebn0+offset), scientific(bler, 1)}
	}
	counted := []string{"-", "-", "-"}
	if measured {
		counted = point(simulated.EbN0, simulated.BLER)
	}
	return slices.Concat(description(d.String()),
		[]string{cell.Distance(row.record), strconv.Itoa(n), fmt.Sprintf("%.3g", float64(k)/float64(n))},
		counted, point(ebn0, union.BLER(ebn0)))
}

// description parts the notation of a product into its line codes and its stuffing.
func description(notation string) []string {
	fields, stuffing := strings.Split(notation, ":"), "0"
	if len(fields) > 1 && strings.Contains(fields[1], "+") {
		stuffing, fields = strings.TrimSuffix(fields[1], "+0"), slices.Delete(fields, 1, 2)
	}
	return []string{strings.Replace(strings.Join(fields, ":"), "x", " x ", 1), stuffing}
}

// scientific writes 2.8e-5, with so many decimals or as many as it takes.
func scientific(x float64, decimals int) string {
	return strings.Replace(strconv.FormatFloat(x, 'e', decimals, 64), "e-0", "e-", 1)
}

// simulated returns where the stored curve of the paper's settings meets simulatedBER.
func (t options) simulated(row tableRow) (_ published.ErrorRatePoint, found bool, _ error) {
	settings, err := sim.Settings{Modulation: "qpsk"}.For(row.code.Design)
	if err != nil {
		return published.ErrorRatePoint{}, false, err
	}
	curves, err := t.Study().Curves(row.record)
	i := slices.IndexFunc(curves, func(c sim.Curve) bool { return c.Settings == settings })
	if err != nil || i < 0 {
		return published.ErrorRatePoint{}, false, err
	}
	point, found := atBER(curves[i].Points, simulatedBER)
	return point, found, nil
}

// atBER interpolates, on a logarithmic scale, between the well-counted points on either side of a BER.
func atBER(points []sim.Point, ber float64) (_ published.ErrorRatePoint, found bool) {
	// Points further apart than this, in BER, may have a knee between them.
	const straight = 100
	points = slices.DeleteFunc(slices.Clone(points), func(p sim.Point) bool { return p.BlockErrors < leastErrors })
	i := slices.IndexFunc(points, func(p sim.Point) bool { return p.BER < ber })
	if i < 1 || points[i-1].BER > straight*points[i].BER {
		return published.ErrorRatePoint{}, false
	}
	above, below := points[i-1], points[i]
	way := math.Log(above.BER/ber) / math.Log(above.BER/below.BER)
	return published.ErrorRatePoint{
		EbN0: above.EbN0 + way*(below.EbN0-above.EbN0), BER: ber,
		BLER: above.BLER * math.Pow(below.BLER/above.BLER, way),
	}, true
}
