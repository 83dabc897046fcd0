package db

import (
	"strings"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/metrics"
)

// Query chooses designs. Its zero value chooses all, best first.
type Query struct {
	K int
	// Rate matches the true rate or the nominal one.
	Rate design.Rate
	// MinDmin is the least weight of the lightest known codeword.
	MinDmin int
	// Proven keeps the designs whose distance is known exactly.
	Proven bool
	// Limit is the most designs to return; 0 is no limit.
	Limit int
}

// List returns the designs that q chooses, in the order of metrics.Compare.
func (d *DB) List(q Query) ([]metrics.Record, error) {
	conditions, args := []string{"TRUE"}, []any{}
	where := func(given bool, condition string, values ...any) {
		if given {
			conditions, args = append(conditions, condition), append(args, values...)
		}
	}
	where(q.K != 0, "k = ?", q.K)
	where(q.Rate != design.Rate{}, "? IN (rate, nominal_rate)", q.Rate.Float())
	where(q.MinDmin != 0, "dmin_upper >= ?", q.MinDmin)
	where(q.Proven, "dmin_lower = dmin_upper")
	if q.Limit == 0 {
		q.Limit = -1
	}
	records, err := collect(d.sql, scanRecord, selectRecords+"WHERE "+strings.Join(conditions, " AND ")+
		" ORDER BY dmin_upper DESC, multiplicity, span DESC, girth DESC, d.id LIMIT ?", append(args, q.Limit)...)
	return records, d.explain(err)
}
