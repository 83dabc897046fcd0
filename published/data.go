package published

import (
	"bytes"
	"embed"
	"encoding/csv"
	"slices"
	"strconv"
	"strings"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/arith"
	"github.com/arpsearch/arpsearch/internal/bad"
)

//go:embed data
var data embed.FS

// row is a line of an embedded table, by column name. The tables are part of
// the program, so a fault in one panics.
type row map[string]string

func rows(file string) []row {
	lines := must(csv.NewReader(bytes.NewReader(must(data.ReadFile("data/" + file)))).ReadAll())
	table := make([]row, len(lines)-1)
	for i, line := range lines[1:] {
		table[i] = row{}
		for j, column := range lines[0] {
			table[i][column] = line[j]
		}
	}
	return table
}

func must[T any](v T, err error) T {
	if err != nil {
		panic("published: " + err.Error())
	}
	return v
}

func (r row) int(column string) int { return must(strconv.Atoi(r[column])) }

func (r row) rate() design.Rate { return must(parseRate(r["rate"])) }

func (r row) interleaver() design.Interleaver {
	il := design.Interleaver{P: r.int("p")}
	for _, s := range strings.Fields(r["s"]) {
		il.S = append(il.S, must(strconv.Atoi(s)))
	}
	return il
}

// masks reads x, and those of the parity columns that send anything.
func (r row) masks(parities ...string) design.Masks {
	m := design.Masks{X: design.Mask(r["x"])}
	for _, column := range parities {
		if mask := design.Mask(r[column]); mask.Ones() > 0 {
			m.Parity = append(m.Parity, mask)
		}
	}
	return m
}

// tailBiting returns the 8-state code that both contributions use.
func tailBiting(k int, il design.Interleaver, masks design.Masks) design.Turbo {
	return design.Turbo{K: k, Component: design.StandardComponent(len(masks.Parity)),
		Termination: design.TailBiting, Interleaver: il, Masks: masks}
}

func parseRate(text string) (design.Rate, error) {
	rate, _, err := design.ParseRate(text)
	return rate, err
}

// rowOfSize returns the row whose column k is the given text.
func rowOfSize(table []row, text string) (row, error) {
	k, err := strconv.Atoi(text)
	if err != nil {
		return nil, bad.Inputf("K is %q, which is not a whole number", text)
	}
	index := func(k int) int { return slices.IndexFunc(table, func(r row) bool { return r.int("k") == k }) }
	if i := index(k); i >= 0 {
		return table[i], nil
	}
	largest := 0
	for _, r := range table {
		largest = max(largest, r.int("k"))
	}
	var nearest []string
	for _, size := range arith.Nearest(k, 1, largest, func(k int) bool { return index(k) >= 0 }) {
		nearest = append(nearest, strconv.Itoa(size))
	}
	return nil, bad.Inputf("there is no interleaver for K=%d; the nearest size is %s", k, strings.Join(nearest, " or "))
}

// lengthAt returns the whole number of bits that is nearest to k/rate.
func lengthAt(k int, rate design.Rate) int { return arith.DivRound(k*rate.Den, rate.Num) }
