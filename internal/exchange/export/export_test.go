package export

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/arpsearch/arpsearch/codec/turbo"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/exchange/formats"
	"github.com/arpsearch/arpsearch/internal/tooltest"
	"github.com/arpsearch/arpsearch/metrics/girth"
	"github.com/arpsearch/arpsearch/published"
)

// hostile would end a comment or start a statement, were it not quoted.
const hostile = "a_b & 50% */ \nerror('x'); \"é ??/\\"

func lookup(t *testing.T, name string) design.Design {
	t.Helper()
	code, err := published.Lookup(name)
	if err != nil {
		t.Fatal(err)
	}
	return code.Design
}

// sources covers tail-biting and tails, rate matching, several parities, a K
// that is a power of two, a table without a period, and the inverse.
func sources(t *testing.T) []Source {
	random := design.Turbo{
		K: 64, Termination: design.Tails, Component: design.Component{Feedback: 0o23, Feedforward: []design.Polynomial{0o35, 0o27}},
		Interleaver: design.Interleaver{Table: rand.New(rand.NewPCG(1, 2)).Perm(64)},
		Masks:       design.Masks{X: "1", Parity: []design.Mask{"10", "1"}, Parity2: []design.Mask{"01", "0"}},
	}
	regular := lookup(t, "r1-167414:32:1/3").(design.Turbo)
	regular.Interleaver = design.Interleaver{P: -7, S: []int{-1}}
	var all []Source
	for _, d := range []design.Design{lookup(t, "r1-167413:6:1504:4/5"), lookup(t, "lte:40"), lookup(t, "lte:104:2/3"), lookup(t, "r1-167414:96:1/5b"), random, regular} {
		all = append(all, Source{Design: d, Name: hostile})
	}
	return append(all, Source{Design: all[0].Design, Inverse: true})
}

func (s Source) pi() []int { return s.Design.(design.Turbo).Permutation() }

func (s Source) table() []int {
	if s.Inverse {
		return design.Inverse(s.pi())
	}
	return s.pi()
}

func (s Source) word() string { return interleaver{Source: s}.Word() }

func write(t *testing.T, folder, name, content string) {
	t.Helper()
	if err := os.WriteFile(filepath.Join(folder, name), []byte(content), 0o644); err != nil {
		t.Fatal(err)
	}
}

func exported(t *testing.T, format string, source Source) File {
	t.Helper()
	file, err := Interleaver(format, source)
	if err != nil {
		t.Fatal(err)
	}
	return file
}

func expectLines(t *testing.T, got string, want ...string) {
	t.Helper()
	lines := strings.Split(strings.TrimSpace(got), "\n")
	if len(lines) != len(want) {
		t.Fatalf("got %d lines, want %d:\n%.400s", len(lines), len(want), got)
	}
	for i, line := range lines {
		if strings.TrimSpace(line) != want[i] {
			t.Errorf("line %d is %.80q, want %.80q", i+1, line, want[i])
		}
	}
}

func TestTablesRoundTrip(t *testing.T) {
	for _, source := range sources(t) {
		for _, format := range InterleaverFormats() {
			if source.Inverse && (format == "aff3ct" || format == "dot") {
				continue
			}
			file := exported(t, format, source)
			if got, err := formats.ParsePermutation(file.Content, 0, source.Inverse); err != nil || !slices.Equal(got, source.pi()) {
				t.Errorf("%s of %s: error %v, got %.40s", format, source.Design.ID(), err, fmt.Sprint(got))
			}
			// A file that can say that it is the inverse is not taken for Pi.
			if _, err := formats.ParsePermutation(file.Content, 0, false); source.Inverse && file.Notes == nil && err == nil {
				t.Errorf("%s: the inverse was read as Pi", format)
			}
		}
	}
}

func TestOctaveRunsTheScript(t *testing.T) {
	folder, script := t.TempDir(), ""
	var want []string
	for i, source := range sources(t) {
		write(t, folder, fmt.Sprintf("design%d.m", i), string(exported(t, "matlab", source).Content))
		k, n := source.Design.Size()
		input, codeword := make([]byte, k), make([]byte, n)
		for j, random := 0, rand.New(rand.NewPCG(3, uint64(i))); j < k; j++ {
			input[j] = byte(random.IntN(2))
		}
		encoder, _ := turbo.NewEncoder(source.Design.(design.Turbo))
		encoder.Encode(codeword, input)
		script += fmt.Sprintf("clear; design%d; assert(numel(codeword), N); info_bits = %v'; design%[1]d;\n", i, input) +
			fmt.Sprintf("printf('%%d ', %s - 1); printf('\\n'); printf('%%d', codeword); printf('\\n');\n", source.word())
		want = append(want, formats.Join(source.table(), " "), formats.Join(codeword, ""))
	}
	write(t, folder, "check.m", script)
	expectLines(t, tooltest.Run(t, folder, "octave-cli", "--norc", "--no-history", "check.m"), want...)
}

func TestGCCCompilesTheHeader(t *testing.T) {
	large := lookup(t, "lte:40").(design.Turbo)
	large.K, large.Interleaver = 1<<17, design.Interleaver{P: 363, S: []int{0}}
	folder, includes, body := t.TempDir(), "#include <stdio.h>\n", ""
	var want []string
	for i, source := range append(sources(t), Source{Design: large}) {
		source.Prefix = fmt.Sprintf("code%d", i)
		write(t, folder, source.Prefix+".h", string(exported(t, "c", source).Content))
		includes += fmt.Sprintf("#include \"%s.h\"\n", source.Prefix)
		body += fmt.Sprintf("for (long i = 0; i < CODE%d_K; i++) printf(\"%%ld \", (long)code%[1]d_%s[i]);\nputs(\"\");\n", i, source.word())
		want = append(want, formats.Join(source.table(), " "))
	}
	body += `const int s[] = CODE0_S; const char *y[] = CODE0_MASKS_ENCODER2;
uint8_t in[CODE0_K], out[CODE0_K];
for (int i = 0; i < CODE0_K; i++) in[i] = (uint8_t)i;
code0_interleave(out, in);
printf("%d %d %s\n", out[21], (CODE0_P * 21 + s[21 % CODE0_Q]) % CODE0_K, y[0]);`
	first := sources(t)[0]
	want = append(want, fmt.Sprint(first.pi()[21]%256, first.pi()[21], " ", string(first.Design.(design.Turbo).Masks.Parity[0])))
	write(t, folder, "main.c", includes+"int main(void) {\n"+body+"\n}\n")
	tooltest.Run(t, folder, "gcc", "-std=c99", "-pedantic", "-Wall", "-Wextra", "-Werror", "-o", "main", "main.c")
	expectLines(t, tooltest.Run(t, folder, filepath.Join(folder, "main")), want...)
}

func simulateVerilog(t *testing.T, source string) string {
	folder := t.TempDir()
	write(t, folder, "generator.v", source)
	tooltest.Run(t, folder, "iverilog", "-g2001", "-o", "bench", "generator.v")
	return tooltest.Run(t, folder, "vvp", "bench")
}

func TestIcarusRunsTheGenerator(t *testing.T) {
	for _, source := range sources(t) {
		text := string(exported(t, "verilog", source).Content)
		generator, _, _ := strings.Cut(text, "endmodule")
		code := regexp.MustCompile(`//.*|@\(\*\)`).ReplaceAllString(generator, "")
		if strings.ContainsAny(code, "*/%") {
			t.Errorf("the generator multiplies or divides:\n%s", code)
		}
		expectLines(t, simulateVerilog(t, text), append(strings.Fields(formats.Join(source.table(), " ")), "// PASS")...)
	}
}

func TestBenchCatchesAFaultyGenerator(t *testing.T) {
	text := string(exported(t, "verilog", sources(t)[1]).Content)
	for _, fault := range [][2]string{{"sum >= K", "sum > K"}, {"else if (enable)", "else"}} {
		if out := simulateVerilog(t, strings.Replace(text, fault[0], fault[1], 1)); !strings.Contains(out, "// FAIL") {
			t.Errorf("the bench passed %q", fault[1])
		}
	}
}

func TestNumPyLoadsAndSaves(t *testing.T) {
	// Debian's NumPy belongs to the system's Python, which need not be first on the PATH.
	at := slices.IndexFunc([]string{"python3", "/usr/bin/python3"}, func(python string) bool { return exec.Command(python, "-c", "import numpy").Run() == nil })
	if at < 0 {
		tooltest.Missing(t, "NumPy")
	}
	folder, source := t.TempDir(), sources(t)[0]
	write(t, folder, "pi.npy", string(exported(t, "npy", source).Content))
	expectLines(t, tooltest.Run(t, folder, []string{"python3", "/usr/bin/python3"}[at], "-c", `import numpy as np
pi = np.load("pi.npy")
print(*pi)
np.save("a.npy", pi.astype(np.uint16) + 1)
np.save("b.npy", np.array([np.arange(pi.size), pi], dtype=float).T)
np.savetxt("c.npy", pi, header="pi")`), formats.Join(source.pi(), " "))
	for _, name := range []string{"a.npy", "b.npy", "c.npy"} {
		if got, err := formats.ReadPermutation(filepath.Join(folder, name), 0, false); err != nil || !slices.Equal(got, source.pi()) {
			t.Errorf("%s: error %v", name, err)
		}
	}
}

func TestGraphvizReadsTheCorrelationGraph(t *testing.T) {
	folder, source := t.TempDir(), sources(t)[1]
	write(t, folder, "graph.dot", string(exported(t, "dot", source).Content))
	edges := map[[2]int64]int{}
	for line := range strings.Lines(tooltest.Run(t, folder, "dot", "-Tplain", "graph.dot")) {
		var a, b int64
		if _, err := fmt.Sscanf(line, "edge %d %d", &a, &b); err == nil {
			edges[[2]int64{min(a, b), max(a, b)}]++
		}
	}
	graph := girth.Graph(source.Design.(design.Turbo).Interleaver, 40)
	for a := range int64(40) {
		for b := range a {
			if want := graph.Lines(a, b).Len(); edges[[2]int64{b, a}] != want {
				t.Errorf("%d edges join %d and %d, want %d", edges[[2]int64{b, a}], a, b, want)
			}
		}
	}
}

func TestAFF3CTSaysWhatItCannotExpress(t *testing.T) {
	punctured := lookup(t, "lte:2048").(design.Turbo)
	punctured.Masks = design.Masks{X: "1", Parity: []design.Mask{"10"}, Parity2: []design.Mask{"0101"}}
	for want, d := range map[string]design.Design{
		"-K 2048 --enc-sub-poly '{013,015}' --itl-type USER --itl-path 'FILE' --pct-type TURBO --pct-pattern 11,10,01": punctured,
		"no tail-biting. It adds 12 tail bits, which gives another code, with N=84":                                    lookup(t, "r1-167413:6:48:2/3"),
		"one parity stream": lookup(t, "r1-167414:96:1/5"),
		"no rate matching":  lookup(t, "lte:104:2/3"),
		"no precoder":       design.Precoded{Turbo: punctured, Precoder: design.Precoder{Rho: 0.5, Phi: 1, Interleaver: punctured.Interleaver}},
	} {
		if notes := strings.Join(exported(t, "aff3ct", Source{Design: d}).Notes, "\n"); !strings.Contains(notes, want) {
			t.Errorf("want %q in:\n%s", want, notes)
		}
	}
	if got := string(exported(t, "aff3ct", sources(t)[1]).Content); !strings.HasPrefix(got, "1\n40\n0 13 6 19 12 25 ") {
		t.Errorf("the file is %q", got)
	}
}

func TestRefusals(t *testing.T) {
	for _, format := range InterleaverFormats() {
		if _, err := Interleaver(format, Source{Design: lookup(t, "btc:424:1/2")}); !errors.Is(err, design.ErrInvalid) {
			t.Errorf("a product code as %s: error %v", format, err)
		}
	}
	if _, err := Interleaver("c", Source{Design: lookup(t, "lte:40"), Prefix: "a; b"}); !errors.Is(err, design.ErrInvalid) {
		t.Errorf("error %v", err)
	}
}
