package byvalue_test

import (
	"encoding/json"
	"reflect"
	"testing"

	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/codec/qctc"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/byvalue"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/metrics/dmin"
	"github.com/arpsearch/arpsearch/published"
	"github.com/arpsearch/arpsearch/sim"
)

type wrapped struct {
	label string
	design.Design
}

func TestEveryEntryPointTakesAPointerForItsValue(t *testing.T) {
	var values []design.Design
	for _, name := range []string{"r1-167413:6:48:2/3", "lte:40", "qctc:96:4/5", "btc:7/8x7/8"} {
		code, err := published.Lookup(name)
		if err != nil {
			t.Fatal(err)
		}
		values = append(values, code.Design)
	}
	values = append(values, design.Unprecoded(values[1].(design.Turbo)))
	for _, value := range values {
		want := results(t, value)
		pointer := reflect.New(reflect.TypeOf(value))
		pointer.Elem().Set(reflect.ValueOf(value))
		for _, d := range []design.Design{pointer.Interface().(design.Design), &wrapped{"mine", value}} {
			for call, got := range results(t, d) {
				if got != want[call] {
					t.Errorf("%s of a %T of system %s:\n%.300s, want\n%.300s", call, d, d.System(), got, want[call])
				}
			}
		}
	}
	if d := byvalue.Design((*design.Turbo)(nil)); d != nil {
		t.Errorf("a nil pointer gives %#v", d)
	}
}

// results returns the JSON of what each entry point gives for d.
func results(t *testing.T, d design.Design) map[string]string {
	all := map[string]string{}
	keep := func(call string, result any, err error) {
		text, jsonErr := json.Marshal(result)
		if err != nil || jsonErr != nil {
			t.Errorf("%s of a %T: %v, %v", call, d, err, jsonErr)
		}
		all[call] = string(text)
	}
	_, isTurbo := metrics.AsTurbo(d)
	keep("AsTurbo", isTurbo, nil)
	keep("Describe", metrics.Describe(d), nil)
	keep("NominalRate", metrics.Record{Design: d}.NominalRate(), nil)
	record, err := metrics.Estimate(t.Context(), d, dmin.Options{Workers: 1})
	keep("Estimate", record, err)
	record.Design = d
	keep("Verify", nil, metrics.Verify(record))
	settings, err := sim.Settings{}.For(d)
	keep("Settings.For", settings, err)
	_, err = sim.New(d, sim.Settings{})
	keep("sim.New", nil, err)
	_, err = sim.NewCodec(d, codec.Options{})
	keep("NewCodec", nil, err)
	plan, err := qctc.NewPlan(d, nil, "", []int{0, 0})
	keep("NewPlan", plan, err)
	return all
}
