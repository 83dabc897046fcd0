// Package distance measures minimum distances. It is the one driver of passes,
// pools and checkpoints, for every system that has an [Enumerator].
//
// A pass lists codewords up to a weight limit, by one walk from each of some
// root positions. An exhaustive pass misses none, so it raises the lower bound;
// any codeword that a pass or an estimator meets can lower the upper bound. The
// work of a pass grows exponentially with its limit. So limits rise from pass
// to pass, and the passes that are done predict the cost of the next.
//
// Work is counted in steps, never in time. That is why [Check] gives the same
// result on every machine and with any number of workers. [Prove] goes on from
// there until the bounds meet. It cuts each pass into shards, which can be
// saved, or run on other machines with [Plan], [RunShards] and [Merge].
//
// The files turbo*.go, precoded.go and doublebinary.go hold the enumerators. They are
// built on the engines below this package: growth, sieve, impulse, relax and couples.
// docs/distance.md has the argument that the lower bound is right.
package distance
