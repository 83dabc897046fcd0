package rival_test

import (
	"slices"
	"testing"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/rival"
	"github.com/arpsearch/arpsearch/metrics"
	"github.com/arpsearch/arpsearch/published"
)

func TestRivalsSendAsManyBits(t *testing.T) {
	code, err := published.Lookup("r1-167413:6:48:4/5")
	if err != nil {
		t.Fatal(err)
	}
	dropIn, err := published.Lookup("catalogue:lte:1504:4/5")
	if err != nil {
		t.Fatal(err)
	}
	tailed := code.Design.(design.Turbo)
	tailed.Termination = design.Tails
	for _, c := range []struct {
		design design.Design
		want   []string
	}{
		{code.Design, []string{"r1-167413:6:48:4/5", "lte:48:4/5"}},
		{tailed, []string{"lte:48:2/3"}},
		{dropIn.Design, []string{"lte:1504:4/5"}},
	} {
		var got []string
		for _, r := range rival.Of(metrics.Record{Design: c.design}) {
			got = append(got, r.Name)
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("rivals %v, want %v", got, c.want)
		}
	}
}
