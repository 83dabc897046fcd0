package turbo

import (
	"cmp"

	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/internal/arith"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/kernel"
	"github.com/arpsearch/arpsearch/internal/spelling"
)

// defaultWindows checks the cuts of a block of k bits, and leaves out those
// that cut nothing, so that one decoder has one spelling.
func defaultWindows(k int, o codec.Options) (codec.Options, error) {
	const shortest = kernel.ShortestWindow
	subBlocks := max(o.Parallelism, 1)
	fits := func(n int) bool { return k%n == 0 && k/n >= shortest }
	switch {
	case o.Algorithm != codec.Fixed && (o.Window != 0 || o.Training != 0 || subBlocks > 1):
		return o, bad.Inputf("windows, parallelism and training belong to decoder %s, not %s", codec.Fixed, o.Algorithm)
	case !fits(subBlocks):
		return o, bad.Inputf("a parallelism of %d does not cut K=%d into equal sub-blocks of %d steps or more; "+
			"use %s", subBlocks, k, shortest, spelling.Join(arith.Nearest(subBlocks, 1, k, fits), " or "))
	case o.Window != 0 && o.Window < shortest:
		return o, bad.Inputf("a window of %d steps is too short; use %d or more", o.Window, shortest)
	case o.Training > k:
		return o, bad.Inputf("%d steps of training are more than the block has; use at most K=%d", o.Training, k)
	}
	if o.Window >= k/subBlocks {
		o.Window = 0
	}
	if subBlocks == 1 {
		o.Parallelism = 0
	}
	return o, nil
}

// cutsOf returns the cuts that options with their defaults ask for, if they ask for any.
func cutsOf(k int, o codec.Options) (_ kernel.Cuts, cut bool) {
	cuts := kernel.Cuts{SubBlocks: cmp.Or(o.Parallelism, 1), Window: cmp.Or(o.Window, k), Training: o.Training}
	return cuts, o.Window != 0 || o.Parallelism != 0 || o.Training != 0
}
