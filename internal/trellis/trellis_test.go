package trellis

import (
	"slices"
	"testing"
)

func TestImpulseResponse(t *testing.T) {
	tr := New[uint8](0o13, []uint8{0o15})
	var got []byte
	state, u := uint8(0), 1
	for range 10 {
		got = append(got, '0'+byte(tr.Parity[state][u]))
		state, u = tr.Next[state][u], 0
	}
	if string(got) != "1111001011" {
		t.Errorf("parity of a single 1 = %s", got)
	}
}

func TestCirculation(t *testing.T) {
	tr := New[uint8](0o13, []uint8{0o15})
	for k, want := range map[int][]uint8{8: {0, 6, 3, 5, 7, 1, 4, 2}, 48: {0, 7, 1, 6, 3, 4, 2, 5}} {
		if got, ok := tr.Circulation(k); !ok || !slices.Equal(got[:8], want) {
			t.Errorf("K=%d: got %v, %v; want %v", k, got[:8], ok, want)
		}
	}
	if _, ok := tr.Circulation(56); ok {
		t.Error("K=56 has circulation states although 7 divides it")
	}
}

func TestPeriod(t *testing.T) {
	for feedback, want := range map[uint8]int{0o7: 3, 0o13: 7, 0o23: 15, 0o37: 5} {
		if got := New(feedback, nil).Period(); got != want {
			t.Errorf("feedback %o: period %d, want %d", feedback, got, want)
		}
	}
}
