// Package growth enumerates the light codewords of a turbo code by growing
// error events; docs/distance.md proves that it misses none.
//
// An event is a stretch of one component trellis away from state 0. Every
// input 1 lies in one event of each trellis, so a codeword is a graph of events
// joined by their ones. A [Walker] starts from a 1 at a root position, picks a 1
// that no event covers yet in some trellis, tries every event through it, and
// goes on until every 1 is covered twice. It cuts a branch when the weight so
// far plus the cheapest cover of the uncovered ones passes the limit, which is
// the constrained subcode bound of Garello, Pierleoni and Benedetto (IEEE JSAC
// 19(5), 2001), read from [Tables] instead of a Viterbi pass.
//
// Both trellises may use the same free 1, so they must share its systematic
// weight. Any split gives a valid bound, and four are evaluated at once, in
// the lanes of one word; a branch is cut when any lane passes its limit.
package growth
