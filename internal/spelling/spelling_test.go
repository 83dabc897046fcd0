package spelling

import "testing"

func TestSlips(t *testing.T) {
	for pair, want := range map[[2]string]int{
		{"", "abc"}: 3, {"masks", "masks"}: 0, {"mask", "masks"}: 1, {"maks", "mask"}: 1, {"kitten", "sitting"}: 3,
	} {
		if got, back := Slips(pair[0], pair[1]), Slips(pair[1], pair[0]); got != want || back != want {
			t.Errorf("%q: %d and %d, want %d", pair, got, back, want)
		}
	}
	if !Resembles("terminaton", "termination") || Resembles("x", "y") || Resembles("mast", "masks") {
		t.Error("the allowance does not grow with the word")
	}
}
