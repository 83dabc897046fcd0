// Package couples enumerates the light codewords of a double-binary turbo code.
//
// It is the event growth of package growth, on symbols in the place of ones. A
// symbol is a couple other than 00. A walk puts one at a root, picks a symbol that
// no error event covers yet in one of the trellises, and tries every event through
// it. The other symbols of that event are then uncovered in the other trellis.
// When all are covered twice they are a codeword. The first event of a trellis may
// also go round the whole circle without meeting state 0.
//
// A branch is cut when the weight so far, and the least weights with which each
// trellis could cover its uncovered symbols, pass the limit. Those come from the
// min-plus matrices of [Tables]. Both trellises may choose the same free symbol,
// so they share its systematic weight; four ways to share it run side by side.
package couples
