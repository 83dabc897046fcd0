package chase

import (
	"math"

	"github.com/arpsearch/arpsearch/internal/bch"
	"github.com/arpsearch/arpsearch/internal/kernel"
)

var useAVX2 = kernel.AVX2()

// Tile is eight positions of eight lines.
type Tile = [Lanes * Lanes]int32

// Exchange writes the input of one direction: its channel values plus the
// other direction's extrinsics, transposed and scaled by weight/256.
func Exchange(dst, channel, extrinsic *Tile, weight int32) {
	if useAVX2 {
		exchangeAVX2(&dst[0], &channel[0], &extrinsic[0], weight)
		return
	}
	for i := range dst {
		dst[i] = min(max(channel[i]+(extrinsic[i%Lanes*Lanes+i/Lanes]*weight+128)>>8, -MaxLLR), MaxLLR)
	}
}

// Decide writes the signs of y+extrinsic to dst, a byte for each position with
// line l as 1<<l, and returns their syndromes under the given columns.
func Decide(dst []byte, y, extrinsic []int32, columns []uint32) (syndromes [Lanes]uint32) {
	n := len(columns)
	dst, y, extrinsic = dst[:n], y[:n*Lanes], extrinsic[:n*Lanes]
	if useAVX2 {
		decideAVX2(&dst[0], &syndromes[0], &y[0], &extrinsic[0], &columns[0], n)
		return syndromes
	}
	clear(dst)
	for i, v := range y {
		sign := uint32((v + extrinsic[i]) >> 31)
		dst[i/Lanes] |= byte(sign & 1 << (i % Lanes))
		syndromes[i%Lanes] ^= columns[i/Lanes] & sign
	}
	return syndromes
}

// rank writes the magnitudes of y to costs, the least of them to least, each
// above its position, and the syndromes of the hard decisions.
func rank(least *[MaxPositions * Lanes]int32, syndromes *[Lanes]uint32, costs, y []int32, columns []uint32) {
	n := len(columns)
	costs, y = costs[:n*Lanes], y[:n*Lanes]
	if useAVX2 {
		rankAVX2(&least[0], &syndromes[0], &costs[0], &y[0], &columns[0], n)
		return
	}
	clear(syndromes[:])
	for i := range least {
		least[i] = math.MaxInt32
	}
	for i, v := range y {
		costs[i] = signed(v, v)
		syndromes[i%Lanes] ^= columns[i/Lanes] & uint32(v>>31)
		key := costs[i]<<positionBits | int32(i/Lanes)
		for at := len(least) - Lanes + i%Lanes; at >= 0 && key < least[at]; at -= Lanes {
			if at+Lanes < len(least) {
				least[at+Lanes] = least[at]
			}
			least[at] = key
		}
	}
}

// double fills the second halves of syndromes and costs with the patterns of
// the first halves and one more flip.
func double(syndromes []uint32, costs []int32, column *[Lanes]uint32, cost *[Lanes]int32) {
	half, costs := len(syndromes)/2, costs[:len(syndromes)]
	if useAVX2 {
		doubleAVX2(&syndromes[0], &costs[0], &column[0], &cost[0], half/Lanes)
		return
	}
	for i := range half {
		syndromes[half+i], costs[half+i] = syndromes[i]^column[i%Lanes], costs[i]+cost[i%Lanes]
	}
}

// setLanes lists the ones of each byte.
var setLanes = func() (table [256][Lanes]uint16) {
	for b := range table {
		count := 0
		for lane := range uint16(Lanes) {
			if b>>lane&1 == 1 {
				table[b][count] = lane
				count++
			}
		}
	}
	return table
}()

// sift lists the indexes of the syndromes that have their bit set in decodable,
// and may overwrite the rest of hits. Apart from parityBit, every syndrome must
// be within the table.
func sift(hits []uint16, syndromes, decodable []uint32) []uint16 {
	hits = hits[:len(syndromes)]
	if useAVX2 {
		return hits[:siftAVX2(&hits[0], &syndromes[0], &decodable[0], &setLanes[0][0], len(syndromes)/Lanes)]
	}
	count := 0
	for at, s := range syndromes {
		hits[count] = uint16(at)
		count += int(decodable[s&^parityBit/32] >> (s % 32) & 1)
	}
	return hits[:count]
}

// fold sums the second half of x, and adds it to the first.
func fold(sums *[Lanes]float32, x []float32) {
	half := len(x) / 2
	if useAVX2 {
		foldAVX2(&sums[0], &x[0], half/Lanes)
		return
	}
	clear(sums[:])
	for i, v := range x[half:] {
		sums[i%Lanes] += v
		x[i] += v
	}
}

// hopeless bounds the sum over all words of a line, which can reach 2^N.
const hopeless = 0x1p40

// tails writes the likelihoods of at least 0, 1, ... wrong decisions.
func tails(atLeast *[(bch.MaxT + 2) * Lanes]float32, costs []int32) {
	if useAVX2 {
		tailsAVX2(&atLeast[0], &costs[0], len(costs)/Lanes)
		return
	}
	for lane := range Lanes {
		var t0, t1, t2, t3, t4 float32 = 1, 0, 0, 0, 0
		for i := lane; i < len(costs); i += Lanes {
			// The conversions forbid fused multiply-adds.
			q := likelihood(costs[i])
			t4, t3, t2, t1 = t4+float32(q*t3), t3+float32(q*t2), t2+float32(q*t1), t1+float32(q*t0)
			if t0 *= 1 + q; t0 > hopeless {
				t0 = hopeless
			}
		}
		for k, sum := range [...]float32{t0, t1, t2, t3, t4} {
			atLeast[k*Lanes+lane] = sum
		}
	}
}

// weights are the likelihoods that all positions of a line share.
type weights struct {
	total [Lanes]float32 // of the list
	floor [Lanes]float32 // of what else agrees with a hard decision
	// Of the words beyond the list that flip a position, leaving out the cost of
	// that flip: at the least reliable positions, and at the others.
	unlisted, unlistedIfFlipped [Lanes]float32
}

// emit writes the extrinsics, and clears flipped.
func emit(dst, y, costs []int32, flipped []float32, w *weights) {
	dst, costs, flipped = dst[:len(y)], costs[:len(y)], flipped[:len(y)]
	if useAVX2 {
		emitAVX2(&dst[0], &y[0], &costs[0], &flipped[0], &w.total[0], len(y)/Lanes)
		return
	}
	for i, v := range y {
		lane := i % Lanes
		unlisted := w.unlistedIfFlipped[lane]
		if costs[i] > MaxLLR {
			unlisted = w.unlisted[lane]
		}
		costless := math.Float32frombits(math.Float32bits(flipped[i]) + uint32(signed(v, v))<<logShift)
		agreeing := w.floor[lane]
		if flipped[i] < w.total[lane] {
			agreeing += w.total[lane] - flipped[i]
		}
		dst[i] = signed(logRatio(agreeing, costless+unlisted), v)
		flipped[i] = 0
	}
}
