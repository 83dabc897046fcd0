package audit

import (
	"slices"
	"testing"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/published"
)

func TestPublishedTablesPass(t *testing.T) {
	for source, wantInFamilies := range map[string]int{"r1-167413": 30, "lte": 0, "r1-167414": -1} {
		table, _ := published.Table(source)
		if wantInFamilies < 0 {
			wantInFamilies = len(table)
		}
		inFamilies := 0
		for _, code := range table {
			checks := Check(code, table)
			if failed := checks.Failed(); len(failed) > 0 {
				t.Errorf("%s fails %v", code.Name, failed)
			}
			if checks.Nested != nil {
				inFamilies++
			}
		}
		if inFamilies != wantInFamilies {
			t.Errorf("%s: %d codes are in families, want %d", source, inFamilies, wantInFamilies)
		}
	}
}

func TestMisprintsAreCaught(t *testing.T) {
	for want, misprint := range map[string]func(*design.Turbo){
		"rate":        func(d *design.Turbo) { d.Masks.Parity[0] = "1100000000000010" },
		"nesting":     func(d *design.Turbo) { d.Masks.Parity[0] = "1110000000000010" },
		"permutation": func(d *design.Turbo) { d.Interleaver.S[3]++ },
	} {
		table, _ := published.Table("r1-167413")
		code, _ := published.Lookup("r1-167413:7.2:96:2/3")
		d := code.Design.(design.Turbo)
		misprint(&d)
		code.Design = d
		if failed := Check(code, table).Failed(); !slices.Contains(failed, want) {
			t.Errorf("a wrong %s fails %v", want, failed)
		}
	}
}
