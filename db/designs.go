package db

import (
	"crypto/sha256"
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/byvalue"
	"github.com/arpsearch/arpsearch/internal/flat"
	"github.com/arpsearch/arpsearch/metrics"
)

// ErrNotFound is matched by the error for a design that is not stored.
var ErrNotFound = errors.New("no such design")

// Put stores records in one transaction, and returns how many were new. A
// design that is stored already gains what metrics.Merge takes from its new
// record, so its metrics only improve and it keeps its name and origin.
func (d *DB) Put(records ...metrics.Record) (added int, err error) {
	err = d.write(func(tx *sql.Tx) error {
		added, err = d.put(tx, records)
		return err
	})
	if err != nil {
		return 0, err
	}
	return added, nil
}

func (d *DB) put(tx *sql.Tx, records []metrics.Record) (added int, err error) {
	for _, r := range records {
		if err := byvalue.Validate(r.Design); err != nil {
			return 0, err
		}
		id := r.Design.ID()
		if err := d.witnessFault(r); err != nil {
			return 0, fmt.Errorf("design %s: %w", id, err)
		}
		stored, err := collect(tx, scanRecord, selectRecords+"WHERE d.id = ?", id)
		if err != nil {
			return 0, err
		}
		if len(stored) == 0 {
			added++
		} else {
			old, _ := d.trusted(stored[0])
			if r, err = metrics.Merge(old, r); err != nil {
				return 0, fmt.Errorf("design %s: %w", id, err)
			}
		}
		if err := upsert(tx, id, r); err != nil {
			return 0, err
		}
	}
	return added, nil
}

func upsert(tx *sql.Tx, id string, r metrics.Record) error {
	run, err := putRun(tx, r.Origin)
	if err != nil {
		return err
	}
	file, err := json.Marshal(r.Design)
	if err != nil {
		return err
	}
	var distance, details []byte
	if r.Measured() {
		if distance, err = json.Marshal(r.Dmin); err != nil {
			return err
		}
	}
	if details, err = (flat.Figures[metrics.Needed]{Numbers: r.Details, Needed: r.Needed}).JSON(); err != nil {
		return err
	}
	// The columns that rank stay NULL until the standard check is complete.
	ranked := sql.Null[string]{V: string(distance), Valid: r.Checked()}
	k, n := r.Design.Size()
	_, err = tx.Exec(`
		INSERT INTO designs (id, system, k, n, rate, nominal_rate, file, span, girth, name, note, run, details, dmin,
			dmin_lower, dmin_upper, multiplicity, information_weight)
		VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11, ?12, ?13, ?14,
			?15 ->> 'lower', ?15 ->> 'upper', ?15 ->> 'multiplicity', ?15 ->> 'information_weight')
		ON CONFLICT (id) DO UPDATE SET (span, girth, name, note, run, details, dmin,
			dmin_lower, dmin_upper, multiplicity, information_weight) =
			(?8, ?9, ?10, ?11, ?12, ?13, ?14,
			excluded.dmin_lower, excluded.dmin_upper, excluded.multiplicity, excluded.information_weight)`,
		id, string(r.Design.System()), k, n, design.RateOf(r.Design).Float(), r.NominalRate().Float(), string(file),
		orNull(r.Span), orNull(r.Girth), orNull(r.Name), orNull(r.Note), orNull(run), orNull(string(details)),
		orNull(string(distance)), ranked)
	return err
}

// putRun stores a run and returns its id. The id is a hash of what decides the
// run's results, so the same run has the same id in every database.
func putRun(tx *sql.Tx, o metrics.Origin) (id string, err error) {
	if o.Command == "" && o.Run == "" {
		return "", nil
	}
	if id = o.Run; id == "" {
		sum := sha256.Sum256(fmt.Appendf(nil, "%q %d %q %q", o.Command, o.Seed, o.Settings, o.Version))
		id = fmt.Sprintf("%x", sum[:8])
	}
	_, err = tx.Exec("INSERT INTO runs (id, command, seed, settings, version) "+
		"VALUES (?, ?, ?, ?, ?) ON CONFLICT DO NOTHING",
		id, o.Command, strconv.FormatUint(o.Seed, 10), orNull(string(o.Settings)), o.Version)
	return id, err
}

const selectRecords = `
	SELECT d.id, d.file, d.name, d.note, d.span, d.girth, d.dmin,
		d.dmin IS NOT NULL AND d.dmin_upper IS NULL, d.details,
		r.id, r.command, r.seed, r.settings, r.version
	FROM designs d LEFT JOIN runs r ON r.id = d.run `

// entry is a row of designs: its record, or why that cannot be read.
type entry struct {
	id     string
	record metrics.Record
	fault  error
}

func scanEntry(rows *sql.Rows) (e entry, err error) {
	var (
		r                                 = &e.record
		file, distance, details           []byte
		name, note, run, command, version sql.Null[string]
		span, girth                       sql.Null[int]
		seed                              sql.Null[uint64]
	)
	err = rows.Scan(&e.id, &file, &name, &note, &span, &girth, &distance, &r.Unchecked, &details,
		&run, &command, &seed, (*[]byte)(&r.Origin.Settings), &version)
	if err != nil {
		return e, err
	}
	r.Name, r.Note, r.Span, r.Girth = name.V, note.V, span.V, girth.V
	r.Origin.Run, r.Origin.Command, r.Origin.Seed, r.Origin.Version = run.V, command.V, seed.V, version.V
	r.Design, e.fault = design.Parse(file)
	if e.fault == nil && distance != nil {
		e.fault = json.Unmarshal(distance, &r.Dmin)
	}
	if e.fault == nil && details != nil {
		r.Details, r.Needed, e.fault = flat.ReadFigures[metrics.Needed](details)
	}
	return e, nil
}

func scanRecord(rows *sql.Rows) (metrics.Record, error) {
	e, err := scanEntry(rows)
	if err == nil && e.fault != nil {
		err = fmt.Errorf("stored design %s cannot be read: %v", e.id, e.fault)
	}
	return e.record, err
}

// Get returns the design that has the given id, name or prefix of an id, tried
// in that order. The error matches ErrNotFound if there is none, and
// design.ErrInvalid also if there are several.
func (d *DB) Get(key string) (metrics.Record, error) {
	const shown = 5
	const startsID = "?1 != '' AND d.id >= lower(?1) AND d.id < lower(?1) || 'g' AND instr(d.id, lower(?1)) = 1"
	for _, match := range []string{"d.id = lower(?1)", "d.name = ?1", startsID} {
		found, err := read(d, scanRecord, selectRecords+"WHERE "+match+" LIMIT ?2", key, shown)
		if err != nil {
			return metrics.Record{}, d.explain(err)
		}
		if len(found) == 1 {
			r, _ := d.trusted(found[0])
			return r, nil
		}
		if len(found) > 1 {
			var ids []string
			for _, r := range found {
				ids = append(ids, r.Design.ID())
			}
			return metrics.Record{}, bad.Inputf("%q fits several designs in %s, such as %s; give more of the id",
				key, d.path, strings.Join(ids, ", "))
		}
	}
	return metrics.Record{}, bad.Inputf("%w in %s: %q", ErrNotFound, d.path, key)
}

// SetName replaces the name of a stored design; an empty one removes it. It
// refuses a name that another design has.
func (d *DB) SetName(id, name string) error {
	return d.write(func(tx *sql.Tx) error {
		others, err := collect(tx, scanOne[string],
			"SELECT id FROM designs WHERE name = ? AND id != ? LIMIT 1", name, id)
		if err != nil {
			return err
		}
		if len(others) > 0 {
			return bad.Inputf("design %s has the name %q already", others[0], name)
		}
		return d.update(tx, "UPDATE designs SET name = ? WHERE id = ?", name, id)
	})
}

// SetNote replaces the note of a stored design; an empty one removes it.
func (d *DB) SetNote(id, note string) error {
	return d.write(func(tx *sql.Tx) error { return d.update(tx, "UPDATE designs SET note = ? WHERE id = ?", note, id) })
}

func (d *DB) update(tx *sql.Tx, statement, text, id string) error {
	result, err := tx.Exec(statement, orNull(text), id)
	if err != nil {
		return err
	}
	if changed, err := result.RowsAffected(); err != nil || changed > 0 {
		return err
	}
	return bad.Inputf("%w in %s: %q", ErrNotFound, d.path, id)
}
