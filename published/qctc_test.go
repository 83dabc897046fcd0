package published

import (
	"slices"
	"testing"

	"github.com/arpsearch/arpsearch/design"
)

// A name must mean the same code for ever, its random interleaver included.
func TestQCTCNamesKeepTheirIDs(t *testing.T) {
	for name, want := range map[string]string{
		"qctc:1024:2/3:period2": "da47b656d6a9cab5",
		"qctc:1024:2/3:period4": "be1c577c943d7f69",
		"qctc:3072:0.8":         "124be77ece0efb28",
	} {
		if code, err := Lookup(name); err != nil || code.Design.ID() != want {
			t.Errorf("%s: got %v, %v", name, code.Name, err)
		}
	}
}

func TestQCTCWithTheInterleaverOfCDMA2000(t *testing.T) {
	start := []int{5, 271, 133, 65}
	if code, err := Lookup("qctc:378:1/2:cdma2000"); err != nil || !slices.Equal(code.Design.(design.QCTC).Turbo().Permutation()[:4], start) {
		t.Errorf("got %v, %v", code.Name, err)
	}
	if code, err := Lookup("qctc:378:2/3:period2:cdma2000"); err != nil || !slices.Equal(code.Design.(design.Turbo).Permutation()[:4], start) {
		t.Errorf("got %v, %v", code.Name, err)
	}
	for name, valid := range map[string]bool{"64": false, "65": true, "1024": true, "16385": true, "20730": true, "20731": false} {
		if _, err := Lookup("qctc:" + name + ":1/2:cdma2000"); (err == nil) != valid {
			t.Errorf("K=%s: got %v", name, err)
		}
	}
}
