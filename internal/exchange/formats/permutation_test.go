package formats

import (
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/arpsearch/arpsearch/design"
)

var lte40 = design.QPP(40, 3, 10).Permutation(40)

// each prints every entry of a table with its index, both counted from base.
func each(table []int, base int, format string) string {
	var out strings.Builder
	for i, v := range table {
		fmt.Fprintf(&out, format, i+base, v+base, float64(v+base))
	}
	return out.String()
}

func wrapped(table []int, width int, before, between, after string) string {
	var out strings.Builder
	for part := range slices.Chunk(table, width) {
		out.WriteString(before + Join(part, between) + after)
	}
	return out.String()
}

func identity(k int) []int { return design.Interleaver{P: 1, S: []int{0}}.Permutation(k) }

func savedForms(pi []int) map[string]string {
	k, column, commas := len(pi), each(pi, 0, "%[2]d\n"), Join(pi, ", ")
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(column)
	byValue := ""
	for v, i := range design.Inverse(pi) {
		byValue += fmt.Sprintf("%d,%d\n", i, v)
	}
	both := "i,pi,inverse\n"
	for i, v := range design.Inverse(pi) {
		both += fmt.Sprintf("%d,%d,%d\n", i, pi[i], v)
	}
	return map[string]string{
		"column from 0":         column,
		"column from 1":         each(pi, 1, "%[2]d\n"),
		"row of spaces":         Join(pi, " "),
		"row of commas":         commas,
		"row of semicolons":     each(pi, 1, "%[2]d;"),
		"row of tabs":           Join(pi, "\t") + "\n",
		"square brackets":       "[" + commas + "]",
		"round brackets":        "(" + commas + ")",
		"braces":                "{" + commas + "};",
		"CRLF and BOM":          "\ufeff" + each(pi, 1, "%[2]d\r\n"),
		"CR":                    each(pi, 1, "%[2]d\r"),
		"UTF-16":                utf16,
		"Windows-1252 title":    "Entrela\xe7ador\n" + column,
		"title and header":      "LTE interleaver, K = 40 (rev. 2)\n\npi\n" + column,
		"title with a year":     "2016 design\n" + column,
		"footer":                column + "\nSource: TS 36.212\n",
		"comments":              "# one\n% two\n// three\n/* 4\n5 */\n" + each(pi, 0, "%[2]d # step %[1]d\n"),
		"empty rows":            each(pi, 0, "%[1]d,%[2]d\n,\n\n"),
		"MATLAB save -ascii":    each(pi, 1, "   %.7[3]e"),
		"NumPy savetxt":         each(pi, 0, "%.18[3]e\n"),
		"decimal commas":        each(pi, 0, "%[1]d;%[2]d,00\n"),
		"decimal comma column":  each(pi, 1, "%[2]d,0\n"),
		"quoted":                each(pi, 0, "\"%[1]d\",\"%[2]d\"\n"),
		"index and value":       "i,Pi(i)\n" + each(pi, 0, "%[1]d,%[2]d\n"),
		"index from 1":          each(pi, 1, "%[1]d\t%[2]d\n"),
		"value and index":       "pi,index\n" + each(pi, 0, "%[2]d,%[1]d\n"),
		"sorted by value":       "i,pi\n" + byValue,
		"index and value rows":  "i " + Join(identity(k), " ") + "\npi(i) " + Join(pi, " "),
		"with its inverse":      both,
		"with remarks":          "i,pi,remark\n" + each(pi, 0, "%[1]d,%[2]d,checked 2 times\n"),
		"pandas":                ",0\n" + each(pi, 0, "%[1]d,%[2]d\n"),
		"R":                     `"","i","x"` + "\n" + each(pi, 1, "\"%[1]d\",%[1]d,%[2]d\n"),
		"arrows":                each(pi, 0, "%[1]d -> %[2]d\n"),
		"statements":            each(pi, 1, "pi(%[1]d) = %[2]d;\n"),
		"Markdown":              "| i | pi |\n|---|--:|\n" + each(pi, 0, "| %[1]d | %[2]d |\n"),
		"AFF3CT":                fmt.Sprintf("1\n\n%d\n\n%s\n", k, Join(pi, " ")),
		"AFF3CT in a column":    fmt.Sprintf("1\n%d\n%s", k, column),
		"leading length":        fmt.Sprintf("%d\n%s\n", k, Join(pi, " ")),
		"leading length from 1": fmt.Sprintf("%d\n%s", k, each(pi, 1, "%[2]d\n")),
		"wrapped":               wrapped(pi, 12, "", " ", "\n"),
		"wrapped in two":        wrapped(pi, k/2, "", " ", "\n"),
		"wrapped in pairs":      wrapped(pi, 2, "", " ", "\n"),
		"MATLAB display":        "pi =\n\n" + wrapped(pi, 13, "  Columns 1 through 13\n\n", "  ", "\n\n"),
		"MATLAB source":         "S = [0 1];\nperm = [ ...\n" + wrapped(pi, 9, "", " ", " ...\n") + "];\n",
		"C source":              "#include <stdint.h>\nstatic const uint16_t pi[40] = {\n" + wrapped(pi, 8, "\t", ", ", ",\n") + "};\n",
		"Python source":         "pi = np.array([" + commas + "], dtype=np.int32)",
		"JSON object":           `{"k": 40, "pi": [` + commas + "]}",
		"NumPy file":            string(NPY(pi)),
	}
}

func TestEverySavedFormGivesTheSamePermutation(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2)).Perm(1200)
	for _, pi := range [][]int{lte40, random} {
		for name, text := range savedForms(pi) {
			if got, err := ParsePermutation([]byte(text), 0, false); err != nil || !slices.Equal(got, pi) {
				t.Errorf("K=%d, %s: got %v, error %v", len(pi), name, got[:min(len(got), 6)], err)
			}
		}
	}
}

func TestThousandsSeparators(t *testing.T) {
	pi := rand.New(rand.NewPCG(3, 4)).Perm(1200)
	for _, format := range []string{"%d,%03d", "%d.%03d", "%d\u00a0%03d", "%d'%03d", `"%d,%03d"`} {
		var text string
		for _, v := range pi {
			if v < 1000 {
				text += fmt.Sprintln(v)
			} else {
				text += fmt.Sprintf(format+"\n", v/1000, v%1000)
			}
		}
		if got, err := ParsePermutation([]byte(text), 0, false); err != nil || !slices.Equal(got, pi) {
			t.Errorf("%s: error %v", format, err)
		}
	}
}

func TestInverse(t *testing.T) {
	inverse := design.Inverse(lte40)
	if !slices.Equal(inverse[:6], []int{0, 37, 14, 11, 28, 25}) || !slices.Equal(lte40[:6], []int{0, 13, 6, 19, 12, 25}) {
		t.Fatalf("LTE K=40 starts %v, its inverse %v", lte40[:6], inverse[:6])
	}
	for _, text := range []string{Join(inverse, " "), each(inverse, 1, "%[2]d\n"), "i,inverse\n" + each(inverse, 0, "%[1]d,%[2]d\n"), savedForms(lte40)["with its inverse"]} {
		if got, err := ParsePermutation([]byte(text), 40, true); err != nil || !slices.Equal(got, lte40) {
			t.Errorf("%.30q: got %v, error %v", text, got, err)
		}
	}
}

func TestPeriodicTableIsAnARP(t *testing.T) {
	arp := design.Interleaver{P: 13, S: []int{0, 73, 99, 24}}
	table, err := ParsePermutation([]byte(each(arp.Permutation(100), 1, "%[2]d\n")), 0, false)
	if got := design.FromTable(table); err != nil || got.P != arp.P || !slices.Equal(got.S, arp.S) {
		t.Errorf("got %+v, error %v", got, err)
	}
}

func TestLeadingLengthOrFirstEntry(t *testing.T) {
	rest := rand.New(rand.NewPCG(5, 6)).Perm(40)
	text := []byte("40\n" + Join(rest, "\n"))
	if _, err := ParsePermutation(text, 0, false); err == nil || !strings.Contains(err.Error(), "--k 40 or --k 41") {
		t.Errorf("without K: error %v", err)
	}
	for k, want := range map[int][]int{40: rest, 41: append([]int{40}, rest...)} {
		if got, err := ParsePermutation(text, k, false); err != nil || !slices.Equal(got, want) {
			t.Errorf("K=%d: got %v, error %v", k, got, err)
		}
	}
}

func TestRefusalsNameTheCause(t *testing.T) {
	column := each(lte40, 0, "%[2]d\n")
	var byColumns string
	for i, pi := 0, design.QPP(128, 15, 32).Permutation(128); i < 128; i++ {
		byColumns += fmt.Sprint(pi[i%8*16+i/8], map[bool]string{true: "\n", false: " "}[i%8 == 7])
	}
	firstRow := func(row string) string { return "i,pi\n" + row + each(lte40, 0, "%[1]d,%[2]d\n")[len("0,0"):] }
	change := func(old, new string) string { return strings.Replace(column, "\n"+old+"\n", "\n"+new+"\n", 1) }
	for _, c := range []struct {
		text string
		k    int
		want string
	}{
		{change("19", "13"), 0, "positions 1 and 3 both hold 13, and none holds 19"},
		{strings.Replace(each(lte40, 1, "%[2]d "), " 20 ", " 14 ", 1), 0, "positions 2 and 4 both hold 14"},
		{strings.Replace(each(lte40, 0, "%[1]d,%[2]d\n"), ",19\n", ",13\n", 1), 0, "positions 1 and 3 both hold 13"},
		{change("19", "400"), 0, "position 3 holds 400, outside 0..39"},
		{change("19", "-1"), 0, "position 3 holds -1"},
		{change("19", "19.5"), 0, `line 4: "19.5" is not a whole number`},
		{change("39", "39x"), 0, `"39x" is not a whole number`},
		{change("39", "NaN"), 0, `"NaN"`},
		{change("39", "see below"), 0, "stands between the numbers"},
		{strings.Replace(Join(lte40, " "), "39", "x", 1), 0, `"x" is not a whole number`},
		{strings.Replace(column, "\n19\n", "\n", 1), 0, "they reach 39, so one seems to be missing, and none holds 19"},
		{strings.Replace(each(lte40, 0, "%[1]d,%[2]d\n"), ",19\n", ",\n", 1), 0, "line 4 should hold 2 numbers like the others, but holds 1"},
		{"i,pi\n" + each(lte40, 0, "%[1]d,\n"), 0, "only the index i"},
		{firstRow(",0"), 0, "line 2 should hold 2 numbers"},
		{firstRow("about 0,0"), 0, "line 2 seems to be the first row"},
		{firstRow("#DIV/0!,0"), 0, `line 2: "#DIV/0!" is not a whole number`},
		{firstRow("\uff10,0"), 0, "line 2: \"\uff10\" is not a whole number"},
		{"#N/A" + column[1:], 0, `line 1: "#N/A" is not a whole number`},
		{byColumns, 0, "column by column"},
		{column, 48, "40 entries, but K=48"},
		{"0 2 1 3", 0, "K must be 16 to 262144"},
		{strings.Repeat("1\n", 1<<20), 0, "1048576 entries on 1048576 lines; K must be"},
		{Join(identity(design.MaxK+2), " "), 0, "K must be 16 to 262144"},
		{each(lte40, 0, "%[2]d,%[1]d\n"), 0, "either may be the index"},
		{"i,deinterleaver\n" + each(lte40, 0, "%[1]d,%[2]d\n"), 0, "add --inverse"},
		{fmt.Sprint("a = ", lte40, "\nb = ", identity(40)), 0, "several permutations (a and b)"},
		{"2 40 " + column + column, 0, "holds 2 tables"},
		{" \n", 0, "empty"},
		{"no numbers here", 0, "no table"},
		{"PK\x03\x04", 0, "save the sheet as CSV"},
		{"MATLAB 5.0 MAT-file", 0, "save -ascii"},
		{"\x7fELF\x02\x01\x00\x00\x01", 0, "binary"},
		{string(NPY(lte40)[:200]), 0, "should hold 40 numbers"},
	} {
		_, err := ParsePermutation([]byte(c.text), c.k, false)
		if !errors.Is(err, design.ErrInvalid) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.30q: error %v, want one with %q", c.text, err, c.want)
		}
	}
}

func TestNumPyFloatsInColumnOrder(t *testing.T) {
	file := []byte(NPYMagic + "\x01\x00\x3e\x00{'descr': '>f8', 'fortran_order': True, 'shape': (40, 2), }  \n")
	for _, v := range slices.Concat(identity(40), lte40) {
		file = binary.BigEndian.AppendUint64(file, math.Float64bits(float64(v+1)))
	}
	if got, err := ParsePermutation(file, 0, false); err != nil || !slices.Equal(got, lte40) {
		t.Errorf("got %v, error %v", got, err)
	}
}

func TestDesignFileAsInterleaver(t *testing.T) {
	file, _ := json.Marshal(paper48)
	if got, err := ParsePermutation(file, 0, false); err != nil || !slices.Equal(got, paper48.Permutation()) {
		t.Errorf("got %v, error %v", got, err)
	}
}

func TestLimits(t *testing.T) {
	path := filepath.Join(t.TempDir(), "table.txt")
	largest := design.Interleaver{P: 511, S: []int{0}}.Permutation(design.MaxK)
	if err := os.WriteFile(path, []byte(Join(largest, "\n")), 0o644); err != nil {
		t.Fatal(err)
	}
	if got, err := ReadPermutation(path, 0, false); err != nil || !slices.Equal(got, largest) {
		t.Errorf("K=%d: error %v", design.MaxK, err)
	}
	if err := os.Truncate(path, MaxFileSize+1); err != nil {
		t.Fatal(err)
	}
	if _, err := ReadPermutation(path, 0, false); !errors.Is(err, design.ErrInvalid) || !strings.Contains(err.Error(), "table.txt: the file is larger than the limit of 16 MiB") {
		t.Errorf("error %v", err)
	}
}

func FuzzParsePermutation(f *testing.F) {
	for _, text := range savedForms(design.Interleaver{P: 5, S: []int{0}}.Permutation(16)) {
		f.Add([]byte(text), false)
	}
	f.Fuzz(func(t *testing.T, data []byte, inverse bool) {
		pi, err := ParsePermutation(data, 0, inverse)
		if err == nil {
			if err := (design.Interleaver{Table: pi}).Validate(len(pi)); err != nil || len(pi) < design.MinK {
				t.Fatalf("accepted %v: %v", pi, err)
			}
		} else if !errors.Is(err, design.ErrInvalid) {
			t.Fatalf("not marked as bad input: %v", err)
		}
	})
}
