// Package dmin measures the minimum distance of turbo codes.
//
// A [Result] is always a pair of bounds. The lower one is proven, by an
// enumeration that leaves out no codeword. The upper one is the weight of a
// real codeword, which is encoded once more before it is reported.
//
// [Estimate] spends a fixed amount of work. That proves the distance of short
// blocks; for long ones it combines two estimators with different blind spots,
// capped event growth and error impulses. [Exact] goes on until the bounds meet,
// and can be interrupted, resumed, and spread over machines with [Plan].
// docs/distance.md has the methods and the argument.
package dmin
