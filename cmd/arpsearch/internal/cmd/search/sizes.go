package search

import (
	"slices"
	"strings"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/option"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/published"
)

// parseSizes reads block lengths: numbers and START:STEP:STOP ranges between
// commas, or lte for the sizes of that standard.
func parseSizes(text string) (sizes []int, err error) {
	const maxSizes = 10000
	if strings.EqualFold(text, "lte") {
		return lteSizes()
	}
	for item := range strings.SplitSeq(text, ",") {
		var v []int
		for field := range strings.SplitSeq(item, ":") {
			k, err := option.Count[int](field)
			if err != nil {
				return nil, bad.Inputf("%q is no block length; write 1504, 48,96, START:STEP:STOP or lte", field)
			}
			v = append(v, k)
		}
		if len(v) == 1 {
			v = []int{v[0], 1, v[0]}
		}
		if len(v) != 3 || v[2] < v[0] {
			return nil, bad.Inputf("a range of sizes is START:STEP:STOP with START up to STOP, such as 40:8:128")
		}
		if (v[2]-v[0])/v[1] >= maxSizes-len(sizes) {
			return nil, bad.Inputf("that is more than the limit of %d sizes; take a longer step", maxSizes)
		}
		for k := v[0]; k <= v[2]; k += v[1] {
			if !slices.Contains(sizes, k) {
				sizes = append(sizes, k)
			}
		}
	}
	return sizes, nil
}

// parseRates reads rates between commas.
func parseRates(text string) (rates []design.Rate, err error) {
	for item := range strings.SplitSeq(text, ",") {
		rate, _, err := design.ParseRate(item)
		if err != nil {
			return nil, err
		}
		rates = append(rates, rate)
	}
	return rates, nil
}

func lteSizes() (sizes []int, err error) {
	codes, err := published.Table("lte")
	for _, code := range codes {
		k, _ := code.Design.Size()
		sizes = append(sizes, k)
	}
	return sizes, err
}
