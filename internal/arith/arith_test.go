package arith

import (
	"slices"
	"testing"
)

func TestAgainstDefinitions(t *testing.T) {
	for a := 1; a <= 60; a++ {
		var divisors []int
		for d := 1; d <= a; d++ {
			if a%d == 0 {
				divisors = append(divisors, d)
			}
		}
		if got := Divisors(a); !slices.Equal(got, divisors) {
			t.Errorf("Divisors(%d) = %v", a, got)
		}
		for b := 0; b <= 60; b++ {
			common := slices.DeleteFunc(slices.Clone(divisors), func(d int) bool { return b%d != 0 })
			if got := GCD(a, b); got != slices.Max(common) || b > 0 && LCM(a, b)*got != a*b {
				t.Errorf("GCD or LCM of %d and %d", a, b)
			}
			if m := Mod(b-30, a); m < 0 || m >= a || (b-30-m)%a != 0 {
				t.Errorf("Mod(%d, %d) = %d", b-30, a, m)
			}
		}
	}
}

func TestCircular(t *testing.T) {
	for _, c := range [][3]int{{0, 0, 0}, {1, 9, 2}, {9, 1, 2}, {2, 7, 5}, {3, 6, 3}} {
		if got := Circular(c[0], c[1], 10); got != c[2] {
			t.Errorf("Circular(%d, %d, 10) = %d, want %d", c[0], c[1], got, c[2])
		}
	}
}

func TestNearest(t *testing.T) {
	tens := func(v int) bool { return v%10 == 0 }
	for n, want := range map[int][]int{25: {20, 30}, 20: {10, 30}, 10: {20}, -5: {10}, 99: {40}} {
		if got := Nearest(n, 10, 40, tens); !slices.Equal(got, want) {
			t.Errorf("Nearest(%d) = %v, want %v", n, got, want)
		}
	}
}
