// Package masks is the command arpsearch masks.
package masks

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/spf13/cobra"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/app"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/option"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/resolve"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/term"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/arith"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/metrics/bound"
	"github.com/arpsearch/arpsearch/published"
	"github.com/arpsearch/arpsearch/search/masks"
)

type options struct {
	masks.Options
	format term.Format
}

// New returns the command.
func New(a *app.App) *cobra.Command {
	var o options
	cmd := &cobra.Command{
		Use:   "masks",
		Short: "Rank puncturing masks by floor and waterfall",
		Long: `Masks finds puncturing masks for a rate, and ranks them beside the published ones and any
that the flags give. For each it shows the spectrum of the punctured component code, the
measured convergence threshold, and the distance that a good interleaver can be expected to reach.`,
		GroupID: app.GroupDesign,
		Example: `  arpsearch masks --rate 4/5 --period 16
  arpsearch masks --k 1504 --x 01111110 --y 11000001
  arpsearch masks --k 96 --rate 8/9 --compatible 1/3`,
		Args: cobra.NoArgs,
	}
	option.RateVar(a, cmd, &o.Rate, "rate", "the `RATE` of the code")
	cmd.Flags().IntVar(&o.Period, "period", 0, "the period `Q` of the masks (default one near 16 that fits)")
	cmd.Flags().IntVar(&o.K, "k", 0, "the number `K` of information bits (default about 1500)")
	option.RateVar(a, cmd, &o.Lowest, "compatible", "print nested masks from --rate down to `LOWEST_RATE`")
	cmd.Flags().IntVar(&o.Count, "limit", 8, "find `N` masks")
	option.FormatVar(cmd, &o.format)
	code := option.Code(cmd)
	cmd.Flags().Lookup("termination").Hidden = true
	option.Group(cmd, "What to rank", "rate period k compatible limit")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		t, err := code.Apply(resolve.Default())
		if err != nil {
			return err
		}
		if cmd.Flags().Changed("feedback") || cmd.Flags().Changed("feedforward") {
			o.Component = t.Component
		}
		var own *design.Masks
		if code.MasksGiven() {
			own = &t.Masks
		}
		report, err := rankMasks(cmd.Context(), a, o.Options, own)
		if err != nil {
			return err
		}
		if a.JSON {
			return a.PrintJSON(report)
		}
		return term.Write(a.Stdout, o.format, report.table())
	}
	return cmd
}

type masksReport struct {
	K int `json:"k"`
	// Nested says that Masks is a family, highest rate first, and not a ranking.
	Nested bool      `json:"nested"`
	Masks  []maskRow `json:"masks"`
}

type maskRow struct {
	Rate        design.Rate         `json:"rate"`
	Feedback    design.Polynomial   `json:"feedback"`
	Feedforward []design.Polynomial `json:"feedforward"`
	Masks       design.Masks        `json:"masks"`
	// Source is "found", "given", or the name of a published code.
	Source string `json:"source"`
	// Threshold and Cost are null if decoding never converges.
	Threshold *float64 `json:"threshold_db"`
	Distance  float64  `json:"expected_distance"`
	Cost      *float64 `json:"cost_db"`
	// Front says that no other row has both a lower threshold and a higher distance.
	Front         bool `json:"front"`
	SelfDecodable bool `json:"self_decodable"`
	// Spectra and Protection have an entry for each encoder.
	Spectra    [2]bound.Spectrum `json:"spectra"`
	Protection [2][]int          `json:"weakest_first"`
	ClassMap   []int             `json:"class_map"`
}

// rankMasks runs the command; own, if not nil, is the masks that its flags give.
func rankMasks(ctx context.Context, a *app.App, o masks.Options, own *design.Masks) (masksReport, error) {
	if err := completeMaskOptions(&o, own); err != nil {
		return masksReport{}, err
	}
	found, err := masks.Best(ctx, o)
	if err != nil {
		return masksReport{}, err
	}
	isOwn := func(c masks.Candidate) bool { return own != nil && c.Given && sameMasks(c.Masks, *own) }
	top := found[max(slices.IndexFunc(found, isOwn), 0)]
	if own != nil && !isOwn(top) {
		const unsound = "the given masks are catastrophic, or lose information in one encoder"
		if o.Lowest.Den != 0 {
			return masksReport{}, bad.Inputf(unsound)
		}
		a.Status.Printf("%s, so they are left out", unsound)
	}
	report := masksReport{K: o.K, Nested: o.Lowest.Den != 0}
	if report.Nested {
		if found, err = masks.Family(ctx, o, top); err != nil {
			return masksReport{}, err
		}
		found[0].Given = top.Given
	}
	for _, c := range found {
		row, warning, err := describeMasks(c, o.K)
		if err != nil {
			return masksReport{}, err
		}
		row.Front = !report.Nested && !slices.ContainsFunc(found, func(b masks.Candidate) bool {
			return b.Threshold < c.Threshold && b.Distance > c.Distance
		})
		if isOwn(c) {
			row.Source = "given"
		}
		if warning != "" && (isOwn(c) || len(report.Masks) == 0) {
			a.Status.Printf("x=%s: %s", c.Masks.X, warning)
		}
		report.Masks = append(report.Masks, row)
	}
	return report, nil
}

// completeMaskOptions fills in the rate, K and the extra masks.
func completeMaskOptions(o *masks.Options, own *design.Masks) error {
	const usualK = 1500
	step := 1
	if own != nil {
		if own.Rate().Den == 0 {
			return bad.Inputf("the masks send no bit at all")
		}
		o.Rate = cmp.Or(o.Rate, own.Rate())
		if o.Rate != own.Rate() {
			return bad.Inputf("the given masks have rate %v, not %v", own.Rate(), o.Rate)
		}
		step = own.Period()
		if step > design.MaxPeriod || o.Period%step != 0 || o.K%step != 0 {
			return bad.Inputf("the given masks have period %d; it must be at most %d, and divide --period and --k",
				step, design.MaxPeriod)
		}
		o.Extra = append(o.Extra, *own)
	} else if o.Rate.Den == 0 {
		return bad.Inputf("give --rate, such as --rate 4/5, or masks to rank, such as --x 01111110 --y 11000001")
	}
	if o.K == 0 {
		step = arith.LCM(arith.LCM(step, 16), 2*arith.LCM(o.Rate.Num, max(o.Lowest.Num, 1)))
		if o.Period > 0 {
			step = o.Period
		}
		o.K = min((usualK+step-1)/step*step, design.MaxK)
	}
	for _, p := range published.Patterns() {
		o.Extra = append(o.Extra, p.Masks)
	}
	return nil
}

// sameMasks compares masks, taking a missing parity mask for one that sends nothing.
func sameMasks(a, b design.Masks) bool {
	same := func(m, n design.Mask) bool { return m[:m.Period()] == n[:n.Period()] }
	sending := func(masks []design.Mask) []design.Mask {
		for len(masks) > 0 && masks[len(masks)-1].Ones() == 0 {
			masks = masks[:len(masks)-1]
		}
		return masks
	}
	sameIn := func(encoder int) bool { return slices.EqualFunc(sending(a.Of(encoder)), sending(b.Of(encoder)), same) }
	return same(a.X, b.X) && sameIn(0) && sameIn(1)
}

func describeMasks(c masks.Candidate, k int) (row maskRow, warning string, err error) {
	const terms = 3
	finite := func(x float64) *float64 {
		if math.IsInf(x, 0) {
			return nil
		}
		return new(math.Round(1000*x) / 1000)
	}
	row = maskRow{
		Rate: c.Masks.Rate(), Feedback: c.Component.Feedback,
		Feedforward: c.Component.Feedforward, Masks: c.Masks, Source: "found",
		Threshold: finite(c.Threshold), Distance: math.Round(10*c.Distance) / 10, Cost: finite(c.Cost),
	}
	for _, p := range slices.Backward(published.Patterns()) {
		if c.Given && sameMasks(c.Masks, p.Masks) {
			row.Source = p.Name
		}
	}
	for encoder := range row.Spectra {
		if row.Spectra[encoder], err = bound.Component(c.Component, c.Masks.X, c.Masks.Of(encoder), terms); err != nil {
			return row, "", err
		}
	}
	q := arith.LCM(len(c.Masks.X), c.Masks.Period())
	row.Protection[0], row.Protection[1] = masks.Protection(c.Component, c.Masks, q)
	row.ClassMap = masks.ClassMap(c.Component, c.Masks, q)
	row.SelfDecodable, warning = metrics.SelfDecodable(design.Turbo{K: k, Component: c.Component, Masks: c.Masks})
	return row, warning, nil
}
