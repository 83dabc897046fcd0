package db

import (
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/metrics/dmin"
)

// witnessFault says what is wrong with the distance of r, under Options.Verify.
func (d *DB) witnessFault(r metrics.Record) error {
	if !d.options.Verify {
		return nil
	}
	return metrics.Verify(metrics.Record{Design: r.Design, Dmin: r.Dmin})
}

// trusted returns a stored record, without its distance unless that is sound.
func (d *DB) trusted(r metrics.Record) (_ metrics.Record, sound bool) {
	fault := d.witnessFault(r)
	if fault == nil {
		return r, true
	}
	id := r.Design.ID()
	if _, repeated := d.distrusted.LoadOrStore(id, true); !repeated {
		d.warn("warning: the distance of design %s in %s is ignored: %v; 'arpsearch eval %[1]s' measures it again",
			id, d.path, fault)
	}
	r.Dmin, r.Unchecked = dmin.Result{}, false
	return r, false
}
