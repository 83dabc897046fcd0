// Package arith holds the modular arithmetic of circular blocks.
package arith

// GCD returns the greatest common divisor of two non-negative integers.
func GCD(a, b int) int {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

// LCM returns the least common multiple of two positive integers.
func LCM(a, b int) int { return a / GCD(a, b) * b }

// Mod returns a modulo n in 0..n-1, for negative a too.
func Mod(a, n int) int {
	if a %= n; a < 0 {
		return a + n
	}
	return a
}

// Inverse returns the x in 0..n-1 with a*x = 1 modulo n, for a coprime to n.
func Inverse(a, n int) int {
	x, next := 0, 1
	for r, rest := n, Mod(a, n); rest != 0; r, rest = rest, r%rest {
		x, next = next, x-r/rest*next
	}
	return Mod(x, n)
}

// Circular returns the distance between positions a and b, both in 0..n-1, on
// a circle of n positions.
func Circular(a, b, n int) int {
	d := max(a-b, b-a)
	return min(d, n-d)
}

// Divisors returns the divisors of n in rising order.
func Divisors(n int) []int {
	var low, high []int
	for d := 1; d*d <= n; d++ {
		if n%d == 0 {
			low = append(low, d)
			if d*d != n {
				high = append(high, n/d)
			}
		}
	}
	for i := len(high) - 1; i >= 0; i-- {
		low = append(low, high[i])
	}
	return low
}

// Nearest returns the closest value below n and the closest above it, within
// lo..hi, for which ok holds. A side that has none is left out.
func Nearest(n, lo, hi int, ok func(int) bool) []int {
	var found []int
	for v := min(n-1, hi); v >= lo; v-- {
		if ok(v) {
			found = append(found, v)
			break
		}
	}
	for v := max(n+1, lo); v <= hi; v++ {
		if ok(v) {
			found = append(found, v)
			break
		}
	}
	return found
}

// DivRound returns the whole number nearest a/b, or the higher of two, for positive a and b.
func DivRound(a, b int) int { return (2*a + b) / (2 * b) }

// UpTo returns 0, 1, ..., n-1.
func UpTo(n int) []int {
	numbers := make([]int, n)
	for i := range numbers {
		numbers[i] = i
	}
	return numbers
}
