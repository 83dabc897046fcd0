// Package rng makes random streams that depend only on a seed and on the
// numbers that name a piece of work, never on the machine or the worker.
package rng

import "math/rand/v2"

// Key derives the seed of a numbered piece of work, such as (shard, batch).
// Different paths give unrelated keys.
func Key(seed uint64, path ...uint64) uint64 {
	key := mix(seed)
	for _, n := range path {
		key = mix(mix(key) + n)
	}
	return key
}

// New returns the scalar stream of a numbered piece of work. Its integer and
// uniform methods repeat on every machine; NormFloat64 and ExpFloat64 may not.
func New(seed uint64, path ...uint64) *rand.Rand {
	key := Key(seed, path...)
	return rand.New(rand.NewPCG(key, mix(key)))
}

// mix is one step of SplitMix64 (Steele, Lea and Flood, 2014), a bijection.
func mix(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}
