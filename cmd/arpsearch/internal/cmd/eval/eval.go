// Package eval is the command arpsearch eval.
package eval

import (
	"context"
	"errors"
	"time"

	"github.com/spf13/cobra"

	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/app"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/option"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/resolve"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/show"
	"github.com/arpsearch/arpsearch/cmd/arpsearch/internal/submit"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/system"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/study"
)

type options struct {
	*app.App
	study.EvalOptions
	flags *resolve.Flags
	limit time.Duration
	slurm *submit.Flags
}

// New returns the command.
func New(a *app.App) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "eval [DESIGN]",
		Short: "Measure a design: span, girth, minimum distance, error floor",
		Long: `Measure a design. The minimum distance comes as a proven lower bound and the weight of a real
codeword; for short blocks the two meet. --exact goes on until they do, which for long blocks at
low rates may take longer than anyone can wait.

A proof that --time or Ctrl-C cuts short is kept in the database, and the same command continues
it. What the database knows of the design is shown too. With --json the output is a design file.
'arpsearch help designs' lists the ways to name a DESIGN.`,
		Example: `  arpsearch eval r1-167413:6:1504:4/5
  arpsearch eval lte:128 --exact --terms 3
  arpsearch eval --k 48 --p 17 --s 7,5,43,9,15,13,35,1 --y 1000 --json > code.json
  arpsearch eval --interleaver table.txt --termination tails --exact --time 10m`,
		GroupID: app.GroupDesign,
		Args:    cobra.MaximumNArgs(1),
	}
	o := &options{App: a, flags: option.Design(cmd), slurm: submit.AddFlags(cmd)}
	cmd.Flags().BoolVar(&o.Exact, "exact", false, "prove the distance and count its codewords")
	cmd.Flags().IntVar(&o.Terms, "terms", 1, "find the first `N` terms of the distance spectrum")
	option.DurationVar(cmd, &o.limit, "time", "stop after this `TIME` and print the bounds so far")
	cmd.Flags().BoolVar(&o.Save, "save", false, "store the design and its metrics")
	cmd.Flags().BoolVar(&o.Fresh, "fresh", false, "use no result or checkpoint from the database")
	option.Group(cmd, option.Measuring, "exact terms time save fresh")
	cmd.RunE = o.run
	return cmd
}

func (o *options) run(cmd *cobra.Command, args []string) error {
	remote, err := o.slurm.Wanted()
	if err != nil {
		return err
	}
	if remote && !o.Exact {
		return bad.Inputf("--slurm shares out a proof, so it needs --exact")
	}
	if o.Terms < 1 {
		return bad.Inputf("--terms is %d; it must be 1 or more", o.Terms)
	}
	r, err := o.Design(o.flags, args)
	if err != nil {
		return err
	}
	if _, product := system.As[design.Product](r.Design); product && o.Terms > 1 {
		o.Status.Printf("of a product code only the lightest rectangles are counted; --terms adds nothing")
	}
	if remote {
		job, err := o.Study().PlanProof(cmd.Context(), r, o.Terms)
		if err != nil {
			return err
		}
		if job.Shards > 0 {
			return o.slurm.Submit(cmd.Context(), o.App, job)
		}
		o.Status.Printf("the standard check has proven it already; nothing was submitted")
		o.Save = o.Save || !o.slurm.DryRun
	}
	return o.evaluate(cmd.Context(), r)
}

// evaluate prints what is known in the end. That is stored by then, since a failed output may end the process.
func (o *options) evaluate(ctx context.Context, r metrics.Record) error {
	ctx, cancel := app.Within(ctx, o.limit)
	defer cancel()
	e, cause := o.Study().Evaluate(ctx, r, o.EvalOptions)
	if e.Record.Design == nil {
		return cause
	}
	if e.OnRecord {
		o.Status.Printf("the proof of this design was on record; --fresh does it again")
	}
	var left time.Duration
	if end, limited := ctx.Deadline(); limited {
		// The second lets all but the longest blocks have their prediction after a proof that used up the time.
		left = max(time.Until(end), 0) + time.Second
	}
	if err := show.EvaluationWithin(o.App, e.Record, left); err != nil {
		if errors.Is(cause, ctx.Err()) {
			return err
		}
		return errors.Join(cause, err)
	}
	if e.Resumable {
		o.Status.Printf("the unfinished proof is saved in %s; the same command continues it", o.DBPath())
	}
	if cause == nil && o.Exact && !e.OnRecord && !e.Record.Dmin.Proven() {
		o.Status.Printf("there is no method that proves the distance of this code; these are its bounds")
	}
	if errors.Is(cause, context.DeadlineExceeded) {
		o.Status.Printf("the time ran out; these are the bounds so far")
		return nil
	}
	return cause
}
