package metrics_test

import (
	"encoding/json"
	"fmt"
	"reflect"
	"slices"
	"testing"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/metrics/dmin"
	"github.com/arpsearch/arpsearch/published"
)

func named(name string) design.Turbo {
	code, err := published.Lookup(name)
	if err != nil {
		panic(err)
	}
	return code.Design.(design.Turbo)
}

func scored(name string, weight int, multiplicity int64, span, girth int) metrics.Record {
	return metrics.Record{Design: named("lte:40"), Name: name, Span: span, Girth: girth,
		Dmin: dmin.Result{Upper: weight, Multiplicity: multiplicity, Witness: []int{0}}}
}

func names(records []metrics.Record) (all string) {
	for _, r := range records {
		all += r.Name
	}
	return all
}

func TestRankingAndFront(t *testing.T) {
	records := []metrics.Record{
		{Design: named("lte:40"), Name: "g", Span: 99, Girth: 99},
		scored("f", 0, 1, 1, 1), scored("e", 8, 1, 3, 6), scored("d", 9, 20, 5, 4), scored("c", 9, 20, 5, 5), scored("b", 9, 20, 6, 4), scored("a", 9, 10, 2, 2),
	}
	if got := names(metrics.Front(records)); got != "abce" {
		t.Errorf("the front is %s", got)
	}
	if slices.SortFunc(records, metrics.Compare); names(records) != "abcdefg" {
		t.Errorf("the ranking is %s", names(records))
	}
}

func TestJSONIsFlatAndADesignFile(t *testing.T) {
	for _, want := range []metrics.Record{{Design: named("lte:40:1/2")}, scored("a", 9, 10, 2, 2)} {
		data, err := json.Marshal(want)
		if err != nil {
			t.Fatal(err)
		}
		var got metrics.Record
		if err := json.Unmarshal(data, &got); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s reads as %+v, %v", data, got, err)
		}
		if d, err := design.Parse(data); err != nil || d.ID() != want.Design.ID() {
			t.Errorf("%s is not its design's file: %v", data, err)
		}
	}
}

func TestMerge(t *testing.T) {
	result := func(lower int, spectrum ...dmin.Term) metrics.Record {
		first := spectrum[0]
		r := dmin.Result{Lower: lower, Upper: first.Weight, Witness: []int{first.Weight},
			Multiplicity: first.Multiplicity, InformationWeight: first.InformationWeight, CountsExact: first.Exact}
		if len(spectrum) > 1 {
			r.Spectrum = spectrum
		}
		return metrics.Record{Dmin: r}
	}
	some := func(weight int, n int64) dmin.Term {
		return dmin.Term{Weight: weight, Multiplicity: n, InformationWeight: 2 * n}
	}
	all := func(weight int, n int64) dmin.Term { term := some(weight, n); term.Exact = true; return term }
	for name, c := range map[string]struct{ a, b, want metrics.Record }{
		"unmeasured":     {metrics.Record{}, result(3, some(9, 4)), result(3, some(9, 4))},
		"both bounds":    {result(6, some(9, 40)), result(3, some(8, 4)), result(6, some(8, 4))},
		"fuller count":   {result(6, some(9, 40)), result(3, some(9, 50)), result(6, some(9, 50))},
		"proof":          {result(6, some(9, 40)), result(9, all(9, 40)), result(9, all(9, 40))},
		"spectrum":       {result(5, some(9, 4), some(10, 7), some(12, 1)), result(9, all(9, 4), all(10, 8)), result(9, all(9, 4), all(10, 8), some(12, 1))},
		"lighter word":   {result(5, some(9, 4), some(10, 7)), result(5, some(8, 2)), result(5, some(8, 2), some(9, 4), some(10, 7))},
		"below a proof":  {result(9, all(9, 4)), result(3, some(8, 2)), metrics.Record{}},
		"above a count":  {result(9, all(9, 4)), result(3, some(9, 5)), metrics.Record{}},
		"unequal counts": {result(9, all(9, 4)), result(9, all(9, 5)), metrics.Record{}},
	} {
		for _, pair := range [][2]metrics.Record{{c.a, c.b}, {c.b, c.a}} {
			got, err := metrics.Merge(pair[0], pair[1])
			if (err == nil) != c.want.Measured() || err == nil && !reflect.DeepEqual(got, c.want) {
				t.Errorf("%s: %+v, %v; want %+v", name, got.Dmin, err, c.want.Dmin)
			}
		}
	}
}

func TestMergeKeepsOneNeeded(t *testing.T) {
	fine := metrics.Needed{BLER: 1e-4, Low: 3, High: 3.1}
	rough := metrics.Needed{BLER: 1e-4, Low: 3, High: 3.5}
	deeper := metrics.Needed{BLER: 1e-6, Low: 4, High: 4.5}
	fading := metrics.Needed{BLER: 1e-4, Low: 7, High: 7.1, Link: "fading"}
	for _, c := range []struct{ earlier, later, want metrics.Needed }{
		{fine, rough, fine}, {rough, fine, fine}, {fine, deeper, deeper},
		{fine, fading, fine}, {fading, fine, fine}, {metrics.Needed{}, fading, fading},
	} {
		got, err := metrics.Merge(metrics.Record{Needed: c.earlier}, metrics.Record{Needed: c.later})
		if err != nil || got.Needed != c.want {
			t.Errorf("%+v gives %+v, %v", c, got.Needed, err)
		}
	}
}

func TestParallelism(t *testing.T) {
	degrees := metrics.Parallelism(named("r1-167413:6:8000:1/5").Permutation())
	for _, want := range []int{1, 2, 4, 5, 10, 20, 25, 50, 100, 125, 250, 500} {
		if !slices.Contains(degrees, want) {
			t.Errorf("degrees %v lack %d", degrees, want)
		}
	}
	// Windows of 24, 8, 4 and 2 collide.
	degrees = metrics.Parallelism(named("r1-167414:96:1/3").Permutation())
	if slices.ContainsFunc(degrees, func(m int) bool { return slices.Contains([]int{4, 12, 24, 48}, m) }) {
		t.Errorf("K=96 has the degrees %v", degrees)
	}
	// A QPP is contention-free for every divisor of K.
	if got := metrics.Parallelism(named("lte:40").Permutation()); !slices.Equal(got, []int{1, 2, 4, 5, 8, 10, 20, 40}) {
		t.Errorf("lte:40 has the degrees %v", got)
	}
}

func ExampleDescribe() {
	code, _ := published.Lookup("r1-167413:6:1504:4/5")
	r := metrics.Describe(code.Design)
	fmt.Println("span", r.Span, "girth", r.Girth)
	// Output: span 39 girth 8
}
