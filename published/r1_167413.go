package published

import (
	"fmt"
	"slices"
	"strings"

	"github.com/arpsearch/arpsearch/internal/bad"
)

var errata167413 = []string{
	"The text wants the shifts S to differ modulo Q, which holds for none of its 29 interleavers. " +
		"What makes a permutation, and holds for all, is that P*i+S[i] differ modulo Q.",
	"Section 7.1, rate 2/5: X is 111111110111110 in our copy, a digit short; the copy may be at fault. Used here: " +
		"1111111110111110, the only completion with that rate under which punctured classes map to punctured classes.",
	"Section 7.1, rate 5/6: X is 111110111110111111 in our copy, two digits short; the copy may be at fault. " +
		"Used here: 11111011111101111111, which has that rate and maps punctured classes to punctured classes.",
	"Section 6, rate 8/9: our copy has X as 0111111011111111, but as 0111111101111111 in section 7 " +
		"beside the same K=8000 interleaver. The second is used here: " +
		"under the first, punctured classes do not map to punctured classes.",
	"Section 5.2 gives window lengths as degrees of parallelism. The degree is K divided by the window length.",
}

func table167413() []Code {
	var codes []Code
	for _, r := range rows("r1-167413-designs.csv") {
		code := Code{
			Name:    fmt.Sprintf("r1-167413:%s:%s:%s", r["section"], r["k"], r["rate"]),
			Section: r["section"],
			Rate:    r.rate(),
			Design:  tailBiting(r.int("k"), r.interleaver(), r.masks("y", "w")),
		}
		if printed := r["x_as_printed"]; printed != "" {
			code.Remark = "X corrected; printed as " + printed + " in our copy"
			code.Misprint = printed
		}
		codes = append(codes, code)
	}
	return codes
}

func lookup167413(fields []string) (Code, error) {
	if len(fields) != 3 {
		return Code{}, bad.Inputf("the name must be r1-167413:SECTION:K:RATE, such as r1-167413:6:1504:4/5")
	}
	rate, err := parseRate(fields[2])
	if err != nil {
		return Code{}, err
	}
	// Narrow the table field by field, so that the error lists what is left.
	codes := table167413()
	for i, want := range []string{fields[0], fields[1], rate.String()} {
		var present []string
		var matching []Code
		for _, code := range codes {
			have := strings.Split(code.Name, ":")[i+1]
			if have == want {
				matching = append(matching, code)
			} else if !slices.Contains(present, have) {
				present = append(present, have)
			}
		}
		if codes = matching; len(codes) == 0 {
			lacks := []string{"the paper has no table in section",
				"that section has no K =", "that section and K have no rate"}
			return Code{}, bad.Inputf("%s %s, only %s", lacks[i], want, strings.Join(present, ", "))
		}
	}
	return codes[0], nil
}
