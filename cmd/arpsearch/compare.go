package main

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/spf13/cobra"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/plot"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/term"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/metrics/bound"
	"github.com/arpsearch/arpsearch/sim"
)

func init() { register(newCompare) }

// comparison is the result of compare; its lists run in the order of the arguments.
type comparison struct {
	BLER    float64          `json:"bler"`
	Results []standing       `json:"results"`
	Designs []metrics.Record `json:"designs"`
	Curves  []sim.Curve      `json:"curves"`
}

// standing is how one design does at the target BLER. A figure that does not
// apply to the modulation or the channel is nil.
type standing struct {
	Design string       `json:"design"`
	Name   string       `json:"name,omitempty"`
	EbN0   sim.Estimate `json:"ebn0"`
	// Gain is over the first design, which has none.
	Gain *sim.Estimate `json:"gain,omitempty"`
	// Floor is the union bound of that many Terms at EbN0. FloorEbN0 is where the
	// bound and the waterfall together fall to the target.
	Terms     int      `json:"union_bound_terms,omitempty"`
	Floor     *float64 `json:"floor_bler,omitempty"`
	FloorEbN0 *float64 `json:"floor_ebn0_db,omitempty"`
	Normal    *float64 `json:"normal_approximation_db,omitempty"`
}

func newCompare(a *app) *cobra.Command {
	var (
		format  term.Format
		picture string
	)
	cmd := &cobra.Command{
		Use:   "compare DESIGN...",
		Short: "Set designs side by side, with the Eb/N0 that each needs",
		Long: `Compare shows the metrics of designs side by side and simulates them on the same noise. It finds
the Eb/N0 that each needs for the target BLER, and the gain of each over the first, with 95%
intervals. Stored points are used and extended; raise --errors for narrower intervals.`,
		GroupID: groupSimulate,
		Example: `  arpsearch compare lte:96:2/3 r1-167414:96:2/3 --bler 1e-4`,
	}
	flags := designFlags(cmd)
	s := a.simulationFlags(cmd, "the target `BLER`")
	s.channelFlags(cmd)
	formatVar(cmd, &format)
	a.plotVar(cmd, &picture, "")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		records, err := a.designs(flags, args)
		if err != nil {
			return err
		}
		trials, err := s.trials(records)
		if err != nil {
			return err
		}
		c, err := s.compare(cmd.Context(), trials)
		if c.Results != nil {
			err = cmp.Or(a.saveRates(cmd.Context(), picture, c.Designs, c.Curves, plot.EbN0), err)
		}
		switch {
		case c.Results == nil:
			return err
		case a.json:
			return cmp.Or(a.printJSON(c), err)
		}
		table := c.table()
		if format == term.CSV { // which has no title and no notes
			target, settings := []string{"target BLER"}, []string{"settings"}
			for _, curve := range c.Curves {
				target, settings = append(target, fmt.Sprint(c.BLER)), append(settings, curve.Settings.String())
			}
			table.Rows = append(table.Rows, target, settings)
		}
		return cmp.Or(term.Write(a.stdout, format, table), err)
	}
	return cmd
}

// compare returns the designs that it has come to, even with an error.
func (s *simulation) compare(ctx context.Context, trials []trial) (c comparison, err error) {
	c.BLER = s.bler
	for i := 0; i < len(trials) && err == nil; i++ {
		t := trials[i]
		trials[i].Simulator = nil
		if t.record, err = s.measured(ctx, t.record); err != nil {
			break
		}
		if err = s.begin(t); err != nil {
			break
		}
		result := standing{Design: t.record.Design.ID(), Name: t.record.Name}
		result.EbN0, err = t.Needed(ctx, s.bler, t.limit)
		if i > 0 {
			result.Gain = new(result.EbN0.Gain(c.Results[0].EbN0))
		}
		err = cmp.Or(err, result.predict(ctx, t.record, t.Settings(), s.bler))
		c.Results, c.Designs, c.Curves = append(c.Results, result), append(c.Designs, t.record), append(c.Curves, s.curve(t, err))
	}
	return c, err
}

// predictable says whether the union bound and the normal approximation apply.
func predictable(s sim.Settings) (floor, limit bool) {
	binary := s.Modulation == "bpsk" || s.Modulation == "qpsk"
	// With a CRC these decoders work on a subcode, whose spectrum is not known;
	// nor is that of random interleavers.
	return binary && !s.Uniform && (s.CRC == "" || s.OSD == 0 && s.List == 0), binary && s.Channel == "awgn"
}

// predictionOf returns what theory says of a checked design on the channel of s.
func predictionOf(ctx context.Context, r metrics.Record, s sim.Settings) (bound.Prediction, error) {
	prediction, err := bound.Predict(ctx, r.Design, r.Dmin)
	prediction.Union.Rayleigh = s.Channel == "rayleigh"
	return prediction, err
}

// predict fills in what theory says.
func (s *standing) predict(ctx context.Context, r metrics.Record, settings sim.Settings, bler float64) error {
	finite := func(x float64) *float64 {
		if math.IsNaN(x) || math.IsInf(x, 0) {
			return nil
		}
		return &x
	}
	hasFloor, hasLimit := predictable(settings)
	if hasLimit {
		k, n := r.Design.Size()
		s.Normal = finite(bound.NormalApproximation(k, n, bler))
	}
	if !hasFloor {
		return nil
	}
	prediction, err := predictionOf(ctx, r, settings)
	s.Terms, s.FloorEbN0 = len(prediction.Union.Terms), finite(prediction.EbN0(bler))
	if s.EbN0.Reached() {
		s.Floor = finite(prediction.Union.BLER(s.EbN0.DB))
	}
	return err
}

// estimateCells returns a figure in dB and its interval.
func estimateCells(e *sim.Estimate, verb string) (figure, interval string) {
	if e == nil {
		return "-", "-"
	}
	figure = "not reached"
	if e.Reached() {
		figure = fmt.Sprintf(verb, e.DB)
	}
	switch low, high := !math.IsInf(e.Low, 0), !math.IsInf(e.High, 0); {
	case low && high:
		return figure, fmt.Sprintf(verb+" to "+verb, e.Low, e.High)
	case low:
		return figure, fmt.Sprintf("above "+verb, e.Low)
	case high:
		return figure, fmt.Sprintf("below "+verb, e.High)
	}
	return figure, "-"
}

func optionalCell(x *float64, verb string) string {
	if x == nil {
		return "-"
	}
	return fmt.Sprintf(verb, *x)
}

func (c comparison) table() term.Table {
	table := term.Table{Title: fmt.Sprintf("At BLER %.3g", c.BLER), Header: []string{"design"}}
	for _, label := range []string{"K", "N", "rate", "dmin", "multiplicity", "span", "girth",
		"Eb/N0 needed, dB", "  95% interval", "gain over the first, dB", "  95% interval",
		"union bound there", "  its terms", "predicted Eb/N0, dB", "normal approximation, dB"} {
		table.Add(label)
	}
	for i, r := range c.Designs {
		s := c.Results[i]
		k, n := r.Design.Size()
		needed, neededInterval := estimateCells(&s.EbN0, "%.2f")
		gain, gainInterval := estimateCells(s.Gain, "%+.2f")
		table.Header = append(table.Header, labelOf(r))
		for row, cell := range []string{fmt.Sprint(k), fmt.Sprint(n), design.RateOf(r.Design).String(),
			distanceCell(r), multiplicityCell(r), orGap(r.Span), orGap(r.Girth), needed, neededInterval, gain, gainInterval,
			optionalCell(s.Floor, "%.1e"), orGap(s.Terms),
			optionalCell(s.FloorEbN0, "%.2f"), optionalCell(s.Normal, "%.2f")} {
			table.Rows[row] = append(table.Rows[row], cell)
		}
		if note := c.Curves[i].Settings.String() + "."; !slices.Contains(table.Notes, note) {
			table.Notes = append(table.Notes, note)
		}
	}
	table.Notes = append(table.Notes,
		"The union bound counts only the lightest codewords; a real decoder usually lies above it.",
		"The predicted Eb/N0 is an estimate from that bound and the default decoder's waterfall.")
	if slices.ContainsFunc(c.Designs, hasBounds) {
		table.Notes = append(table.Notes, boundsNote)
	}
	if slices.ContainsFunc(c.Results, func(s standing) bool { return !s.EbN0.Reached() }) {
		table.Notes = append(table.Notes, "Where the target is not reached, allow more --frames or raise --bler.")
	}
	return table
}
