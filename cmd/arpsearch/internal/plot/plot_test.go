package plot

import (
	"bytes"
	"encoding/xml"
	"errors"
	"image/png"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/tooltest"
)

var hostileNames = []string{"=1+1", "<script>alert(1)</script>", "a_b & 50% $x^2$", "Π ≤ é (a\\b"}

func rateFigure(labels ...string) Figure {
	var curves []RateCurve
	for i, label := range labels {
		shift := 0.3 * float64(i)
		curves = append(curves, RateCurve{
			Label:  label,
			Points: []RatePoint{{SNR: 3 + shift, Rate: 0, Low: 0, High: 3.68e-4}, {SNR: 0, Rate: 0.6, Low: 0.5, High: 0.7}, {SNR: 1 + shift, Rate: 0.1, Low: 0.08, High: 0.12}, {SNR: 2 + shift, Rate: 2e-3, Low: 8e-4, High: 4e-3}},
			Floor:  func(snr float64) float64 { return math.Pow(10, shift-2-snr) },
			Limit:  func(rate float64) float64 { return math.Erfcinv(2*rate) / 1.5 },
		})
	}
	return ErrorRates(curves, EbN0, BLER)
}

func everyKind() map[string]Figure {
	curve := []XY{{0, 0.2}, {0.3, 0.42}, {0.6, 0.68}, {0.85, 0.92}, {1, 1}}
	return map[string]Figure{
		"rates":       rateFigure("ours", "LTE"),
		"names":       rateFigure(hostileNames...),
		"interleaver": Interleaver(design.QPP(1504, 49, 846).Permutation(1504)),
		"spectrum":    Spectrum([]Terms{{"ours", []Term{{9, 94, true}, {10, 1200, true}, {11, 4000, false}}}, {"LTE", []Term{{6, 1, true}, {9, 30, true}}}}),
		"exit":        EXIT([]Transfer{{Label: "1.2 dB", First: curve, Trajectory: []XY{{0, 0}, {0, 0.2}, {0.347, 0.2}, {0.347, 0.46}}}}),
		"throughput":  Throughput([]Line{{Label: "Chase", Points: []XY{{2, 0}, {8, 0.4}, {12, 0.8}}}, {"capacity", []XY{{2, 0.3}, {12, 0.9}}, true}}, "bits per sent bit"),
		"tradeoff":    Tradeoff([]Candidate{{30, 8, 9, true}, {32, 7, 9, true}, {32, 8, 8, true}, {28, 7, 10, false}, {28, 6, 8, true}}),
		"no errors":   ErrorRates([]RateCurve{{Points: []RatePoint{{SNR: 9, Rate: 0, Low: 0, High: 0.00368}}}}, EsN0, BER),
		"no rates":    ErrorRates(nil, EbN0, BLER),
		"no terms":    Spectrum(nil),
		"no designs":  Tradeoff(nil),
		"no lines":    Throughput(nil, ""),
	}
}

func render(t *testing.T, f Figure, format Format) []byte {
	t.Helper()
	var out bytes.Buffer
	if err := f.Write(&out, format); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

// svgText returns the text of an SVG file, and fails on any element that a
// figure does not use.
func svgText(t *testing.T, file []byte) (texts []string) {
	t.Helper()
	for decoder := xml.NewDecoder(bytes.NewReader(file)); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return texts
		}
		if err != nil {
			t.Fatal(err)
		}
		switch token := token.(type) {
		case xml.StartElement:
			if !slices.Contains([]string{"svg", "g", "path", "text"}, token.Name.Local) {
				t.Errorf("the picture holds a <%s>", token.Name.Local)
			}
		case xml.CharData:
			texts = append(texts, string(token))
		}
	}
}

// Set PLOT_GALLERY to a folder to look at the figures.
func TestEveryKindInEveryFormat(t *testing.T) {
	for name, f := range everyKind() {
		svg := render(t, f, SVG)
		if svgText(t, svg); bytes.Contains(svg, []byte("NaN")) || bytes.Contains(svg, []byte("Inf")) {
			t.Errorf("%s: the SVG holds a number that is none", name)
		}
		if picture, err := png.DecodeConfig(bytes.NewReader(render(t, f, PNG))); err != nil || picture.Width != 1050 {
			t.Errorf("%s: the PNG is %d dots wide, error %v", name, picture.Width, err)
		}
		if first := render(t, f, PDF); !bytes.HasPrefix(first, []byte("%PDF-")) || !bytes.Equal(first, render(t, f, PDF)) {
			t.Errorf("%s: the PDF is none, or differs between runs", name)
		}
		for _, format := range []string{".svg", ".png", ".pdf"} {
			if folder := os.Getenv("PLOT_GALLERY"); folder != "" {
				if err := f.Save(filepath.Join(folder, name+format)); err != nil {
					t.Error(err)
				}
			}
		}
	}
}

func TestNamesStayTextInSVG(t *testing.T) {
	f := rateFigure(append(hostileNames, "bell\a\x03")...)
	f.Title = "</text><script>"
	texts := svgText(t, render(t, f, SVG))
	for _, name := range append(hostileNames, f.Title, "bell  ") {
		if !slices.Contains(texts, name) {
			t.Errorf("%q is not among %q", name, texts)
		}
	}
}

func TestNamesStayTextInPDF(t *testing.T) {
	folder := t.TempDir()
	if err := rateFigure(hostileNames...).Save(filepath.Join(folder, "f.pdf")); err != nil {
		t.Fatal(err)
	}
	text := tooltest.Run(t, folder, "pdftotext", "f.pdf", "-")
	for _, name := range hostileNames {
		if !strings.Contains(text, name) {
			t.Errorf("%q is not in %q", name, text)
		}
	}
}

func TestPointWithoutErrorsIsAnUpperBound(t *testing.T) {
	f := everyKind()["no errors"]
	bound := f.series[1]
	if !bound.hollow || !slices.Equal(bound.points, []XY{{9, 0.00368}}) || f.y.min != 1e-3 || f.y.max != 1e-2 {
		t.Errorf("drew %+v on the axis %+v", bound, f.y)
	}
}

func TestParetoFrontIsRinged(t *testing.T) {
	f := everyKind()["tradeoff"]
	var spans []int
	for _, p := range f.series[len(f.series)-1].points {
		spans = append(spans, int(math.Round(p.X))*100+int(p.Y))
	}
	if slices.Sort(spans); !slices.Equal(spans, []int{2810, 3009, 3208, 3209}) {
		t.Errorf("ringed %v", spans)
	}
}

func TestLegendHidesNoPoint(t *testing.T) {
	for name, f := range everyKind() {
		f.Width, f.Height = 3.5, 2.8
		p := f.layOut()
		for _, s := range p.series {
			for _, at := range p.places(s.points) {
				box := p.legend.box
				if at.X > box.Min.X && at.X < box.Max.X && at.Y > max(box.Min.Y, p.frame.Min.Y) && at.Y < box.Max.Y {
					t.Errorf("%s: the legend %v covers %v", name, box, at)
				}
			}
		}
	}
}

func TestTicksAreRound(t *testing.T) {
	var labels []string
	for _, tick := range (axis{min: -0.62, max: 1.3}).ticks(6) {
		labels = append(labels, tick.label)
	}
	if got := strings.Join(labels, " "); got != "−0.5 0.0 0.5 1.0" {
		t.Errorf("ticks %s", got)
	}
}

func TestBadSizeAndFormat(t *testing.T) {
	f := rateFigure("a")
	if err := f.Save(filepath.Join(t.TempDir(), "f.jpg")); !errors.Is(err, design.ErrInvalid) {
		t.Errorf("error %v", err)
	}
	for _, f.Width = range []float64{-1, 0.2, 1000, math.NaN()} {
		if err := f.Write(io.Discard, PNG); !errors.Is(err, design.ErrInvalid) {
			t.Errorf("width %g: error %v", f.Width, err)
		}
	}
}
