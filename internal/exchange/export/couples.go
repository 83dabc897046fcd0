package export

import (
	"fmt"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/exchange/formats"
	"github.com/arpsearch/arpsearch/internal/system"
	"github.com/arpsearch/arpsearch/internal/trellis"
)

const couplesNote = formats.CouplesMark + ". Encoder 2 also exchanges A and B at its even times."

// couplesComment returns the lines that a double-binary code adds to the head of a source file.
func couplesComment(d design.DoubleBinary) []string {
	if form := system.StandardForm(d); form != "" {
		return []string{couplesNote, fmt.Sprintf("In the standard's form it is %s.", form)}
	}
	return []string{couplesNote}
}

// writeCouplesMATLAB writes a script with the table and an encoder. States count from 1 there.
func writeCouplesMATLAB(il interleaver) (File, error) {
	tr := trellis.NewCouples(il.Couples.States)
	script := struct {
		interleaver
		Next, Parity [4][]int
		Sent         []int
	}{interleaver: il, Sent: il.Couples.Sent()}
	for state := range tr.States {
		for u := range 4 {
			script.Next[u] = append(script.Next[u], int(tr.Next[state][u])+1)
			script.Parity[u] = append(script.Parity[u], int(tr.Parity[state][u]))
		}
	}
	return render("couples.m.tmpl", script)
}
