package export

import (
	"fmt"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/arpsearch/arpsearch/internal/exchange/formats"
	"github.com/arpsearch/arpsearch/internal/tooltest"
	"github.com/arpsearch/arpsearch/metrics"
)

// laneSources has 1, 4 and 8 lanes wherever they do not collide. Among them are
// windows that Q does not divide, one of a single step, and lanes that are no power of two.
func laneSources(t *testing.T) (all []Source) {
	for _, source := range append(sources(t), Source{Design: lookup(t, "r1-167413:6:96:8/9")}) {
		for _, lanes := range []int{1, 3, 4, 8, 40} {
			if slices.Contains(metrics.Parallelism(source.table()), lanes) {
				source.Parallelism = lanes
				all = append(all, source)
			}
		}
	}
	return append(all, Source{Design: lookup(t, "lte:6144"), Parallelism: 8})
}

func TestIcarusGivesThePermutationInLanes(t *testing.T) {
	for _, source := range laneSources(t) {
		content := exported(t, "verilog", source).Content
		want := append(strings.Fields(formats.Join(source.table(), " ")), "// PASS")
		expectLines(t, simulateVerilog(t, string(content)), want...)
		if pi, err := formats.ParsePermutation(content, 0, source.Inverse); !slices.Equal(pi, source.pi()) {
			t.Errorf("%d lanes are not read back: %v", source.Parallelism, err)
		}
	}
}

func TestLaneBenchCatchesFaults(t *testing.T) {
	source := Source{Design: lookup(t, "r1-167413:6:96:8/9"), Parallelism: 3}
	text := string(exported(t, "verilog", source).Content)
	for _, fault := range [][3]string{
		{"sum0 >= W", "sum0 > W", "FAIL"},
		{"(enable && last)", "last", "FAIL"},
		{"phase + ", "phase - ", "FAIL"},
		{"] = bank1;", "] = bank0;", " 64 bank conflicts"},
	} {
		if out := simulateVerilog(t, strings.Replace(text, fault[0], fault[1], 1)); !strings.Contains(out, fault[2]) {
			t.Errorf("the bench passed %q", fault[1])
		}
	}
}

func TestLanesThatCollideAreRefused(t *testing.T) {
	_, err := Interleaver("verilog", Source{Design: lookup(t, "umts:40"), Parallelism: 4})
	if err == nil || !strings.Contains(err.Error(), "not contention-free for 4 lanes") {
		t.Error(err)
	}
}

func TestVerilatorIsSilentAndYosysMakesOnlyAdders(t *testing.T) {
	tooltest.Need(t, "verilator")
	folder, script := t.TempDir(), ""
	for i, source := range laneSources(t) {
		name := fmt.Sprintf("lanes%d.v", i)
		write(t, folder, name, string(exported(t, "verilog", source).Content))
		lint := exec.CommandContext(t.Context(), "verilator", "--lint-only", "-Wall", name)
		lint.Dir = folder
		if out, err := lint.CombinedOutput(); err != nil || len(out) > 0 {
			t.Errorf("%d lanes: %v\n%s", source.Parallelism, err, out)
		}
		script += "design -reset; read_verilog " + name + "; proc; check -assert; select -assert-min 1 t:$add; " +
			"select -assert-none t:$*latch* t:$sr t:$mul t:$macc t:$div* t:$mod* t:$pow\n"
	}
	write(t, folder, "check.ys", script)
	tooltest.Run(t, folder, "yosys", "-q", "check.ys")
}
