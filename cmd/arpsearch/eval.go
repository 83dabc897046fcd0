package main

import (
	"context"
	"errors"
	"time"

	"github.com/spf13/cobra"

	"github.com/arpsearch/arpsearch/db"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/metrics/dmin"
)

func init() { register(newEval) }

// evaluation is one run of eval.
type evaluation struct {
	*app
	exact, save, fresh bool
	terms              int
	limit              time.Duration
}

func newEval(a *app) *cobra.Command {
	e := evaluation{app: a}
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
		GroupID: groupDesign,
		Args:    cobra.MaximumNArgs(1),
	}
	flags := designFlags(cmd)
	cmd.Flags().BoolVar(&e.exact, "exact", false, "prove the distance and count its codewords")
	cmd.Flags().IntVar(&e.terms, "terms", 1, "find the first `N` terms of the distance spectrum")
	durationVar(cmd, &e.limit, "time", "stop after this `TIME` and print the bounds so far")
	cmd.Flags().BoolVar(&e.save, "save", false, "store the design and its metrics")
	cmd.Flags().BoolVar(&e.fresh, "fresh", false, "use no result or checkpoint from the database")
	slurm := newSlurmFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		remote, err := slurm.wanted()
		if err != nil {
			return err
		}
		if remote && !e.exact {
			return bad.Inputf("--slurm shares out a proof, so it needs --exact")
		}
		if e.terms < 1 {
			return bad.Inputf("--terms is %d; it must be 1 or more", e.terms)
		}
		r, err := a.design(flags, args)
		if err != nil {
			return err
		}
		if e.terms > 1 && r.Design.System() == design.SystemProduct {
			e.status.Printf("of a product code only the lightest rectangles are counted; --terms adds nothing")
		}
		if remote {
			return e.submitProof(cmd.Context(), slurm, r)
		}
		return e.run(cmd.Context(), r)
	}
	return cmd
}

func (e evaluation) run(ctx context.Context, r metrics.Record) error {
	r, stored, err := e.known(r)
	if err != nil {
		return err
	}
	if settled(r, e.terms) {
		e.status.Printf("the proof of this design was on record; --fresh does it again")
		return errors.Join(e.keep(r, e.save), e.printEvaluation(r))
	}
	ctx, cancel := within(ctx, e.limit)
	defer cancel()
	found, checkpointed, cause := e.measure(ctx, r)
	if !found.Measured() {
		return cause
	}
	if r, err = metrics.Merge(r, found); err != nil {
		return err
	}
	if r.Unchecked && (e.save || stored) {
		e.status.Printf("the result is not stored, since its standard check was cut short")
	}
	// Storing comes first, since a failed output may end the process.
	failure := e.keep(r, r.Checked() && (stored || checkpointed || e.save))
	if err := errors.Join(failure, e.printEvaluation(r)); err != nil {
		return err
	}
	if cause != nil && checkpointed {
		e.status.Printf("the unfinished proof is saved in %s; the same command continues it", e.dbPath())
	}
	if cause == nil && e.exact && !r.Dmin.Proven() {
		e.status.Printf("there is no method that proves the distance of this code; these are its bounds")
	}
	if errors.Is(cause, context.DeadlineExceeded) {
		e.status.Printf("the time ran out; these are the bounds so far")
		return nil
	}
	return cause
}

// known adds what the database holds to r, and says whether it holds the design.
func (e evaluation) known(r metrics.Record) (_ metrics.Record, stored bool, err error) {
	old, err := e.stored(r.Design.ID())
	if err != nil {
		return r, false, err
	}
	if r, err = metrics.Merge(metrics.Describe(r.Design), r); err == nil {
		r, err = metrics.Merge(r, old)
	}
	if e.fresh {
		r.Dmin, r.Unchecked = dmin.Result{}, false
	}
	return r, old.Design != nil, err
}

// stored returns the database's record of a design, or the zero one.
func (a *app) stored(id string) (metrics.Record, error) {
	if !a.hasDB() {
		return metrics.Record{}, nil
	}
	store, err := a.readDB()
	if err != nil {
		return metrics.Record{}, err
	}
	r, err := store.Get(id)
	if errors.Is(err, db.ErrNotFound) {
		err = nil
	}
	return r, err
}

// settled reports whether the first terms of r's spectrum are proven.
func settled(r metrics.Record, terms int) bool {
	d := r.Dmin
	return r.Checked() && d.CountsExact && (terms == 1 || len(d.Spectrum) >= terms && d.Spectrum[terms-1].Exact)
}

// measure returns the bounds that it reached, even with an error, and whether
// the work was long enough to leave a checkpoint or began from one.
func (e evaluation) measure(ctx context.Context, r metrics.Record) (found metrics.Record, checkpointed bool, err error) {
	options := dmin.Options{Workers: e.workers, Terms: e.terms, Progress: e.distanceProgress()}
	if e.exact {
		return e.prove(ctx, r.Design, options)
	}
	found, err = metrics.Estimate(ctx, r.Design, options)
	return found, false, err
}

// keep stores r if wanted. Only under --save does it fail for a database that
// cannot be written.
func (e evaluation) keep(r metrics.Record, wanted bool) error {
	if !wanted {
		return nil
	}
	store, err := e.writeDB()
	if err == nil {
		_, err = store.Put(r)
	}
	if err != nil && !e.save {
		e.status.Printf("the result is not stored: %v", err)
		return nil
	}
	return err
}

func (a *app) distanceProgress() func(dmin.Progress) {
	start := time.Now()
	return func(p dmin.Progress) {
		a.status.Progress("%v  distance %d to %d  %s up to weight %d: %d of %d parts",
			time.Since(start).Round(time.Second), p.Lower, p.Upper, p.Method, p.Limit, p.Done, p.Total)
	}
}

// measured returns r with the metrics of the standard check, unless it has them.
func (a *app) measured(ctx context.Context, r metrics.Record) (metrics.Record, error) {
	if r.Checked() {
		return r, nil
	}
	found, err := metrics.Estimate(ctx, r.Design, dmin.Options{Workers: a.workers, Progress: a.distanceProgress()})
	if err != nil {
		return r, err
	}
	return metrics.Merge(r, found)
}
