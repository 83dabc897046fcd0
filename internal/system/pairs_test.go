package system_test

import (
	"testing"

	"github.com/arpsearch/arpsearch/codec/shortened"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/system"
	"github.com/arpsearch/arpsearch/published"
)

// Most of what a pair sends is its codeword's. Only encoder 1's part differs, behind a stray one.
func TestAShortenedCodeKeepsItsPairs(t *testing.T) {
	code, err := published.Lookup("r1-167414:400:2/3")
	if err != nil {
		t.Fatal(err)
	}
	d := design.Shortened{Turbo: code.Design.(design.Turbo), Known: 9}
	k, n := d.Size()
	pairs, err := system.Pairs(t.Context(), d, nil)
	if err != nil || len(pairs) < k {
		t.Fatal(len(pairs), err)
	}
	encoder, _ := shortened.NewEncoder(d)
	for _, pair := range pairs {
		input, sent, shared := make([]byte, k), make([]byte, n), 0
		for _, one := range pair.Ones {
			input[one] = 1
		}
		encoder.Encode(sent, input)
		for _, place := range pair.Sent {
			shared += int(sent[place])
		}
		if 2*shared <= len(pair.Sent) {
			t.Fatalf("the pair with ones at %v does not send %v", pair.Ones, pair.Sent)
		}
	}
}
