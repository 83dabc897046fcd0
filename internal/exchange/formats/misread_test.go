package formats

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/arpsearch/arpsearch/design"
)

// A table gives Pi or a refusal under any header, and never the inverse.
func TestHeadingsNeverInvertATable(t *testing.T) {
	pi := design.QPP(40, 3, 10).Permutation(40)
	inverse := design.Inverse(pi)
	for _, c := range []struct{ header, row, refusal string }{
		{"indice;adresse", "%[1]d;%[2]d,0", ""},
		{"indice;adresse", "%[1]d,0;%[2]d,0", ""},
		{"adresse;indice", "%[2]d,0;%[1]d", ""},
		{"adresse;indice", "%[2]d;%[1]d,0", ""},
		{"i\tpi", "%[1]d\t%[2]d,00", ""},
		{"i,read address", "%[1]d,%[2]d", ""},
		{"i pi", "%[1]d %[1]d %[2]d", ""},
		{"i,pi", "%[1]d,%[2]d,7", "one heading too few"},
		{"i,pi", "%[1]d,%[2]d,%[3]d", "one heading too few"},
		{"i;inverse", "%[1]d,0;%[3]d,0", "add --inverse"},
		{"position,inverse permutation", "%[1]d,%[3]d", "add --inverse"},
		{"position inverse permutation", "%[1]d %[3]d", "add --inverse"},
		{"Inverse table", "%[3]d", "add --inverse"},
	} {
		text := c.header + "\n"
		for i := range pi {
			text += fmt.Sprintf(c.row+"\n", i, pi[i], inverse[i])
		}
		got, err := ParsePermutation([]byte(text), 0, false)
		if c.refusal == "" && !slices.Equal(got, pi) ||
			c.refusal != "" && !strings.Contains(fmt.Sprint(err), c.refusal) {
			t.Errorf("%q over %q: %v, %v", c.header, c.row, got, err)
		}
	}
}

func TestAHugeListIsRefusedBeforeItIsSplit(t *testing.T) {
	zeros := strings.Repeat("0,", 1<<20)
	file := `{"interleaver": {"table": [` + strings.Repeat("0,\n", 1<<20)
	for _, text := range []string{zeros, "k,p,s\n48,17," + zeros, file} {
		_, designErr := ParseDesigns([]byte(text))
		_, tableErr := ParsePermutation([]byte(text), 0, false)
		for _, err := range []error{designErr, tableErr} {
			if !strings.Contains(fmt.Sprint(err), "a list has over 262144 entries") {
				t.Errorf("%.30q: %v", text, err)
			}
		}
	}
}

func TestBracketsAreNoSignInAList(t *testing.T) {
	if got, err := ParseInts("0, (3), 5"); err == nil {
		t.Error(got)
	}
	if got, err := ParseInts("S(0) = (3)"); err != nil || !slices.Equal(got, []int{3}) {
		t.Error(got, err)
	}
}

// Without its first row, this table would pass for one of K=39 that counts from 1.
func TestADamagedFirstRowIsNoTitle(t *testing.T) {
	for start, row := range map[string]string{"indice;adresse\nabout 0;0,0\n": "%d;%d,0\n", "about 0,0\n": "%d,%d\n"} {
		text := start
		for i, v := range design.QPP(40, 3, 10).Permutation(40)[1:] {
			text += fmt.Sprintf(row, i+1, v)
		}
		got, err := ParsePermutation([]byte(text), 0, false)
		if !strings.Contains(fmt.Sprint(err), "first row of the table") {
			t.Errorf("%q: %v, %v", start, got, err)
		}
	}
}

func TestAColumnThatWouldBePassedOverIsRefused(t *testing.T) {
	for text, want := range map[string]string{
		"k,p,s,terminaton\n48,17,0,tails": "head it termination",
		"k,p,s,phi\n48,17,0,0.125":        `column "phi" has no effect`,
		"k,p,s,phi,author\n48,17,0,,me":   "<nil>",
	} {
		if _, err := ParseDesigns([]byte(text)); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%q: %v", text, err)
		}
	}
}
