package arith

import "math/bits"

// SubblockOrder is the sub-block interleaver of quasi-complementary turbo codes:
// an order of 0, ..., n-1 of which any run is spread evenly. Its step j reads
// 2^b*(j mod J) + reverse_b(j/J) and skips what is n or more. It has
// b = ceil(log2 n) - 2 and J = ceil(n/2^b), which are the values of US patent
// 7,263,637 for its six sizes, except that there 3864 has one more bit.
func SubblockOrder(n int) []int {
	b := max(bits.Len(uint(max(n, 1)-1))-2, 0)
	if n == 3864 {
		b++
	}
	return SubblockOrderOf(n, b, (n+1<<b-1)>>b)
}

// SubblockOrderOf is SubblockOrder with any b and J for which J*2^b is at least n.
func SubblockOrderOf(n, b, groups int) []int {
	order := make([]int, 0, n)
	for j := 0; len(order) < n; j++ {
		if at := j%groups<<b + int(bits.Reverse32(uint32(j/groups))>>(32-b)); at < n {
			order = append(order, at)
		}
	}
	return order
}
