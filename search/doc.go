// Package search designs turbo codes: masks, class map, Q, P and S.
//
// [Run] first makes a plan. It chooses a few setups (masks, Q and class map),
// and a pilot builds interleavers greedily for each, to learn which is best and
// what distance to aim at. The rest of the work is numbered shards.
// Each builds an interleaver layer by layer from its own
// seed, and then moves the layers that its light codewords run through. The
// winners of the shards, taken in order, get the standard check of package dmin
// before they are ranked, since a search learns the blind spots of its own tests.
//
// Work is counted in steps and never in time, so a seed and a budget give the
// same designs for any number of workers and on any machine. The search knows
// the published masks, but no published interleaver and not the catalogue.
// docs/search.md has the method and its results.
package search
