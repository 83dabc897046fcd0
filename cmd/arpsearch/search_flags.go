package main

import (
	"cmp"

	"github.com/spf13/cobra"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/resolve"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/published"
	"github.com/arpsearch/arpsearch/search"
)

// usualConfirmBLER is the target of --confirm without --target-bler.
const usualConfirmBLER = 1e-3

// flags adds the flags of search, and returns the function that turns them into
// options once they are parsed.
func (s *searching) flags(cmd *cobra.Command) (settle func() error) {
	o, set := &s.options, cmd.Flags()
	parsedVar(cmd, &s.sizes, parseSizes, "k", "the information bits `K`; or several, as 48,96 or 40:8:128 or lte")
	s.rateVar(cmd, &o.Rate, "rate", "the `RATE`, such as 4/5 or 0.8, without tail bits")
	s.rateVar(cmd, &o.Lowest, "compatible", "one interleaver and nested masks, from --rate down to `LOWEST_RATE`")
	parsedVar(cmd, &o.Q, count, "q", "the period `Q` of the ARP (default chosen by the search)")
	code := resolve.NewCodeFlags(set)
	completeFlag(cmd, "termination", string(design.TailBiting), string(design.Tails))
	durationVar(cmd, &o.Time, "time", "search each size for this `TIME` (default 60s, unless --budget is given)")
	parsedVar(cmd, &o.Budget, count, "budget", "search each size for `N` shards of work, the same on every machine")
	set.BoolVar(&s.resume, "resume", false, "continue the stored search of these settings and this seed")
	improve := set.String("improve", "", "start from this `DESIGN` and keep its masks, P and Q")
	parsedVar(cmd, &o.Method, lowered, "method",
		"the `METHOD`: layers (the default), or paper for the four steps of R1-167413")
	completeFlag(cmd, "method", string(search.Layers), string(search.Paper))
	set.IntVar(&o.MinSpan, "min-span", 0, "keep a span of at least `N`")
	set.IntVar(&o.MinGirth, "min-girth", 0, "keep a correlation girth of at least `N`")
	parsedVar(cmd, &o.Parallelism, count, "parallelism", "keep memory access free of conflicts for `N` decoders")
	parsedVar(cmd, &o.MaxLoss, positive, "max-loss",
		"give up this many `DB` of threshold for masks of higher distance (default 0.02)")
	parsedVar(cmd, &o.TargetBLER, positive, "target-bler",
		"rank by the Eb/N0 predicted for this `BLER`, not by distance")
	parsedVar(cmd, &o.Keep, count, "limit", "show the best `N` designs of each size (default 5)")
	set.BoolVar(&s.confirm, "confirm", false,
		"simulate the best few beside the published design, and rank by the Eb/N0 needed")
	s.confirmation.app = s.app
	s.confirmation.channelFlags(cmd)
	parsedVar(cmd, &s.confirmation.limit.Errors, count, "errors",
		"end a point of --confirm at `N` block errors (default 100)")
	parsedVar(cmd, &s.confirmation.limit.Frames, count, "frames", "end a point of --confirm at `N` frames")
	formatVar(cmd, &s.format)

	return func() error {
		if set.Changed("time") && o.Time == 0 && !s.product {
			return bad.Inputf("--time is 0; give a time such as 60s")
		}
		if !s.confirm && (set.Changed("modulation") || set.Changed("channel")) {
			return bad.Inputf("--modulation and --channel apply to the simulations of --confirm, which is not given")
		}
		s.confirmation.bler = cmp.Or(o.TargetBLER, usualConfirmBLER)
		t, err := s.startingCode(*improve)
		if err == nil {
			t, err = code.Apply(t)
		}
		if err != nil {
			return err
		}
		o.Termination = t.Termination
		if code.MasksGiven() || o.Start != nil {
			o.Masks, o.Component = &t.Masks, t.Component
		} else if set.Changed("feedback") || set.Changed("feedforward") {
			o.Component = t.Component
		}
		switch {
		case len(s.sizes) == 0:
			return bad.Inputf("give --k, the number of information bits, such as --k 1504")
		case o.Masks == nil && o.Rate == design.Rate{}:
			return bad.Inputf("give --rate, such as --rate 4/5, or the masks, such as --x 01111110 --y 11000001")
		case s.confirm:
			return s.checkConfirmation()
		}
		return nil
	}
}

// startingCode returns the code that the flags change: the default one, or the
// one to improve, which also sets the size and the interleaver.
func (s *searching) startingCode(improve string) (design.Turbo, error) {
	if improve == "" {
		return resolve.Default(), nil
	}
	r, err := s.design(nil, []string{improve})
	if err != nil {
		return design.Turbo{}, err
	}
	t, ok := r.Design.(design.Turbo)
	if !ok || t.RateMatching != nil {
		return t, bad.Inputf("%s cannot be improved: that takes a turbo code whose masks alone set its rate", improve)
	}
	if len(s.sizes) > 1 || len(s.sizes) == 1 && s.sizes[0] != t.K {
		return t, bad.Inputf("%s has K=%d; leave out --k", improve, t.K)
	}
	if !t.Interleaver.IsARP() {
		t.Interleaver = design.FromTable(t.Interleaver.Table)
	}
	s.sizes, s.options.Start = []int{t.K}, &t.Interleaver
	return t, nil
}

func lteSizes() (sizes []int, err error) {
	codes, err := published.Table("lte")
	for _, code := range codes {
		k, _ := code.Design.Size()
		sizes = append(sizes, k)
	}
	return sizes, err
}
