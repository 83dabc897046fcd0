package design_test

import (
	"encoding/json"
	"errors"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/arpsearch/arpsearch/design"
)

func wholeBuffer(k int, termination design.Termination) design.QCTC {
	q := design.QCTC{K: k, Component: design.StandardComponent(2), Termination: termination, Interleaver: design.Interleaver{P: 1, S: []int{0}}}
	q.N = q.BufferSize()
	return q
}

func TestQCTCBufferOrder(t *testing.T) {
	const k = 3072
	q := wholeBuffer(k, design.TailBiting)
	buffer, l := q.Turbo().Sent(), q.Turbo().Layout()
	for at, want := range map[int][]int{
		0:     {0, 1024, 2048, 512, 1536, 2560},
		k:     {l.Parity(0, 0, 0), l.Parity(1, 0, 0), l.Parity(0, 0, 1024), l.Parity(1, 0, 1024)},
		3 * k: {l.Parity(0, 1, 0), l.Parity(1, 1, 0), l.Parity(0, 1, 1024), l.Parity(1, 1, 1024)},
	} {
		if got := buffer[at:][:len(want)]; !slices.Equal(got, want) {
			t.Errorf("from %d: got %v, want %v", at, got, want)
		}
	}
	q.Start, q.N = 5*k-2, 4
	if got, want := q.Turbo().Sent(), slices.Concat(buffer[5*k-2:], buffer[:2]); !slices.Equal(got, want) {
		t.Errorf("wrapping gives %v, want %v", got, want)
	}
	// Rate 4/5 leaves 384 parities to each encoder: exactly every eighth.
	for _, bit := range buffer[k:3840] {
		if bit%k%8 != 0 {
			t.Fatalf("parity at time %d", bit%k)
		}
	}
}

func TestQCTCBufferHoldsEveryBit(t *testing.T) {
	for _, q := range []design.QCTC{wholeBuffer(17, design.TailBiting), wholeBuffer(408, design.TailBiting), wholeBuffer(3858, design.Tails)} {
		l := q.Turbo().Layout()
		counts := make([]int, l.Len())
		for _, bit := range q.Turbo().Sent() {
			counts[bit]++
		}
		for bit, count := range counts {
			want := 1
			if tail := bit - l.TailInput(0, 0); tail >= 0 && tail%3 == 0 {
				want = 3
			}
			if count != want {
				t.Fatalf("K=%d: bit %d stands %d times, want %d", q.K, bit, count, want)
			}
		}
	}
	if got := wholeBuffer(3858, design.Tails).Turbo().Sent()[:4]; !slices.Equal(got, []int{0, 2048, 1024, 3072}) {
		t.Errorf("the packet of 3864 begins %v", got)
	}
}

func TestQCTCFile(t *testing.T) {
	q := wholeBuffer(40, design.Tails)
	q.Start, q.N = 7, 60
	file, _ := json.Marshal(q)
	if back, err := design.Parse(file); err != nil || !reflect.DeepEqual(back, q) {
		t.Errorf("%s: read back %v, %v", file, back, err)
	}
	for fields, reason := range map[string]string{
		`"k": 40`:                                 `needs "n"`,
		`"k": 40, "n": 60, "start": 200`:          "0 to 199",
		`"k": 56, "n": 60`:                        "7 divides K",
		`"k": 40, "n": 60, "feedforward": ["15"]`: "2 feedforward",
	} {
		_, err := design.Parse([]byte(`{"system": "qctc", "interleaver": {"p": 1, "s": [0]}, ` + fields + `}`))
		if !errors.Is(err, design.ErrInvalid) || !strings.Contains(err.Error(), reason) {
			t.Errorf("%s: got %v, want %q", fields, err, reason)
		}
	}
}
