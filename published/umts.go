package published

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/arith"
	"github.com/arpsearch/arpsearch/internal/bad"
)

// UMTS has a code for every K from leastUMTS to mostUMTS.
const leastUMTS, mostUMTS = 40, 5114

var notesUMTS = []string{
	"TS 25.212 was not seen. The interleavers are those of both CML and IT++; the order of the tail bits rests " +
		"on CML alone. Rate matching is left out.",
	"Every K from 40 to 5114 has a code, umts:K; the table is a sample of them.",
}

func codeUMTS(k int) Code {
	t := design.Turbo{
		K:           k,
		Component:   design.StandardComponent(1),
		Termination: design.Tails,
		Interleaver: design.FromTable(permutationUMTS(k)),
		Masks:       design.Masks{X: "1", Parity: []design.Mask{"1"}},
	}
	return Code{Name: fmt.Sprintf("umts:%d", k), Section: "4.2.3.2", Rate: design.NewRate(1, 3), Design: t}
}

func tableUMTS() (codes []Code) {
	for k := leastUMTS; k < mostUMTS; k *= 2 {
		codes = append(codes, codeUMTS(k))
	}
	return append(codes, codeUMTS(mostUMTS))
}

func lookupUMTS(fields []string) (Code, error) {
	if len(fields) < 1 || len(fields) > 2 {
		return Code{}, bad.Inputf("the name must be umts:K, such as umts:320")
	}
	k, err := strconv.Atoi(fields[0])
	if err != nil || k < leastUMTS || k > mostUMTS {
		return Code{}, bad.Inputf("K is %q; UMTS has every K from %d to %d", fields[0], leastUMTS, mostUMTS)
	}
	code := codeUMTS(k)
	if len(fields) == 2 {
		if rate, _ := parseRate(fields[1]); rate != code.Rate {
			return Code{}, bad.Inputf("the UMTS code has rate 1/3, and its rate matching is left out; use umts:%d", k)
		}
	}
	return code, nil
}

// permutationUMTS writes the block into a matrix by rows, shuffles each row by the powers of a
// primitive root, shuffles the rows, and reads by columns.
func permutationUMTS(k int) []int {
	order := rowOrderUMTS(k)
	p, root, columns := matrixUMTS(k, len(order))
	powers := []int{1}
	for len(powers) < p-1 {
		powers = append(powers, powers[len(powers)-1]*root%p)
	}
	within := make([][]int, len(order))
	for i, stride := range stridesUMTS(p, len(order)) {
		for j := range p - 1 {
			column := powers[j*stride%(p-1)]
			if columns == p-1 {
				column--
			}
			within[i] = append(within[i], column)
		}
		within[i] = append(within[i], 0, p)[:columns]
	}
	if columns == p+1 && k == len(order)*columns {
		within[0][0], within[0][p] = within[0][p], within[0][0]
	}
	table := make([]int, 0, k)
	for j := range columns {
		for i, row := range order {
			if position := row*columns + within[i][j]; position < k {
				table = append(table, position)
			}
		}
	}
	return table
}

// rowOrderUMTS returns the standard's pattern T, whose length is the number of rows.
func rowOrderUMTS(k int) []int {
	switch {
	case k <= 159:
		return []int{4, 3, 2, 1, 0}
	case k <= 200, 481 <= k && k <= 530:
		return []int{9, 8, 7, 6, 5, 4, 3, 2, 1, 0}
	case 2281 <= k && k <= 2480, 3161 <= k && k <= 3210:
		return []int{19, 9, 14, 4, 0, 2, 5, 7, 12, 18, 16, 13, 17, 15, 3, 1, 6, 11, 8, 10}
	}
	return []int{19, 9, 14, 4, 0, 2, 5, 7, 12, 18, 10, 8, 13, 17, 3, 1, 16, 6, 15, 11}
}

// matrixUMTS returns the prime p, its primitive root, and the number of columns.
func matrixUMTS(k, height int) (p, root, columns int) {
	primes := rows("umts-primes.csv")
	least := 0
	if 481 <= k && k <= 530 {
		least = 53 // for both p and the columns
	}
	r := primes[slices.IndexFunc(primes, func(r row) bool {
		return r.int("p") >= least && k <= height*(r.int("p")+1)
	})]
	p = r.int("p")
	return p, r.int("v"), max(least, p-1, (k+height-1)/height)
}

// stridesUMTS returns the standard's q: 1, and then the primes from 7 that do not divide p-1.
func stridesUMTS(p, n int) []int {
	strides := []int{1}
	for _, r := range rows("umts-primes.csv") {
		if q := r.int("p"); len(strides) < n && arith.GCD(q, p-1) == 1 {
			strides = append(strides, q)
		}
	}
	return strides
}
