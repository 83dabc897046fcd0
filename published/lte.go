package published

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/bad"
)

func codeLTE(r row) Code {
	t := turboLTE(r)
	return Code{Name: fmt.Sprintf("lte:%d", t.K), Section: "5.1.3.2", Rate: design.NewRate(1, 3), Design: t}
}

func turboLTE(r row) design.Turbo {
	k := r.int("k")
	return design.Turbo{
		K:           k,
		Component:   design.StandardComponent(1),
		Termination: design.Tails,
		Interleaver: design.QPP(k, r.int("f1"), r.int("f2")),
		Masks:       design.Masks{X: "1", Parity: []design.Mask{"1"}},
	}
}

func tableLTE() []Code {
	var codes []Code
	for _, r := range rows("ts-36212-qpp.csv") {
		codes = append(codes, codeLTE(r))
	}
	return codes
}

// lookupPacketLTE also takes a K that has no interleaver: filler bits make up the next size that has.
func lookupPacketLTE(fields []string) (Code, error) {
	if len(fields) == 0 {
		return lookupLTE(fields)
	}
	k, _ := strconv.Atoi(fields[0])
	sizes := rows("ts-36212-qpp.csv")
	next := slices.IndexFunc(sizes, func(r row) bool { return r.int("k") >= k })
	if k < design.MinK || next < 0 || sizes[next].int("k") == k {
		return lookupLTE(fields)
	}
	code, err := lookupLTE(append([]string{sizes[next]["k"]}, fields[1:]...))
	if err != nil {
		return Code{}, err
	}
	long := code.Design.(design.Turbo)
	d := design.Shortened{Turbo: long, Known: long.K - k, Filler: true}
	if long.RateMatching != nil {
		if err := skipFiller(d, lengthAt(k, code.Rate)); err != nil {
			return Code{}, err
		}
	}
	code.Name, code.Design = strings.Replace(code.Name, strconv.Itoa(long.K), strconv.Itoa(k), 1), d
	return code, nil
}

// skipFiller sets the length of d's rate matching to the least with which n bits are sent.
func skipFiller(d design.Shortened, n int) error {
	matching := d.Turbo.RateMatching
	for matching.N = n; ; {
		if err := d.Turbo.Validate(); err != nil {
			return err
		}
		_, sent := d.Size()
		if sent == n {
			return nil
		}
		matching.N += n - sent
	}
}

func lookupLTE(fields []string) (Code, error) {
	if len(fields) < 1 || len(fields) > 3 {
		return Code{}, bad.Inputf("the name must be lte:K, lte:K:RATE or lte:K:RATE:rvN, such as lte:1504:4/5")
	}
	r, err := rowOfSize(rows("ts-36212-qpp.csv"), fields[0])
	if err != nil {
		return Code{}, err
	}
	code := codeLTE(r)
	if len(fields) == 1 {
		return code, nil
	}
	if code.Rate, err = parseMatchedRate(fields[1]); err != nil {
		return Code{}, err
	}
	d := turboLTE(r)
	d.RateMatching = &design.RateMatching{Type: design.MatchLTE, N: lengthAt(d.K, code.Rate)}
	code.Name += ":" + code.Rate.String()
	if len(fields) == 3 {
		if d.RateMatching.RV = slices.Index([]string{"rv0", "rv1", "rv2", "rv3"}, fields[2]); d.RateMatching.RV < 0 {
			return Code{}, bad.Inputf("redundancy version %q is unknown; use rv0, rv1, rv2 or rv3", fields[2])
		}
		code.Name += ":" + fields[2]
	}
	code.Design = d
	return code, nil
}

// parseMatchedRate also takes a fraction of 1 or more: a retransmission may have fewer bits than the packet.
func parseMatchedRate(text string) (rate design.Rate, err error) {
	if rate.UnmarshalText([]byte(text)) == nil && rate.Num >= rate.Den {
		return rate, nil
	}
	return parseRate(text)
}
