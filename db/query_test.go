package db

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/metrics"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func TestSQLAndApplyAgree(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var records []metrics.Record
	for i := range 80 {
		upper := random.IntN(4)
		r := claimed(i, random.IntN(upper+1), upper)
		code := numbered(48+16*random.IntN(2), i)
		code.Masks.Parity[0] = []design.Mask{"1", "10"}[random.IntN(2)]
		code.Termination = []design.Termination{design.TailBiting, design.Tails}[random.IntN(2)]
		r.Design, r.Span, r.Girth, r.Dmin.Multiplicity = code, 1+random.IntN(4), 1+random.IntN(3), random.Int64N(3)
		if random.IntN(8) == 0 {
			r = metrics.Record{Design: code, Note: "50%_"}
		}
		records = append(records, r)
	}
	d := fresh(t)
	must(d.Put(records...))
	pick := func(options ...string) string { return options[random.IntN(len(options))] }
	found := 0
	for range 400 {
		q := Query{K: 48 * random.IntN(2), MinDmin: random.IntN(2), Proven: random.IntN(4) == 0, Pareto: random.IntN(3) == 0, Limit: random.IntN(20), Match: pick("", "", "", "", "%_", "_%")}
		if random.IntN(2) == 0 {
			q.Rate = []design.Rate{{Num: 1, Den: 2}, {Num: 4, Den: 13}}[random.IntN(2)]
		}
		for range random.IntN(3) {
			q.Sort = append(q.Sort, must(ParseOrder(pick(Metrics()...)+pick("", ":asc", ":desc"))))
		}
		if random.IntN(2) == 0 {
			q.Where = append(q.Where, must(ParseCondition(pick(Metrics()[:8]...)+pick("=", "!=", "<", "<=", ">", ">=")+"2")))
		}
		got := must(d.List(q))
		if want := q.Apply(records); ids(got) != ids(want) {
			t.Fatalf("%+v:\n SQL %s\n Go  %s", q, ids(got), ids(want))
		}
		found += len(got)
	}
	if found < 500 {
		t.Errorf("the queries chose only %d designs in all", found)
	}
}

func FuzzConditionAndOrder(f *testing.F) {
	for _, text := range []string{"span>=30", "rate < 0,8", "mult:desc", "k=1; DROP TABLE designs", "dmin=>3", "=", ""} {
		f.Add(text)
	}
	d := fresh(f)
	f.Fuzz(func(t *testing.T, text string) {
		var q Query
		if c, err := ParseCondition(text); err == nil {
			q.Where = []Condition{c}
		} else if !errors.Is(err, design.ErrInvalid) {
			t.Fatal(err)
		}
		if o, err := ParseOrder(text); err == nil {
			q.Sort = []Order{o}
		} else if !errors.Is(err, design.ErrInvalid) {
			t.Fatal(err)
		}
		must(d.List(q))
	})
}

// BenchmarkListMillion opens a database of a million designs and lists 20.
func BenchmarkListMillion(b *testing.B) {
	d := fresh(b)
	// One real design file under made-up ids: filling through Put takes minutes.
	r := claimed(0, 9, 9)
	r.Design = numbered(1504, 0)
	must(d.Put(r))
	must(d.sql.Exec(`PRAGMA cache_size = -1000000;
		WITH RECURSIVE count (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM count WHERE i < 999999)
		INSERT INTO designs (id, system, k, n, rate, nominal_rate, span, girth, dmin_lower, dmin_upper, multiplicity, information_weight, file, dmin)
		SELECT printf('%016x', random()), system, 1504 + i % 10 * 16, (1504 + i % 10 * 16) * (2 + i % 3), 1.0 / (2 + i % 3), 1.0 / (2 + i % 3),
			20 + abs(random() % 30), 4 + abs(random() % 7), 5 + abs(random() % 4), 8 + abs(random() % 6), 94 * abs(random() % 40), abs(random() % 20000), file, dmin
		FROM count, (SELECT * FROM designs LIMIT 1)`))
	half := design.NewRate(1, 2)
	for _, c := range []struct {
		name  string
		query Query
	}{
		{"all", Query{}},
		{"k_rate", Query{K: 1504, Rate: half}},
		{"k_rate_dmin_proven", Query{K: 1504, Rate: half, MinDmin: 8, Proven: true}},
		{"rate", Query{Rate: half}},
		{"proven", Query{Proven: true}},
		{"match", Query{Match: "x"}},
		{"no_result", Query{Where: []Condition{must(ParseCondition("span>99"))}}},
		{"k_by_span", Query{K: 1504, Sort: []Order{must(ParseOrder("span"))}}},
		{"by_span", Query{Sort: []Order{must(ParseOrder("span"))}}},
		{"k_rate_pareto", Query{K: 1504, Rate: half, Pareto: true}},
		{"pareto", Query{Pareto: true}},
	} {
		b.Run(c.name, func(b *testing.B) {
			c.query.Limit = 20
			for b.Loop() {
				reader := must(OpenReadOnly(d.path))
				must(reader.List(c.query))
				check(b, reader.Close())
			}
		})
	}
}

func ExampleQuery() {
	d, _ := OpenReadOnly("absent.db")
	defer d.Close()
	wide, _ := ParseCondition("span>=30")
	records, err := d.List(Query{K: 1504, Rate: design.NewRate(4, 5), Where: []Condition{wide}, Limit: 10})
	fmt.Println(len(records), err)
	// Output: 0 <nil>
}
