package db

import (
	"database/sql"
	"encoding/json"
	"strconv"

	"github.com/arpsearch/arpsearch/metrics"
)

// Point counts the errors in the first Frames frames of one stream of frames.
// The design, Settings, EbN0 and Seed decide the stream; the streams of
// different seeds are independent, so their counts may be added.
type Point struct {
	// Settings holds all else that changes the counts. It is compared as text.
	Settings    json.RawMessage
	EbN0, EsN0  float64 // in dB
	Seed        uint64
	Frames      int64
	BlockErrors int64
	BitErrors   int64
	Seconds     float64
	// Details holds any further counts of the same frames.
	Details json.RawMessage
}

// PutPoints stores a record as Put does, and points of its design. A point
// replaces the stored one of its stream only if it has more frames.
func (d *DB) PutPoints(r metrics.Record, points ...Point) error {
	return d.write(func(tx *sql.Tx) error {
		if _, err := d.put(tx, []metrics.Record{r}); err != nil {
			return err
		}
		_, err := putPoints(tx, r.Design.ID(), points)
		return err
	})
}

// putPoints returns how many points were new or longer.
func putPoints(tx *sql.Tx, id string, points []Point) (changed int, err error) {
	for _, p := range points {
		written, err := collect(tx, scanOne[int], `
			INSERT INTO points (design, settings, ebn0_db, seed, esn0_db, frames,
				block_errors, bit_errors, seconds, details)
			VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10)
			ON CONFLICT DO UPDATE SET (frames, block_errors, bit_errors, seconds, details, stored) =
				(?6, ?7, ?8, ?9, ?10, excluded.stored)
			WHERE ?6 > frames RETURNING 1`,
			id, string(p.Settings), p.EbN0, strconv.FormatUint(p.Seed, 10), p.EsN0, p.Frames,
			p.BlockErrors, p.BitErrors, p.Seconds, orNull(string(p.Details)))
		if err != nil {
			return 0, err
		}
		changed += len(written)
	}
	return changed, nil
}

// Points returns the points of a design, ordered by settings, Eb/N0 and seed.
func (d *DB) Points(id string) ([]Point, error) {
	points, err := read(d, func(rows *sql.Rows) (p Point, err error) {
		err = rows.Scan((*[]byte)(&p.Settings), &p.EbN0, &p.EsN0, &p.Seed, &p.Frames,
			&p.BlockErrors, &p.BitErrors, &p.Seconds, (*[]byte)(&p.Details))
		return p, err
	}, `SELECT settings, ebn0_db, esn0_db, seed, frames, block_errors, bit_errors, seconds, details
		FROM points WHERE design = ? ORDER BY settings, ebn0_db, seed`, id)
	return points, d.explain(err)
}
