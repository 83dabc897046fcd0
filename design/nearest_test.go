package design_test

import (
	"math/rand/v2"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/arpsearch/arpsearch/design"
)

var advice = regexp.MustCompile(`(, or K=|coprime P is )(\d+)(?: or (\d+))?( with termination tails)?$`)

// Every K and P that an error suggests gives a valid design.
func TestAdviceWorks(t *testing.T) {
	random, followed := rand.New(rand.NewPCG(1, 2)), 0
	for range 2000 {
		q := 1 + random.IntN(8)
		mask := design.Mask("1" + strings.Repeat("0", random.IntN(8)))
		d := design.Turbo{
			K: 16 + random.IntN(300), Component: design.StandardComponent(1), Termination: design.TailBiting,
			Interleaver: design.Interleaver{P: 1 + random.IntN(40), S: random.Perm(q)},
			Masks:       design.Masks{X: "1", Parity: []design.Mask{mask}},
		}
		for layer := range d.Interleaver.S {
			d.Interleaver.S[layer] -= d.Interleaver.P * layer // the layers then differ
		}
		err := d.Validate()
		if err == nil || !advice.MatchString(err.Error()) {
			continue
		}
		m := advice.FindStringSubmatch(err.Error())
		for _, digits := range strings.Fields(m[2] + " " + m[3]) {
			value, _ := strconv.Atoi(digits)
			mended := d
			if m[4] != "" {
				mended.Termination = design.Tails
			}
			var again error
			if m[1] == ", or K=" {
				mended.K = value
				again = mended.Validate()
			} else {
				mended.Interleaver.P = value
				again = mended.Interleaver.Validate(d.K)
			}
			if again != nil {
				t.Fatalf("%v\nleads to: %v", err, again)
			}
			followed++
		}
	}
	if followed < 2000 {
		t.Errorf("only %d suggestions were made", followed)
	}
}

func TestNoOtherSizeIsSuggestedForATable(t *testing.T) {
	d := design.Turbo{
		K: 28, Component: design.StandardComponent(1), Termination: design.TailBiting,
		Interleaver: design.Interleaver{Table: rand.New(rand.NewPCG(1, 2)).Perm(28)},
		Masks:       design.Masks{X: "1", Parity: []design.Mask{"1"}},
	}
	if err := d.Validate(); err == nil || !strings.HasSuffix(err.Error(), "use termination tails") {
		t.Error(err)
	}
}
