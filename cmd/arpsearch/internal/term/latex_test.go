package term

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/arpsearch/arpsearch/internal/tooltest"
)

func TestLaTeXLosesNothing(t *testing.T) {
	table := Table{Header: slices.Repeat([]string{"head"}, 30)}
	for range 100 {
		table.Rows = append(table.Rows, append(slices.Repeat([]string{"77"}, 29), strings.Repeat("4709 ", 60)))
	}
	text := written(t, LaTeX, table)
	if strings.Count(text, "4709") != 6000 || strings.Count(text, " 77 ") != 2800 {
		t.Errorf("cells were lost or doubled:\n%s", text[:2000])
	}
	if got, want := latexText(typeset("ρ ≤ 2, é --k 符")), `$\rho$ $\le$ 2, \'{e} -{}-k {[}U+7B26{]}`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

// Each character fills lines by itself, where any width that is too small adds up; then come random tables.
func TestLaTeXFitsAnArticle(t *testing.T) {
	var alphabet []rune
	for _, span := range [][2]rune{{' ', 'ž'}, {'Α', 'ϕ'}, {'–', '…'}, {'≠', '≥'}, {'符', '符'}, {'😀', '😀'}} {
		for r := span[0]; r <= span[1]; r++ {
			alphabet = append(alphabet, r)
		}
	}
	each := Table{Header: []string{"alone", "before a space"}}
	var body strings.Builder
	for _, r := range alphabet {
		each.Add(strings.Repeat(string(r), 60), strings.Repeat(string(r)+" ", 30))
	}
	body.WriteString(written(t, LaTeX, each))
	random := rand.New(rand.NewPCG(1, 2))
	text := func(most int) string {
		runes := make([]rune, random.IntN(1+random.IntN(most)))
		for i := range runes {
			runes[i] = alphabet[random.IntN(1+random.IntN(len(alphabet)))]
		}
		return string(runes)
	}
	for range 40 {
		columns, most := 1+random.IntN(25), 1+random.IntN(60)
		table := Table{Title: text(200), Notes: []string{text(400)}}
		for range 1 + random.IntN(12) {
			row := make([]string, columns)
			for i := range row {
				row[i] = text(most)
			}
			table.Rows = append(table.Rows, row)
		}
		table.Header, table.Rows = table.Rows[0], table.Rows[1:]
		body.WriteString(written(t, LaTeX, table))
	}
	body.WriteString(written(t, LaTeX, Table{Header: []string{"S"}, Rows: [][]string{{strings.Repeat("4709 ", 2000)}}}))
	tooltest.Typeset(t, body.String())
}
