package product

import (
	"context"
	"slices"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/distance"
)

// forbidden is the weight of a one in a stuffed cell; no word reaches it.
const forbidden = 1 << 20

// tally is what a set of ones in the array amounts to.
type tally struct {
	sent, payload int32
	// remainder is that of payload and checksum modulo the CRC's generator.
	remainder uint32
}

func (t tally) plus(u tally) tally {
	return tally{t.sent + u.sent, t.payload + u.payload, t.remainder ^ u.remainder}
}

// grid is the array of a design, with the tally of a one in each cell.
type grid struct {
	width, height int
	cells         []tally
	payload       []int
	// The numbers of punctured cells in each row and column, sorted.
	rowLosses, columnLosses []int
}

func newGrid(d design.Product) *grid {
	layout := d.Cells()
	g := &grid{width: d.Rows.N, height: d.Columns.N, payload: layout.Payload}
	g.cells, g.rowLosses, g.columnLosses = make([]tally, g.width*g.height), make([]int, g.height), make([]int, g.width)
	for _, cell := range layout.Sent {
		g.cells[cell].sent = 1
	}
	for _, cell := range layout.Zeros {
		g.cells[cell].sent = forbidden
	}
	for _, cell := range layout.Payload {
		g.cells[cell].payload = 1
	}
	for _, cell := range layout.Punctured {
		g.rowLosses[cell/g.width]++
		g.columnLosses[cell%g.width]++
	}
	slices.Sort(g.rowLosses)
	slices.Sort(g.columnLosses)
	if d.CRC != 0 {
		power := design.CRC(1)
		for _, cell := range slices.Backward(slices.Concat(layout.Payload, layout.Checksum)) {
			g.cells[cell].remainder = uint32(power)
			if power <<= 1; power>>d.CRC.Width() != 0 {
				power ^= d.CRC
			}
		}
	}
	return g
}

// rectangles tries every row word with every column word. It returns the counts
// of those that are codewords, indexed by weight, and the input of a lightest;
// and whether it came to the end before ctx did.
func (g *grid) rectangles(ctx context.Context,
	rowWords, columnWords [][]uint16) (terms []distance.Term, witness []int, finished bool) {
	terms = make([]distance.Term, len(rowWords[0])*len(columnWords[0])+1)
	least, rows := len(terms), make([]tally, g.height) // of the current row word, in each row
	for i, rowWord := range rowWords {
		if i > 0 && ctx.Err() != nil {
			return terms, witness, false
		}
		for row := range rows {
			rows[row] = tally{}
			for _, column := range rowWord {
				rows[row] = rows[row].plus(g.cells[row*g.width+int(column)])
			}
		}
		for _, columnWord := range columnWords {
			var sum tally
			for _, row := range columnWord {
				sum = sum.plus(rows[row])
			}
			weight := int(sum.sent)
			if weight >= forbidden || sum.remainder != 0 {
				continue
			}
			if weight < least {
				least, witness = weight, g.input(rowWord, columnWord)
			}
			terms[weight].Multiplicity++
			terms[weight].InformationWeight += int64(sum.payload)
		}
	}
	return terms, witness, true
}

// input returns the payload ones of a rectangle.
func (g *grid) input(rowWord, columnWord []uint16) []int {
	var ones []int
	for _, row := range columnWord {
		for _, column := range rowWord {
			if i, ok := slices.BinarySearch(g.payload, int(row)*g.width+int(column)); ok {
				ones = append(ones, i)
			}
		}
	}
	slices.Sort(ones)
	return ones
}
