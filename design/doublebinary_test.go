package design_test

import (
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/sample"
	"github.com/arpsearch/arpsearch/published"
)

func TestDoubleBinaryFilesReadBack(t *testing.T) {
	r := rand.New(rand.NewPCG(4, 4))
	for range 200 {
		d := sample.DoubleBinary(r, 60)
		file, _ := d.MarshalJSON()
		again, err := design.Parse(file)
		if _, n := d.Size(); err != nil || again.ID() != d.ID() || n != len(d.Sent()) {
			t.Fatalf("%s: %v", file, err)
		}
	}
}

func TestBadDoubleBinaryFilesAreRefused(t *testing.T) {
	const il = `"interleaver": {"p": 5, "s": [1]}`
	for fields, want := range map[string]string{
		`"k": 48, ` + il:                                             `needs "states"`,
		`"k": 48, "states": 4, ` + il:                                "8 or 16 states, not 4",
		`"k": 49, "states": 8, ` + il:                                "even number",
		`"k": 56, "states": 8, ` + il:                                "7 divides its 28 couples",
		`"k": 60, "states": 16, ` + il:                               "15 divides its 30 couples",
		`"k": 80, "states": 8, ` + il:                                "whose K is the 40 couples",
		`"k": 48, "states": 8, "feedback": 13, ` + il:                `has "feedback"`,
		`"k": 48, "states": 8, "masks": {"y": "1"}, ` + il:           "masks y and w are",
		`"k": 48, "states": 8, "masks": {"x": "1"}, ` + il:           `unknown field "x"`,
		`"k": 48, "states": 8, "masks": {"y": "0", "w": "0"}, ` + il: "no parity",

		`"k": 48, "states": 8, "rate_matching": {"m": 2, "j": 3, "n": 96}, ` + il:             "j*2^m must be 24 to 48",
		`"k": 48, "states": 8, "rate_matching": {"m": 3, "j": 3, "n": 145}, ` + il:            "49 to 144",
		`"k": 48, "states": 8, "masks": {"y": "1"}, "rate_matching": {"m": 3, "j": 3}, ` + il: "not both",
	} {
		_, err := design.Parse([]byte(`{"system": "double-binary", ` + fields + `}`))
		if !errors.Is(err, design.ErrInvalid) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", fields, err, want)
		}
	}
}

func TestEveryStandardCodeHasParametersThatGiveIt(t *testing.T) {
	for source, count := range map[string]int{"dvb-rcs": 12 * 7, "dvb-rcs2": 34 * 8, "wimax": 17 * 5} {
		codes, _ := published.Table(source)
		if len(codes) != count {
			t.Errorf("%s has %d codes, want %d", source, len(codes), count)
		}
		for _, code := range codes {
			d := code.Design.(design.DoubleBinary)
			p, il := d.Parameters(), design.Interleaver{}
			switch len(p) {
			case 4:
				il = design.RCSInterleaver(d.Couples(), p[0], p[1], p[2], p[3])
			case 5:
				il = design.RCS2Interleaver(d.Couples(), p[0], p[1], p[2], p[3], p[4])
			}
			if err := d.Validate(); err != nil || il.P != d.Interleaver.P || !slices.Equal(il.S, d.Interleaver.S) {
				t.Errorf("%s: parameters %v, %v", code.Name, p, err)
			}
		}
	}
}
