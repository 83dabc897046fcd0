package formats

import (
	"cmp"
	"html"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/sim"
)

// figure is a number in a table of error rates.
type figure struct {
	value float64
	// rounding is half a unit of its last digit.
	rounding float64
	// mark is < for an upper bound, ~ for an estimate, and >~ for an estimated lower bound.
	mark string
}

var figureCell = regexp.MustCompile(`^(<|~|>~)?([-+]?(?:\d+|[.,]\d+|\d+[.,]\d*))(?:[eE]([-+]?\d+))?\s*(%|dB)?$`)

// parseFigure reads a number that is below a thousand, so that a comma in it is a decimal mark.
func parseFigure(cell string) (figure, error) {
	parts := figureCell.FindStringSubmatch(strings.ReplaceAll(html.UnescapeString(bare(cell)), `\`, ""))
	if parts == nil {
		return figure{}, bad.Inputf("%q is not a number", clip(cell))
	}
	digits := strings.Replace(parts[2], ",", ".", 1)
	exponent, _ := strconv.Atoi(parts[3])
	if parts[4] == "%" {
		exponent -= 2
	}
	value, err := strconv.ParseFloat(digits+"e"+strconv.Itoa(exponent), 64)
	if err != nil {
		return figure{}, bad.Inputf("%q is out of range", clip(cell))
	}
	_, decimals, _ := strings.Cut(digits, ".")
	return figure{value, math.Pow10(exponent-len(decimals)) / 2, parts[1]}, nil
}

func isFigure(cell string) bool {
	_, err := parseFigure(cell)
	return err == nil
}

// quoted returns a rate that comes without counts, or NaN: a 0 or a bound then says nothing.
func (f figure) quoted() float64 {
	if f.value == 0 || f.mark == "<" {
		return math.NaN()
	}
	return f.value
}

var groupedCount = regexp.MustCompile(`^[1-9]\d{0,2}([,.'’\p{Zs}]\d{3})+$`)

// parseCount reads a count of frames or errors, which may pass 32 bits or be rounded, as in 1.23e+08.
func parseCount(cell string) (int64, error) {
	const most = 1 << 62
	if cell = bare(cell); groupedCount.MatchString(cell) {
		cell = key(cell)
	}
	f, err := parseFigure(cell)
	if err != nil || f.value != math.Trunc(f.value) || math.Abs(f.value) > most {
		return 0, bad.Inputf("%q is not a count", clip(cell))
	}
	return int64(f.value), nil
}

// pointRow is the cells of one point that hold something, by their fields.
type pointRow map[string]string

func (r pointRow) set(field string, cells []string, i int) {
	if i < len(cells) && !slices.Contains([]string{"", "-", "nan", "na", "n/a"}, strings.ToLower(cells[i])) {
		r[field] = cells[i]
	}
}

// point reports false for a row that says nothing of this curve.
func (r pointRow) point() (p sim.Point, has bool, err error) {
	read := func(field string) figure {
		if r[field] == "" {
			return figure{value: math.NaN()}
		}
		f, fault := parseFigure(r[field])
		err = cmp.Or(err, fault)
		return f
	}
	count := func(field string) int64 {
		n, fault := parseCount(cmp.Or(r[field], "0"))
		err = cmp.Or(err, fault)
		return n
	}
	bler, ber := read("bler"), read("ber")
	p = sim.Point{EbN0: read("ebn0").value, EsN0: read("esn0").value, BLER: bler.value, BER: ber.value}
	p.Frames, p.BlockErrors, p.BitErrors = count("frames"), count("errors"), count("biterrors")
	if r["design"] != "" { // other tools mean other things by these headings
		p.Undetected, p.Iterations, p.Seconds = count("undetected"), count("iterations"), read("seconds").value
	}
	marked := map[string]sim.Method{"~": sim.Splitting, ">~": sim.SplittingBound}[bler.mark]
	method := cmp.Or(marked, sim.Method(r["method"]))
	switch {
	case r["ebn0"] == "":
		return p, false, bad.Inputf("the row has no Eb/N0")
	case method == sim.Splitting || method == sim.SplittingBound:
		p.Method, p.Floor, p.Low, p.High = method, &sim.Floor{}, read("low").value, read("high").value
	case r["frames"] != "" && r["errors"] != "" && method != sim.Quoted:
		if p.BlockErrors == 0 && (bler.mark == "<" || p.BLER*float64(p.Frames) < 1.5) {
			// We print the upper bound here, and AFF3CT the rates of one error.
			p.BLER, p.BER = 0, min(p.BER, 0) // NaN stays
		}
	default:
		p.Method, p.Count, p.BLER, p.BER, p.High = sim.Quoted, sim.Count{}, bler.quoted(), ber.quoted(), 1
		if math.IsNaN(p.BLER) && math.IsNaN(p.BER) {
			return p, false, err
		}
	}
	if err == nil {
		p, err = checked(p, bler.rounding)
	}
	return p, err == nil, err
}
