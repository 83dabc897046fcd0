package db

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/metrics"
)

// metric is a number by which designs are filtered and sorted. Only these
// columns, never a caller's text, are written into SQL.
type metric struct {
	name, column string
	// descending says that more is better, so that a sort starts there.
	descending bool
	// value returns false where the column is NULL.
	value func(metrics.Record) (float64, bool)
}

var allMetrics = []metric{
	{"dmin", "dmin_upper", true, func(r metrics.Record) (float64, bool) { return float64(r.Dmin.Upper), r.Checked() }},
	{"lower", "dmin_lower", true, func(r metrics.Record) (float64, bool) { return float64(r.Dmin.Lower), r.Checked() }},
	{"multiplicity", "multiplicity", false, func(r metrics.Record) (float64, bool) {
		return float64(r.Dmin.Multiplicity), r.Checked()
	}},
	{"information_weight", "information_weight", false, func(r metrics.Record) (float64, bool) {
		return float64(r.Dmin.InformationWeight), r.Checked()
	}},
	{"span", "span", true, func(r metrics.Record) (float64, bool) { return float64(r.Span), r.Span != 0 }},
	{"girth", "girth", true, func(r metrics.Record) (float64, bool) { return float64(r.Girth), r.Girth != 0 }},
	{"k", "k", false, func(r metrics.Record) (float64, bool) { k, _ := r.Design.Size(); return float64(k), true }},
	{"n", "n", false, func(r metrics.Record) (float64, bool) { _, n := r.Design.Size(); return float64(n), true }},
	{"rate", "rate", false, func(r metrics.Record) (float64, bool) { return design.RateOf(r.Design).Float(), true }},
	{"needed", "(details->>'$.needed.ebn0_db')", false, func(r metrics.Record) (float64, bool) {
		return r.Needed.EbN0, r.Needed.Known()
	}},
	{"needed_bler", "(details->>'$.needed.bler')", false, func(r metrics.Record) (float64, bool) {
		return r.Needed.BLER, r.Needed.Known()
	}},
}

// Metrics lists the names that conditions and sort keys may use.
func Metrics() []string {
	names := make([]string, len(allMetrics))
	for i, m := range allMetrics {
		names[i] = m.name
	}
	return names
}

func metricNamed(text string) (*metric, error) {
	name := strings.ReplaceAll(strings.ToLower(strings.TrimSpace(text)), "-", "_")
	if name == "mult" {
		name = "multiplicity"
	}
	i := slices.IndexFunc(allMetrics, func(m metric) bool { return m.name == name || m.column == name })
	if i < 0 {
		return nil, bad.Inputf("metric %q is unknown; use one of %s", text, strings.Join(Metrics(), ", "))
	}
	return &allMetrics[i], nil
}

// Condition compares a metric with a number. ParseCondition makes one.
type Condition struct {
	metric   *metric
	operator string
	value    float64
}

// ParseCondition reads a condition such as "span>=30" or "rate<2/3". The
// operators are =, !=, <, <=, > and >=.
func ParseCondition(text string) (c Condition, err error) {
	const signs = "<>=!"
	at := strings.IndexAny(text, signs)
	if at < 0 {
		return c, bad.Inputf("condition %q has no =, !=, <, <=, > or >=; "+
			"write it like 'span>=30', in quotes for the shell", text)
	}
	if c.metric, err = metricNamed(text[:at]); err != nil {
		return c, err
	}
	number := strings.TrimLeft(text[at:], signs)
	c.operator = strings.Replace(text[at:len(text)-len(number)], "==", "=", 1)
	if !slices.Contains([]string{"=", "!=", "<", "<=", ">", ">="}, c.operator) {
		return c, bad.Inputf("condition %q: the operator must be =, !=, <, <=, > or >=", text)
	}
	if c.metric.name == "rate" {
		rate, _, err := design.ParseRate(number)
		c.value = rate.Float()
		return c, err
	}
	if strings.HasPrefix(c.metric.name, "needed") {
		c.value, err = strconv.ParseFloat(strings.TrimSpace(number), 64)
		if err != nil || math.IsNaN(c.value) {
			return c, bad.Inputf("condition %q: %q is not a number", text, number)
		}
		return c, nil
	}
	whole, err := strconv.ParseInt(strings.TrimSpace(number), 10, 64)
	if err != nil {
		return c, bad.Inputf("condition %q: %q is not a whole number", text, number)
	}
	c.value = float64(whole)
	return c, nil
}

func (c Condition) holds(r metrics.Record) bool {
	v, known := c.metric.value(r)
	switch {
	case !known:
		return false
	case v == c.value:
		return c.operator != "!=" && strings.HasSuffix(c.operator, "=")
	case v < c.value:
		return c.operator[0] == '<' || c.operator == "!="
	}
	return c.operator[0] == '>' || c.operator == "!="
}

// Order is a sort key. ParseOrder makes one.
type Order struct {
	metric     *metric
	descending bool
}

// ParseOrder reads a sort key: "span" puts the best first (the smallest for k,
// n, rate and the Eb/N0 needed), and "span:asc" or "span:desc" gives the direction.
func ParseOrder(text string) (Order, error) {
	name, direction, _ := strings.Cut(strings.ToLower(strings.TrimSpace(text)), ":")
	m, err := metricNamed(name)
	if err != nil {
		return Order{}, err
	}
	if direction != "" && direction != "asc" && direction != "desc" {
		return Order{}, bad.Inputf("sort key %q must end in :asc or :desc, or in neither", text)
	}
	return Order{m, direction == "desc" || direction == "" && m.descending}, nil
}

// compare puts records that lack the metric last.
func (o Order) compare(a, b metrics.Record) int {
	x, hasX := o.metric.value(a)
	y, hasY := o.metric.value(b)
	switch {
	case hasX == hasY && (!hasX || x == y):
		return 0
	case !hasY || hasX && (x > y) == o.descending:
		return -1
	}
	return 1
}
