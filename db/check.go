package db

import (
	"context"
	"fmt"

	"github.com/arpsearch/arpsearch/internal/shard"
	"github.com/arpsearch/arpsearch/metrics"
)

// pageSize is how many designs are read or written at a time, so that others
// never wait long for the file.
const pageSize = 500

// Report is the outcome of Check.
type Report struct {
	Designs   int `json:"designs"`
	Witnesses int `json:"witnesses"`
	// Problems is empty for a sound database.
	Problems []string `json:"problems"`
}

// consistency holds queries that return a line for each fault.
var consistency = []string{
	`SELECT integrity_check FROM pragma_integrity_check WHERE integrity_check != 'ok'`,
	`SELECT format('row %d of %s refers to a missing row of %s', rowid, "table", parent) FROM pragma_foreign_key_check`,
	`SELECT format('design %s: its columns differ from its JSON', id) FROM designs
	WHERE json_valid(file) AND json_valid(coalesce(dmin, 'null'))
		AND ((id, system, k, n, rate) IS NOT (file ->> 'id', file ->> 'system', file ->> 'k', file ->> 'n', 1.0 * k / n)
			OR coalesce(dmin_lower, dmin_upper, multiplicity, information_weight) IS NOT NULL
			AND (dmin_lower, dmin_upper, multiplicity, information_weight) IS NOT
				(dmin ->> 'lower', dmin ->> 'upper', dmin ->> 'multiplicity', dmin ->> 'information_weight'))`,
	`SELECT format('design %s: the point at Eb/N0 = %g dB has more bit errors than its failed blocks have bits',
			design, ebn0_db)
	FROM points JOIN designs ON id = design WHERE bit_errors > block_errors * k`,
	`SELECT format('design %s: the estimate at Eb/N0 = %g dB does not hold its %d repeats', design, ebn0_db, repeats)
	FROM estimates WHERE iif(json_valid(state), json_array_length(state, '$.repeats'), NULL) IS NOT repeats`,
}

// Check tests the structure of the file, and puts each design through
// metrics.Verify, on the given number of workers (0 for all cores). Progress,
// if not nil, is told the number of designs done. The error is for a check
// that could not be finished.
func (d *DB) Check(ctx context.Context, workers int, progress func(designs int)) (Report, error) {
	report := Report{Problems: []string{}}
	for _, query := range consistency {
		faults, err := read(d, scanOne[string], query)
		if err != nil {
			return report, d.explain(err)
		}
		report.Problems = append(report.Problems, faults...)
	}
	err := d.pages(ctx, func(page []entry) error {
		err := shard.Each(ctx, workers, len(page), func(_ context.Context, _, i int) error {
			page[i].fault = page[i].verify()
			return nil
		})
		if err != nil {
			return err
		}
		for _, e := range page {
			report.Designs++
			if e.record.Measured() {
				report.Witnesses++
			}
			if e.fault != nil {
				report.Problems = append(report.Problems, fmt.Sprintf("design %s: %v", e.id, e.fault))
			}
		}
		if progress != nil {
			progress(report.Designs)
		}
		return nil
	})
	return report, err
}

func (e entry) verify() error {
	if e.fault != nil {
		return e.fault
	}
	if id := e.record.Design.ID(); id != e.id {
		return fmt.Errorf("its parameters are those of design %s", id)
	}
	return metrics.Verify(e.record)
}

// pages visits all designs in the order of their ids.
func (d *DB) pages(ctx context.Context, visit func([]entry) error) error {
	for after := ""; ctx.Err() == nil; {
		page, err := read(d, scanEntry, selectRecords+"WHERE d.id > ? ORDER BY d.id LIMIT ?", after, pageSize)
		if err != nil || len(page) == 0 {
			return d.explain(err)
		}
		if err := visit(page); err != nil {
			return err
		}
		after = page[len(page)-1].id
	}
	return ctx.Err()
}
