package db

import (
	"database/sql"
	"strings"
	"testing"
)

// A list is fast on any number of designs only if it comes from the right index.
func TestListsUseTheirIndexes(t *testing.T) {
	d, bySpan := fresh(t), []Order{must(ParseOrder("span"))}
	for _, c := range []struct {
		query Query
		index string
		sorts bool
	}{
		{Query{}, "designs_by_rank", false},
		{Query{Proven: true, Where: []Condition{must(ParseCondition("span>30"))}}, "designs_by_rank", false},
		{Query{K: 48}, "designs_by_size", false},
		{Query{K: 48, Sort: bySpan}, "designs_by_size", true},
		{Query{Sort: bySpan}, "designs_by_span", false},
	} {
		filter, args := c.query.filter()
		plan := strings.Join(must(collect(d.sql, func(rows *sql.Rows) (step string, err error) {
			err = rows.Scan(new(int), new(int), new(int), &step)
			return step, err
		}, "EXPLAIN QUERY PLAN SELECT rowid FROM designs WHERE "+filter+" ORDER BY "+c.query.order()+" LIMIT 20", args...)), "; ")
		if !strings.Contains(plan, "COVERING INDEX "+c.index) || strings.Contains(plan, "TEMP B-TREE") != c.sorts {
			t.Errorf("%+v is planned as: %s", c.query, plan)
		}
	}
}
