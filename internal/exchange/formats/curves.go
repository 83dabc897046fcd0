package formats

import (
	"cmp"
	"encoding/json"
	"errors"
	"math"
	"regexp"
	"slices"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/sim"
)

// Curves is what a file of error rates holds.
type Curves struct {
	Curves []sim.Curve
	// Designs and BLER are those of a comparison.
	Designs []design.Design
	BLER    float64
}

// ErrNoCurves is matched by the error for a file that has no error rates. It may still hold designs.
var ErrNoCurves = errors.New("the file is neither the JSON of simulate or compare " +
	"nor a table with the headings Eb/N0 and BLER or BER")

var curvesKey = regexp.MustCompile(`"curves"\s*:`)

// ParseCurves reads the JSON of simulate or compare, or tables of error rates:
// ours, AFF3CT's or a spreadsheet's. A table's curve gets the given name unless
// the file has one for it. Points come in rising Eb/N0.
func ParseCurves(data []byte, name string) (file Curves, err error) {
	text, err := Text(data)
	switch {
	case err != nil:
		return file, bad.Inputf("%w", ErrNoCurves) // the reader of designs says what it is instead
	case curvesKey.MatchString(text):
		file, err = parseCurveJSON(text)
	case holdsDesigns(text):
		err = bad.Inputf("%w", ErrNoCurves)
	case latexTable.MatchString(text):
		err = errLaTeX
	default:
		file.Curves, err = parseCurveTables(text, name)
	}
	for _, c := range file.Curves {
		slices.SortStableFunc(c.Points, func(a, b sim.Point) int { return cmp.Compare(a.EbN0, b.EbN0) })
	}
	return file, err
}

func parseCurveJSON(text string) (Curves, error) {
	var file struct {
		BLER    float64
		Designs []json.RawMessage
		Curves  []sim.Curve
	}
	if err := json.Unmarshal([]byte(text), &file); err != nil {
		return Curves{}, bad.Inputf("the file is not the JSON of simulate or compare: %w", err)
	}
	read := Curves{Curves: file.Curves, BLER: file.BLER}
	for _, raw := range file.Designs {
		if d, err := design.Parse(raw); err == nil {
			read.Designs = append(read.Designs, d)
		}
	}
	for _, c := range read.Curves {
		for i, p := range c.Points {
			if p.Frames == 0 && !p.Estimated() {
				return Curves{}, bad.Inputf("a point has no frames; the file must be the JSON of simulate or compare, " +
					"and that of harq goes to 'plot harq'")
			}
			var err error
			if c.Points[i], err = checked(p, 0); err != nil {
				return Curves{}, err
			}
		}
	}
	return read, nil
}

// checked refuses a point that cannot be, and gives a counted one the BLER and
// interval of its counts. Its stated BLER may be off by the given rounding.
func checked(p sim.Point, rounding float64) (sim.Point, error) {
	const (
		mostDB = 1000
		// AFF3CT rounds both the rate and a large count of frames to three digits.
		tolerance = 0.01
	)
	switch {
	case math.Abs(p.EbN0) > mostDB || math.Abs(p.EsN0) > mostDB:
		return p, bad.Inputf("the point at %g dB is impossible", p.EbN0)
	case p.Estimated():
		if !(0 <= p.Low && p.Low <= p.BLER && p.BLER <= p.High && p.High <= 1) || p.BER < 0 || p.BER > p.BLER {
			return p, bad.Inputf("the estimate at %g dB, BLER %g in %g to %g and BER %g, is impossible",
				p.EbN0, p.BLER, p.Low, p.High, p.BER)
		}
		return p, nil
	case p.Method == sim.Quoted:
		if p.BLER < 0 || p.BLER > 1 || p.BER < 0 || p.BER > 1 {
			return p, bad.Inputf("an error rate at %g dB is not between 0 and 1", p.EbN0)
		}
		return p, nil
	case p.Frames <= 0 || p.BlockErrors < 0 || p.BlockErrors > p.Frames || p.BER < 0 || p.BER > 1:
		return p, bad.Inputf("the point at %g dB, with %d block errors in %d frames and BER %g, is impossible",
			p.EbN0, p.BlockErrors, p.Frames, p.BER)
	}
	counted := sim.NewPoint(p.EbN0, p.EsN0, 1, p.Count)
	counted.BER = p.BER
	if math.Abs(counted.BLER-p.BLER) > tolerance*p.BLER+rounding {
		return p, bad.Inputf("the point at %g dB says BLER %g, but has %d block errors in %d frames",
			p.EbN0, p.BLER, p.BlockErrors, p.Frames)
	}
	return counted, nil
}
