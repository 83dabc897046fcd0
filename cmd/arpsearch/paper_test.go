package main

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/cmd/root"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/term"
	"github.com/arpsearch/arpsearch/internal/tooltest"
	"github.com/arpsearch/arpsearch/published"
)

// printed returns the output of a command that must succeed.
func printed(t *testing.T, db, command string) string {
	t.Helper()
	var stdout, stderr bytes.Buffer
	if status := run(t.Context(), append(strings.Fields(command), "--db", db), nil, &stdout, &stderr); status != root.ExitDone {
		t.Fatalf("%s: exit status %d: %s", command, status, &stderr)
	}
	return stdout.String()
}

// transcript returns the lines of a table that was copied from a paper, by column name.
func transcript(t *testing.T, name string) (lines []map[string]string) {
	t.Helper()
	data, err := os.ReadFile("../../../shared/published/" + name)
	if err != nil {
		t.Skipf("skipped: %v", err)
	}
	cells, err := csv.NewReader(bytes.NewReader(data)).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	for _, line := range cells[1:] {
		named := map[string]string{}
		for i, column := range cells[0] {
			named[column] = line[i]
		}
		lines = append(lines, named)
	}
	return lines
}

// paper is the rows that each table should have, by a part of its title.
type paper map[string][][]string

func (p paper) add(title string, cells ...string) { p[title] = append(p[title], cells) }

// check compares every cell, and fails for a table that either side lacks.
func (p paper) check(t *testing.T, source string) []term.Table {
	t.Helper()
	var output struct{ Tables []term.Table }
	text := printed(t, filepath.Join(t.TempDir(), "db"), "tables --layout paper --json "+source)
	if err := json.Unmarshal([]byte(text), &output); err != nil {
		t.Fatal(err)
	}
	if len(output.Tables) != len(p) {
		t.Errorf("%d tables, want %d", len(output.Tables), len(p))
	}
	for title, want := range p {
		i := slices.IndexFunc(output.Tables, func(table term.Table) bool { return strings.HasPrefix(table.Title, title) })
		if i < 0 {
			t.Errorf("no table is called %q", title)
		} else if got := output.Tables[i].Rows; !slices.EqualFunc(got, want, slices.Equal) {
			t.Errorf("%s:\n got %q\nwant %q", title, got, want)
		}
	}
	return output.Tables
}

func (p paper) addInterleavers(lines []map[string]string) {
	for _, c := range lines {
		cells := []string{c["rate"], c["k"], c["q"], c["p"], "(" + c["s"] + ")"}
		if c["rate"] == "all" {
			p.add("Section "+c["section"]+": interleaver for K = "+c["k"], cells[2:]...)
		} else {
			p.add("Section "+c["section"]+": interleavers", cells...)
		}
	}
}

// circulationState tries each start on the shift register of section 3.1, for a block of 7+k bits.
func circulationState(final, k int) int {
	encode := func(state, input int) int {
		for i := range 7 + k {
			state = (input>>i^state>>1^state)&1<<2 | state>>1
		}
		return state
	}
	input, start := 0, 0
	for encode(0, input) != final {
		input++
	}
	for encode(start, input) != start {
		start++
	}
	return start
}

func TestPaperLayoutOfR1167413(t *testing.T) {
	want := paper{}
	for final := range 8 {
		cells := []string{fmt.Sprint(final)}
		for k := 1; k < 7; k++ {
			cells = append(cells, fmt.Sprint(circulationState(final, k)))
		}
		want.add("Section 3.1:", cells...)
	}
	if rows := want["Section 3.1:"]; fmt.Sprint(rows[1], rows[7]) != "[1 6 4 3 2 5 7] [7 2 3 6 1 4 5]" {
		t.Errorf("the circulation states are not the paper's: %v", rows)
	}
	want.addInterleavers(transcript(t, "r1-167413-interleavers.csv"))
	for _, c := range transcript(t, "r1-167413-masks.csv") {
		title, masks := "Section "+c["section"]+": puncturing masks", c["x"]+" / "+c["y"]
		if rows := want[title]; strings.HasPrefix(c["section"], "7.2") {
			want.add(fmt.Sprintf("Section %s: parity masks for K = %s; X = %s", c["section"], c["k"], c["x"]), c["rate"], c["y"])
		} else if last := len(rows) - 1; last >= 0 && rows[last][2] == masks {
			rows[last][1] += ", " + c["k"]
		} else {
			want.add(title, c["rate"], c["k"], masks)
		}
	}
	want.check(t, "r1-167413")
}

func TestPaperLayoutOfR1167414(t *testing.T) {
	want := paper{}
	want.addInterleavers(transcript(t, "r1-167414-interleavers.csv"))
	sizes := map[string]string{"2.2.1": "96, 208, 400, 992", "2.3.1": "32"}
	for _, c := range transcript(t, "r1-167414-masks.csv") {
		want.add(fmt.Sprintf("Section %s: parity masks for K = %s; X = %s", c["section"], sizes[c["section"]], c["x"]),
			c["rate"], c["y"])
	}
	for _, c := range transcript(t, "r1-167414-low-rate-masks.csv") {
		title := fmt.Sprintf("Section %s: R = %s for K = 32, 96, 208, 400, 992; feedback %s", c["section"], c["rate"], c["feedback"])
		want.add(title, "X", "-", c["x"])
		for i, polynomial := range strings.Fields(c["feedforward"]) {
			want.add(title, fmt.Sprint("Y", i+1), polynomial, c[fmt.Sprint("y", i+1)])
		}
	}
	want.check(t, "r1-167414")
}

func TestPaperLayoutOfBTC(t *testing.T) {
	want := paper{}
	var codes, headings []string
	for _, c := range transcript(t, "btc-codes.csv") {
		title := "Table " + c["table"]
		codes = append(codes, c["info_bits"]+" bits, rate "+c["rate"])
		for i, line := range [][2]string{
			{"Description", fmt.Sprintf("%s/%s x %s/%s", c["k1"], c["n1"], c["k2"], c["n2"])},
			{"Stuffing bits", strings.TrimSuffix(c["stuff_unsent"]+"+"+c["stuff_sent"], "+0")},
			{"dmin", c["dmin"]}, {"Coded bits", c["coded_bits"]}, {"Effective rate", c["effective_rate"]},
			{"Eb/N0, BER 1e-6", c["ebn0_ber6"]}, {"C/N, BER 1e-6", c["cn_ber6"]}, {"CER, BER 1e-6", c["cer_ber6"]},
			{"Eb/N0, BER 1e-11", c["ebn0_ber11"]}, {"C/N, BER 1e-11", c["cn_ber11"]}, {"CER, BER 1e-11", c["cer_ber11"]},
		} {
			if i == len(want[title]) {
				want.add(title, line[0])
			}
			want[title][i] = append(want[title][i], line[1])
		}
	}
	for _, table := range want.check(t, "btc") {
		headings = append(headings, table.Header[1:]...)
	}
	if !slices.Equal(headings, codes) {
		t.Errorf("the columns are %q, want %q", headings, codes)
	}
}

func TestPaperLayoutOfQCTC(t *testing.T) {
	want := paper{}
	for _, c := range transcript(t, "qctc-puncturing.csv") {
		want.add("Table 1", c["rate"], c["period"], c["x"], c["y0"], c["y1"], c["xp"], c["y0p"], c["y1p"])
	}
	want.check(t, "qctc")
}

func TestEveryLaTeXOutputFitsAnArticle(t *testing.T) {
	tooltest.Need(t, "pdflatex")
	db := filepath.Join(t.TempDir(), "db")
	printed(t, db, "name lte:40 ρ≤0.1_é&符")
	commands := []string{
		"tables --k 48", "tables btc --k 424", "tables --k 48 --rate 4/5 --search --budget 1",
		"tables btc --layout paper --search --k 424 --budget 1",
		"list --limit 0", "masks --k 48 --rate 2/3 --period 4", "figures", "figures btc", "figures precoded 4 --frames 16 --iterations 1",
		"simulate lte:40 --ebn0 1,9 --frames 16", "compare lte:40 lte:48 --bler 0.3 --errors 5",
		"exit lte:40 --ebn0 1 --frames 16", "exit lte:40 --ebn0 1 --frames 16 --try-rho 0,0.5",
		"harq qctc:48:1/2 --frames 32 --energy", "tune lte:40 --target-bler 0.3 --errors 5",
	}
	for _, source := range published.Sources() {
		commands = append(commands, "tables --no-distance "+source)
	}
	for _, source := range []string{"r1-167413", "r1-167414", "btc", "qctc"} {
		commands = append(commands, "tables --layout paper "+source, "tables --layout paper --computed --no-distance "+source)
	}
	var body strings.Builder
	for _, command := range commands {
		body.WriteString(printed(t, db, command+" --format latex"))
	}
	if !strings.Contains(body.String(), `$\rho$$\le$0.1`) {
		t.Error("the name is in no table")
	}
	tooltest.Typeset(t, body.String())
}
