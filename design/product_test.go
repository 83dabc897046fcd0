package design_test

import (
	"encoding/json"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/arpsearch/arpsearch/design"
)

func TestProductRoundTrips(t *testing.T) {
	ids := map[string]string{}
	for _, text := range []string{"21/27x21/32:16+1", "21/32x21/27:16+1", "21/27x21/32:17+0", "26/32x26/32", "26/32t1ux26/32",
		"26/31x26/32", "7/16x7/16t1", "7/16x7/16", "26/32x26/32:0+16:p5:crc0x11021", "26/32x26/32:0+32:crc0x104c11db7"} {
		p, err := design.ParseProduct(text)
		if err != nil || p.String() != text {
			t.Fatalf("%s: got %v, %v", text, p, err)
		}
		file, _ := json.Marshal(p)
		if back, err := design.Parse(file); err != nil || back != p {
			t.Errorf("%s: read back %v, %v", file, back, err)
		}
		if other, taken := ids[p.ID()]; taken {
			t.Errorf("%s and %s share an id", text, other)
		}
		ids[p.ID()] = text
	}
	short, err := design.Parse([]byte(`{"system": "product", "rows": {"n": 27, "k": 21}, "columns": {"n": 32, "k": 21}, "stuff_unsent": 16, "stuff_sent": 1}`))
	if err != nil || short.ID() != "8bd5304e2718d9b5" {
		t.Errorf("got %v, %v: an id must never change", short, err)
	}
}

func TestProductRefusals(t *testing.T) {
	for text, reason := range map[string]string{
		"26/32":                     "not of the form",
		"29/32x26/32":               "K=26 or 31",
		"26/32x600/601":             "out of range",
		"26/32t2x26/32":             "it does with t=1",
		"3/4x3/4":                   "K=9",
		"26/32x26/32:700":           "676 information cells",
		"26/32x26/32:p348":          "0 to 347",
		"26/32x26/32:0+8:crc11021":  "only 8 stuffing bits",
		"26/32x26/32:0+16:crc11020": "odd",
		"26/32x26/32:0+16:crc":      "hexadecimal",
	} {
		if _, err := design.ParseProduct(text); !errors.Is(err, design.ErrInvalid) || !strings.Contains(err.Error(), reason) {
			t.Errorf("%s: got %v, want %q", text, err, reason)
		}
	}
}

func TestProductCells(t *testing.T) {
	// Six information cells a row in an array 7 wide: the diagonal of the 6x6
	// square closes after six steps.
	p, _ := design.ParseProduct("6/7x6/7:6+2:p3:crc3")
	c := p.Cells()
	if !slices.Equal(c.Zeros, []int{0, 8, 16, 24, 32, 40, 1}) || !slices.Equal(c.Checksum, []int{9}) || !slices.Equal(c.Punctured, []int{48, 47, 6}) {
		t.Errorf("got %+v", c)
	}
	if k, n := p.Size(); len(c.Payload) != k || len(c.Sent) != n || k != 28 || n != 40 {
		t.Errorf("size (%d, %d) with %d payload and %d sent cells", n, k, len(c.Payload), len(c.Sent))
	}
}
