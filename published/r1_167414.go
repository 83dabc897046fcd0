package published

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/bad"
)

var errata167414 = []string{
	"The interleavers are contention-free for windows that are multiples of Q, not for every window that divides K: " +
		"from K=96 on, windows of 2, 4 and 8 collide.",
	"The parameters for K=48 and K=80 were not available. " +
		"The interleavers under those names are arpsearch's own, with the masks of period 4.",
	"Rate 1/12 has the polynomial 17 twice. It is kept, as a repetition.",
}

// option is a rate of R1-167414 at one K.
type option struct {
	label string // the rate, with "b" after it for option B
	masks design.Masks
}

func interleavers167414() []row {
	table := append(rows("r1-167414-interleavers.csv"), rows("r1-167414-ours.csv")...)
	slices.SortFunc(table, func(a, b row) int { return cmp.Compare(a.int("k"), b.int("k")) })
	return table
}

// options167414 lists the rates of a size, the highest first.
func options167414(k int) []option {
	section := "2.2.1"
	if k < 96 {
		section = "2.3.1"
	}
	var options []option
	for _, r := range slices.Backward(rows("r1-167414-masks.csv")) {
		if r["section"] == section {
			options = append(options, option{r["rate"], r.masks("y")})
		}
	}
	options = append(options,
		option{"1/3", design.Masks{X: "1", Parity: []design.Mask{"1"}}},
		option{"1/5", design.Masks{X: "1", Parity: []design.Mask{"1", "1"}}})
	for _, r := range rows("r1-167414-low-rate-masks.csv") {
		label := r["rate"]
		if label == "1/5" {
			label += "b"
		}
		options = append(options, option{label, r.masks("y1", "y2", "y3", "y4", "y5", "y6")})
	}
	return options
}

func code167414(r row, o option, matching *design.RateMatching) Code {
	d := tailBiting(r.int("k"), r.interleaver(), o.masks)
	d.RateMatching = matching
	code := Code{Name: fmt.Sprintf("r1-167414:%d:%s", d.K, o.label),
		Section: r["section"], Rate: design.RateOf(d), Design: d}
	if code.Section == "" {
		code.Remark = "the interleaver is arpsearch's own, not the paper's"
	}
	return code
}

func table167414() []Code {
	var codes []Code
	for _, r := range interleavers167414() {
		for _, o := range options167414(r.int("k")) {
			codes = append(codes, code167414(r, o, nil))
		}
	}
	return codes
}

func lookup167414(fields []string) (Code, error) {
	if len(fields) != 2 {
		return Code{}, bad.Inputf("the name must be r1-167414:K:RATE, such as r1-167414:96:2/3")
	}
	r, err := rowOfSize(interleavers167414(), fields[0])
	if err != nil {
		return Code{}, err
	}
	k, label := r.int("k"), fields[1]
	options := options167414(k)
	var rate design.Rate
	if label == "1/5a" {
		label = "1/5"
	}
	if label != "1/5b" {
		if rate, err = parseRate(label); err != nil {
			return Code{}, err
		}
		label = rate.String()
	}
	if i := slices.IndexFunc(options, func(o option) bool { return o.label == label }); i >= 0 {
		return code167414(r, options[i], nil), nil
	}
	n := lengthAt(k, rate)
	lowest := options[0].label
	for i, o := range options[:len(options)-1] {
		position, ok := addedPosition(o.masks, options[i+1].masks)
		if !ok {
			break
		}
		lowest = options[i+1].label
		if n >= lengthAt(k, o.masks.Rate()) && n <= lengthAt(k, options[i+1].masks.Rate()) {
			code := code167414(r, option{label, o.masks},
				&design.RateMatching{Type: design.MatchSpread, N: n, Position: position})
			code.Rate = rate
			return code, nil
		}
	}
	return Code{}, bad.Inputf("K=%d has no rate %v; "+
		"it has every rate from %s to %s in steps of one bit, and 1/3, 1/5, 1/5b, 1/6, 1/8, 1/10 and 1/12",
		k, rate, options[0].label, lowest)
}

// addedPosition returns the parity position that takes one set of masks to the
// next, if they differ by just that.
func addedPosition(from, to design.Masks) (position int, ok bool) {
	if len(from.Parity) != 1 || len(to.Parity) != 1 {
		return 0, false
	}
	added := 0
	for i := range len(from.Parity[0]) {
		if from.Parity[0].Sends(i) != to.Parity[0].Sends(i) {
			position, added = i, added+1
		}
	}
	return position, added == 1
}
