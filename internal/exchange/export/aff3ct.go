package export

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/codec/turbo"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/exchange/formats"
)

// writeAFF3CT writes an interleaver file, which can hold no comment. The rest
// of the design goes into a note, as AFF3CT's command line.
func writeAFF3CT(il interleaver) (File, error) {
	if il.ofCouples() {
		return File{}, bad.Inputf("AFF3CT has the two encoders of a double-binary code in each other's place, " +
			"so it would run another code; export the table instead")
	}
	if il.Inverse {
		return File{}, bad.Inputf("AFF3CT's file holds Pi itself; leave out --deinterleaver")
	}
	t := il.Turbo
	file := File{fmt.Appendf(nil, "1\n%d\n%s\n", t.K, formats.Join(il.Table, " ")), []string{il.bareNote()}}
	if reason := cannotRunInAFF3CT(t); reason != "" || !il.Whole {
		file.Notes = append(file.Notes,
			"AFF3CT cannot run this design, only its interleaver: it has "+cmp.Or(reason, "no precoder or shortening")+".")
		return file, nil
	}
	if t.Termination == design.TailBiting {
		t.Termination = design.Tails
		_, n := t.Size()
		file.Notes = append(file.Notes, fmt.Sprintf("AFF3CT has no tail-biting. "+
			"It adds %d tail bits, which gives another code, with N=%d and distances of its own; "+
			"--termination tails is that code here.", 4*t.Component.Memory(), n))
	}
	var pattern []string
	for _, mask := range []design.Mask{t.Masks.X, t.Masks.Of(0)[0], t.Masks.Of(1)[0]} {
		period := mask.Period()
		pattern = append(pattern, strings.Repeat(string(mask[:period]), t.Masks.Period()/period))
	}
	path := "'" + strings.ReplaceAll(cmp.Or(il.Path, "FILE"), "'", `'\''`) + "'"
	options, err := turbo.Defaults(t, codec.Options{Iterations: il.Iterations})
	if err != nil {
		return File{}, err
	}
	run := fmt.Sprintf("Run it as: aff3ct -C TURBO -K %d --enc-sub-poly '{0%v,0%v}' --itl-type USER --itl-path %s"+
		" --pct-type TURBO --pct-pattern %s -i %d --dec-sf-type LTE_VEC -m 0 -M 4",
		t.K, t.Component.Feedback, t.Component.Feedforward[0], path, strings.Join(pattern, ","), options.Iterations)
	same := fmt.Sprintf("That decoder scales all extrinsics by 0.75, where ours goes from 0.6 over 0.7 to 1. "+
		"To compare the curves, simulate with --termination tails --iterations %d --scale 0.75.", options.Iterations)
	file.Notes = append(file.Notes, run, same)
	return file, nil
}

// cannotRunInAFF3CT names what AFF3CT lacks for a code, tail-biting aside.
func cannotRunInAFF3CT(t design.Turbo) string {
	switch {
	case len(t.Component.Feedforward) > 1:
		return "one parity stream for each encoder"
	case t.RateMatching != nil:
		return "only periodic puncturing, and no rate matching"
	case t.Termination.HasTails() && t.Termination != design.Tails:
		return "only tails that send each of their bits once"
	case t.Component.Feedforward[0]>>t.Component.Memory() == 0:
		return "no feedforward polynomial without the term 1"
	case t.Masks.Of(0)[0].Ones() == 0 || t.Masks.Of(1)[0].Ones() == 0:
		return "no way to leave out the tail of a parity stream"
	}
	return ""
}
