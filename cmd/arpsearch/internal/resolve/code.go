package resolve

import (
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/bad"
)

// CodeFlags are the flags for all of a turbo code but K and its interleaver.
type CodeFlags struct{ set *pflag.FlagSet }

var (
	maskFlags = []string{"x", "y", "w", "y2", "w2", "parity", "parity2"}
	codeFlags = append([]string{"termination", "feedback", "feedforward"}, maskFlags...)
)

// NewCodeFlags adds the flags to set.
func NewCodeFlags(set *pflag.FlagSet) CodeFlags {
	set.String("x", "", "the `MASK` of the systematic bits, 1 for sent (default 1)")
	set.String("y", "", "the `MASK` of each encoder's first parity (default 1)")
	set.String("w", "", "the `MASK` of each encoder's second parity (default 0)")
	set.String("y2", "", "encoder 2's own `MASK` in place of --y")
	set.String("w2", "", "encoder 2's own `MASK` in place of --w")
	set.String("parity", "", "`MASKS`, one for each feedforward polynomial, with commas between")
	set.String("parity2", "", "encoder 2's own `MASKS` in place of --parity")
	set.String("termination", "", "`HOW` a block ends: tailbiting (the default), tails, ccsds or cdma2000")
	set.String("feedback", "", "the feedback polynomial in `OCTAL`, D^0 as its top bit (default 13 = 1+D^2+D^3)")
	set.String("feedforward", "", "the parity polynomials in `OCTAL` (default 15,17,11,16,12,17 as far as needed)")
	return CodeFlags{set}
}

// value returns the text of a flag, and whether it was given.
func (f CodeFlags) value(name string) (string, bool) {
	flag := f.set.Lookup(name)
	return flag.Value.String(), flag.Changed
}

// MasksGiven reports whether any flag gives a mask.
func (f CodeFlags) MasksGiven() bool { return slices.ContainsFunc(maskFlags, f.set.Changed) }

// Default returns the code that no flag has changed: the standard component,
// tail-biting at rate 1/3. It has no K and no interleaver.
func Default() design.Turbo {
	return design.Turbo{Component: design.StandardComponent(1), Termination: design.TailBiting, Masks: design.Masks{X: "1", Parity: []design.Mask{"1"}}}
}

// Apply returns t with the fields that the flags give. It does not validate.
func (f CodeFlags) Apply(t design.Turbo) (design.Turbo, error) {
	if text, ok := f.value("termination"); ok {
		t.Termination = design.Termination(strings.ReplaceAll(strings.ToLower(text), "-", ""))
	}
	var err error
	if t.Masks, err = f.masks(t.Masks); err != nil {
		return t, err
	}
	if t.Component, err = f.component(t.Component, max(len(t.Masks.Parity), len(t.Masks.Parity2))); err != nil {
		return t, err
	}
	// A list of masks is complete as given. Otherwise a polynomial without a
	// mask is not sent, and a mask whose polynomial was taken away goes too.
	streams := len(t.Component.Feedforward)
	if !f.set.Changed("parity") {
		t.Masks.Parity = padded(t.Masks.Parity, streams)
		if !f.set.Changed("w") {
			t.Masks.Parity = t.Masks.Parity[:streams]
		}
	}
	if len(t.Masks.Parity2) > 0 && !f.set.Changed("parity2") {
		t.Masks.Parity2 = padded(t.Masks.Parity2, streams)
		if !f.set.Changed("w2") {
			t.Masks.Parity2 = t.Masks.Parity2[:streams]
		}
	}
	return t, nil
}

func (f CodeFlags) masks(m design.Masks) (_ design.Masks, err error) {
	if text, ok := f.value("x"); ok {
		if m.X, err = design.ParseMask(text); err != nil {
			return m, bad.Inputf("--x: %w", err)
		}
	}
	if m.Parity, err = f.parity(m.Parity, ""); err != nil {
		return m, err
	}
	// They are for each encoder, also where the two had masks of their own.
	if len(m.Parity2) > 0 {
		if m.Parity2, err = f.parity(m.Parity2, ""); err != nil {
			return m, err
		}
	}
	if slices.ContainsFunc([]string{"parity2", "y2", "w2"}, f.set.Changed) {
		m.Parity2, err = f.parity(m.Of(1), "2")
	}
	return m, err
}

// parity applies --parity, --y and --w, each with suffix after its name.
func (f CodeFlags) parity(masks []design.Mask, suffix string) (_ []design.Mask, err error) {
	if text, ok := f.value("parity" + suffix); ok {
		if masks, err = parseList(strings.Split(text, ","), design.ParseMask); err != nil {
			return nil, bad.Inputf("--parity%s: %w", suffix, err)
		}
	}
	for stream, name := range []string{"y" + suffix, "w" + suffix} {
		text, ok := f.value(name)
		if !ok {
			continue
		}
		mask, err := design.ParseMask(text)
		if err != nil {
			return nil, bad.Inputf("--%s: %w", name, err)
		}
		if stream < len(masks) || mask.Ones() > 0 {
			masks = padded(masks, stream+1)
			masks[stream] = mask
		}
	}
	return masks, nil
}

// component applies the polynomial flags for masks of the given parity streams.
func (f CodeFlags) component(c design.Component, streams int) (_ design.Component, err error) {
	memory := c.Memory()
	if text, ok := f.value("feedback"); ok {
		if c.Feedback, err = design.ParsePolynomial(text); err != nil {
			return c, bad.Inputf("--feedback: %w", err)
		}
	}
	if text, ok := f.value("feedforward"); ok {
		if c.Feedforward, err = parseList(strings.Fields(strings.ReplaceAll(text, ",", " ")), design.ParsePolynomial); err != nil {
			return c, bad.Inputf("--feedforward: %w", err)
		}
		return c, nil
	}
	if c.Memory() != memory {
		return c, bad.Inputf("--feedback %v has memory %d, not %d, so it needs a --feedforward of its own, such as --feedback 7 --feedforward 5 or --feedback 23 --feedforward 35", c.Feedback, c.Memory(), memory)
	}
	standard, have := design.StandardComponent(6), len(c.Feedforward)
	switch {
	case streams <= have:
		c.Feedforward = c.Feedforward[:streams]
	case streams <= len(standard.Feedforward) && c.Feedback == standard.Feedback && slices.Equal(c.Feedforward, standard.Feedforward[:have]):
		c = design.StandardComponent(streams)
	default:
		return c, bad.Inputf("there are %d parity masks for %d feedforward polynomials; list the polynomials with --feedforward", streams, have)
	}
	return c, nil
}

// padded returns a copy of masks with masks that send nothing up to length n.
func padded(masks []design.Mask, n int) []design.Mask {
	return slices.Concat(masks, slices.Repeat([]design.Mask{"0"}, max(n-len(masks), 0)))
}

func parseList[T any](words []string, parse func(string) (T, error)) (values []T, err error) {
	values = make([]T, len(words))
	for i, word := range words {
		if values[i], err = parse(word); err != nil {
			return nil, err
		}
	}
	return values, nil
}
