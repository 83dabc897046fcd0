package product

import (
	"math"

	"github.com/arpsearch/arpsearch/internal/bch"
)

// maxPositions bounds the least reliable positions of a line.
const maxPositions = 10

// A test pattern has a bit for each of the least reliable positions. Its two
// halves index small tables of likelihoods and of sums.
const (
	halfBits = maxPositions / 2
	halfMask = 1<<halfBits - 1
)

// listDecoder is a Chase decoder of an extended BCH code. Its list holds, once
// each, exactly the codewords that differ from the hard decisions in at most T
// places outside the p least reliable ones.
//
// The soft output is the a-posteriori LLR over that list, plus an estimate for
// the codewords beyond it: the likelihood of all words beyond it, times the
// share 2^(K-N) of words that are codewords, halved because that decodes best.
// So no position lacks a competitor, and a poor list gives weak output.
//
// Likelihoods are relative to the hard decisions. Products are converted
// before they are added, which forbids fused multiply-adds.
type listDecoder struct {
	*syndromeTable
	t, p  int
	share float64

	keys  []uint32 // magnitude and position, padded for leastReliable
	least [maxPositions]uint32
	// odds is zero at the least reliable positions, which only test patterns
	// may flip, and flipped sums the candidates that flip each position.
	odds, flipped [1 << positionBits]float64
	// trials holds a syndrome in its low half and a test pattern in its high.
	trials [1 << (maxPositions - 1)]uint64
}

func newListDecoder(c *bch.Code, positions int) *listDecoder {
	l := &listDecoder{
		syndromeTable: tableOf(c),
		t:             c.T,
		p:             min(positions, c.N-c.T-1),
		share:         math.Ldexp(1, c.K-c.N-1),
		keys:          make([]uint32, (c.N+groups-1)/groups*groups),
	}
	for j := range l.keys {
		l.keys[j] = math.MaxUint32
	}
	l.odds[nowhere] = 1
	return l
}

func (l *listDecoder) extrinsic(dst, y []int32) {
	syndrome, parity := l.decide(y)
	leastReliable(l.least[:l.p], l.keys)
	var half [2][1 << halfBits]float64
	free := l.patternLikelihoods(&half)
	atT, beyondT := l.tails(len(y))
	total := l.sumCandidates(l.decodableTrials(syndrome, parity), &half)

	// total-flipped is noise when one candidate is nearly the whole sum; the
	// floor keeps it positive.
	unlisted := float64(beyondT * free * l.share)
	unlistedFlip := atT * free * l.share
	floor := unlisted + float64(total*0x1p-44)
	dst = dst[:len(y)]
	for j, v := range y {
		flipped := l.flipped[j&positionMask]
		posterior := logRatio(total-flipped+floor, flipped+float64(l.odds[j&positionMask]*unlistedFlip))
		dst[j] = signed(posterior-magnitude(v), v>>31)
	}
	for _, key := range l.least[:l.p] {
		j, m := key&positionMask, key>>positionBits&maxMagnitude
		posterior := logRatio(total-l.flipped[j]+floor, l.flipped[j]+float64(odds[m]*unlisted))
		dst[j] = signed(posterior-int32(m), y[j]>>31)
	}
}

// decide fills keys and odds, clears flipped, and returns the syndrome and the
// parity of the hard decisions.
func (l *listDecoder) decide(y []int32) (syndrome, parity uint32) {
	keys, columns := l.keys[:len(y)], l.columns[:len(y)]
	for j, v := range y {
		m := magnitude(v) & maxMagnitude
		keys[j] = uint32(m)<<positionBits | uint32(j)
		l.odds[j&positionMask] = odds[m]
		syndrome ^= columns[j] & uint32(v>>31)
		parity ^= uint32(v)
	}
	clear(l.flipped[:len(y)])
	l.flipped[nowhere] = 0
	return syndrome, parity >> 31
}

// groups is the width of the tournament of leastReliable.
const groups = 8

// leastReliable moves the smallest keys to dst in rising order. Key j belongs
// to group j mod groups, and only the winner's group is searched again.
func leastReliable(dst, keys []uint32) {
	best := [groups]uint32(keys)
	for rest := keys[groups:]; len(rest) >= groups; rest = rest[groups:] {
		best[0], best[1], best[2], best[3] = min(best[0], rest[0]), min(best[1], rest[1]), min(best[2], rest[2]), min(best[3], rest[3])
		best[4], best[5], best[6], best[7] = min(best[4], rest[4]), min(best[5], rest[5]), min(best[6], rest[6]), min(best[7], rest[7])
	}
	for i := range dst {
		winner := min(min(min(best[0], best[1]), min(best[2], best[3])), min(min(best[4], best[5]), min(best[6], best[7])))
		dst[i] = winner
		keys[winner&positionMask] = math.MaxUint32
		best[winner%groups] = groupMinimum(keys[winner%groups:])
	}
}

// groupMinimum is kept out of line so that it compiles to conditional moves.
//
//go:noinline
func groupMinimum(keys []uint32) uint32 {
	least := keys[0]
	for j := groups; j < len(keys); j += groups {
		least = min(least, keys[j])
	}
	return least
}

// patternLikelihoods tabulates both halves of the test patterns, takes their
// positions out of odds, and returns the sum over all patterns.
func (l *listDecoder) patternLikelihoods(half *[2][1 << halfBits]float64) (sum float64) {
	half[0][0], half[1][0], sum = 1, 1, 1
	for b, key := range l.least[:l.p] {
		q, table, size := odds[key>>positionBits&maxMagnitude], &half[b/halfBits], 1<<(b%halfBits)
		for i := range size {
			table[(size+i)&halfMask] = table[i&halfMask] * q
		}
		sum *= 1 + q
		l.odds[key&positionMask] = 0
	}
	return sum
}

// tails returns the likelihoods of at least T and of more than T wrong
// decisions outside the least reliable positions.
func (l *listDecoder) tails(n int) (atT, beyondT float64) {
	t0, t1, t2, t3, t4 := 1.0, 0.0, 0.0, 0.0, 0.0
	for _, q := range l.odds[:n] {
		t4 += float64(q * t3)
		t3 += float64(q * t2)
		t2 += float64(q * t1)
		t1 += float64(q * t0)
		t0 *= 1 + q
	}
	atLeast := [...]float64{t0, t1, t2, t3, t4}
	return atLeast[l.t], atLeast[l.t+1]
}

// decodableTrials returns the test patterns that the table can finish. The
// least reliable position is set so that the errors left have the parity of T,
// which halves the patterns and loses no codeword.
func (l *listDecoder) decodableTrials(syndrome, parity uint32) []uint64 {
	flip := func(b int) uint64 { return uint64(l.columns[l.least[b]&positionMask]) | 1<<(32+b) }
	first := flip(0)
	l.trials[0] = uint64(syndrome) ^ first&-uint64((parity^uint32(l.t))&1)
	for b := 1; b < l.p; b++ {
		size, step := 1<<(b-1), flip(b)^first
		upper := l.trials[size:][:size]
		for i, trial := range l.trials[:size] {
			upper[i] = trial ^ step
		}
	}
	return keepDecodable(l.trials[:1<<(l.p-1)], l.decodable)
}

// keepDecodable filters trials in place, with no branch to mispredict.
func keepDecodable(trials, decodable []uint64) []uint64 {
	count := 0
	for _, trial := range trials {
		trials[count] = trial
		count += int(decodable[uint32(trial)/64] >> (trial % 64) & 1)
	}
	return trials[:count]
}

// sumCandidates fills flipped and returns the likelihood of the whole list.
func (l *listDecoder) sumCandidates(trials []uint64, half *[2][1 << halfBits]float64) (total float64) {
	// A correction may fall on the parity-setting position, and then toggles
	// that bit of the pattern: a negative sign marks it. On the other least
	// reliable positions it repeats another pattern's codeword, and counts 0.
	l.odds[l.least[0]&positionMask] = -1
	var sums [2][1 << halfBits]float64
	errors := l.errors
	for _, trial := range trials {
		e := errors[uint32(trial)]
		a, b, c := e&positionMask, e>>positionBits&positionMask, e>>(2*positionBits)&positionMask
		outside := math.Float64bits(l.odds[a] * l.odds[b] * l.odds[c])
		pattern := trial>>32 ^ outside>>63
		low, high := pattern&halfMask, pattern>>halfBits&halfMask
		likelihood := float64(math.Float64frombits(outside&^(1<<63)) * half[0][low] * half[1][high])
		sums[0][low] += likelihood
		sums[1][high] += likelihood
		l.flipped[a] += likelihood
		if l.t > 1 {
			l.flipped[b] += likelihood
			if l.t > 2 {
				l.flipped[c] += likelihood
			}
		}
	}
	for b := l.p - 1; b >= 0; b-- {
		table, size, set := &sums[b/halfBits], 1<<(b%halfBits), 0.0
		for i := range size {
			upper := table[(size+i)&halfMask]
			set += upper
			table[i&halfMask] += upper
		}
		l.flipped[l.least[b]&positionMask] = set
	}
	return sums[0][0]
}
