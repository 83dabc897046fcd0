package bch

import (
	"context"
	"math/big"
	"math/bits"
)

// Lightest describes the nonzero words of least weight.
type Lightest struct {
	Weight int
	Count  int64
	// InformationOnes is the total of their ones in the first K positions.
	InformationOnes int64
}

// Lightest counts exactly, by the MacWilliams identity for the weights of the
// information and of the checks. It takes 2^(N-K) steps.
func (c *Code) Lightest() Lightest {
	r, dual := c.N-c.K, c.dualWeights()
	for weight := c.Designed(); ; weight++ {
		found := Lightest{Weight: weight}
		for ones := max(weight-r, 1); ones <= min(weight, c.K); ones++ {
			onChecks := krawtchouk(r, weight-ones)
			sum, term := new(big.Int), new(big.Int)
			for u, onInformation := range krawtchouk(c.K, ones) {
				for v, count := range dual[u][:r+1] {
					if count != 0 {
						term.SetInt64(count)
						sum.Add(sum, term.Mul(term.Mul(term, onInformation), onChecks[v]))
					}
				}
			}
			count := sum.Rsh(sum, uint(r)).Int64()
			found.Count += count
			found.InformationOnes += count * int64(ones)
		}
		if found.Count > 0 {
			return found
		}
	}
}

// dualWeights counts the words of the dual code by their weight on the
// information positions and on the checks, walking them in Gray-code order.
func (c *Code) dualWeights() [][maxDegree + 2]int64 {
	r, limbs := c.N-c.K, (c.K+63)/64
	rows := make([]uint64, r*limbs)
	for j, column := range c.Columns[:c.K] {
		for i := range r {
			rows[i*limbs+j/64] |= uint64(column>>i&1) << (j % 64)
		}
	}
	counts, word := make([][maxDegree + 2]int64, c.K+1), make([]uint64, limbs)
	counts[0][0] = 1
	for step := uint32(1); step < 1<<r; step++ {
		row, weight := rows[bits.TrailingZeros32(step)*limbs:], 0
		for l := range word {
			word[l] ^= row[l]
			weight += bits.OnesCount64(word[l])
		}
		counts[weight][bits.OnesCount32(step^step>>1)]++
	}
	return counts
}

// krawtchouk returns the coefficient of z^degree in (1-z)^x (1+z)^(n-x), for
// x = 0, ..., n.
func krawtchouk(n, degree int) []*big.Int {
	series := make([]big.Int, degree+1)
	for i := range series {
		series[i].Binomial(int64(n), int64(i))
	}
	values := make([]*big.Int, n+1)
	for x := range values {
		values[x] = new(big.Int).Set(&series[degree])
		for i := 1; i <= degree; i++ { // divide by 1+z
			series[i].Sub(&series[i], &series[i-1])
		}
		for i := degree; i >= 1; i-- { // multiply by 1-z
			series[i].Sub(&series[i], &series[i-1])
		}
	}
	return values
}

// Words lists up to limit words of the minimum weight, each as its positions
// in falling order. Words that keep to the last positions come first. When ctx
// ends it returns those that it has, but at least one.
func (c *Code) Words(ctx context.Context, weight, limit int) [][]uint16 {
	// A search over the highest ones meets a table of the lowest, which is a
	// function of the syndrome because they are under half the distance.
	low := c.T
	ends, hasEnd := make(map[uint32][MaxT]uint16), make([]uint64, 1<<(c.N-c.K)/64+1)
	var end [MaxT]uint16
	c.subsets(end[:low], 0, 0, func(syndrome uint32) bool {
		ends[syndrome] = end
		hasEnd[syndrome/64] |= 1 << (syndrome % 64)
		return true
	})
	var words [][]uint16
	start := make([]uint16, weight-low)
	c.subsets(start, 0, 0, func(syndrome uint32) bool {
		if hasEnd[syndrome/64]>>(syndrome%64)&1 == 0 {
			return true
		}
		if end := ends[syndrome]; low == 0 || end[0] < start[len(start)-1] {
			words = append(words, append(append(make([]uint16, 0, weight), start...), end[:low]...))
		}
		return len(words) < limit && (len(words) == 0 || ctx.Err() == nil)
	})
	return words
}

// subsets fills positions[depth:] with every falling sequence that continues
// positions[:depth] and visits its syndrome, until visit returns false.
func (c *Code) subsets(positions []uint16, depth int, syndrome uint32, visit func(uint32) bool) bool {
	if depth == len(positions) {
		return visit(syndrome)
	}
	below := c.N
	if depth > 0 {
		below = int(positions[depth-1])
	}
	for j := below - 1; j >= len(positions)-1-depth; j-- {
		positions[depth] = uint16(j)
		if !c.subsets(positions, depth+1, syndrome^c.Columns[j], visit) {
			return false
		}
	}
	return true
}
