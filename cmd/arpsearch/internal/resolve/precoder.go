package resolve

import (
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/arith"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/exchange/formats"
	"github.com/arpsearch/arpsearch/internal/system"
	"github.com/arpsearch/arpsearch/metrics/span"
)

var precoderFlags = []string{"rho", "phi", "grid", "select", "precode", "p1", "s1"}

// PrecoderFlags are the flags that say which positions a precoder works on.
type PrecoderFlags struct{ CodeFlags }

// NewPrecoderFlags adds the flags to set.
func NewPrecoderFlags(set *pflag.FlagSet) PrecoderFlags {
	set.String("rho", "", "the `FRACTION` of the positions that a precoder selects (default 1)")
	set.String("phi", "", "the `FRACTION` of the selected positions that it replaces (default 1)")
	set.String("grid", "", "replace only among every `N`-th position")
	set.String("select", "", "a `MASK` along the block, in place of --rho")
	set.String("precode", "", "a `MASK` along the selected positions, in place of --phi")
	return PrecoderFlags{CodeFlags{set}}
}

// Given reports whether any flag of a precoder is on the command line.
func (f PrecoderFlags) Given() bool { return slices.ContainsFunc(precoderFlags, f.set.Changed) }

// ParseFraction reads a number from 0 to 1, as 0.04, 0,04 or 1/25.
func ParseFraction(text string) (float64, error) {
	top, bottom, divided := strings.Cut(strings.Replace(text, ",", ".", 1), "/")
	x, err := strconv.ParseFloat(strings.TrimSpace(top), 64)
	if divisor, _ := strconv.ParseFloat(strings.TrimSpace(bottom), 64); divided {
		x /= divisor
	}
	if err != nil || !(x >= 0 && x <= 1) {
		return 0, bad.Inputf("%q is not a fraction from 0 to 1, such as 0.04 or 1/25", text)
	}
	return x, nil
}

// Apply returns p with the fields that the flags give. It does not validate.
// A grid that p has goes when the flags move its positions, unless they give one.
func (f PrecoderFlags) Apply(p design.Precoder) (_ design.Precoder, err error) {
	for _, part := range []struct {
		fraction, mask string
		value          *float64
		digits         *design.Mask
	}{{"rho", "select", &p.Rho, &p.Select}, {"phi", "precode", &p.Phi, &p.Precode}} {
		name := part.fraction
		text, isFraction := f.value(part.fraction)
		digits, isMask := f.value(part.mask)
		switch {
		case isFraction && isMask:
			return p, bad.Inputf("--%s takes the place of --%s; give one or the other", part.mask, part.fraction)
		case isFraction:
			*part.value, err = ParseFraction(text)
			*part.digits, p.Grid = "", 0
		case isMask:
			*part.digits, err = design.ParseMask(digits)
			name, p.Grid = part.mask, 0
		}
		if err != nil {
			return p, bad.Inputf("--%s: %w", name, err)
		}
	}
	p.Grid, err = f.integer("grid", p.Grid)
	return p, err
}

// changePrecoded applies the flags to a precoded code, or puts a precoder in
// front of a turbo code.
func (r Resolver) changePrecoded(d design.Design) (_ design.Design, err error) {
	p, isPrecoded := system.As[design.Precoded](d)
	if t, ok := system.Turbo(d, system.Plain); ok {
		p = design.Precoded{Turbo: t, Precoder: design.Precoder{Rho: 1, Phi: 1}}
	} else if !isPrecoded {
		return nil, bad.Inputf("flags such as --rho and --phi precode a turbo code, and this design is of system %s", d.System())
	}
	if p.Turbo, err = r.changeTurbo(p.Turbo); err != nil {
		return nil, err
	}
	f := r.Flags
	if p.Precoder, err = f.precoder.Apply(p.Precoder); err != nil {
		return nil, err
	}
	il := &p.Precoder.Interleaver
	text, hasS := f.value("s1")
	switch {
	case il.S != nil:
	case f.set.Changed("p1"):
		*il = design.Interleaver{S: []int{0}}
	case hasS:
		return nil, bad.Inputf("--s1 needs --p1, the step of the precoder's ARP")
	case !isPrecoded:
		*il = RegularPi1(p.Turbo)
	}
	if il.P, err = f.integer("p1", il.P); err != nil {
		return nil, err
	}
	if hasS {
		if il.S, err = formats.ParseInts(text); err != nil {
			return nil, bad.Inputf("--s1: %w", err)
		}
	}
	return p, p.Validate()
}

// RegularPi1 returns a first interleaver for a valid turbo code that has none:
// of 32 steps from 0.38 K on, that with the best spans of Pi1 and Pi12.
func RegularPi1(t design.Turbo) design.Interleaver {
	var best design.Interleaver
	widest := -1
	for step, tried := t.K*38/100, 0; tried < 32; step++ {
		if arith.GCD(step, t.K) != 1 {
			continue
		}
		p := design.Precoded{Turbo: t, Precoder: design.Precoder{Interleaver: design.Interleaver{P: step % t.K, S: []int{0}}}}
		_, pi12 := p.Orders()
		if least := min(span.Of(p.Precoder.Interleaver, t.K), span.Of(design.FromTable(pi12), t.K)); least > widest {
			best, widest = p.Precoder.Interleaver, least
		}
		tried++
	}
	return best
}
