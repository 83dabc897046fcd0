package db

import (
	"database/sql"
	"encoding/json"
	"strconv"

	"github.com/arpsearch/arpsearch/metrics"
)

// Estimate is an error rate that was estimated and not counted. Its key is that
// of a Point, and the version of the estimator.
type Estimate struct {
	Settings json.RawMessage
	EbN0     float64
	Seed     uint64
	Version  int
	// The figures are for those who read the table; the program reads State.
	Method               string
	BLER, Low, High, BER float64
	Repeats              int
	State                string
}

// PutEstimates stores a record as Put does, and estimates of its design. An
// estimate replaces the stored one of its key only if it has more repeats.
func (d *DB) PutEstimates(r metrics.Record, estimates ...Estimate) error {
	return d.write(func(tx *sql.Tx) error {
		if _, err := d.put(tx, []metrics.Record{r}); err != nil {
			return err
		}
		_, err := putEstimates(tx, r.Design.ID(), estimates)
		return err
	})
}

// putEstimates returns how many estimates were new or had more repeats.
func putEstimates(tx *sql.Tx, id string, estimates []Estimate) (changed int, err error) {
	for _, e := range estimates {
		written, err := collect(tx, scanOne[int], `
			INSERT INTO estimates (design, settings, ebn0_db, seed, version,
				method, bler, bler_low, bler_high, ber, repeats, state)
			VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11, ?12)
			ON CONFLICT DO UPDATE SET (method, bler, bler_low, bler_high, ber, repeats, state, stored) =
				(?6, ?7, ?8, ?9, ?10, ?11, ?12, excluded.stored)
			WHERE ?11 > repeats RETURNING 1`,
			id, string(e.Settings), e.EbN0, strconv.FormatUint(e.Seed, 10), e.Version,
			e.Method, e.BLER, e.Low, e.High, e.BER, e.Repeats, e.State)
		if err != nil {
			return 0, err
		}
		changed += len(written)
	}
	return changed, nil
}

// Estimates returns the estimates of a design, ordered by settings, Eb/N0 and seed.
func (d *DB) Estimates(id string) ([]Estimate, error) {
	estimates, err := read(d, func(rows *sql.Rows) (e Estimate, err error) {
		err = rows.Scan((*[]byte)(&e.Settings), &e.EbN0, &e.Seed, &e.Version,
			&e.Method, &e.BLER, &e.Low, &e.High, &e.BER, &e.Repeats, &e.State)
		return e, err
	}, `SELECT settings, ebn0_db, seed, version, method, bler, bler_low, bler_high, ber, repeats, state
		FROM estimates WHERE design = ? ORDER BY settings, ebn0_db, seed, version`, id)
	return estimates, d.explain(err)
}
