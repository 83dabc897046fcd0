package published

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/bad"
)

// The btc source is C. Martin, "FEC proposal: use of Block Turbo Code (BTC)
// for IEEE 802.16.1 Air Interface Standard", 10 July 2000, Tables 2 and 3.

var errataBTC = []string{
	"K=424, rate 1/2: 16 stuffing bits would leave 425 for the payload. " +
		"Here one more is stuffed and sent, which gives the printed 424 and 848.",
	"K=424, rate 3/4: the printed column code 12/13 gives a (382, 280) code. " +
		"Here it is 18/19, which gives the printed size and distance.",
	"K=1272, rate 3/4: the printed row code 50/63 gives an (1812, 1384) code. " +
		"Here it is 46/59, which gives the printed size and distance.",
	"K=424, rate 1/2: the block error rate at BER 1e-11 is printed as 3.6e-9; " +
		"the ratio n1*n2/dmin = 36 between the two rates points to 3.6e-10.",
	"K=1272, rate 3/4: at BER 1e-11, Eb/N0 = 5.5 dB means C/N = 7.26 dB, not the printed 7.4 dB.",
	"The text has t = (n-k)/2, which holds for Reed-Solomon codes. " +
		"These BCH codes correct 1 error with 6 or 7 checks, 2 with 11 or 13, and 3 with 19.",
	"The formula for the distance extends the row code only; the printed distances need both BCH codes extended.",
	"The decoder is described with 3 iterations and simulated with 6. The default here is 6.",
}

// ErrorRatePoint is an operating point that a paper prints, in dB.
type ErrorRatePoint struct {
	EbN0 float64 `json:"ebn0_db"`
	EsN0 float64 `json:"esn0_db"` // of a QPSK symbol
	BER  float64 `json:"ber"`
	BLER float64 `json:"bler"`
}

// ProductClaim is what the btc source prints beside a code, uncorrected.
type ProductClaim struct {
	N    int `json:"n"`
	Dmin int `json:"dmin"`
	// Simulated is at BER 1e-6, and Bound is the union bound at BER 1e-11.
	Simulated ErrorRatePoint `json:"simulated"`
	Bound     ErrorRatePoint `json:"bound"`
}

// ProductClaims returns the claims of the btc source by the names of its codes.
func ProductClaims() map[string]ProductClaim {
	claims := map[string]ProductClaim{}
	for _, r := range rows("btc-codes.csv") {
		point := func(suffix string, ber float64) ErrorRatePoint {
			number := func(column string) float64 { return must(strconv.ParseFloat(r[column+suffix], 64)) }
			return ErrorRatePoint{number("ebn0"), number("cn"), ber, number("cer")}
		}
		claims[codeBTC(r).Name] = ProductClaim{r.int("coded_bits"), r.int("dmin"),
			point("_ber6", 1e-6), point("_ber11", 1e-11)}
	}
	return claims
}

func codeBTC(r row) Code {
	code := Code{
		Name:    fmt.Sprintf("btc:%s:%s", r["k"], r["rate"]),
		Section: "Table " + r["table"],
		Rate:    r.rate(),
		Design:  must(design.ParseProduct(cmp.Or(r["corrected"], r["printed"]))),
	}
	if r["corrected"] != "" {
		code.Remark, code.Misprint = "printed as "+r["printed"], r["printed"]
	}
	return code
}

func tableBTC() []Code {
	var codes []Code
	for _, r := range rows("btc-codes.csv") {
		codes = append(codes, codeBTC(r))
	}
	return codes
}

func lookupBTC(fields []string) (Code, error) {
	if len(fields) > 0 && strings.Contains(fields[0], "/") {
		d, err := design.ParseProduct(strings.Join(fields, ":"))
		return Code{Name: "btc:" + d.String(), Rate: design.RateOf(d), Design: d}, err
	}
	var names []string
	for _, code := range tableBTC() {
		k, _ := code.Design.Size()
		if len(fields) == 2 && fields[0] == strconv.Itoa(k) {
			if rate, err := parseRate(fields[1]); err == nil && rate == code.Rate {
				return code, nil
			}
		}
		names = append(names, code.Name)
	}
	return Code{}, bad.Inputf("the published block turbo codes are %s; any other is written as "+
		"btc:26/32x26/32[:UNSENT+SENT], and `search --product` finds one for a size and rate",
		strings.Join(names, ", "))
}
