package formats

import (
	"fmt"
	"slices"
	"strings"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/published"
)

// qppRows reads rows of K, f1 and f2 that have no heading, perhaps after the row numbers that
// TS 36.212 prints. It returns nothing unless the text is only such rows, and each is a permutation.
func qppRows(text string) (designs []Named) {
	const mostRows = 1000 // LTE has 188
	text = stripComments(typography.Replace(text))
	if _, after, assigned := strings.Cut(text, "="); assigned {
		text = strings.TrimPrefix(strings.TrimSpace(after), "np.array")
	}
	var numbers []int
	for word := range strings.FieldsFuncSeq(text, separates) {
		v, ok := integer(word)
		if !ok || len(numbers) == 4*mostRows {
			return nil
		}
		numbers = append(numbers, v)
	}
	width := 3
	if len(numbers) > 0 && numbers[0] < design.MinK {
		width = 4
	}
	for r := range slices.Chunk(numbers, width) {
		if len(r) < width || width == 4 && r[0] != numbers[0]+len(designs) {
			return nil
		}
		r = r[width-3:]
		// With f2 = 0 the row may as well be K, P and S.
		if r[0] < design.MinK || r[0] > design.MaxK || r[2] == 0 {
			return nil
		}
		named, err := record{"k": fmt.Sprint(r[0]), "f1": fmt.Sprint(r[1]), "f2": fmt.Sprint(r[2])}.named()
		if err != nil {
			return nil
		}
		if code, err := published.Lookup(fmt.Sprint("lte:", r[0])); err == nil && code.Design.ID() == named.Design.ID() {
			named.Name = code.Name
		} else {
			named.Warnings = append(named.Warnings, fmt.Sprintf("the row %s has no heading, and is read as K, f1 and f2",
				Join(r, " ")))
		}
		designs = append(designs, named)
	}
	return designs
}
