package export

import (
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"strings"
	"testing"

	"github.com/arpsearch/arpsearch/codec/doublebinary"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/exchange/formats"
	"github.com/arpsearch/arpsearch/internal/tooltest"
)

// coupleSources covers both components, a mask that is cut, a buffer and the inverse.
func coupleSources(t *testing.T) []Source {
	return []Source{
		{Design: lookup(t, "dvb-rcs:128:3/4"), Name: hostile},
		{Design: lookup(t, "dvb-rcs2:112:1/3")},
		{Design: lookup(t, "wimax:96:5/6"), Inverse: true},
	}
}

func TestOctaveEncodesCouples(t *testing.T) {
	folder, script, random := t.TempDir(), "", rand.New(rand.NewPCG(4, 5))
	var want []string
	for i, source := range coupleSources(t) {
		write(t, folder, fmt.Sprintf("design%d.m", i), string(exported(t, "matlab", source).Content))
		d := source.Design.(design.DoubleBinary)
		input := make([]byte, d.K)
		for j := range input {
			input[j] = byte(random.IntN(2))
		}
		script += fmt.Sprintf("clear; info_bits = %v; design%d; printf('%%d', codeword); printf('\\n');\n", input, i)
		want = append(want, formats.Join(doublebinary.Encode(d, input), ""))
	}
	write(t, folder, "check.m", script)
	expectLines(t, tooltest.Run(t, folder, "octave-cli", "--norc", "--no-history", "check.m"), want...)
}

func TestGCCInterleavesCouples(t *testing.T) {
	folder, includes := t.TempDir(), "#include <stdio.h>\n"
	body := "uint8_t in[256], out[256];\nfor (int i = 0; i < 256; i++) in[i] = (uint8_t)i;\n"
	var want []string
	for i, source := range coupleSources(t) {
		source.Prefix = fmt.Sprintf("code%d", i)
		write(t, folder, source.Prefix+".h", string(exported(t, "c", source).Content))
		includes += fmt.Sprintf("#include \"%s.h\"\n", source.Prefix)
		body += fmt.Sprintf("code%d_%s(out, in);\nfor (int i = 0; i < CODE%[1]d_K; i++) printf(\"%%d \", out[i]);\nputs(\"\");\n",
			i, strings.TrimSuffix(source.word(), "r"))
		var bits []int
		for _, a := range source.Design.(design.DoubleBinary).Order(1) {
			bits = append(bits, a, a^1)
		}
		if source.Inverse {
			bits = design.Inverse(bits)
		}
		want = append(want, formats.Join(bits, " "))
	}
	write(t, folder, "main.c", includes+"int main(void) {\n"+body+"}\n")
	tooltest.Run(t, folder, "gcc", "-std=c99", "-pedantic", "-Wall", "-Wextra", "-Werror", "-o", "main", "main.c")
	expectLines(t, tooltest.Run(t, folder, filepath.Join(folder, "main")), want...)
}

func TestATableOfCouplesIsNotReadAsOneOfBits(t *testing.T) {
	for _, format := range []string{"c", "matlab", "verilog", "mem", "coe", "mif", "dot"} {
		content := exported(t, format, coupleSources(t)[0]).Content
		if _, err := formats.ParsePermutation(content, 0, false); err == nil || !strings.Contains(err.Error(), "couples") {
			t.Errorf("%s: got error %v", format, err)
		}
		if !strings.Contains(string(content), "P0=7, (P1, P2, P3)=(34, 32, 2)") {
			t.Errorf("%s lacks the standard's parameters", format)
		}
	}
}
