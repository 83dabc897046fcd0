package db

import (
	"cmp"
	"database/sql"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/pareto"
	"github.com/arpsearch/arpsearch/metrics"
)

// Query chooses designs. Its zero value chooses all, best first.
type Query struct {
	K int
	// Rate matches the true rate or the nominal one.
	Rate   design.Rate
	System design.System
	// MinDmin is the least weight of the lightest known codeword.
	MinDmin int
	// Proven keeps the designs whose distance is known exactly.
	Proven bool
	// Unchecked keeps the designs that have a distance, but not from a whole standard check.
	Unchecked bool
	// TargetBLER keeps the designs whose Eb/N0 needed was measured at that block error rate,
	// with the default modulation, channel and decoder.
	TargetBLER float64
	// Where holds further conditions; an unmeasured or unchecked metric meets none.
	Where []Condition
	// Match is text that the name or the note must contain.
	Match string
	// Run is the id of the run that found the designs.
	Run string
	// Pareto keeps the metrics.Front of the designs that pass the filters.
	Pareto bool
	// Sort comes before the ranking of metrics.Compare; the id breaks ties.
	Sort []Order
	// Limit is the most designs to return; 0 is no limit.
	Limit int
}

// ranking is metrics.Compare in SQL, and the order of the indexes.
const ranking = "dmin_upper DESC, multiplicity, span DESC, girth DESC, id"

// List returns the stored designs that q chooses.
func (d *DB) List(q Query) ([]metrics.Record, error) {
	filter, args := q.filter()
	for {
		records, err := d.list(q, filter, args)
		var unsound []string
		for _, r := range records {
			if _, sound := d.trusted(r); !sound {
				unsound = append(unsound, r.Design.ID())
			}
		}
		if unsound == nil {
			return records, err
		}
		// They may have pushed others beyond the limit, or off the front.
		ids, err := json.Marshal(unsound)
		if err != nil {
			return nil, err
		}
		if slices.Contains(args, any(string(ids))) {
			return nil, fmt.Errorf("database %s is damaged: 'arpsearch db check' lists its faults", d.path)
		}
		filter, args = filter+" AND id NOT IN (SELECT value FROM json_each(?))", append(args, string(ids))
	}
}

func (d *DB) list(q Query, filter string, args []any) ([]metrics.Record, error) {
	if q.Pareto {
		front, err := d.front(filter, args)
		if err != nil {
			return nil, d.explain(err)
		}
		filter, args = "rowid IN (SELECT value FROM json_each(?))", []any{string(front)}
	}
	// The inner query can choose from an index alone; only its rows are read.
	records, err := read(d, scanRecord,
		selectRecords+"WHERE d.rowid IN (SELECT rowid FROM designs WHERE "+filter+" ORDER BY "+q.order()+" LIMIT ?)"+
			" ORDER BY "+strings.Replace(q.order(), ", id", ", d.id", 1),
		append(args, cmp.Or(q.Limit, -1))...)
	return records, d.explain(err)
}

func (q Query) filter() (string, []any) {
	conditions, args := []string{"TRUE"}, []any{}
	where := func(given bool, condition string, values ...any) {
		if given {
			conditions, args = append(conditions, condition), append(args, values...)
		}
	}
	where(q.K != 0, "k = ?", q.K)
	where(q.Rate != design.Rate{}, "(rate = ? OR nominal_rate = ?)", q.Rate.Float(), q.Rate.Float())
	where(q.System != "", "system = ?", string(q.System))
	where(q.MinDmin != 0, "dmin_upper >= ?", q.MinDmin)
	where(q.Proven, "dmin_lower = dmin_upper")
	where(q.Unchecked, "dmin_upper IS NULL AND dmin IS NOT NULL")
	where(q.Match != "", `rowid IN (SELECT rowid FROM designs INDEXED BY designs_with_text
		WHERE (name IS NOT NULL OR note IS NOT NULL) AND (instr(name, ?) OR instr(note, ?)))`, q.Match, q.Match)
	where(q.TargetBLER != 0, "details->>'$.needed.bler' = ? AND details->>'$.needed.link' IS NULL", q.TargetBLER)
	where(q.Run != "", "run = ?", q.Run)
	for _, c := range q.Where {
		// The + keeps SQLite from leaving the index of the order for this column's.
		where(true, "+"+c.metric.column+" "+c.operator+" ?", c.value)
	}
	return strings.Join(conditions, " AND "), args
}

func (q Query) order() string {
	var keys []string
	for _, o := range q.Sort {
		direction := " ASC NULLS LAST"
		if o.descending {
			direction = " DESC"
		}
		keys = append(keys, o.metric.column+direction)
	}
	// A repeated key would hide from SQLite that an index has this order.
	for key := range strings.SplitSeq(ranking, ", ") {
		column, _, _ := strings.Cut(key, " ")
		if !slices.ContainsFunc(q.Sort, func(o Order) bool { return o.metric.column == column }) {
			keys = append(keys, key)
		}
	}
	return strings.Join(keys, ", ")
}

// front returns the rowids of the Pareto front, as a JSON array.
func (d *DB) front(filter string, args []any) ([]byte, error) {
	fronts, front := pareto.Fronts[[2]int]{}, []int64{}
	_, err := read(d, func(rows *sql.Rows) (struct{}, error) {
		var (
			row         int64
			size        [2]int
			span, girth int
		)
		err := rows.Scan(&row, &size[0], &size[1], &span, &girth)
		if fronts.Admit(size, span, girth) {
			front = append(front, row)
		}
		return struct{}{}, err
	}, "SELECT rowid, k, n, coalesce(span, 0), coalesce(girth, 0) "+
		"FROM designs WHERE dmin_upper IS NOT NULL AND "+filter+" ORDER BY "+ranking, args...)
	if err != nil {
		return nil, err
	}
	return json.Marshal(front)
}

// Apply returns what List would from a database that held just these records.
func (q Query) Apply(records []metrics.Record) []metrics.Record {
	chosen := slices.DeleteFunc(slices.Clone(records), func(r metrics.Record) bool { return !q.keeps(r) })
	slices.SortFunc(chosen, func(a, b metrics.Record) int {
		if order := metrics.Compare(a, b); order != 0 {
			return order
		}
		return cmp.Compare(a.Design.ID(), b.Design.ID())
	})
	if q.Pareto {
		chosen = metrics.Front(chosen)
	}
	for _, o := range slices.Backward(q.Sort) {
		slices.SortStableFunc(chosen, o.compare)
	}
	if q.Limit > 0 {
		chosen = chosen[:min(len(chosen), q.Limit)]
	}
	return chosen
}

func (q Query) keeps(r metrics.Record) bool {
	k, _ := r.Design.Size()
	return (q.K == 0 || k == q.K) &&
		(q.Rate == design.Rate{} || q.Rate == design.RateOf(r.Design) || q.Rate == r.NominalRate()) &&
		(q.System == "" || q.System == r.Design.System()) &&
		(q.MinDmin == 0 || r.Checked() && r.Dmin.Upper >= q.MinDmin) &&
		(!q.Proven || r.Checked() && r.Dmin.Proven()) &&
		(!q.Unchecked || r.Unchecked) &&
		(strings.Contains(r.Name, q.Match) || strings.Contains(r.Note, q.Match)) &&
		(q.TargetBLER == 0 || r.Needed.BLER == q.TargetBLER && r.Needed.Link == "") &&
		(q.Run == "" || q.Run == r.Origin.Run) &&
		!slices.ContainsFunc(q.Where, func(c Condition) bool { return !c.holds(r) })
}
