// Package growth enumerates the light codewords of a turbo code by growing
// error events; docs/distance.md proves that it misses none.
//
// An error event is a stretch of one component trellis away from state 0. Every
// input 1 lies in one event of each trellis, so a codeword is a graph of events
// joined by their ones. A [Walker] starts from a 1 at a root position. It picks a
// pivot, which is a 1 that no event covers yet in some trellis, and tries every
// event through it. The event's other ones are then uncovered in the other
// trellis, and so it goes on until every 1 is covered twice.
//
// What is fixed at a node of that tree defines a subcode of each component. The
// walker cuts a branch when the weight so far plus the least weights of the two
// subcodes pass the limit. That is the constrained subcode bound of Garello,
// Pierleoni and Benedetto (IEEE JSAC 19(5), 2001). They run the Viterbi algorithm
// at each node. Here [Tables] holds the min-plus matrix of each gap between two
// constraints, so the cost of a node does not depend on K.
//
// Both trellises may use the same free 1, so they must share its systematic
// weight. Any split gives a valid bound, and four are evaluated at once, in
// the lanes of one word; a branch is cut when any lane passes its limit. In a long
// block one lane can make both trellises pay in full; see claims.go.
//
// Throughout, trellis 0 reads the natural order and trellis 1 the interleaved
// one, and the class of a position is its residue modulo the tables' period.
package growth
