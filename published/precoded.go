package published

import (
	"strconv"
	"strings"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/bad"
)

var errataPrecoded = []string{
	"The paper gives no interleaver, puncturing mask or precoding mask. Only K, the rate, rho and phi are its own; " +
		"arpsearch found the rest.",
}

// tablePrecoded has the structures of "Precoding Techniques for Turbo Codes" on
// one turbo code, which is the plain one.
func tablePrecoded() []Code {
	var codes []Code
	for _, r := range rows("precoded.csv") {
		t := tailBiting(r.int("k"), r.interleaver(), r.masks("y"))
		code := Code{Name: strings.Join([]string{"precoded", r["k"], r["rate"], r["structure"]}, ":"),
			Rate: r.rate(), Design: t}
		if r["p1"] != "" {
			code.Design = design.Precoded{Turbo: t, Precoder: design.Precoder{
				Rho: must(strconv.ParseFloat(r["rho"], 64)),
				Phi: must(strconv.ParseFloat(r["phi"], 64)), Grid: r.int("grid"),
				Interleaver: row{"p": r["p1"], "s": r["s1"]}.interleaver(),
			}}
		}
		codes = append(codes, code)
	}
	return codes
}

func lookupPrecoded(fields []string) (Code, error) {
	name := ""
	if len(fields) == 2 {
		fields = append(fields, "hybrid")
	}
	if len(fields) == 3 {
		rate, err := parseRate(fields[1])
		if err != nil {
			return Code{}, err
		}
		name = strings.Join([]string{"precoded", fields[0], rate.String(), fields[2]}, ":")
	}
	var names []string
	for _, code := range tablePrecoded() {
		names = append(names, code.Name)
		if code.Name == name {
			return code, nil
		}
	}
	return Code{}, bad.Inputf("the precoded codes with a name are %s; 'arpsearch search --precoded' finds others",
		strings.Join(names, ", "))
}
