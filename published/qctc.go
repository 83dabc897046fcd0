package published

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/rng"
)

// The qctc source is M. G. Kim, S. H. Ha and Y. S. Kim, "Quasi-Complementary
// Turbo Codes (QCTC) for cdma2000 1xEV-DV". It leaves the turbo interleaver to
// the cdma2000 standard, which only the option cdma2000 follows.

var errataQCTC = []string{
	"The turbo interleaver here is not cdma2000's: " +
		"it is LTE's where LTE has the size, and otherwise a fixed random one. " +
		"A name that ends in :cdma2000 has that one.",
	"The period-2 pattern has constituent rate 1 in both encoders; the paper names only the first.",
	"The two rate-2/3 patterns have the random interleaver. " +
		"LTE's keeps even positions even, and with it the period-2 pattern cannot be decoded.",
	"Equation (7) has min where it means argmin, and g(SPID) where it means g(n).",
	"The self-decodability rule is stated as necessary and sufficient, but it only counts bits; here it is a warning.",
}

// patternsQCTC are the rate-2/3 patterns of the paper's Table 1.
var patternsQCTC = map[string]design.Masks{
	"period2": {X: "10", Parity: []design.Mask{"01"}, Parity2: []design.Mask{"10"}},
	"period4": {X: "1111", Parity: []design.Mask{"1000"}, Parity2: []design.Mask{"0010"}},
}

func tableQCTC() []Code {
	var codes []Code
	for _, name := range []string{"1024:2/3:period2", "1024:2/3:period4", "3072:4/5"} {
		codes = append(codes, must(lookupQCTC(strings.Split(name, ":"))))
	}
	return codes
}

func lookupQCTC(fields []string) (Code, error) {
	usage := bad.Inputf("the name must be qctc:K:RATE[:tails][:startN], such as qctc:3072:4/5, " +
		"or qctc:K:2/3:period2 or period4; :cdma2000 may follow each")
	if len(fields) < 2 {
		return Code{}, usage
	}
	k, err := strconv.Atoi(fields[0])
	if err != nil || k < design.MinK || k > design.MaxK {
		return Code{}, bad.Inputf("K is %q; it must be a whole number from %d to %d",
			fields[0], design.MinK, design.MaxK)
	}
	rate, err := parseRate(fields[1])
	if err != nil {
		return Code{}, err
	}
	options := fields[2:]
	name := strings.Join(append([]string{fmt.Sprintf("qctc:%d:%v", k, rate)}, options...), ":")
	code := Code{Name: name, Section: "sub-packet", Rate: rate}
	q := design.QCTC{K: k, Component: design.StandardComponent(2), Termination: design.TailBiting,
		Interleaver: shuffled(k), N: lengthAt(k, rate)}
	standard := slices.Contains(options, "cdma2000")
	if standard {
		// The standard's table of multipliers covers these sizes.
		const least, most = 65, 20730
		if k < least || k > most {
			return Code{}, bad.Inputf("cdma2000's interleaver has K=%d to %d, not %d", least, most, k)
		}
		q.Interleaver = design.FromTable(permutationCDMA2000(k))
		options = slices.DeleteFunc(options, func(option string) bool { return option == "cdma2000" })
	}
	if k%7 == 0 || slices.Contains(options, "tails") {
		q.Termination = design.Tails
	}
	for _, option := range options {
		start, isStart := strings.CutPrefix(option, "start")
		if masks, ok := patternsQCTC[option]; ok && len(options) == 1 && rate == masks.Rate() {
			masks.Parity, masks.Parity2 = slices.Clone(masks.Parity), slices.Clone(masks.Parity2)
			d := tailBiting(k, q.Interleaver, masks)
			d.Termination = q.Termination
			code.Section, code.Design = option, d
			return code, nil
		}
		if isStart {
			q.Start, err = strconv.Atoi(start)
		}
		if err != nil || !isStart && option != "tails" {
			return Code{}, usage
		}
	}
	if r, err := rowOfSize(rows("ts-36212-qpp.csv"), fields[0]); err == nil && !standard {
		q.Interleaver = design.QPP(k, r.int("f1"), r.int("f2"))
	}
	code.Design = q
	return code, nil
}

// shuffled returns a random interleaver that depends only on k.
func shuffled(k int) design.Interleaver {
	return design.Interleaver{Table: rng.New(rng.Key(uint64(k))).Perm(k)}
}
