package study

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/arpsearch/arpsearch/db"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/byvalue"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/metrics/dmin"
)

// EvalOptions says how far to measure a design, and whether to store it.
type EvalOptions struct {
	// Exact asks for a proof in place of the standard check. For a long block at a low rate
	// that may take longer than anyone can wait: give the context a deadline.
	Exact bool
	// Terms is the number of terms of the distance spectrum to find; 0 is 1.
	Terms int
	// Fresh uses no result or checkpoint from the database.
	Fresh bool
	// Save stores the result, or fails. Otherwise it is stored only if the design already is, or its proof
	// left a checkpoint. NoStore leaves out the latter too, but for the proof's own checkpoints.
	Save, NoStore bool
}

// Evaluation is the outcome of [Study.Evaluate].
type Evaluation struct {
	// Record is all that is known of the design. Its Design is nil if no bound was reached.
	Record metrics.Record
	// OnRecord says that the proof was known, so that no work was done.
	OnRecord bool
	// Resumable says that a proof was cut short, and that the same call continues it.
	Resumable bool
}

// Evaluate measures the span, girth and distance of a design, and adds what the database knows of it.
// When ctx ends it returns the bounds so far with the context's error.
func (s *Study) Evaluate(ctx context.Context, r metrics.Record, o EvalOptions) (Evaluation, error) {
	r, stored, err := s.known(r)
	if err != nil {
		return Evaluation{}, err
	}
	if o.Fresh {
		r.Dmin, r.Unchecked = dmin.Result{}, false
	}
	terms := cmp.Or(o.Terms, 1)
	if terms < 1 {
		return Evaluation{}, bad.Inputf("--terms is %d; it must be 1 or more", terms)
	}
	if settled(r, terms) {
		if o.Save {
			err = s.put(r)
		}
		return Evaluation{Record: r, OnRecord: true}, err
	}

	var (
		found        metrics.Record
		checkpointed bool
		cause        error
	)
	if o.Exact {
		found, checkpointed, cause = s.prove(ctx, r.Design, terms, o.Fresh)
	} else {
		found, cause = metrics.Estimate(ctx, r.Design, s.distanceOptions(terms))
	}
	if !found.Measured() {
		return Evaluation{}, cause
	}
	if r, err = metrics.Merge(r, found); err != nil {
		return Evaluation{}, err
	}
	if o.Save || !o.NoStore && (stored || checkpointed && r.Checked()) {
		if err := s.keep(r, o.Save); err != nil {
			return Evaluation{Record: r}, err
		}
	}
	return Evaluation{Record: r, Resumable: cause != nil && checkpointed}, cause
}

// keep stores r if it has had its check. Only if the user insists does it fail for a database that cannot be written.
func (s *Study) keep(r metrics.Record, insist bool) error {
	if r.Unchecked {
		s.options.Notice("the result is not stored, since its standard check was cut short")
		return nil
	}
	err := s.put(r)
	if err != nil && !insist {
		s.options.Notice("the result is not stored: %v", err)
		return nil
	}
	return err
}

// Known returns a design's record with its span and girth, and all that the database holds of it.
// It searches for nothing.
func (s *Study) Known(r metrics.Record) (metrics.Record, error) {
	r, _, err := s.known(r)
	return r, err
}

func (s *Study) known(r metrics.Record) (_ metrics.Record, stored bool, err error) {
	if err := byvalue.Validate(r.Design); err != nil {
		return r, false, err
	}
	var old metrics.Record
	store, err := s.existing()
	if store != nil {
		old, err = store.Get(r.Design.ID())
	}
	if err != nil && !errors.Is(err, db.ErrNotFound) {
		return r, false, err
	}
	if r, err = metrics.Merge(metrics.Describe(r.Design), r); err == nil {
		r, err = metrics.Merge(r, old)
	}
	return r, old.Design != nil, err
}

// Checked returns r with the metrics of the standard check, unless it has them. It leaves the database alone.
func (s *Study) Checked(ctx context.Context, r metrics.Record) (metrics.Record, error) {
	if err := byvalue.Validate(r.Design); err != nil {
		return r, err
	}
	if r.Checked() {
		return r, nil
	}
	found, err := metrics.Estimate(ctx, r.Design, s.distanceOptions(0))
	if err != nil {
		return r, err
	}
	return metrics.Merge(r, found)
}

func (s *Study) distanceOptions(terms int) dmin.Options {
	start := time.Now()
	return dmin.Options{Workers: s.options.Workers, Terms: terms, Progress: func(p dmin.Progress) {
		s.options.Progress("%v  distance %d to %d  %s up to weight %d: %d of %d parts%s",
			time.Since(start).Round(time.Second), p.Lower, p.Upper, p.Method, p.Limit, p.Done, p.Total, outlook(p))
	}}
}

// outlook says how long a proof expects to take, once it knows.
func outlook(p dmin.Progress) string {
	switch {
	case p.ToEnd == 0:
		return ""
	case p.ToDistance == 0 || p.ToDistance == p.ToEnd:
		return fmt.Sprintf("; %s to go", roughly(p.ToEnd))
	}
	return fmt.Sprintf("; %s to the distance, %s to its counts", roughly(p.ToDistance), roughly(p.ToEnd))
}

// roughly gives a time no more precisely than an estimate deserves.
func roughly(d time.Duration) string {
	const day = 24 * time.Hour
	switch {
	case d < 2*time.Minute:
		return fmt.Sprintf("about %.0f s", math.Ceil(d.Seconds()))
	case d < 2*time.Hour:
		return fmt.Sprintf("about %.0f min", d.Minutes())
	case d < 2*day:
		return fmt.Sprintf("about %.0f h", d.Hours())
	case d < 365*day:
		return fmt.Sprintf("about %d days", d/day)
	}
	return "over a year"
}

// settled reports whether the first terms of r's spectrum are proven.
func settled(r metrics.Record, terms int) bool {
	d := r.Dmin
	return r.Checked() && d.CountsExact && (terms == 1 || len(d.Spectrum) >= terms && d.Spectrum[terms-1].Exact)
}
