package search

import (
	"testing"

	"github.com/arpsearch/arpsearch/design"
)

func TestKeyIsTheSameForRotations(t *testing.T) {
	su := &setup{ClassMap: []int{0, 1, 2, 3, 4, 5, 6, 7}, family: family{design.StandardComponent(1), []design.Masks{{X: "1", Parity: []design.Mask{"1000"}}}}}
	su.prepare(Settings{K: 48, Termination: design.TailBiting})
	turned := func(interleaved, natural int) string {
		s := []int{7, 5, 43, 9, 15, 13, 35, 1}
		il := design.Interleaver{P: 17}
		for layer := range s {
			il.S = append(il.S, s[(layer+interleaved)%8]+17*interleaved+natural)
		}
		return su.key(il)
	}
	if key := turned(0, 0); turned(4, 0) != key || turned(12, 20) != key || turned(1, 0) == key || turned(0, 2) == key {
		t.Error("the key must follow exactly the rotations that keep the masks in place")
	}
}
