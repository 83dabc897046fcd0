// Package imports has only tests. They hold the order in which packages import.
package imports

import (
	"fmt"
	"io/fs"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

const module = "github.com/arpsearch/arpsearch"

// rows is the order in which data flows: a design is made, measured, stored,
// confirmed and shown. A package imports from its own row and those above, and
// its tests from any. A name that ends in /... stands for a whole tree.
var rows = []string{
	// The ground floor, which knows no design.
	`internal/arith internal/bad internal/flat internal/pareto internal/portable internal/spelling
	 internal/bch internal/biawgn internal/crc internal/punctured internal/trellis
	 internal/channel internal/kernel/... internal/rng internal/shard internal/tooltest`,
	// The value that everything passes around.
	`design internal/byvalue internal/sample`,
	// Bits to bits, and LLRs to bits.
	`codec/... internal/iterative internal/precoded`,
	// The driver of distance proofs, its engines and its enumerators.
	`internal/distance/...`,
	// Rare events.
	`internal/rare/...`,
	// Functions of one system's designs.
	`metrics/dmin metrics/exit metrics/girth metrics/ptc metrics/span`,
	// The table of systems.
	`internal/system`,
	// Predictions for any system, the record of a design, and the published ones.
	`metrics/bound metrics/btc metrics published`,
	// Simulation, search and storage.
	`sim/... internal/experiment internal/theory search/... internal/search/... db`,
	// Other people's formats.
	`exchange internal/exchange/...`,
	// What a user asks for, with the database behind it.
	`study/... internal/cell internal/harq internal/points internal/rival`,
	// The terminal, plots, the report, Slurm and the commands.
	`cmd/arpsearch/internal/...`,
	// The programs, and the root package with its tour.
	`cmd/arpsearch internal/catalogue internal/speed/... internal/imports .`,
}

// rowOf returns the row of a package, by its path in the module, or -1.
func rowOf(path string) int {
	return slices.IndexFunc(rows, func(row string) bool {
		return slices.ContainsFunc(strings.Fields(row), func(name string) bool {
			tree, isTree := strings.CutSuffix(name, "/...")
			return path == tree || isTree && strings.HasPrefix(path, tree+"/")
		})
	})
}

// faults checks a listing that has a line for each package: its import path, and
// then those that it imports.
func faults(listing string) (found []string) {
	for line := range strings.Lines(strings.ReplaceAll(listing, module, ".")) {
		paths := slices.DeleteFunc(strings.Fields(line), func(path string) bool { return path[0] != '.' })
		own := filepath.ToSlash(filepath.Clean(paths[0]))
		if rowOf(own) < 0 {
			found = append(found, own+" is in no row")
			continue
		}
		for _, path := range paths[1:] {
			if path = strings.TrimPrefix(path, "./"); rowOf(path) > rowOf(own) {
				found = append(found, fmt.Sprintf("%s imports %s, of a later row", own, path))
			}
		}
	}
	return found
}

func TestPackagesImportInOrder(t *testing.T) {
	// The test cache sees the folders that the test reads, but not those that go list does.
	err := filepath.WalkDir("../..", func(_ string, entry fs.DirEntry, err error) error {
		if err == nil && entry.IsDir() && entry.Name() == ".git" {
			return fs.SkipDir
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	listing, err := exec.Command("go", "list", "-f", `{{.ImportPath}} {{join .Imports " "}}`, module+"/...").Output()
	if err != nil || !strings.Contains(string(listing), module+"/design ") {
		t.Fatalf("go list gives %q, %v", listing, err)
	}
	for _, fault := range faults(string(listing)) {
		t.Error(fault)
	}
}

func TestFaultsAreFound(t *testing.T) {
	const short = "M/sim fmt M/design M/db\nM/internal/rare M/sim\nM/internal/stray\nM M/study\n"
	listing := strings.ReplaceAll(short, "M", module)
	want := []string{"internal/rare imports sim, of a later row", "internal/stray is in no row"}
	if got := faults(listing); !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
