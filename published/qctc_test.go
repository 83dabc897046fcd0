package published

import "testing"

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
