package search

import (
	"cmp"
	"slices"

	"github.com/spf13/cobra"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/option"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/resolve"
	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/distance/sieve"
	"github.com/arpsearch/arpsearch/internal/kernel"
	"github.com/arpsearch/arpsearch/internal/system"
	"github.com/arpsearch/arpsearch/search"
	"github.com/arpsearch/arpsearch/sim"
)

// usualConfirmBLER is the target of --confirm without --target-bler.
const usualConfirmBLER = 1e-3

// flags adds the flags of search, and returns the function that turns them into
// options once they are parsed.
func (s *options) flags(cmd *cobra.Command) (settle func() error) {
	o, set := &s.Settings, cmd.Flags()
	option.Var(cmd, &s.Sizes, parseSizes, "k", "the information bits `K`; or several, as 48,96 or 40:8:128 or lte")
	option.RateVar(s.App, cmd, &o.Rate, "rate", "the `RATE`, such as 4/5 or 0.8, without tail bits")
	option.Var(cmd, &o.N, option.Count, "n", "send exactly `N` bits, in place of --rate; K may then be any size")
	option.Var(cmd, &o.RateMatching, option.Lowered, "rate-matching",
		"keep the encoder, tails and rate matcher of `lte`, and seek only an interleaver")
	option.Complete(cmd, "rate-matching", string(design.MatchLTE))
	option.Var(cmd, &o.Rates, parseRates, "rates", "score that interleaver over a `LIST` (default 1/3,1/2,2/3,4/5,8/9)")
	option.RateVar(s.App, cmd, &o.Lowest, "compatible",
		"one interleaver and nested masks, from --rate down to `LOWEST_RATE`")
	option.Var(cmd, &o.Q, option.Count, "q", "the period `Q` of the ARP (default chosen by the search)")
	code := option.Code(cmd)
	option.Var(cmd, &o.States, option.Lowered, "states", "choose the polynomials too, with `N` states: 8, 16 or any")
	option.Complete(cmd, "states", string(search.EightStates), string(search.SixteenStates), string(search.AnyStates))
	option.Complete(cmd, "termination", string(design.TailBiting), string(design.Tails))
	option.DurationVar(cmd, &s.Time, "time", "search each size for this `TIME` (default 60s, unless --budget is given)")
	option.Var(cmd, &s.Budget, option.Count, "budget",
		"search each size for `N` shards of work, the same on every machine")
	set.BoolVar(&s.Resume, "resume", false, "continue the stored search of these settings and this seed")
	improve := set.String("improve", "", "start from this `DESIGN` and keep its masks; and Q, and at its own K also P")
	option.Var(cmd, &o.Method, option.Lowered, "method",
		"the `METHOD`: layers (the default), or paper for the four steps of R1-167413, and of the paper on precoding")
	option.Complete(cmd, "method", string(search.Layers), string(search.Paper))
	set.IntVar(&o.MinSpan, "min-span", 0, "keep a span of at least `N`")
	set.IntVar(&o.MinGirth, "min-girth", 0, "keep a correlation girth of at least `N`")
	option.Var(cmd, &o.Parallelism, option.Count, "parallelism",
		"keep memory access free of conflicts for `N` decoders, and simulate that many")
	option.Var(cmd, &o.MaxLoss, option.Positive, "max-loss",
		"give up this many `DB` of threshold for masks of higher distance (default 0.02)")
	option.Var(cmd, &o.TargetBLER, option.Positive, "target-bler",
		"seek the least Eb/N0 at this `BLER`, not the highest distance")
	option.Var(cmd, &o.Keep, option.Count, "limit", "show the best `N` designs of each size (default 5)")
	set.BoolVar(&s.confirm, "confirm", false,
		"simulate the best few beside the published design, and rank by the Eb/N0 needed")
	option.Channel(cmd, &s.confirmation.Settings)
	option.Decoder(cmd, &s.confirmation.Settings.Options)
	option.Var(cmd, &s.confirmation.Limit.Errors, option.Count, "errors",
		"end a point of --confirm at `N` block errors (default 100)")
	option.Var(cmd, &s.confirmation.Limit.Frames, option.Count, "frames", "end a point of --confirm at `N` frames")
	option.FormatVar(cmd, &s.format)

	option.Group(cmd, "Code to find", "k rate n compatible rate-matching rates states target-bler")
	option.Group(cmd, "Code to find", "q min-span min-girth parallelism max-loss")
	option.Group(cmd, "Effort and method", "time budget resume improve method")
	option.Group(cmd, "Confirmation", "confirm errors frames")
	option.Group(cmd, option.Output, "limit")
	return func() error {
		if set.Changed("time") && s.Time == 0 && !s.Product {
			return bad.Inputf("--time is 0; give a time such as 60s")
		}
		link := s.confirmation.Settings
		linked := set.Changed("modulation") || set.Changed("channel") || link.Options != codec.Options{}
		if linked && !s.confirm && o.TargetBLER == 0 {
			return bad.Inputf("--modulation and --channel apply to the simulations of --confirm or --target-bler, " +
				"as do the decoder's flags; neither is given")
		}
		s.confirmation.BLER = cmp.Or(o.TargetBLER, usualConfirmBLER)
		t, err := s.startingCode(*improve)
		if err == nil && s.DoubleBinary == nil {
			t, err = code.Apply(t)
		}
		if err != nil {
			return err
		}
		s.confirmation.Settings.Parallelism = s.subBlocks()
		link = s.confirmation.Settings
		if o.TargetBLER > 0 && link != (sim.Settings{Modulation: "bpsk", Channel: "awgn"}) {
			o.Link = link
		}
		if o.RateMatching == "" || set.Changed("termination") {
			o.Termination = t.Termination
		}
		if code.MasksGiven() && s.DoubleBinary == nil || *improve != "" {
			o.Masks = &t.Masks
		}
		if o.Masks != nil && o.States == "" || set.Changed("feedback") || set.Changed("feedforward") {
			o.Component = t.Component
		}
		switch {
		case len(s.Sizes) == 0:
			return bad.Inputf("give --k, the number of information bits, such as --k 1504")
		case o.Masks == nil && o.Rate == design.Rate{} && o.N == 0 && o.RateMatching == "" && s.DoubleBinary == nil:
			return bad.Inputf("give --rate, such as --rate 4/5, or --n, or the masks, such as --x 01111110 --y 11000001")
		case s.confirm:
			s.Confirm = &s.confirmation
		}
		return nil
	}
}

// subBlocks returns --parallelism if the decoder can work that way at every size.
// Otherwise the flag only constrains the interleaver.
func (s *options) subBlocks() int {
	n, decoder := s.Settings.Parallelism, s.confirmation.Settings.Options
	fixed := cmp.Or(decoder.Algorithm, codec.Fixed) == codec.Fixed && decoder.OSD == 0 && decoder.List == 0
	tooShort := func(k int) bool { return k < n*kernel.ShortestWindow }
	if n == 1 || !fixed || s.DoubleBinary != nil || slices.ContainsFunc(s.Sizes, tooShort) {
		return 0
	}
	return n
}

// startingCode returns the code that the flags change: the default one, or the
// one to improve. That also sets the size and the interleaver, or at other sizes the class map.
func (s *options) startingCode(improve string) (design.Turbo, error) {
	if improve == "" {
		return resolve.Default(), nil
	}
	r, err := s.Design(nil, []string{improve})
	if err != nil {
		return design.Turbo{}, err
	}
	t, ok := system.Turbo(r.Design, system.Plain)
	if !ok || t.RateMatching != nil {
		return t, bad.Inputf("%s cannot be improved: that takes a turbo code whose masks alone set its rate", improve)
	}
	if !t.Interleaver.IsARP() {
		t.Interleaver = design.FromTable(t.Interleaver.Table)
	}
	if len(s.Sizes) > 1 || len(s.Sizes) == 1 && s.Sizes[0] != t.K {
		// A smaller Q suits only the short block that it was found for.
		const leastLentQ = 8
		if q := len(t.Interleaver.S); q >= leastLentQ && cmp.Or(s.Settings.Q, q) == q && s.Settings.Method != search.Paper {
			s.Settings.ClassMap = sieve.ClassMap(t.Interleaver, t.K, q)
		}
		return t, nil
	}
	s.Sizes, s.Rival = []int{t.K}, &r
	if t.Interleaver.IsARP() {
		s.Settings.Start = &t.Interleaver
	} else {
		s.Status.Printf("%s is no ARP, so the search starts afresh with its encoder and masks", improve)
	}
	return t, nil
}
